"""The mean beat of one column of leads, or of a rhythm strip, and how well it is known."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from vecg.beats.averaging import weighted_mean
from vecg.beats.detect import Indices
from vecg.beats.ensemble import AFTER_MS, BEFORE_MS
from vecg.beats.windows import windows
from vecg.model.leads import Array
from vecg.model.results import Beat
from vecg.paper.leads.beats import ROW_END_MS
from vecg.paper.leads.layout import Panel
from vecg.paper.leads.specks import specks_mm
from vecg.paper.leads.wander import wander_mm
from vecg.paper.traces.rows import Mask, bridged
from vecg.paper.traces.signals import RATE_HZ, RowSignals
from vecg.signal.baseline import isoelectric_offsets, remove_baseline
from vecg.signal.filters import blur, samples

OFFSETS = np.arange(-samples(BEFORE_MS, RATE_HZ), samples(AFTER_MS, RATE_HZ) + 1)
TIME_MS = OFFSETS * 1000 / RATE_HZ
QRS = np.abs(TIME_MS) <= 60
QRST = (TIME_MS >= -60) & (TIME_MS <= 360)
# Two beats overlap by this much before and after the moment at which one gives way to the other.
OVERLAP_MS = (80, 50)
# How much a beat counts where its line is broken or tangled, when no QRS after it fixes its baseline, and when early.
DAMAGED_WEIGHT = 0.02
LAST_BEAT_WEIGHT = 0.35
EARLY_WEIGHT = 0.4
# A beat's weight changes gradually, or the mean would step where one beat drops out.
WEIGHT_SIGMA_MS = 3
EDGE_SIGMA_MS = 16
# A beat that lies this many times further from the median beat than most do counts half.
OUTLIER_RATIO = 3
# Beats never agree better than this, and one beat alone is taken to be as far off as beats usually are.
PEN_MM = 0.08
LONE_BEAT_MM = 0.25
# Of the range of a baseline over a column, about this share is left under a T wave.
WANDER_SHARE = 0.2
# With more beats than this, the spline through the level before each QRS follows the wander well enough.
FEW_BEATS = 7
# The analysis averages the middle half of a lead's beats, so this percentile of their damage is what it cannot ignore.
DAMAGE_PERCENTILE = 75


@dataclass(frozen=True, eq=False)
class MeanBeat:
    # (lead, sample) on `TIME_MS`, measured from the level before QRS.
    height_mm: Array
    # For each lead: the standard error that its beats' scatter leaves, and the shares that were lost and tangled.
    error_mm: Array
    lost_share: Array
    tangled_share: Array


@dataclass(frozen=True, eq=False)
class Column:
    sheet: RowSignals
    panel: Panel
    beats: list[Beat]
    rr_ms: float
    # The beats that the rhythm strip alone shows, on the column's time. Their P or T wave may lie in the column.
    neighbours: tuple[Beat, ...] = ()
    # The analysis will take the leads as they were read, so one clean beat cannot make up for the others.
    used_whole: bool = False


def rest_ms(rr_ms: float) -> float:
    """How long after an R peak one beat gives way to the next: past the T wave, before the P wave."""
    return min(540 * (rr_ms / 1000) ** 0.5, 0.68 * rr_ms)


def usable(beats: list[Beat]) -> list[Beat]:
    """A column has too few beats to spare an early one of the dominant shape."""
    return [beat for beat in beats if beat.dominant and beat.kind != "cut"]


def mean_beat(column: Column, shift: int, onset_ms: float, *, rough: bool = False) -> MeanBeat:
    """With the R peaks moved by `shift` samples, and QRS starting at `onset_ms`. A `rough` one serves for timing."""
    sheet, panel, beats = column.sheet, column.panel, column.beats
    heights_mm, onset = panel.of(sheet.height_mm), samples(onset_ms, RATE_HZ)

    def centres_of(chosen: list[Beat]) -> Indices:
        return np.array([samples(beat.time_ms, RATE_HZ) for beat in chosen], int) - panel.start + shift

    centres = centres_of(usable(beats))
    knots = centres_of([beat for beat in beats if beat.dominant and (beat.kind != "cut" or beat.rr_ms)]) + onset
    knots = knots[(knots >= -isoelectric_offsets(RATE_HZ)[0]) & (knots < heights_mm.shape[1])]
    knots = knots if len(knots) else np.maximum(centres[:1] + onset, 0)
    laid = windows(remove_baseline(heights_mm, knots, RATE_HZ), centres, OFFSETS)
    lost, tangled = (windows(panel.of(mask), centres, OFFSETS) > 0 for mask in (sheet.lost, sheet.tangled))

    at, end = panel.start + centres[:, None] + OFFSETS, samples(ROW_END_MS, RATE_HZ)
    shown = (at >= max(panel.start, end)) & (at < min(panel.stop, sheet.length - end))
    shown &= _own_stretch(centres, centres_of(beats), column.rr_ms)
    specks = specks_mm(laid, shown & ~QRS)
    laid = laid - specks
    of_beats = np.where(centres + onset < knots[-1], 1, LAST_BEAT_WEIGHT)
    of_beats *= [EARLY_WEIGHT if beat.kind == "supraventricular" else 1 for beat in usable(beats)]
    weights = _weights(laid, shown, lost | tangled) * of_beats[:, None, None]
    mean = weighted_mean(laid, weights)
    error_mm = _error_mm(column, _residual_mm2(laid, mean, shown), weights)
    if len(centres) <= FEW_BEATS and not rough:
        level_mm = heights_mm - wander_mm(heights_mm, _phase_ms(column), panel.of(sheet.lost | sheet.tangled))
        mean = weighted_mean(windows(level_mm, centres, OFFSETS) - specks, weights)
    mean = np.array([bridged(lead, shown.sum(axis=0) == 0) for lead in mean])
    mean -= mean[:, onset - OFFSETS[0] + isoelectric_offsets(RATE_HZ)].mean(axis=1, keepdims=True)
    return MeanBeat(mean, error_mm, *(_damaged_share(mask, shown, column.used_whole) for mask in (lost, tangled)))


def _weights(laid: Array, shown: Mask, damaged: Mask) -> Array:
    """As (beat, lead, sample)."""
    fading = np.clip(2 * blur(shown.astype(float), EDGE_SIGMA_MS, RATE_HZ) - 1, 1e-3, 1) * shown
    weights = fading[:, None] * blur(np.where(damaged, DAMAGED_WEIGHT, 1.0), WEIGHT_SIGMA_MS, RATE_HZ) ** 3
    if len(laid) >= 3:
        # One beat that was struck by an artefact, or by a label, must not move the mean.
        residual = _residual_mm2(laid, np.median(laid, axis=0), shown)
        weights /= 1 + (residual / (OUTLIER_RATIO**2 * np.median(residual, axis=0) + PEN_MM**2))[..., None] ** 2
    return weights


def _error_mm(column: Column, residual_mm2: Array, weights: Array) -> Array:
    shares = weights[..., QRST].sum(axis=-1) / weights[..., QRST].sum(axis=(0, 2))
    count = 1 / (shares**2).sum(axis=0)
    # Two beats may agree by chance, so the scatter that the lead's wander suggests counts as one more.
    coarse_mm, window = column.panel.of(column.sheet.height_mm)[:, ::10], samples(column.rr_ms, RATE_HZ) // 10 | 1
    baseline_mm = ndimage.median_filter(coarse_mm, (1, window))
    expected_mm2 = PEN_MM**2 + (WANDER_SHARE * np.ptp(baseline_mm, axis=1)) ** 2
    variance = (shares * residual_mm2).sum(axis=0) + expected_mm2 / count
    return np.sqrt(np.maximum(variance, np.where(count > 1.5, PEN_MM, LONE_BEAT_MM) ** 2) / count)


def _residual_mm2(laid: Array, dominant: Array, shown: Mask) -> Array:
    """Each beat's mean square distance from the dominant one over QRS and T, as (beat, lead)."""
    # Only slow errors move the areas.
    squares = blur((laid - dominant) * shown[:, None], 20, RATE_HZ) ** 2
    return squares[..., QRST].sum(axis=-1) / np.maximum(shown[:, QRST].sum(axis=1), 1)[:, None]


