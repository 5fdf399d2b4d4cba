"""A second look for a sinus P wave that the median beat blurs.

The beats are laid over one another by their QRS complexes. That smears the P wave when PR varies from beat to beat, as
it does in a slow AV node, and mixes it with the other P waves of premature beats.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vecg.beats.atria import noise_weights, without_drift
from vecg.beats.detect import Indices
from vecg.beats.ensemble import Ensemble
from vecg.beats.p_wave import QRS_GUARD_MS
from vecg.beats.shapes import MOST_SEEDS
from vecg.model.leads import Array
from vecg.signal.cleaning import EIGHT
from vecg.signal.filters import samples, slope

SIGMA_MS = 10
COMPARED_MS = 110
# Only a long PR varies by much, and then by up to this.
LONG_PR_MS = 200
LARGEST_SHIFT_MS = 70
# The correlation that most beats must reach. Fibrillatory waves match well when shifted, so then more is needed.
SAME_WAVE = 0.75
SAME_SHIFTED_WAVE = 0.9
LEAST_BEATS = 4
# The PR segment moves at most this share as fast as the P wave.
RESTING_SHARE = 0.5
# At a faster rate a wave that only some beats share is the T wave before, or flutter.
SHORTEST_RR_MS = 500
# The last slope of the T wave before may reach this far into the P wave.
T_OVERLAP_MS = 20


def align_p_waves(
    ensemble: Ensemble, p_ms: tuple[float, float], qrs_onset_ms: float, t_end_ms: float
) -> Ensemble | None:
    """The beats with their P waves laid over one another, if most of them have the same wave near `p_ms`.

    Before QRS, only those beats stay valid. From the zero level on nothing changes.
    """
    length, last = samples(COMPARED_MS, ensemble.rate_hz), ensemble.index(qrs_onset_ms - QRS_GUARD_MS)
    start = min(ensemble.index(sum(p_ms) / 2) - length // 2, last - length)
    if start < 0 or ensemble.rr_before_ms < SHORTEST_RR_MS:
        return None
    clear = np.flatnonzero(ensemble.valid[:, start] & (t_end_ms - ensemble.each_rr_ms < p_ms[0] + T_OVERLAP_MS))
    needed = max(LEAST_BEATS, len(ensemble.numbers) // 2 + 1)
    if len(clear) < needed:
        return None
    velocity = slope(ensemble.beats[clear][:, EIGHT, :last], SIGMA_MS, ensemble.rate_hz)
    reach = samples(LARGEST_SHIFT_MS, ensemble.rate_hz) if qrs_onset_ms - p_ms[0] > LONG_PR_MS else 0
    for shift, least in {0: SAME_WAVE, reach: SAME_SHIFTED_WAVE if reach else SAME_WAVE}.items():
        first = max(start - shift, 0)
        correlation = _correlations(velocity[..., first : start + shift + length], start - first, length)
        best = correlation.max(axis=1)
        seed = np.sort(best, axis=0)[-needed].argmax()
        if (alike := best[:, seed] >= least).sum() >= needed:
            lags = correlation[alike, :, seed].argmax(axis=1)
            if shift and not _followed_by_flat_line(velocity[alike], first + lags, length):
                return None
            return _shifted(ensemble, clear[alike], lags - round(np.median(lags)), qrs_onset_ms)
    return None


def _correlations(velocity: Array, start: int, length: int) -> Array:
    """(beat, shift, seed): each beat at each shift against the seeds, which are some beats' waves from `start`."""
    waves = without_drift(velocity[..., start : start + length])
    weights = noise_weights(waves)
    seeds = (waves * weights).reshape(len(waves), -1)[:: math.ceil(len(waves) / MOST_SEEDS)]
    correlations = []
    for beat in sliding_window_view(velocity * weights, length, axis=-1).swapaxes(1, 2):
        rows = without_drift(beat).reshape(len(beat), -1)
        correlations.append(2 * (rows @ seeds.T) / (np.vecdot(rows, rows)[:, None] + np.vecdot(seeds, seeds) + 1e-12))
    return np.array(correlations)


def _followed_by_flat_line(velocity: Array, starts: Indices, length: int) -> bool:
    """Whether the signal is flat after the wave that starts at each beat's sample. Fibrillation goes on up to QRS."""
    shares = [
        np.mean(beat[:, start + length :] ** 2) / np.mean(beat[:, start : start + length] ** 2)
        for beat, start in zip(velocity, starts, strict=True)
        if start + length < beat.shape[1]
    ]
    return bool(shares) and bool(np.median(shares) < RESTING_SHARE**2)


def _shifted(ensemble: Ensemble, members: Indices, lags: Indices, qrs_onset_ms: float) -> Ensemble:
    """Each member's P wave is moved by its lag, and its PR segment grows or shrinks by as much."""
    isoelectric = int(ensemble.isoelectric(ensemble.index(qrs_onset_ms))[0])
    beats, valid = ensemble.beats.copy(), ensemble.valid.copy()
    valid[:, :isoelectric] = False
    for member, lag in zip(members, lags, strict=True):
        source = np.clip(np.arange(isoelectric) + lag, 0, isoelectric)
        beats[member, :, :isoelectric] = ensemble.beats[member][:, source]
        valid[member, :isoelectric] = ensemble.valid[member, source]
    return replace(ensemble, beats=beats, valid=valid)
