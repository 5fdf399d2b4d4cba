"""Monte Carlo replicates of the beat, with beat-to-beat noise in the median and jitter in the fiducial points.

Every measure is computed on all replicates at once. Replicate 0 is the beat itself and gives the value; the rest give
its range.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vecg.beats.delineation import ORDER, Delineation
from vecg.beats.ensemble import Ensemble
from vecg.model.leads import Array
from vecg.model.recording import PaperOrigin
from vecg.signal.arrays import median
from vecg.signal.filters import samples

# In pairs of opposite sign. The seed is fixed, so the same file gives the same ranges.
PAIRS = 32
SEED = 0
# The mean of the middle half scatters this much more than the plain mean.
MEDIAN_INEFFICIENCY = 1.2
# A scatter judged from few beats is uncertain: Student's 97.5 % point is about 1 + this / freedom times the normal's.
STUDENT_EXCESS = 1.4
# In one lead, a deviation beyond this many times the median one is an outlier that the median ignores.
OUTLIER_RATIO = 2.5
# Beats that stand for the variation of a long recording.
MOST_BEATS = 40
# Kept after the last boundary, for the ST vector of a beat with no T end.
TAIL_MS = 60
EVERY_CHANNEL = slice(None)


@dataclass(frozen=True, eq=False)
class WavePath:
    """One wave in every replicate, on a common time base. Outside its own boundaries each rests on its end points."""

    # (replicate, sample, channel), and each sample's share of the time integral in ms, as (replicate, sample).
    points: Array
    weights_ms: Array
    time_ms: Array

    def channels(self, which: slice) -> "WavePath":
        return WavePath(self.points[..., which], self.weights_ms, self.time_ms)

    @cached_property
    def integral(self) -> Array:
        return np.einsum("rs,rsc->rc", self.weights_ms, self.points)

    @cached_property
    def duration_ms(self) -> Array:
        return self.weights_ms.sum(axis=1)


@dataclass(frozen=True, eq=False)
class Replicates:
    # (replicate, sample, channel), each measured from its own zero level.
    beats: Array
    time_ms: Array
    # Each boundary's sample in each replicate.
    fiducials: dict[str, NDArray[np.intp]]

    @property
    def step_ms(self) -> float:
        return float(self.time_ms[1] - self.time_ms[0])

    def between_ms(self, start: str, end: str) -> Array:
        return (self.fiducials[end] - self.fiducials[start]) * self.step_ms

    def after(self, fiducial: NDArray[np.intp], delay_ms: float) -> Array:
        """(replicate, channel) this long after a boundary, between the samples if need be."""
        steps, share = divmod(delay_ms / self.step_ms, 1)
        around = np.minimum(np.add.outer([int(steps), int(steps) + 1], fiducial), len(self.time_ms) - 1)
        earlier, later = self.beats[np.arange(len(self.beats)), around]
        return earlier + share * (later - earlier)

    def path(self, start: NDArray[np.intp], end: NDArray[np.intp], channels: slice = EVERY_CHANNEL) -> WavePath:
        start, end = np.array([start, end]).clip(0, len(self.time_ms) - 1)
        span = np.arange(start.min(), end.max() + 1)
        held = np.minimum(np.maximum(span, start[:, None]), end[:, None])
        ends = (span == start[:, None]) | (span == end[:, None])
        weights_ms = self.step_ms * ((held == span) - ends / 2)
        flat = self.beats[..., channels].transpose(2, 0, 1)
        points = flat.reshape(len(flat), -1).take(held + len(self.time_ms) * np.arange(len(held))[:, None], axis=1)
        return WavePath(points.transpose(1, 2, 0), weights_ms, self.time_ms[span])

    def wave(self, start: str, end: str) -> WavePath:
        return self.path(self.fiducials[start], self.fiducials[end])


def replicate(
    chosen: Ensemble, peers: Ensemble, found: Delineation, mix: Array, paper: PaperOrigin | None
) -> Replicates:
    """Of the channels that `mix` (channel, lead) makes; `peers` show how beats vary on the same time base."""
    rng = np.random.default_rng(SEED)

    def noise(size: int) -> Array:
        half = rng.standard_normal((size, PAIRS)).T
        half /= np.sqrt((half**2).mean(axis=0))
        return np.concatenate([np.zeros((1, size)), half, -half])

    fiducials = _jittered_fiducials(chosen, found, noise(len(ORDER)), paper.timing_doubt_ms if paper else 0)
    isoelectric = chosen.isoelectric(fiducials["qrs_onset_ms"])
    first = min(isoelectric.min(), *(fiducial.min() for fiducial in fiducials.values()))
    span = slice(first, max(fiducial.max() for fiducial in fiducials.values()) + samples(TAIL_MS, chosen.rate_hz) + 1)
    beat = chosen.median[:, span]

    deviations = peers.deviations[:: math.ceil(len(peers.numbers) / MOST_BEATS), :, span]
    deviations = mix @ _clip_outliers(deviations, slice(fiducials["qrs_onset_ms"][0] - first, None))
    count, freedom = len(chosen.numbers), max(len(deviations) - 1, 1)
    scale = (MEDIAN_INEFFICIENCY if count > 2 else 1) * (1 + STUDENT_EXCESS / freedom) / math.sqrt(count * freedom)
    # One small product at a time: a single large one would wake BLAS's threads, which spin for longer than it takes.
    mixed = (noise(len(deviations))[:, None] * scale) @ deviations.swapaxes(0, 1)[:, None]
    # In memory the samples lie side by side, which makes NumPy several times faster than rows of three coordinates.
    beats = mixed[:, :, 0].transpose(1, 2, 0)
    beats += (mix @ beat).T
    if paper:
        beats += ((noise(len(beat)) * paper.scale_doubt)[:, None] * mix @ beat).swapaxes(1, 2)
    zero = beats[np.arange(len(beats))[:, None], isoelectric - first].mean(axis=1)
    if paper:
        zero += noise(len(beat)) @ mix.T * paper.amplitude_doubt_mv
    beats -= zero[:, None]
    return Replicates(beats, chosen.time_ms[span], {name: fiducial - first for name, fiducial in fiducials.items()})


def _jittered_fiducials(
    chosen: Ensemble, found: Delineation, noise: Array, extra_ms: float
) -> dict[str, NDArray[np.intp]]:
    names = [name for name in ORDER if name in found.fiducials]
    centres = np.array([chosen.index(found.fiducials[name].time_ms) for name in names])
    sds = np.hypot([found.fiducials[name].sd_ms for name in names], extra_ms) * chosen.rate_hz / 1000
    moves = noise[:, [ORDER.index(name) for name in names]] * sds
    # A boundary moves at most a third of the way across its wave, so every replicate keeps each wave.
    room = np.diff(centres) / 3
    if "p_end_ms" in names:
        room[1] = np.inf
    drawn = centres + np.clip(moves, -np.r_[np.inf, room], np.r_[room, np.inf]).round().astype(int)
    return dict(zip(names, np.clip(drawn, 0, len(chosen.offsets) - 1).T, strict=True))


def _clip_outliers(deviations: Array, span: slice) -> Array:
    size = np.sqrt((deviations[..., span] ** 2).mean(axis=-1, keepdims=True)) + 1e-12
    return deviations * np.minimum(OUTLIER_RATIO * median(size, axis=0) / size, 1)