def _own_stretch(centres: Indices, every: Indices, rr_ms: float) -> Mask:
    """Which samples around each beat belong to it and not to a neighbour."""
    own = np.empty((len(centres), len(OFFSETS)), bool)
    for beat, centre in enumerate(centres):
        apart_ms = (every - centre) * 1000 / RATE_HZ
        before_ms = -max(apart_ms[apart_ms < 0], default=-rr_ms)
        after_ms = min(apart_ms[apart_ms > 0], default=rr_ms)
        first_ms, last_ms = rest_ms(before_ms) - before_ms - OVERLAP_MS[0], rest_ms(after_ms) + OVERLAP_MS[1]
        own[beat] = (first_ms < TIME_MS) & (last_ms > TIME_MS)
    return own


def _phase_ms(column: Column) -> Array:
    """Each sample's time from the R peak of its beat; NaN unless that beat is a usable one."""
    numbers = {beat.number for beat in column.neighbours}
    own = [beat for beat in column.beats if beat.kind != "cut" or beat.number not in numbers]
    beats = sorted([*own, *column.neighbours], key=lambda beat: beat.time_ms)
    times_ms = [beat.time_ms for beat in beats]
    peaks_ms = np.array([times_ms[0] - column.rr_ms, *times_ms, times_ms[-1] + column.rr_ms])
    counts = np.array([False, *(bool(usable([beat])) for beat in beats), False])
    time_ms = np.arange(column.panel.start, column.panel.stop) * 1000 / RATE_HZ
    owner = np.searchsorted([first + rest_ms(second - first) for first, second in pairwise(peaks_ms)], time_ms)
    phase_ms = time_ms - peaks_ms[owner]
    return np.where(counts[owner] & (np.abs(phase_ms) < AFTER_MS), phase_ms, np.nan)


def _damaged_share(damaged: Mask, shown: Mask, used_whole: bool) -> Array:
    """The worse of QRS, and of QRS and T together, for each lead."""

    def share(mask: Mask) -> Array:
        return np.maximum(mask[..., QRS].mean(axis=-1), mask[..., QRST].mean(axis=-1))

    if used_whole:
        return np.percentile(share(damaged & shown[:, None]), DAMAGE_PERCENTILE, axis=0)
    return share(np.asarray((damaged | ~shown[:, None]).all(axis=0) & shown.any(axis=0)))
