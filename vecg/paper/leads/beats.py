"""The beats of a page. A change of lead is never one, and no interval is counted across an uncertain change."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from vecg.beats.classes import classify
from vecg.beats.detect import Indices, detect_beats
from vecg.beats.shapes import COMPARED_MS, Shapes, group_shapes
from vecg.beats.windows import windows
from vecg.model.leads import Array
from vecg.model.results import Beat
from vecg.paper.leads.layout import Layout, Panel
from vecg.paper.options import STANDARD_GAIN_MM_MV
from vecg.paper.traces.rows import Mask
from vecg.paper.traces.signals import RATE_HZ, RowSignals
from vecg.signal.cleaning import Cleaned
from vecg.signal.filters import blur, samples

# Two sightings of one QRS complex, in different leads, lie this close.
SAME_BEAT_MS = 110
# The rhythm strip was recorded with the columns when this share of their beats stand above its own.
IN_STEP_SHARE = 0.75
# Print blurs a complex more than a recorder does, so a looser correlation makes two of them the same shape.
SAME_SHAPE_ON_PAPER = 0.78
# The same for the mean over the strip and the rows above it, and the margin within which it may go either way.
SAME_SHAPE_ON_PAGE = 0.84
BORDERLINE = 0.07
# Two complexes are compared at the best of the shifts up to this.
COMPARED_SHIFT_MS = 24
# A tick mark or a pacing spike is narrower than this, and a QRS complex is not.
SPIKE_MS = 14
# A jump whose two sides stay apart by this share of its height is a change of lead inside a chosen stretch.
STEP_SHARE = 0.75
STEP_REACH_MS = 40
# An interval across a change of lead counts when it is this close to the range of those within the columns.
ACROSS_SLACK = 0.15
# Columns whose beats fall within this of the same places all show the same seconds.
REPEATED_MS = 90
# A lead with a smaller range than this is not enlarged to the size of the others, or its noise would be too.
LEAST_RANGE_MV = 0.3
# The pen may jerk as it starts and stops, so a peak this close to the end of a row is not a beat that can be timed.
ROW_END_MS = 16


@dataclass(frozen=True, eq=False)
class Rhythm:
    beats: list[Beat]
    # The beats that each column shows: the page's own where the two are in step.
    in_columns: list[list[Beat]]
    # Whether a rhythm strip was recorded together with all the columns.
    in_step: bool
    # The numbers of the beats that are neither clearly of the dominant shape nor clearly of another.
    borderline: tuple[int, ...] = ()


def find_rhythm(sheet: RowSignals, layout: Layout) -> Rhythm:
    columns = [_beats_in(sheet, column) for column in layout.columns]
    if layout.strips is None:
        return Rhythm(_concatenated(columns, layout), columns, in_step=False)
    beats = _beats_in(sheet, layout.strips)
    seen = [beat for column in columns for beat in column]
    if not seen or share_matched(seen, beats) < IN_STEP_SHARE:
        return Rhythm(beats, columns, in_step=False)
    centres = _found_on_all_rows(sheet, layout)
    centres = centres[_is_inside(sheet, centres)]
    # On a change of lead the columns are blind, and a beat shows in the strip alone.
    unmatched = [samples(beat.time_ms, RATE_HZ) for beat in beats if beat.dominant and beat.kind != "cut"]
    reach = samples(2 * SAME_BEAT_MS, RATE_HZ)
    unmatched = [at for at in unmatched if np.abs(centres - at).min(initial=reach) >= reach]
    signals = despiked_mv(sheet, layout.strips)
    shapes = _shapes(signals, np.sort([*centres, *unmatched]))
    correlation = _page_correlation(sheet, layout, shapes)
    shapes = _shapes(signals, shapes.centres, np.flatnonzero(correlation >= SAME_SHAPE_ON_PAGE))
    beats = classify(replace(shapes, dominant=correlation >= SAME_SHAPE_ON_PAGE), as_cleaned(signals))
    borderline = np.flatnonzero(np.abs(correlation - SAME_SHAPE_ON_PAGE) < BORDERLINE) + 1
    columns = [_judged_by(sheet, panel, own, beats) for panel, own in zip(layout.columns, columns, strict=True)]
    return Rhythm(beats, columns, in_step=True, borderline=tuple(borderline.tolist()))


def share_matched(beats: list[Beat], others: list[Beat]) -> float:
    if not beats or not others:
        return 0.0
    return float((_apart_ms(beats, others).min(axis=1) < SAME_BEAT_MS).mean())


def is_even(beats: list[Beat], share: float) -> bool | None:
    """Whether every interval lies within this share of their mean; None with fewer than two."""
    rr_ms = np.array([beat.rr_ms for beat in beats if beat.rr_ms])
    return bool(np.abs(rr_ms / rr_ms.mean() - 1).max() <= share) if len(rr_ms) > 1 else None


def as_cleaned(signals_mv: Array) -> Cleaned:
    """Rows in the form that the analysis of recorded leads takes."""
    return Cleaned(signals_mv, RATE_HZ, (0, signals_mv.shape[1]), (), np.empty((0, 2)), None)


def despiked_mv(sheet: RowSignals, panel: Panel) -> Array:
    """At the usual gain, which is near enough for finding beats."""
    window = (1, 2 * samples(SPIKE_MS / 2, RATE_HZ) + 1)
    return ndimage.median_filter(panel.of(sheet.height_mm), window, mode="nearest") / STANDARD_GAIN_MM_MV


def _apart_ms(beats: list[Beat], others: list[Beat]) -> Array:
    return np.abs(np.subtract.outer([beat.time_ms for beat in beats], [beat.time_ms for beat in others]))


def _beats_in(sheet: RowSignals, panel: Panel, also_dominant: Collection[int] = ()) -> list[Beat]:
    signals = despiked_mv(sheet, panel)
    centres = _without_steps(signals, detect_beats(signals, RATE_HZ))
    centres = centres[_is_inside(sheet, panel.start + centres)]
    if not len(centres):
        return []
    start_ms = panel.start * 1000 / RATE_HZ
    beats = classify(_shapes(signals, centres, also_dominant), as_cleaned(signals))
    return [replace(beat, time_ms=beat.time_ms + start_ms) for beat in beats]


def _is_inside(sheet: RowSignals, centres: Indices) -> Mask:
    return np.minimum(centres, sheet.length - 1 - centres) >= samples(ROW_END_MS, RATE_HZ)


def _shapes(signals: Array, centres: Indices, also_dominant: Collection[int] = ()) -> Shapes:
    shapes = group_shapes(blur(signals, 4, RATE_HZ), centres, RATE_HZ, also_dominant)
    return replace(shapes, dominant=shapes.dominant | (shapes.correlation >= SAME_SHAPE_ON_PAPER))


def _page_correlation(sheet: RowSignals, layout: Layout, strip: Shapes) -> Array:
    """How like the dominant shape each beat is. One lead can hide a difference or feign one, so the columns vote too.

    In each column the beats are compared with the one that the strip shows to be the most typical.
    """
    reach, shift = (samples(ms, RATE_HZ) for ms in (COMPARED_MS, COMPARED_SHIFT_MS))
    # Where nothing else votes, the strip's own lower limit holds.
    correlation = strip.correlation + SAME_SHAPE_ON_PAGE - SAME_SHAPE_ON_PAPER
    for column in layout.columns:
        inside = np.flatnonzero((strip.centres >= column.start + reach) & (strip.centres < column.stop - reach))
        if len(inside) < 2 or not strip.dominant[inside].any():
            continue
        centres, offsets = strip.centres[inside] - column.start, np.arange(-reach - shift, reach + shift + 1)
        wide = windows(blur(despiked_mv(sheet, column), 6, RATE_HZ), centres, offsets)
        clean = windows(column.of(sheet.lost | sheet.tangled), centres, offsets[shift:-shift]).sum(axis=-1) == 0
        typical = int(np.where(strip.dominant[inside], strip.correlation[inside] + clean.mean(axis=1), -1).argmax())
        shifted = sliding_window_view(wide, 2 * reach + 1, axis=-1)
        shifted = shifted - shifted.mean(axis=-1, keepdims=True)
        model, counted = shifted[typical, :, shift], (clean & clean[typical]).astype(float)
        shared = np.einsum("blks,ls,bl->bk", shifted, model, counted)
        energy = np.einsum("blks,bl->bk", shifted**2, counted) + (counted @ (model**2).sum(axis=1))[:, None]
        votes = counted.sum(axis=1) * (np.arange(len(inside)) != typical)
        in_column, on_strip = (2 * shared / (energy + 1e-12)).max(axis=1), strip.correlation[inside]
        correlation[inside] = np.where(votes, (votes * in_column + on_strip) / (votes + 1), correlation[inside])
    return correlation


def _without_steps(signals: Array, centres: Indices) -> Indices:
    reach = samples(STEP_REACH_MS, RATE_HZ)
    near, far = (
        np.take(signals, centres[:, None] + np.arange(-n, n + 1), axis=1, mode="clip") for n in (reach, 3 * reach)
    )
    height = np.linalg.norm(np.ptp(far, axis=-1), axis=0)
    jumps = [np.linalg.norm(around[..., -1] - around[..., 0], axis=0) for around in (near, far)]
    step = np.minimum(*jumps) > STEP_SHARE * height
    # Where most look like that, it is the shape of the beat itself.
    return centres if 2 * step.sum() > len(step) else centres[~step]


def _found_on_all_rows(sheet: RowSignals, layout: Layout) -> Indices:
    """Beats found on all rows at once, so that one faint rhythm strip does not lose any."""
    assert layout.strips
    strips = despiked_mv(sheet, layout.strips)
    rows = np.zeros((len(layout.columns[0].rows), sheet.length))
    for column in layout.columns:
        part = despiked_mv(sheet, column)
        part = part / np.maximum(np.ptp(part, axis=1, keepdims=True), LEAST_RANGE_MV)
        # Each lead goes on from where the last one ended, so that the change leaves no step.
        rows[:, column.start :] += np.pad(part - part[:, :1], ((0, 0), (0, sheet.length - column.stop)), mode="edge")
    # The strips count as much as the columns, since they alone show a beat that falls on a change of lead.
    return detect_beats(np.vstack([rows, np.resize(strips, (len(rows), sheet.length))]), RATE_HZ)


def _judged_by(sheet: RowSignals, column: Panel, own: list[Beat], page: list[Beat]) -> list[Beat]:
    """Two or three beats in a column cannot tell which is the dominant one; the whole page can."""
    if not own or not page:
        return own
    apart_ms = _apart_ms(own, page)
    partners = [page[int(row.argmin())] if row.min() < SAME_BEAT_MS else None for row in apart_ms]
    aligned = _beats_in(sheet, column, [place for place, beat in enumerate(partners) if beat and beat.dominant])
    return [
        replace(beat, number=other.number, dominant=other.dominant, kind="cut" if beat.kind == "cut" else other.kind)
        if other
        else replace(beat, dominant=False, kind="other")
        for beat, other in zip(aligned, partners, strict=True)
    ]


def _concatenated(columns: list[list[Beat]], layout: Layout) -> list[Beat]:
    """The columns' beats in one row. A complex that a change of lead cuts in two is one beat."""
    within = [beat.rr_ms for column in columns for beat in column if beat.rr_ms]
    low, high = min(within, default=0) * (1 - ACROSS_SLACK), max(within, default=0) * (1 + ACROSS_SLACK)
    repeated = layout.joined or _show_the_same_seconds(columns, layout)
    beats: list[Beat] = []
    for beat in (beat for column in columns for beat in column):
        rr_ms = beat.time_ms - beats[-1].time_ms if beats else None
        if rr_ms is not None and rr_ms < 2 * SAME_BEAT_MS and beat.rr_ms is None:
            continue
        counts = rr_ms is not None and not repeated and (low <= rr_ms <= high or not within)
        cut = "cut" in (beat.kind, beats[-1].kind if beats else None)
        beats.append(replace(beat, number=len(beats) + 1, rr_ms=beat.rr_ms or (rr_ms if counts and not cut else None)))
    return beats


def _show_the_same_seconds(columns: list[list[Beat]], layout: Layout) -> bool:
    """As carts that record all leads at once may print them."""
    width_ms = (layout.columns[0].stop + layout.columns[min(len(columns), 2) - 1].start) / 2 * 1000 / RATE_HZ
    times = [
        [beat.time_ms - place * width_ms for beat in column if beat.kind != "cut"]
        for place, column in enumerate(columns)
    ]
    if len({len(column) for column in times}) > 1 or len(times[0]) < 2:
        return False
    return bool(np.ptp(times, axis=0).max() < REPEATED_MS)
