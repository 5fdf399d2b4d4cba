"""What the times of beats show: how their intervals vary, and whether they follow a pacemaker."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.signal.arrays import median

# Bigeminy repeats every second interval, trigeminy every third, and so on.
PATTERNS = (2, 3, 4)
LEAST_PAIRS = 4
# Ten random intervals often half fit some pattern. A real one leaves less than this share of the change unexplained.
PATTERN_SHARE = 0.15
# From this RR irregularity on, a rhythm is irregular.
IRREGULAR = 0.05
# How long before the R peak the spike of each chamber lies.
VENTRICULAR_DELAY_MS = (0, 140)
ATRIAL_DELAY_MS = (140, 420)
# One spike may be an artefact. A pacemaker repeats, at one delay, and that accounts for a good share of all spikes.
LEAST_PACED_BEATS = 2
DELAY_JITTER_MS = 20
LEAST_SPIKE_SHARE = 1 / 3


def rr_irregularity(rr_ms: Array) -> float:
    """How much an interval typically differs from the one that it should repeat, as a share of their length.

    It stays low through a drifting rate, a few premature beats or a fixed pattern of them, and is high in
    fibrillation. Intervals that are NaN are passed over; with no two in a row it is 0.
    """
    successive = _changes(rr_ms, 1)
    if not len(successive):
        return 0.0
    typical = float(median(successive))
    patterned = [float(median(each)) for lag in PATTERNS if len(each := _changes(rr_ms, lag)) >= LEAST_PAIRS]
    return min((change for change in patterned if change < PATTERN_SHARE * typical), default=typical)


def paced_beats(times_ms: Array, spikes_ms: Sequence[float], delay_ms: tuple[float, float]) -> NDArray[np.bool_]:
    """Which beats follow a pacing spike within the given delays."""
    nearest, farthest = delay_ms
    spikes = np.r_[-np.inf, spikes_ms]
    delays_ms = times_ms - spikes[np.searchsorted(spikes, times_ms - nearest) - 1]
    paced = delays_ms <= farthest
    steady = (np.abs(delays_ms[paced, None] - delays_ms[paced]) <= DELAY_JITTER_MS).sum(axis=0).max(initial=0)
    repeats = steady >= max(LEAST_PACED_BEATS, LEAST_SPIKE_SHARE * len(spikes_ms))
    # Where paced and conducted beats fuse the delay varies, but then no spike stands alone.
    # Two artefacts fall into the wide atrial window by chance, so there it takes a third.
    enough = LEAST_PACED_BEATS + (delay_ms == ATRIAL_DELAY_MS)
    return paced & (repeats or paced.sum() == len(spikes_ms) >= enough)


def _changes(rr_ms: Array, lag: int) -> Array:
    changes = 2 * np.abs(rr_ms[lag:] - rr_ms[:-lag]) / (rr_ms[lag:] + rr_ms[:-lag])
    return changes[np.isfinite(changes)]
