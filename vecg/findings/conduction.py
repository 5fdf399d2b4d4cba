"""Conduction through the atria, the AV node and the ventricles."""

from collections.abc import Iterator

import numpy as np

from vecg.findings.context import Context, against
from vecg.findings.limits import PR, QRS, QTC, QTC_WIDE
from vecg.findings.waves import Complex, Deflection, between
from vecg.model.interpretation import Finding, finding
from vecg.model.leads import LIMB_LEADS, stack
from vecg.model.measures import Loop
from vecg.model.notices import Notice, notice
from vecg.model.results import Analysis
from vecg.signal.arrays import above_chord
from vecg.signal.filters import blur

# Measured from the first lead to the last, a normal P wave often passes this; so its whole range must.
WIDE_P_MS = 120
LONG_PR_MS = 200
# For a block, the adjusted PR must pass that limit by a whole sample at 500 Hz.
BLOCK_PR_MS = 202
# PR shortens as the rate rises: by this much for each beat a minute, within these rates.
PR_MS_PER_BPM = 0.7
PR_RATES_BPM = (50, 100)
PR_STANDARD_BPM = 70
# A reader extends the P wave's upstroke, between these shares of its height, down to the baseline.
UPSTROKE_SHARES = (0.25, 0.5)
UPSTROKE_SIGMA_MS = 4
# In bundle branch block one ventricle is reached late and slowly: its wave lasts at least this long.
SLURRED_MS = 40
LATE_R_MS = 50
BROAD_R_MS = 90
# With the left bundle blocked, the septum makes no q wave deeper than this in the lateral leads.
SEPTAL_Q_MV = 0.05
# From this width on, no error in the boundaries makes a block incomplete.
SURELY_WIDE_MS = 136
# Under this likelihood, a complex that meets the criteria is hypertrophy or a nonspecific delay.
LEAST_LBBB_LIKELIHOOD = 0.1
LATERAL_LEADS = ("I", "V6")
INTRINSICOID_MS = {"V1": 30, "V6": 50}


def atrioventricular(context: Context) -> Iterator[Finding]:
    p, pr = context.analysis.intervals_ms.p, context.analysis.intervals_ms.pr
    if p is None or pr is None:
        return
    if PR in context.limits and p.low is not None and p.low >= WIDE_P_MS:
        yield finding("wide_p", "borderline", value=p.value, high=WIDE_P_MS)
    else:
        yield finding("p_duration", value=p.value)
    if (limit := context.limits.get(PR)) is None:
        yield finding("pq_measured", value=pr.value)
        return
    values = against(pr, limit)
    adjusted_ms = _adjusted_pr_ms(context, pr.value) if round(pr.value) >= LONG_PR_MS else 0
    if adjusted_ms >= BLOCK_PR_MS:
        yield finding("first_degree_av_block", "abnormal", adjusted_ms=adjusted_ms, **values)
    elif limit.verdict == "normal":
        yield finding("normal_pq", "normal", **values)
    elif adjusted_ms:
        yield finding("long_pq", "borderline", adjusted_ms=adjusted_ms, **values)
    else:
        yield finding("short_pq", "abnormal", **values)


def intraventricular(context: Context) -> Iterator[Finding]:
    qrs, limit = context.analysis.intervals_ms.qrs, context.limits.get(QRS)
    # A limit has no verdict where a fault of the recording forbids calling the value normal.
    if qrs is None or limit is None or limit.verdict is None:
        yield finding("qrs_measured", value=context.qrs_ms)
    elif limit.verdict == "normal":
        yield finding("normal_qrs", "normal", **against(qrs, limit))
    elif _may_be_complete(context, "rbbb") and (signs := _right_block(context)):
        yield finding("rbbb", "abnormal", name=notice("complete_rbbb"), signs=signs, **against(qrs, limit))
    elif _may_be_complete(context, "lbbb") and (signs := _left_block(context)):
        yield finding("lbbb", "abnormal", name=notice("complete_lbbb"), signs=signs, **against(qrs, limit))
    else:
        yield finding("wide_qrs", limit.verdict, **against(qrs, limit))


def intrinsicoid(context: Context) -> Iterator[Finding]:
    """From the start of the lead's own complex to the peak of its tallest R."""
    times_ms = {
        lead: round(own.r.peak_ms - own.deflections[0].start_ms)
        for lead in INTRINSICOID_MS
        if (own := context.complexes.get(lead)) and own.r
    }
    late = [lead for lead, ms in times_ms.items() if ms > INTRINSICOID_MS[lead]]
    times = tuple(
        notice("late_in_lead", lead=lead, value=ms, high=INTRINSICOID_MS[lead])
        if lead in late
        else notice("time_in_lead", lead=lead, value=ms)
        for lead, ms in times_ms.items()
    )
    if times:
        yield finding("intrinsicoid_deflection", "borderline" if late else None, times=times)


