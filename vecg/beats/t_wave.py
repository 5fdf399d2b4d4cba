"""The end of the T wave: where its last limb, in all leads together, slows down."""

import math

import numpy as np
from scipy import ndimage

from vecg.beats.fiducials import Fiducial, across_leads, fiducial_at
from vecg.model.leads import Array
from vecg.signal.arrays import gradient
from vecg.signal.filters import blur, samples

SIGMA_MS = 16
# The last limb is steepest about this long after QRS onset, and within these limits, at 60 a minute with a QRS of
# 100 ms. The times scale with the root of RR, and a wider QRS delays them by a share of its excess.
TYPICAL_LIMB_MS = 370
LIMB_LIMITS_MS = (190, 700)
TYPICAL_QRS_MS = 100
QRS_DELAY_SHARE = 0.6
# A limb this many times later or earlier than that must be 1.6 times as steep to be preferred: a U or P wave is not.
LIMB_TIME_RATIO = 1.35
ST_SEGMENT_MS = 40
STEEPEST_REACH_MS = 16
# The wave has ended when its speed falls to this share of the limb's, or when, below the second share, it picks up
# again because a U or P wave follows.
LEVEL_SHARE = 0.26
NEXT_WAVE_SHARE = 0.6
# It has also ended at the nadir before a wave that rises by this share of its height within this time.
NEXT_WAVE_HEIGHT_SHARE = 0.1
NEXT_WAVE_REACH_MS = 120
LEAST_T_MV = 0.01
BASE_SD_MS = 7


def find_t_end(
    beat: Array, time_ms: Array, rate_hz: float, qrs_ms: tuple[float, float], rr_ms: float, limb_by_ms: float = math.inf
) -> Fiducial | None:
    """In a beat of (lead, sample) measured from its zero level; None where there is no T wave to end.

    `limb_by_ms` keeps the search clear of a later wave that is known not to be T.
    """
    onset_ms, end_ms = qrs_ms
    after = time_ms >= end_ms
    time_ms = time_ms[after]
    start_ms = onset_ms + QRS_DELAY_SHARE * (end_ms - onset_ms - TYPICAL_QRS_MS)
    at_60_ms = (time_ms - start_ms) / math.sqrt(rr_ms / 1000)
    earliest_ms, latest_ms = LIMB_LIMITS_MS
    possible = (time_ms >= end_ms + ST_SEGMENT_MS) & (time_ms <= limb_by_ms)
    window = np.flatnonzero(possible & (at_60_ms >= earliest_ms) & (at_60_ms <= latest_ms))
    if len(window) < 2:
        return None
    wave = blur(beat[:, after], SIGMA_MS, rate_hz)
    # The wave returns to somewhere between the zero level and the level at which the window ends.
    height = across_leads(wave - wave[:, window[-1:]] / 2)
    if np.ptp(height[window]) < LEAST_T_MV:
        return None
    prior = np.exp(-((np.log(at_60_ms[window] / TYPICAL_LIMB_MS) / math.log(LIMB_TIME_RATIO)) ** 2) / 2)
    rise = gradient(height)[window] * prior
    if rise.min() >= 0 and limb_by_ms < math.inf:
        return None
    limb_ms = time_ms[window[rise.argmin()]]
    speed = across_leads(gradient(wave))
    steepest = int(np.argmax(speed * (np.abs(time_ms - limb_ms) <= STEEPEST_REACH_MS)))
    share = speed[steepest:] / speed[steepest]
    ended = np.append(share[1:] > share[:-1], True) & (share < max(NEXT_WAVE_SHARE, 1.01 * share.min()))
    ended[_past_nadir(height, steepest, rate_hz) - steepest :] = True

    return fiducial_at(
        lambda level: float(time_ms[steepest + np.argmax((share <= level) | ended)]), LEVEL_SHARE, BASE_SD_MS
    )


def _past_nadir(height: Array, steepest: int, rate_hz: float) -> int:
    """The sample by which a T wave has ended that runs into a U or P wave without slowing down."""
    after, reach = height[steepest:], samples(NEXT_WAVE_REACH_MS, rate_hz)
    least_rise_mv = NEXT_WAVE_HEIGHT_SHARE * height[: steepest + 1].max()
    ahead = ndimage.maximum_filter1d(after, 2 * (reach // 2) + 1, origin=-(reach // 2), mode="nearest")
    nadir = np.append(after[1:] > after[:-1], False) & (ahead - after > least_rise_mv)
    nadir[: samples(SIGMA_MS / 2, rate_hz)] = False
    # The blur lets the next wave begin early.
    return steepest + int(nadir.argmax()) + samples(SIGMA_MS, rate_hz) if nadir.any() else len(height)
