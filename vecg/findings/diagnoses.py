"""Diagnoses from the shape of the beat. A model gives each its likelihood, and `signs` what speaks for it."""

from collections.abc import Iterator
from dataclasses import replace

from vecg.findings.context import Context
from vecg.findings.focus import focus_of
from vecg.findings.injury import find_injury, hyperacute_t_leads, posterior_mirror_leads
from vecg.findings.limits import QRS_AXIS
from vecg.findings.signs import has_signs, signs_of
from vecg.model.interpretation import Finding, Verdict, finding
from vecg.model.notices import Notice, notice

WALLS = ("anterior_infarct", "inferior_infarct", "lateral_infarct")
# A fascicular block turns the axis out of this range. The model alone would also name patterns that resemble one.
RULED_OUT_BY_AXIS_DEG = {"lafb": (-15, 150), "lpfb": (-90, 70)}
# ST elevation in these leads alone may be a Brugada pattern, and is never called early repolarisation.
BRUGADA_LEADS = {"V1", "V2"}
# The model may overrule the criteria of a complete block only where QRS is within a reader's error of 120 ms.
NEARLY_WIDE_MS = 114
# Where the cart flags a pacemaker, this likelihood of a paced shape is enough.
KNOWN_PACEMAKER_LIKELIHOOD = 0.01


def certainty(probable: bool) -> Notice:
    return notice("probable") if probable else notice("possible")


def diagnosis(context: Context, code: str, verdict: Verdict | None = None, *, typical: bool = True) -> Finding:
    """Unless a verdict is given, a probable diagnosis is abnormal and a possible one borderline.

    One that is not `typical` lacks a measurement that defines it, and is possible at most.
    """
    likelihood = context.likelihoods.beat[code]
    probable = typical and context.is_probable(code)
    values = {"certainty": certainty(probable), "percent": printed_percent(likelihood.value)}
    found = Finding(
        code, values | {"signs": signs_of(code, context)}, verdict or ("abnormal" if probable else "borderline")
    )
    # The shape of a block is worth naming in a wide tachycardia, but it need not be a block.
    caveats = (notice("caveat_ventricular_origin"),) if "wide_qrs_tachycardia" in context.found else ()
    return replace(found, focus=focus_of(code, context.analysis.boundaries), caveats=caveats)


def printed_percent(likelihood: float) -> int:
    return min(max(round(100 * likelihood), 1), 99)


def hidden_pacing(context: Context) -> Iterator[Finding]:
    """A cart's filter, a low sampling rate or a printer can remove the spikes and leave the paced shape."""
    if "paced" in context.found or context.analysis.settings.rhythm or not context.wide:
        return
    known = context.analysis.recording.acquisition.pacemaker and "paced" in context.likelihoods.beat
    if context.states("paced") or (known and context.likelihoods.beat["paced"].value >= KNOWN_PACEMAKER_LIKELIHOOD):
        yield replace(diagnosis(context, "paced", "abnormal"), code="paced_pattern")


def bundle_branches(context: Context) -> Iterator[Finding]:
    """For complete blocks that miss one of the criteria."""
    if context.qrs_ms >= NEARLY_WIDE_MS and not context.found & {"rbbb", "lbbb", "pre_excitation"}:
        for code in ("rbbb", "lbbb"):
            if context.states(code):
                found = diagnosis(context, code, "abnormal")
                name, signs = notice(f"likely_{code}", **found.values), notice("sign_likelihood", **found.values)
                values = {"name": name, "value": context.qrs_ms, "doubt": "", "signs": signs}
                yield replace(found, values={**found.values, **values})
                return


def pre_excitation(context: Context) -> Iterator[Finding]:
    """Pre-excitation shortens PR, so a mere suspicion of it yields to a first-degree block."""
    long_pr = "first_degree_av_block" in context.found
    if context.states("pre_excitation") and (not long_pr or context.likelihoods.beat["pre_excitation"].probable):
        yield diagnosis(context, "pre_excitation", "abnormal")


