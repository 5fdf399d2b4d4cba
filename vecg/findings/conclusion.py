"""The statements in the order of a written conclusion."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace

from vecg.findings import arrhythmia, axis, conduction, diagnoses, myocardium, rhythm, vectors, voltage
from vecg.findings.caveats import caveats
from vecg.findings.context import Context
from vecg.findings.focus import focus_of
from vecg.findings.limits import (
    FRONTAL_ANGLE,
    GRADIENT,
    PR,
    QRS,
    QRS_AXIS,
    QTC,
    QTC_BAZETT,
    QTC_WIDE,
    SPATIAL_ANGLE,
    fitting_limits,
)
from vecg.findings.models.likelihoods import SUPERCLASSES, Likelihoods, estimate_likelihoods, is_adult
from vecg.findings.scope import SUBJECTS, Fault, exemptions_by_findings, exemptions_by_recording, faults
from vecg.findings.summary.assembly import summarise
from vecg.findings.waves import complexes, lead_table
from vecg.model.interpretation import Finding, Interpretation, Limit, Statement, Summary, Topic, finding
from vecg.model.notices import Notice
from vecg.model.results import Analysis


@dataclass(frozen=True)
class Rule:
    topic: Topic
    subject: str
    statements: Callable[[Context], Iterable[Finding]]
    # The limits that it applies. Under an exemption it runs without them, and states only its measurements.
    paths: tuple[str, ...] = ()
    # It needs the likelihoods of the beat.
    modelled: bool = False
    # The code of an exemption that does not stop it, because the rule handles that case itself.
    despite: str | None = None


RULES = (
    Rule("rhythm", "rate", rhythm.pacing),
    Rule("rhythm", "pattern", diagnoses.hidden_pacing, modelled=True),
    Rule("rhythm", "source", rhythm.source),
    Rule("rhythm", "regularity", rhythm.regularity),
    Rule("rhythm", "rate", rhythm.rate),
    Rule("axis", "axis", axis.axes, (QRS_AXIS,)),
    Rule("arrhythmia", "ectopy", arrhythmia.ectopy),
    Rule("arrhythmia", "ectopy", arrhythmia.pauses),
    Rule("arrhythmia", "source", arrhythmia.blocked_p_waves),
    Rule("conduction", "pq", conduction.atrioventricular, (PR,)),
    Rule("conduction", "pattern", diagnoses.pre_excitation, modelled=True),
    Rule("conduction", "qrs", conduction.intraventricular, (QRS,)),
    Rule("conduction", "pattern", diagnoses.bundle_branches, modelled=True, despite="because_of_wide_tachycardia"),
    Rule("conduction", "pattern", diagnoses.fascicles, modelled=True, despite="because_of_wide_tachycardia"),
    Rule("conduction", "qrs", conduction.intrinsicoid),
    Rule("conduction", "qt", conduction.qt, (QTC, QTC_BAZETT, QTC_WIDE)),
    Rule("voltage", "voltage", voltage.hypertrophy),
    Rule("voltage", "pattern", diagnoses.ventricles, modelled=True),
    Rule("voltage", "pattern", diagnoses.atria, modelled=True),
    Rule("voltage", "voltage", voltage.low_voltage),
    Rule("myocardium", "q", myocardium.q_waves),
    Rule("myocardium", "st", myocardium.st_segments),
    Rule("myocardium", "st", myocardium.t_waves),
    Rule("myocardium", "pattern", diagnoses.infarcts, modelled=True),
    Rule("myocardium", "st", diagnoses.acute_infarct, despite="because_of_flutter"),
    Rule("myocardium", "st", diagnoses.subtle_injury),
    Rule("myocardium", "st", diagnoses.repolarisation, modelled=True),
    Rule("vectors", "angles", vectors.angles, (SPATIAL_ANGLE, FRONTAL_ANGLE)),
    Rule("vectors", "gradient", vectors.gradient, (GRADIENT,)),
    Rule("vectors", "rotation", vectors.rotation),
)
SUBJECT_OF = {path: rule.subject for rule in RULES for path in rule.paths}


def interpret(analysis: Analysis, likelihoods: Likelihoods | None = None) -> Interpretation:
    """`likelihoods` are those of this analysis, where the caller has them already."""
    known = list(faults(analysis))
    barred = {subject for fault in known for subject in fault.bars}
    hampered = {subject for fault in known for subject in fault.hampers}
    limits = {
        path: _unjudged(limit)
        if SUBJECT_OF[path] in barred or (SUBJECT_OF[path] in hampered and limit.verdict == "normal")
        else limit
        for path, limit in (fitting_limits(analysis) if is_adult(analysis.recording) else {}).items()
    }
    if analysis.settings.method == "classic":
        summary = Summary("not_judged", (Statement("classic_not_judged", grade="not_judged"),))
        return Interpretation((finding("classic_not_judged"),), limits, summary=summary)

    likelihoods = likelihoods or estimate_likelihoods(analysis)
    qrs = complexes(analysis.waveform, analysis.boundaries)
    leads = lead_table(analysis.waveform, analysis.boundaries, qrs)
    sound = [lead for lead in leads if not any(lead in fault.leads for fault in known)]
    context = Context(
        analysis,
        is_adult(analysis.recording),
        limits,
        {lead: qrs[lead] for lead in sound},
        {lead: leads[lead] for lead in sound},
        replace(likelihoods, beat={}) if "pattern" in barred else likelihoods,
        caveats(analysis),
    )
    context, exempt = _apply_rules(context, barred, hampered)
    ageless = analysis.recording.age_years is None and any(limit.verdict for limit in context.limits.values())
    assumed = [finding("adult_assumed")] if ageless else []
    findings = (*_cannot_judge(known, barred), *context.findings, *_not_applied(exempt), *assumed)
    hidden = {
        subject: fault.why for fault in known[::-1] if not fault.modelled for subject in {*fault.bars, *fault.hampers}
    }
    classes = {name: likelihoods.beat[name].value for name in SUPERCLASSES if name in likelihoods.beat}
    return Interpretation(findings, context.limits, leads, summarise(context, exempt | hidden), classes)


def _apply_rules(context: Context, barred: Set[str], hampered: Set[str]) -> tuple[Context, dict[str, Notice]]:
    """The context with every finding in it, and why the criteria of any subject do not apply."""
    exempt: dict[str, Notice] = {}
    by_recording = list(exemptions_by_recording(context))
    exemptions = [*by_recording, *exemptions_by_findings(context)]
    for rule in RULES:
        if rule.subject in barred or (rule.modelled and not context.likelihoods.beat and context.adult):
            continue
        reasons = (each.why for each in exemptions if rule.subject in each.subjects and each.why.code != rule.despite)
        if why := next(reasons, None):
            exempt.setdefault(rule.subject, why)
            context = replace(context, limits=_without(context.limits, rule.paths))
            if not rule.paths:
                continue
        made = [
            _completed(each, rule.topic, context)
            for each in rule.statements(context)
            if each.verdict != "normal" or rule.subject not in hampered
        ]
        if made:
            context = replace(context, limits=_reconciled(context.limits, made), findings=(*context.findings, *made))
            exemptions = [*by_recording, *exemptions_by_findings(context)]
    return context, exempt


def _completed(found: Finding, topic: Topic, context: Context) -> Finding:
    """The finding with its topic, its focus and the caveats of the recording."""
    focus = found.focus or focus_of(found.code, context.analysis.boundaries)
    caveats = (*found.caveats, *context.caveats.get(found.code, ()))
    return Finding(found.code, found.values, found.verdict, topic, focus, caveats)


def _unjudged(limit: Limit) -> Limit:
    return replace(limit, verdict=None, straddled=False)


def _without(limits: Mapping[str, Limit], paths: Collection[str]) -> Mapping[str, Limit]:
    return {path: limit for path, limit in limits.items() if path not in paths}


def _reconciled(limits: Mapping[str, Limit], statements: Sequence[Finding]) -> Mapping[str, Limit]:
    """Some findings use more than the limit does. The table of limits must not contradict them."""
    for statement in statements:
        if statement.code in ("first_degree_av_block", "long_pq"):
            limits = {**limits, PR: replace(limits[PR], verdict=statement.verdict)}
        elif statement.code == "axis_indeterminate":
            limits = _without(limits, (QRS_AXIS, FRONTAL_ANGLE))
    return limits


def _cannot_judge(known: Sequence[Fault], barred: Set[str]) -> Iterator[Finding]:
    """Each subject is named once, under the first fault that touches it."""
    unnamed = set(SUBJECTS)
    for fault in known:
        if subjects := unnamed & set(fault.bars):
            yield finding("cannot_judge", why=fault.why, subjects=_names(subjects))
        if partly := (unnamed & set(fault.hampers)) - barred:
            yield finding("judged_in_part", why=fault.why, subjects=_names(partly))
        unnamed -= subjects | partly


def _not_applied(exempt: Mapping[str, Notice]) -> Iterator[Finding]:
    for why in {why.code: why for why in exempt.values()}.values():
        yield finding("not_applied", why=why, subjects=_names({name for name in exempt if exempt[name] == why}))


def _names(subjects: Set[str]) -> tuple[Notice, ...]:
    return tuple(name for subject, name in SUBJECTS.items() if subject in subjects)
