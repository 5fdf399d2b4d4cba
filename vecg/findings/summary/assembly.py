"""Which findings the summary names, and in what order.

What is urgent comes first, then the rhythm, then the rest with the gravest leading, and last what was not judged.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace

from vecg.findings.context import Context
from vecg.findings.diagnoses import WALLS, certainty, printed_percent
from vecg.findings.scope import SUBJECTS
from vecg.findings.summary import grading
from vecg.findings.summary.infarcts import infarct_statement, lies_over_infarct
from vecg.findings.summary.rhythm import rhythm_statements
from vecg.findings.summary.statement import Found, statement_of
from vecg.model.interpretation import Finding, Grade, Statement, Summary
from vecg.model.notices import Notice, notice

SEVERITY: tuple[Grade, ...] = ("normal", "not_judged", "borderline", "abnormal", "urgent")
INFARCTS = {*WALLS, "infarct", "acute_infarct"}
BLOCKS = {"lbbb", "rbbb", "pre_excitation"}
ST_T = {"ischaemia", "st_t_change"}
# The findings that the summary names, in their order within a grade. Each is left out where one of the
# findings in its set explains it.
NAMED: dict[str, Set[str]] = {
    "acute_infarct": set(),
    "ventricular_run": set(),
    "pause": {"regular_rhythm"},
    "blocked_p_waves": {"high_grade_av_block"},
    "anterior_infarct": set(),
    "inferior_infarct": set(),
    "lateral_infarct": {"anterior_infarct", "inferior_infarct"},
    "infarct": set(),
    "possible_posterior_infarct": set(),
    "tall_t_waves": {"inferior_infarct"},
    "st_elevation": {"early_repolarisation"},
    "ischaemia": set(),
    "pre_excitation": set(),
    "lbbb": set(),
    "rbbb": set(),
    "lafb": set(),
    "lpfb": set(),
    "wide_qrs": BLOCKS | {"incomplete_rbbb"},
    "first_degree_av_block": set(),
    "long_pq": set(),
    "long_qtc": set(),
    "short_qtc": set(),
    "lvh": set(),
    "rvh": set(),
    "lvh_voltage": {"lvh", "high_voltage_variant"},
    "st_t_change": set(),
    "st_depression": ST_T | {"acute_infarct", "possible_posterior_infarct"},
    "t_inversion": ST_T,
    "abnormal_q": set(),
    "ventricular_ectopy": {"ventricular_run"},
    "supraventricular_ectopy": set(),
    "beats_of_other_shape": {"ventricular_ectopy", "paced", "paced_pattern", "atrial_fibrillation"},
    "incomplete_rbbb": set(),
    "left_atrial_enlargement": set(),
    "right_atrial_enlargement": set(),
    "short_pq": {"pre_excitation"},
    "left_axis_deviation": {"lafb", "lbbb"},
    "right_axis_deviation": {"lpfb", "rvh"},
    "extreme_axis_deviation": {"lafb", "lpfb", "rvh"},
    "low_limb_voltage": set(),
    "low_chest_voltage": set(),
    "wide_angle": BLOCKS | ST_T | {"lvh"},
    "reversed_rotation": INFARCTS | BLOCKS | {"rvh"},
    "early_repolarisation": set(),
    "high_voltage_variant": set(),
}
# With any of these not judged, an ECG is never called normal.
ESSENTIAL = {"source", "rate", "pattern", "st", "qrs"}


def summarise(context: Context, unjudged: Mapping[str, Notice]) -> Summary:
    """`unjudged` has, for each subject that was not judged in full, the reason."""
    found = {finding.code: finding for finding in reversed(context.findings)}
    rhythm = list(rhythm_statements(context, found))
    named = [found[code] for code, explained_by in NAMED.items() if code in found and not explained_by & found.keys()]
    named.sort(key=lambda finding: -finding.values["percent"] if finding.code in WALLS else 0)
    rest = [each for finding in named for each in _statements(context, finding, found)]
    if all(each.grade == "normal" for each in (*rhythm, *rest)) and "pattern" not in unjudged:
        rest += _atypical_pattern(context)
    rest.sort(key=lambda each: (-SEVERITY.index(each.grade), _is_only_possible(each)))
    statements = sorted([*rhythm, *rest], key=lambda each: each.grade != "urgent")
    statements += _not_judged(context, unjudged)
    if all(each.grade == "normal" for each in statements):
        if context.from_picture:
            statements.append(Statement("picture_may_hide", grade="not_judged"))
        elif len(statements) == len(rhythm):
            statements.append(Statement("nothing_abnormal"))
    if not context.adult:
        statements = [replace(each, grade="not_judged") for each in statements]
    grade = max((each.grade for each in statements), key=SEVERITY.index)
    # "Borderline" would reassure where nobody has looked for an infarct.
    return Summary("not_judged" if grade == "borderline" and not context.likelihoods.beat else grade, tuple(statements))


def _is_only_possible(statement: Statement) -> bool:
    """Such statements go last within their grade, except for an infarct."""
    return statement.values.get("certainty") == certainty(False) and "infarct" not in statement.values


def _statements(context: Context, finding: Finding, found: Found) -> Iterator[Statement]:
    """None for a finding that is too slight, or that another sentence covers."""
    acute = found.get("acute_infarct")
    acute_wall = acute.values["wall"] if acute else None
    grade = grading.of_finding(context, finding)
    if grade is None or _is_covered(context, finding, acute=bool(acute_wall)):
        return
    if finding.code in (*WALLS, "infarct"):
        wall = finding.code.removesuffix("_infarct")
        if not (acute_wall and (acute_wall.code == f"wall_{wall}" or wall == "infarct")):
            yield infarct_statement(context, finding, found, wall)
    elif finding.code == "ischaemia":
        yield statement_of(finding, grade, strain=notice("or_strain") if "lvh" in found else "")
    elif finding.code in ("rbbb", "lbbb") and "certainty" in finding.values:
        yield statement_of(finding, grade, "likely_block")
    elif finding.code == "incomplete_rbbb" and context.wide:
        yield statement_of(finding, grade, "incomplete_rbbb_wide", qrs_ms=context.qrs_ms)
    elif finding.code == "lvh_voltage" and "low_limb_voltage" in found:
        yield statement_of(finding, grade, "high_chest_voltage")
    elif finding.code == "early_repolarisation" and grade != "normal":
        yield statement_of(finding, grade, "possible_early_repolarisation")
    else:
        yield statement_of(finding, grade, leads=finding.values.get("leads") or context.leads_of(finding.code))


def _is_covered(context: Context, finding: Finding, *, acute: bool) -> bool:
    """What `NAMED` cannot express. `acute` is true where ST elevation suggests an acute infarct of a named wall."""
    match finding.code:
        case "st_elevation" | "ischaemia":
            return acute
        case "acute_infarct":
            # With no wall, it is only a remark on the age of an infarct.
            return not acute
        case "abnormal_q" | "t_inversion":
            return lies_over_infarct(context, finding)
        case "wide_qrs":
            # A fascicular block widens QRS a little, but not to 120 ms.
            return not context.wide and not context.found.isdisjoint({"lafb", "lpfb"})
    return False


def _atypical_pattern(context: Context) -> list[Statement]:
    """An ECG can be unlike a normal one without fitting any one diagnosis."""
    if not (beat := context.likelihoods.beat):
        return []
    if not beat["normal"].stated:
        likelihood = notice("sign_likelihood_of_normal", percent=printed_percent(beat["normal"].value))
    elif grading.may_hide_infarct(context):
        likelihood = notice("sign_likelihood_of_infarct", percent=printed_percent(beat["infarct"].value))
    else:
        return []
    return [Statement("atypical_pattern", {}, "borderline", (notice("sign_overall_pattern"), likelihood))]


def _not_judged(context: Context, unjudged: Mapping[str, Notice]) -> Iterator[Statement]:
    if not context.adult:
        yield Statement("child", {}, "not_judged")
        return
    if context.found & {"paced", "paced_pattern", "wide_qrs_tachycardia"}:
        # The rhythm's own sentence covers its source and the width of QRS.
        unjudged = {
            subject: why
            for subject, why in unjudged.items()
            if subject not in ("source", "qrs") or why.code not in ("because_of_pacing", "because_of_wide_tachycardia")
        }
    reasons = {why.code: why for subject, why in unjudged.items() if subject in ESSENTIAL}
    for why in reasons.values():
        subjects = tuple(
            name for subject, name in SUBJECTS.items() if subject in ESSENTIAL and unjudged.get(subject) == why
        )
        yield Statement("not_judged", {"why": why, "subjects": subjects}, "not_judged")
