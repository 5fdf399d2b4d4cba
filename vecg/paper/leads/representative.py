"""One beat of all twelve leads, from columns that were recorded at different moments."""

from dataclasses import dataclass, replace

import numpy as np

from vecg.beats.qrs_wave import find_qrs
from vecg.beats.segmentation import ROUGH_ONSET_MS
from vecg.model.leads import LIMB_LEADS, Array
from vecg.model.results import Beat
from vecg.paper.leads.beats import Rhythm
from vecg.paper.leads.column_beat import QRS, TIME_MS, Column, MeanBeat, mean_beat, usable
from vecg.paper.leads.layout import Layout, Panel
from vecg.paper.leads.order import einthoven_fit, places, upright_leads
from vecg.paper.options import STANDARD_GAIN_MM_MV
from vecg.paper.traces.signals import RATE_HZ, RowSignals
from vecg.signal.filters import blur, samples, slope

LARGEST_SHIFT_MS = 70
# The rhythm strip's timing is used unless the complexes themselves say that it was printed out of line by more.
STRIP_TRUST_MS = 16
# A rhythm strip shows the lead whose column it repeats at least this closely.
SAME_LEAD_CONCORDANCE = 0.9
# Rows of a creased sheet are about this much out of line with one another.
OUT_OF_LINE_MS = 10
# Lead aVF can be very like lead II. So a strip is of an unusual lead only if that fits this many times better.
USUAL_STRIPS = ("II", "V1", "V5")
OTHER_STRIP_RATIO = 3
# In the fit to Einthoven's law no limb lead is taken to be better known than this, and a wholly damaged one than this.
LIMB_ERROR_MM = 0.1
DAMAGE_MM = 1.0


@dataclass(frozen=True, eq=False)
class Representative(MeanBeat):
    """The leads are in the standard order."""

    qrs_onset_ms: float
    # How alike the least typical column's QRS is in its course of movement to the others', up to 1.
    column_correlation: float

    @property
    def limb_weights(self) -> Array:
        """The inverse of each limb lead's variance, as shares that add up to 1."""
        variance = LIMB_ERROR_MM**2 + self.error_mm**2 + (DAMAGE_MM * (self.lost_share + self.tangled_share)) ** 2
        weights = 1 / variance[: len(LIMB_LEADS)]
        return weights / weights.sum()

    @property
    def fitted_mm(self) -> Array:
        """With the limb leads fitted to Einthoven's law, so that the well-known ones correct the others."""
        limbs, chest = np.split(self.height_mm, [len(LIMB_LEADS)])
        return np.vstack([einthoven_fit(limbs, LIMB_LEADS, self.limb_weights), chest])


def representative(sheet: RowSignals, layout: Layout, rhythm: Rhythm, rr_ms: float) -> Representative:
    """Every column must have a `usable` beat."""
    by_strip = [_strip_shift(beats, rhythm) for beats in rhythm.in_columns]
    columns = [
        Column(sheet, panel, beats, rr_ms, _neighbours(beats, rhythm, shift), used_whole=len(layout.columns) == 1)
        for panel, beats, shift in zip(layout.columns, rhythm.in_columns, by_strip, strict=True)
    ]
    rough = [mean_beat(column, 0, ROUGH_ONSET_MS, rough=True).height_mm for column in columns]
    shifts, column_correlation = _shifts(rough, by_strip)
    aligned = np.vstack([np.roll(beat, -shift, axis=1) for beat, shift in zip(rough, shifts, strict=True)])
    onset_ms = find_qrs(aligned / STANDARD_GAIN_MM_MV, TIME_MS, RATE_HZ)[0].time_ms
    means = [mean_beat(column, shift, onset_ms) for column, shift in zip(columns, shifts, strict=True)]
    parts = [np.concatenate(part) for part in zip(*(vars(mean).values() for mean in means), strict=True)]
    # A rhythm strip shows its lead for four times as long as a column does.
    for place, row in strip_rows(sheet, layout, rhythm).items() if len(columns) > 1 else ():
        own = place // len(layout.columns[0].rows)
        strip = Column(sheet, Panel(range(row, row + 1), 0, sheet.length), rhythm.beats, rr_ms)
        mean = mean_beat(strip, round(shifts[own] - (by_strip[own] or 0)), onset_ms)
        for whole, part in zip(parts, vars(mean).values(), strict=True):
            whole[place] = part[0]
    error_mm, lost_share, tangled_share = (part[places(layout.leads)] for part in parts[1:])
    height_mm = upright_leads(parts[0], layout.leads)
    return Representative(height_mm, error_mm, lost_share, tangled_share, onset_ms, column_correlation)


