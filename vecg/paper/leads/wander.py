"""The wander of a baseline under the few beats of a column.

A spline through the level before each QRS has only two or three points there, and none after the last beat. But the
beat repeats and the wander does not, so both can be fitted to all the samples at once, by generalised least squares.
"""

import numpy as np
from scipy import linalg, ndimage

from vecg.model.leads import Array
from vecg.paper.traces.rows import Mask
from vecg.paper.traces.signals import RATE_HZ
from vecg.signal.filters import blur, samples

# The fit needs no finer detail than this, and a long lead is fitted at no more points than this.
STEP_MS = 24
MOST_POINTS = 220
# Standard deviations of what is neither beat nor wander: the reading of the pen, the timing of a beat, its size as the
# patient breathes, and a stretch that was guessed.
PEN_MM = 0.06
TIMING_MS = 4
BREATHING_SHARE = 0.1
GUESS_MM = 5.0
# The wander is a random walk that goes this far in a second, plus a drift whose speed lasts about this long.
WALK_MM = 0.35
DRIFT_MM_S = 0.5
DRIFT_S = 1.0
# A moving electrode makes jumps. So the fit is repeated, and the wander may go faster where it was fast before.
JUMP_WEIGHT = 2.0
# Keeps the beat defined at a phase that no sample shows.
SMOOTHING = 0.01


def wander_mm(heights_mm: Array, phase_ms: Array, damaged: Mask) -> Array:
    """For leads of (lead, sample). `phase_ms` is each sample's time from its R peak, NaN outside the dominant beats."""
    known = np.flatnonzero(np.isfinite(phase_ms))
    step = max(samples(STEP_MS, RATE_HZ), len(known) // MOST_POINTS + 1)
    at, step_ms = known[::step], step * 1000 / RATE_HZ
    smooth_mm, guessed = (blur(part, step_ms / 3, RATE_HZ) for part in (heights_mm, damaged.astype(float)))
    slope_mm_ms = blur(np.abs(np.gradient(smooth_mm, axis=1)), step_ms / 2, RATE_HZ) * RATE_HZ / 1000
    size_mm = smooth_mm - np.median(smooth_mm, axis=1, keepdims=True)
    noise_mm2 = PEN_MM**2 + (TIMING_MS * slope_mm_ms) ** 2 + (BREATHING_SHARE * size_mm) ** 2
    noise_mm2 += (GUESS_MM * guessed) ** 2

    # The beat is a broken line through nodes one step apart.
    phase = phase_ms[at] / step_ms
    design = np.maximum(1 - np.abs(phase[:, None] - np.arange(np.floor(phase.min()), phase.max() + 1)), 0)
    time_s = at / RATE_HZ
    lapse_s = np.diff(time_s, prepend=time_s[0] - step_ms / 1000)
    drift = DRIFT_MM_S**2 * np.outer(lapse_s, lapse_s) * np.exp(-np.abs(time_s[:, None] - time_s) / DRIFT_S)
    moves_mm2 = np.diag(WALK_MM**2 * lapse_s) + drift

    wanders = []
    for lead_mm, own_mm2 in zip(smooth_mm[:, at], noise_mm2[:, at], strict=True):
        first = _fitted(lead_mm, design, own_mm2, moves_mm2)
        surprise = ndimage.gaussian_filter1d(np.diff(first, prepend=first[0]) ** 2 / np.diag(moves_mm2), 2)
        freedom = np.sqrt(1 + JUMP_WEIGHT * surprise)
        second = _fitted(lead_mm, design, own_mm2, moves_mm2 * np.outer(freedom, freedom))
        wanders.append(np.interp(np.arange(len(phase_ms)), at, second))
    return np.array(wanders)


def _fitted(lead_mm: Array, design: Array, noise_mm2: Array, moves_mm2: Array) -> Array:
    """The likeliest wander, given the covariance of its moves from one point to the next."""
    covariance = moves_mm2.cumsum(axis=0).cumsum(axis=1)
    solved = linalg.cho_solve(linalg.cho_factor(covariance + np.diag(noise_mm2)), np.column_stack([design, lead_mm]))
    slopes = np.diff(np.eye(design.shape[1]), axis=0)
    beat_mm = np.linalg.solve(design.T @ solved[:, :-1] + SMOOTHING * slopes.T @ slopes, design.T @ solved[:, -1])
    return covariance @ (solved[:, -1] - solved[:, :-1] @ beat_mm)
