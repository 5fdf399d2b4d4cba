"""A check of our own result: boundaries that the signal itself, or the cart's intervals, contradict."""

from collections.abc import Iterator

import numpy as np

from vecg.beats.fiducials import across_leads
from vecg.beats.qt_correction import WIDE_QRS_MS
from vecg.model.leads import LEADS, stack
from vecg.model.notices import Notice, notice
from vecg.model.results import Analysis
from vecg.signal.filters import slope

# Root mean squares over the leads, in the moments after QRS end. A marked ST elevation is as large, but far slower.
LARGE_MV = 0.3
FAST_MV_S = 16
SIGMA_MS = 4
AFTER_END_MS = 40
# The shortest T waves, at the fastest rates, take about twice this long to fall from their peak.
LEAST_TPEAK_TEND_MS = 25
# For each boundary: its interval, the difference from the cart's that two programs seldom reach on a clean record,
# and the boundaries of which one, set by hand, shows that the doctor has checked it.
CHECKS = {
    "qrs": ("qrs", 30, {"qrs_onset_ms", "qrs_end_ms"}),
    "t": ("qt", 60, {"t_end_ms"}),
    "p": ("pr", 50, {"p_onset_ms", "p_end_ms"}),
}


def suspect_boundaries(analysis: Analysis) -> dict[str, Notice]:
    """The warning for each of "qrs", "t" and "p" that needs the doctor's check."""
    by_hand = analysis.settings.boundaries.given().keys()
    causes = dict(_far_from_cart(analysis))
    if _unfinished_qrs(analysis):
        causes["qrs"] = notice("still_moving_at_qrs_end")
    if (fall := analysis.intervals_ms.tpeak_tend) and fall.value < LEAST_TPEAK_TEND_MS:
        causes["t"] = notice("still_high_at_t_end")
    return {
        boundary: notice("check_boundaries", boundary=boundary, wave=notice(f"boundary_{boundary}"), why=why)
        for boundary, (_, _, own) in CHECKS.items()
        if (why := causes.get(boundary)) and not own & by_hand
    }


def _unfinished_qrs(analysis: Analysis) -> bool:
    beat = stack(analysis.waveform.leads_mv, LEADS)
    bounds = analysis.boundaries
    since_ms = analysis.waveform.time_ms - bounds.qrs_end_ms
    after = (since_ms >= 0) & (since_ms <= AFTER_END_MS)
    large = across_leads(beat) >= LARGE_MV
    if not (large & after).any():
        return False
    velocity = slope(beat, SIGMA_MS, analysis.settings.rate_hz)
    fast = across_leads(velocity) >= FAST_MV_S
    if bounds.qrs_end_ms - bounds.qrs_onset_ms >= WIDE_QRS_MS:
        # After a tall, wide complex the ST segment itself leaves zero steeply. Only a fall back is still QRS.
        fast &= (beat * velocity).mean(axis=0) < -FAST_MV_S / 2 * across_leads(beat)
    return bool(np.any(large & fast & after))


def _far_from_cart(analysis: Analysis) -> Iterator[tuple[str, Notice]]:
    """The cart measures the dominant beat, so a chosen one may rightly differ."""
    if analysis.recording.cart is None or analysis.settings.beat_range:
        return
    for boundary, (interval, far_ms, _) in CHECKS.items():
        ours, theirs_ms = getattr(analysis.intervals_ms, interval), getattr(analysis.recording.cart, f"{interval}_ms")
        if ours and theirs_ms and abs(ours.value - theirs_ms) > far_ms:
            name = notice(f"interval_{interval}")
            yield boundary, notice("far_from_cart", interval=name, ours_ms=ours.value, cart_ms=theirs_ms)