def strip_rows(sheet: RowSignals, layout: Layout, rhythm: Rhythm) -> dict[int, int]:
    """The row of the rhythm strip that shows each lead, under that lead's place in the layout."""
    printed = [(row, slice(column.start, column.stop)) for column in layout.columns for row in column.rows]
    smooth_mm, found = blur(sheet.height_mm, OUT_OF_LINE_MS, RATE_HZ), {}
    penalty = np.where(np.isin(layout.leads, USUAL_STRIPS), 1, OTHER_STRIP_RATIO)
    for strip in layout.strips.rows if layout.strips and rhythm.in_step else ():
        scores = np.array([_concordance(smooth_mm[strip, span], smooth_mm[row, span]) for row, span in printed])
        place = int(((1 - scores) * penalty).argmin())
        if scores[place] >= SAME_LEAD_CONCORDANCE:
            found[place] = strip
    return found


def _concordance(one: Array, other: Array) -> float:
    """A correlation that also falls when the two differ in size."""
    one, other = one - one.mean(), other - other.mean()
    return float(2 * one @ other / (one @ one + other @ other + 1e-9))


def _neighbours(beats: list[Beat], rhythm: Rhythm, strip_shift: float | None) -> tuple[Beat, ...]:
    if strip_shift is None:
        return ()
    whole = {beat.number for beat in beats if beat.kind != "cut"}
    lag_ms = strip_shift * 1000 / RATE_HZ
    return tuple(replace(beat, time_ms=beat.time_ms - lag_ms) for beat in rhythm.beats if beat.number not in whole)


def _strip_shift(beats: list[Beat], rhythm: Rhythm) -> float | None:
    """Samples from a column's own R peaks to the rhythm strip's."""
    if not rhythm.in_step:
        return None
    return float(np.median([rhythm.beats[b.number - 1].time_ms - b.time_ms for b in usable(beats)])) * RATE_HZ / 1000


def _shifts(beats: list[Array], by_strip: list[float | None]) -> tuple[list[int], float]:
    """The samples by which each column's R peak must move, and the columns' correlation.

    The ventricles start and stop at the same moments whichever leads look on, so the spells of movement are matched.
    """
    movement = np.array([np.linalg.norm(slope(beat, 5, RATE_HZ), axis=0) for beat in beats])
    movement = np.minimum(movement / (movement[:, QRS].max(axis=1, keepdims=True) + 1e-9), 0.5)
    movement = blur(movement * (np.abs(TIME_MS) < 160), 4, RATE_HZ)
    movement /= np.linalg.norm(movement, axis=1, keepdims=True) + 1e-9
    reach = samples(LARGEST_SHIFT_MS, RATE_HZ)
    moved = np.array([np.roll(movement, -shift, axis=1) for shift in range(-reach, reach + 1)])
    best, every = np.full(len(beats), reach), np.arange(len(beats))
    correlation = np.ones(len(beats))
    for column in [*every, *every] if len(beats) > 1 else []:
        others = moved[best, every][every != column].sum(axis=0)
        match = moved[:, column] @ others / (np.linalg.norm(others) + 1e-9)
        best[column], correlation[column] = match.argmax(), match.max()
    shifts = (best - best[0]).astype(float)
    if None not in by_strip:
        strip = np.array(by_strip, float)
        strip += np.mean(shifts - strip)
        shifts = strip if np.abs(shifts - strip).max() <= samples(STRIP_TRUST_MS, RATE_HZ) else shifts
    return (shifts - np.median(shifts)).round().astype(int).tolist(), float(correlation.min())
