"""How much each finding weighs in the summary."""

from vecg.findings.context import Context
from vecg.findings.injury import find_injury
from vecg.findings.rhythm import NORMAL_BPM, SLOW_BPM
from vecg.model.interpretation import Finding, Grade

# Rates below the first or from the second should not wait. A trained heart in sinus rhythm may rest at 35.
URGENT_BPM = (40, 150)
URGENT_SINUS_BPM = 35
# Between these rates and the normal ones, a rhythm is borderline. In the young, so is any slower sinus rhythm.
BORDERLINE_SINUS_BPM = (40, 120)
URGENT_PAUSE_S = 3
URGENT_QTC_MS = 500
# Up to these, a long QTc and a first-degree block are common in health.
BORDERLINE_QTC_MS = 480
BORDERLINE_PR_MS = 300
# A run of ventricular beats is a tachycardia from this rate.
URGENT_RUN_BPM = 100
# An ECG with no statement is called normal only up to this likelihood of an infarct.
MOST_INFARCT_LIKELIHOOD = 0.15
# Single measurements that are often outside their limits in health. With no diagnosis behind them, they are borderline.
MINOR = {
    *("abnormal_q", "st_depression", "t_inversion", "lvh_voltage", "short_pq", "wide_angle"),
    *("left_axis_deviation", "right_axis_deviation", "low_limb_voltage", "low_chest_voltage", "reversed_rotation"),
}


def of_rate(context: Context, *, sinus: bool) -> Grade:
    if not context.adult or context.analysis.heart_rate_bpm is None:
        return "normal"
    bpm = round(context.analysis.heart_rate_bpm.mean)
    if bpm < (URGENT_SINUS_BPM if sinus else URGENT_BPM[0]) or bpm >= URGENT_BPM[1]:
        return "urgent"
    if SLOW_BPM <= bpm <= NORMAL_BPM[1]:
        return "normal"
    slowest_bpm = URGENT_SINUS_BPM if context.young else BORDERLINE_SINUS_BPM[0]
    return "borderline" if slowest_bpm <= bpm < BORDERLINE_SINUS_BPM[1] else "abnormal"


def of_rhythm(context: Context, finding: Finding) -> Grade:
    rate = of_rate(context, sinus=finding.code in ("sinus_rhythm", "p_before_qrs", "ectopic_atrial_rhythm"))
    if rate == "urgent" or finding.code == "sinus_rhythm":
        return rate
    match finding.code:
        case "wide_qrs_tachycardia":
            return "urgent"
        case "high_grade_av_block":
            # Wenckebach's block lies in the AV node and is often harmless.
            return "abnormal" if finding.values["degree"].code == "block_wenckebach" else "urgent"
        case "p_before_qrs" | "ectopic_atrial_rhythm" | "rhythm_source_unknown":
            return "abnormal" if rate == "abnormal" else "borderline"
    return "abnormal"


def of_finding(context: Context, finding: Finding) -> Grade | None:
    """None for a finding that is too slight for the summary. A value is judged as it is printed."""
    values = finding.values
    match finding.code:
        case "acute_infarct" if values["wall"]:
            return "urgent"
        case "pause" if round(values["longest_s"], 1) >= URGENT_PAUSE_S:
            return "urgent"
        case "ventricular_run" if round(values["rate_bpm"]) >= URGENT_RUN_BPM:
            return "urgent"
        case "long_qtc" if round(values["value"]) > URGENT_QTC_MS:
            return "urgent"
        case "long_qtc" if round(values["value"]) < BORDERLINE_QTC_MS:
            return "borderline"
        case "first_degree_av_block" if round(values["value"]) < BORDERLINE_PR_MS:
            return "borderline"
        case "st_elevation" if not (injury := find_injury(context)) or (context.young and not injury.reciprocal):
            return "borderline"
        case "pause" if "high_grade_av_block" in context.found:
            return None
        case "wide_qrs" | "long_pq" if finding.verdict == "borderline" and values["doubt"]:
            return None
        case "wide_qrs" if values["doubt"] and context.found & {"lafb", "lpfb"}:
            # Its range reaches widths that the fascicular block explains.
            return "borderline"
    return "borderline" if finding.code in MINOR else finding.verdict


def may_hide_infarct(context: Context) -> bool:
    """An infarct is too unlikely to be stated, but too likely for the grade "normal"."""
    beat = context.likelihoods.beat
    return beat["infarct"].value > MOST_INFARCT_LIKELIHOOD or beat["acute_infarct"].stated
