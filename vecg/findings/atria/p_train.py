"""P waves wherever they fall, found by how they correlate with one another and not by their distance from QRS."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from vecg.beats.detect import Indices
from vecg.findings.atria.cancellation import STEP_MS, AtrialSignal, median_size
from vecg.model.leads import Array
from vecg.signal.arrays import product

P_SAMPLES = 15
# The sinus node does not fire twice within this time.
REFRACTORY_SAMPLES = 30
CANDIDATES = 24
LEAST_CORRELATION = 0.5
# Where the best four P waves are clear, a wave that correlates less than this share as well is something else.
FAINTEST_SHARE = 0.75
# A P wave's middle lies this long before the QRS complex that it drives.
CONDUCTED_MS = (40, 520)


@dataclass(frozen=True, eq=False)
class PTrain:
    # The middle of each P wave from the strip's start, and its correlation with the template.
    times_ms: Array
    correlations: Array
    # The best correlation of what was not taken for a P wave, and the template's size against the noise.
    runner_up: float
    signal_to_noise: float
    # For each beat, the time from the middle of its P wave, or NaN; and the indices of the blocked P waves.
    delays_ms: Array
    blocked: Indices


def find_p_train(atrial: AtrialSignal) -> PTrain:
    """Each of the strongest waves is tried as the template, and the one that recurs best is kept."""
    typical = median_size(atrial.cancelled, atrial.seen)
    scaled = atrial.cancelled / (typical + np.sort(typical)[len(typical) // 2] / 2 + 1e-6)[:, None]
    reach = P_SAMPLES // 2
    stretches = sliding_window_view(np.pad(scaled, ((0, 0), (reach, reach))).T, P_SAMPLES, axis=0)
    stretches = stretches.reshape(len(stretches), -1)
    weight = sliding_window_view(np.pad(atrial.seen, reach) * np.float32(0.75) + 0.25, P_SAMPLES).copy()
    energy = np.vecdot(stretches, stretches)

    def matches(templates: Array) -> Array:
        """(sample, template): the correlation where it peaks, else zero. A wave that is half hidden counts for less."""
        power = (templates.reshape(len(templates), -1, P_SAMPLES) ** 2).sum(axis=1)
        expected = product(weight, power.T)
        correlation = product(stretches, 2 * templates.T) / (energy[:, None] + expected + 1e-9)
        return correlation * (correlation == ndimage.maximum_filter1d(correlation, 2 * REFRACTORY_SAMPLES - 1, axis=0))

    peaks = np.flatnonzero(energy == ndimage.maximum_filter1d(energy, P_SAMPLES))
    templates = stretches[peaks[np.argsort(-energy[peaks])[:CANDIDATES]]]
    for _ in range(2):
        weights = np.maximum(matches(templates) - LEAST_CORRELATION, 0)
        best = np.argsort(-weights.sum(axis=0))[: max(len(templates) // 8, 1)]
        weights = np.sqrt(weights[:, best])
        matched = weights.any(axis=1)
        templates = weights[matched].T @ stretches[matched] / (weights.sum(axis=0)[:, None] + 1e-9)
    correlation = matches(templates)[:, 0]
    found = correlation >= LEAST_CORRELATION
    if found.any():
        found &= correlation >= FAINTEST_SHARE * np.sort(correlation[found])[-min(found.sum(), 4)]
    times_ms = np.flatnonzero(found) * float(STEP_MS)
    return PTrain(
        times_ms,
        correlation[found],
        float(correlation[~found].max(initial=0)),
        float(np.sqrt((templates**2).mean())),
        *_conduction(times_ms, atrial),
    )


def _conduction(p_ms: Array, atrial: AtrialSignal) -> tuple[Array, Indices]:
    padded_ms = np.concatenate([[-np.inf], p_ms])
    last = np.searchsorted(padded_ms, atrial.onsets_ms - CONDUCTED_MS[0]) - 1
    delays_ms = atrial.onsets_ms - padded_ms[last]
    conducted = delays_ms <= CONDUCTED_MS[1]
    # The QRS complex of a P wave near the end may lie beyond the strip.
    blocked = p_ms < len(atrial.seen) * STEP_MS - CONDUCTED_MS[1]
    blocked[last[conducted] - 1] = False
    return np.where(conducted, delays_ms, np.nan), np.flatnonzero(blocked)
