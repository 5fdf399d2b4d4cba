"""What kind each beat is, from its shape, its timing and any pacing spike before it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from vecg.beats.shapes import COMPARED_MS, LARGEST_SHIFT_MS, Shapes
from vecg.beats.timing import IRREGULAR, VENTRICULAR_DELAY_MS, paced_beats, rr_irregularity
from vecg.model.leads import Array
from vecg.model.results import Beat, BeatKind
from vecg.signal.arrays import median, percentile
from vecg.signal.cleaning import Cleaned
from vecg.signal.filters import samples

# Intervals on each side from which the expected one is taken.
NEIGHBOURS = 6
# A beat is early when its interval falls short of the expected one by this share, and late when it is longer by this.
EARLY_SHARE = 0.1
LATE_SHARE = 0.2
# A barely premature beat is known by the compensatory pause, longer than its own interval by this share.
PAUSE_SHARE = 0.08
# A premature beat of the dominant shape is known by its timing alone. Breathing shortens the interval gradually, and an
# ectopic focus at once: by this share of the interval before, and by this many times the RR irregularity. Frequent
# premature beats raise that irregularity themselves, so the last share is enough in any rhythm.
ABRUPT_SHARE = 0.2
ABRUPT_IRREGULARITIES = 4
SURELY_ABRUPT_SHARE = 0.25
# Limits on the median over the leads. Another path through the ventricles changes most leads, a bad electrode only few.
SAME_PATH_DISSIMILARITY = 0.05
OTHER_PATH_DISSIMILARITY = 0.1
# A complex this much briefer than the dominant one came down the conduction system, which the dominant one does not.
NARROWER = 0.8


def classify(shapes: Shapes, cleaned: Cleaned) -> list[Beat]:
    times_ms = shapes.centres * 1000 / cleaned.rate_hz
    edges_ms = np.array(cleaned.edges) * 1000 / cleaned.rate_hz
    rr_ms = np.diff(times_ms, prepend=np.nan)
    rr_ms[np.diff(np.searchsorted(edges_ms, times_ms, side="right"), prepend=-1) != 0] = np.nan
    # A peak on the first or last sample lies somewhere beyond it, or is an artefact of the recorder's start or stop.
    untimed = (np.abs(shapes.centres[:, None] + 0.5 - cleaned.edges) < 1).any(axis=1)
    rr_ms[untimed | np.roll(untimed, 1)] = np.nan
    cut = np.abs(times_ms[:, None] - edges_ms).min(axis=1) < COMPARED_MS
    paced = paced_beats(times_ms, cleaned.spikes_ms, VENTRICULAR_DELAY_MS)
    dissimilarity = np.zeros(len(times_ms))
    reach = samples(LARGEST_SHIFT_MS, cleaned.rate_hz)
    for i in np.flatnonzero(~shapes.dominant):
        dissimilarity[i] = _dissimilarity(shapes.complexes[i], shapes.template, reach)
    conducted = dissimilarity < OTHER_PATH_DISSIMILARITY
    # Intervals that end or begin at a beat of another path say nothing about the rhythm that drives the rest.
    own_rr_ms = np.where(conducted & np.roll(conducted, 1), rr_ms, np.nan)
    expected_ms, irregularity = _expected_ms(rr_ms, own_rr_ms), rr_irregularity(own_rr_ms)
    premature = _premature(own_rr_ms, np.roll(rr_ms, 1), expected_ms, irregularity)
    # In fibrillation no beat has an expected time, so the shape alone decides.
    mistimed = _early_or_late(rr_ms, expected_ms) | (irregularity >= IRREGULAR)
    # Beside paced beats, a conducted one differs as much as an ectopic one.
    mostly_paced = paced[shapes.dominant].mean() > 0.5

    def kind(i: int) -> BeatKind:
        if cut[i]:
            return "cut"
        if conducted[i] and premature[i] and not paced[i]:
            return "supraventricular"
        if shapes.dominant[i]:
            return "normal"
        if dissimilarity[i] < SAME_PATH_DISSIMILARITY:
            return "noisy"
        narrower = _effective_width(shapes.complexes[i]) < NARROWER * _effective_width(shapes.template)
        ectopic = mistimed[i] and not (conducted[i] or paced[i] or narrower or mostly_paced)
        return "ventricular" if ectopic else "other"

    return [
        Beat(
            number=i + 1,
            time_ms=float(times_ms[i]),
            rr_ms=None if np.isnan(rr_ms[i]) else float(rr_ms[i]),
            kind=kind(i),
            dominant=bool(shapes.dominant[i]),
            paced=bool(paced[i]),
        )
        for i in range(len(times_ms))
    ]


def _expected_ms(rr_ms: Array, own_rr_ms: Array) -> Array:
    """Midway between the quartiles of the intervals around each beat: in bigeminy their median is an extreme."""
    source_ms = own_rr_ms if np.isfinite(own_rr_ms).any() else rr_ms
    known = np.flatnonzero(np.isfinite(source_ms))
    if not len(known):
        return rr_ms
    around = sliding_window_view(source_ms[known], min(2 * NEIGHBOURS + 1, len(known)))
    nearest = np.clip(np.searchsorted(known, np.arange(len(rr_ms))) - NEIGHBOURS, 0, len(around) - 1)
    return (percentile(around, 25) + percentile(around, 75))[nearest] / 2


def _premature(rr_ms: Array, before_ms: Array, expected_ms: Array, irregularity: float) -> NDArray[np.bool_]:
    early = rr_ms < (1 - EARLY_SHARE) * expected_ms
    before_ms = np.where(np.isnan(before_ms), expected_ms, before_ms)
    abrupt_share = min(max(ABRUPT_SHARE, ABRUPT_IRREGULARITIES * irregularity), SURELY_ABRUPT_SHARE)
    premature = early & (rr_ms < (1 - abrupt_share) * before_ms)
    # A run goes on for as long as its beats stay well ahead of time.
    for i in np.flatnonzero(rr_ms < (1 - ABRUPT_SHARE) * expected_ms):
        premature[i] |= premature[i - 1]
    return premature


def _early_or_late(rr_ms: Array, expected_ms: Array) -> NDArray[np.bool_]:
    """A beat of another shape that comes on time is more likely conducted with a passing block than ectopic."""
    own, following = (np.nan_to_num(ms / expected_ms, nan=1) for ms in (rr_ms, np.roll(rr_ms, -1)))
    return (np.minimum(own, following) < 1 - EARLY_SHARE) | (own > 1 + LATE_SHARE) | (following > own + PAUSE_SHARE)


def _dissimilarity(complex_mv: Array, template_mv: Array, reach: int) -> float:
    """0 for equal shapes and 1 for unrelated ones, as the median over the leads, each at its own best shift."""
    shifted = sliding_window_view(np.pad(complex_mv, ((0, 0), (reach, reach))), complex_mv.shape[1], axis=1)
    shared = np.einsum("lks,ls->lk", shifted, template_mv).max(axis=1)
    return float(median(1 - 2 * shared / ((complex_mv**2 + template_mv**2).sum(axis=1) + 1e-12)))


def _effective_width(complex_mv: Array) -> float:
    """Size over steepness, in samples: it grows with the width of a complex and needs no boundaries."""
    return float(np.linalg.norm(complex_mv) / (np.linalg.norm(np.diff(complex_mv)) + 1e-12))