def qt(context: Context) -> Iterator[Finding]:
    intervals, limit = context.analysis.intervals_ms, context.limits.get(QTC)
    if not (intervals.qt and intervals.qtc_fridericia and intervals.qtc_bazett):
        why = context.analysis.why_withheld(QTC)
        yield finding("qt_unknown", why=why or "")
        return
    times = notice(
        "qt_times", qt=intervals.qt.value, fridericia=intervals.qtc_fridericia.value, bazett=intervals.qtc_bazett.value
    )
    judged = intervals.qtc_fridericia
    if intervals.qtc_wide_qrs:
        judged, limit = intervals.qtc_wide_qrs, context.limits.get(QTC_WIDE)
        times = notice("qt_times_wide", times=times, wide=judged.value)
    if limit is None:
        yield finding("qt_measured", times=times)
        return
    values = against(judged, limit) | {"times": times}
    if limit.verdict == "normal":
        yield finding("normal_qtc", "normal", **values)
    elif limit.verdict == "borderline":
        yield finding("borderline_qtc", "borderline", **values)
    elif limit.high and judged.value > limit.high:
        yield finding("long_qtc", "abnormal", **values)
    else:
        yield finding("short_qtc", "abnormal", **values)


def _adjusted_pr_ms(context: Context, pr_ms: float) -> int:
    """PR as the published limit assumes it: read in the limb leads, and at the standard rate."""
    analysis, rate, p = context.analysis, context.analysis.heart_rate_bpm, context.analysis.loops.p
    # An onset set by hand stands.
    if p and analysis.settings.boundaries.p_onset_ms is None and context.waves.keys() >= set(LIMB_LEADS):
        pr_ms = min(pr_ms, analysis.boundaries.qrs_onset_ms - _visible_onset_ms(analysis, p))
    rate_bpm = float(np.clip(rate.mean, *PR_RATES_BPM)) if rate else PR_STANDARD_BPM
    return round(pr_ms + PR_MS_PER_BPM * (rate_bpm - PR_STANDARD_BPM))


def _visible_onset_ms(analysis: Analysis, p: Loop) -> float:
    waveform = analysis.waveform
    inside = between(waveform, p.time_ms[0], p.time_ms[-1])
    wave = blur(stack(waveform.leads_mv, LIMB_LEADS), UPSTROKE_SIGMA_MS, analysis.settings.rate_hz)[:, inside]
    size = np.linalg.norm(above_chord(wave), axis=0)
    lower, upper = UPSTROKE_SHARES
    lower_ms, upper_ms = (waveform.time_ms[inside][np.argmax(size > share * size.max())] for share in UPSTROKE_SHARES)
    return float(lower_ms - (upper_ms - lower_ms) * lower / (upper - lower))


def _may_be_complete(context: Context, block: str) -> bool:
    """Pre-excitation, hypertrophy and an incomplete block can meet the criteria too. The model tells them apart."""
    beat = context.likelihoods.beat
    if not (context.wide and beat):
        return context.wide
    if beat["pre_excitation"].probable:
        return False
    if block == "rbbb":
        return context.qrs_ms >= SURELY_WIDE_MS or beat["rbbb"].value >= beat["incomplete_rbbb"].value / 2
    return beat["lbbb"].value >= LEAST_LBBB_LIKELIHOOD


def _right_block(context: Context) -> Notice | None:
    """V1 ends in its tallest R, late and broad, and a lateral lead in a broad S."""
    late = _late_r(context.complexes["V1"]) if "V1" in context.complexes else None
    for lead, own in _lateral(context):
        if late and own.s and own.s.duration_ms >= SLURRED_MS:
            return notice("rbbb_signs", peak_ms=late.peak_ms, lead=lead, s_ms=own.s.duration_ms)
    return None


def _left_block(context: Context) -> Notice | None:
    """V1 is rS or QS, and a lateral lead is one broad R, notched or not, with no q."""
    v1 = context.complexes.get("V1")
    if v1 is None or v1.depth_mv <= 2 * v1.height_mv or _late_r(v1):
        return None
    for lead, own in _lateral(context):
        upward = [wave for wave in own.deflections if wave.peak_mv > 0]
        broad_ms = upward[-1].end_ms - upward[0].start_ms if upward else 0
        if broad_ms >= BROAD_R_MS and own.height_mv > own.depth_mv and not (own.q and own.q.peak_mv < -SEPTAL_Q_MV):
            return notice("lbbb_signs", lead=lead, r_ms=broad_ms)
    return None


def _late_r(own: Complex) -> Deflection | None:
    r = own.r
    if r is None or r.peak_ms <= LATE_R_MS or r.duration_ms < SLURRED_MS:
        return None
    # The wave may run on into a sagging ST segment, but no true S follows it.
    return None if any(wave.peak_ms > r.peak_ms and -wave.peak_mv > r.peak_mv / 2 for wave in own.deflections) else r


def _lateral(context: Context) -> list[tuple[str, Complex]]:
    return [(lead, context.complexes[lead]) for lead in LATERAL_LEADS if lead in context.complexes]