def fascicles(context: Context) -> Iterator[Finding]:
    axis = context.analysis.axes_deg.qrs
    deviated = QRS_AXIS not in context.limits or context.limits[QRS_AXIS].verdict != "normal"
    for code, (low_deg, high_deg) in RULED_OUT_BY_AXIS_DEG.items():
        if context.states(code) and not (axis and low_deg < axis.value < high_deg):
            yield diagnosis(context, code, typical=deviated)
            break
    if context.states("incomplete_rbbb") and "rbbb" not in context.found:
        yield diagnosis(context, "incomplete_rbbb", "borderline")


def ventricles(context: Context) -> Iterator[Finding]:
    """In the young, voltage alone is no sign of hypertrophy."""
    if context.young and not context.states("st_t_change"):
        if "lvh_voltage" in context.found or (context.states("lvh") and has_signs("lvh", context)):
            voltage = finding("high_voltage_variant", "normal", signs=signs_of("lvh", context))
            yield replace(voltage, focus=focus_of("lvh", context.analysis.boundaries))
    elif context.states("lvh"):
        yield diagnosis(context, "lvh")
    if context.states("rvh"):
        yield diagnosis(context, "rvh")


def atria(context: Context) -> Iterator[Finding]:
    if "sinus_rhythm" in context.found and context.analysis.loops.p:
        codes = ("left_atrial_enlargement", "right_atrial_enlargement")
        yield from (diagnosis(context, code) for code in codes if context.states(code))


def infarcts(context: Context) -> Iterator[Finding]:
    walls = [code for code in WALLS if context.states(code)]
    yield from (diagnosis(context, code, "abnormal") for code in walls or ["infarct"] if context.states(code))


def acute_infarct(context: Context) -> Iterator[Finding]:
    """PTB-XL has few early infarcts, so ST elevation decides by rule, and the model adds those that are evolving."""
    injury = find_injury(context)
    trusted = "acute_infarct" not in context.caveats
    has_infarct = not context.found.isdisjoint({*WALLS, "infarct"})
    evolving = trusted and has_infarct and context.states("acute_infarct") and not context.has_flutter_waves
    if injury and (injury.marked or (trusted and (injury.reciprocal or evolving))):
        probable = trusted and not context.from_picture
        values = {"certainty": certainty(probable), "wall": notice(f"wall_{injury.wall}"), "leads": injury.leads}
    elif evolving:
        values = {"certainty": certainty(False), "wall": "", "leads": ()}
    else:
        return
    found = finding("acute_infarct", "abnormal", signs=signs_of("acute_infarct", context), **values)
    yield replace(found, focus=focus_of("acute_infarct", context.analysis.boundaries, injury.leads if injury else ()))


def subtle_injury(context: Context) -> Iterator[Finding]:
    """Two patterns of an occluded artery in which no ST elevation reaches its limit."""
    if context.found & {"acute_infarct", "st_elevation"} or "acute_infarct" in context.caveats:
        return
    bounds = context.analysis.boundaries
    if context.states("acute_infarct") and (leads := posterior_mirror_leads(context)):
        found = finding("possible_posterior_infarct", "abnormal", leads=leads)
        yield replace(found, focus=focus_of("st_depression", bounds, leads))
    if leads := hyperacute_t_leads(context):
        yield replace(finding("tall_t_waves", "borderline", leads=leads), focus=focus_of("ischaemia", bounds, leads))


def repolarisation(context: Context) -> Iterator[Finding]:
    if context.states("ischaemia"):
        yield diagnosis(context, "ischaemia")
    elif context.states("st_t_change"):
        yield diagnosis(context, "st_t_change")
    elif "st_elevation" in context.found and _looks_benign(context):
        raised = context.leads_of("st_elevation")
        variant = finding("early_repolarisation", "normal" if context.young else "borderline", leads=raised)
        yield replace(variant, focus=focus_of("acute_infarct", context.analysis.boundaries, raised))


def _looks_benign(context: Context) -> bool:
    """A raised J point under upright T waves, with no other explanation for it."""
    raised = set(context.leads_of("st_elevation"))
    explanations = {*WALLS, "infarct", "acute_infarct", "st_depression", "lvh", "rbbb", "pre_excitation"}
    if context.found & explanations or context.wide or "st_elevation" in context.caveats:
        return False
    return not (raised & set(context.leads_of("t_inversion")) or raised <= BRUGADA_LEADS or find_injury(context))
