"""Giving each row its own part of the ink, where tall complexes reach into the next row."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from vecg.model.leads import Array
from vecg.paper.image.ink import PX_PER_MM
from vecg.paper.traces.chain import LEAP_MM, Chain
from vecg.paper.traces.crossings import Crossing, paths_through, stroke_ends
from vecg.paper.traces.follow import Runs, chain_of
from vecg.paper.traces.rows import Mask, bridged, spans

# Rows are followed anew from this far before they meet to this far after they part.
MARGIN_PX = round(1.2 * PX_PER_MM)
# Rows that run together for longer than a wide complex lasts do not merely cross.
LONGEST_CROSSING_MM = 12
# A line that breaks this far from its row has missed the tip of a wave. A usual calibration pulse is lower.
TALL_WAVE_MM = 12
# A gap of this height in a stroke does not part its ink.
PALE_SPOT_MM = 1
# The rows in all the crossings of a page that are followed. This bounds the time; the rest stay marked as hidden.
MOST_FOLLOWED = 60
# A row is hidden in a column where other rows cover more than this share of its stroke.
HIDDEN_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Share:
    """A row's own part of the ink in each column, NaN where it has none."""

    chain: Chain
    top: Array
    bottom: Array
    # Where another row hides it, so that its part is a guess.
    hidden: Mask


def shares_of(chains: list[Chain], baselines: Array, runs: Runs, mask: Mask) -> list[Share]:
    """`baselines` is (row, column) in pixels, and `mask` the ink in which the runs were found."""
    numbers = np.array([chain.run for chain in chains])
    tops, bottoms, hidden = _halved(chains, baselines)
    radius_px = float(np.nanpercentile(bottoms - tops + 1, 30)) / 2
    followed = 0
    for rows, columns, ink in list(_crossings(numbers, _doubtful(chains, baselines), runs, mask)):
        if (followed := followed + len(rows)) > MOST_FOLLOWED:
            # Between two shared runs a row may have taken the other's line.
            hidden[rows, columns] = ndimage.binary_closing(hidden[rows, columns], np.ones((1, 2 * MARGIN_PX)))
            continue
        ends = np.ix_(rows, [columns.start, columns.stop - 1])
        ends_px = np.dstack([np.where(numbers[ends] < 0, baselines[ends], end[ends]) for end in (tops, bottoms)])
        heights_px = np.r_[np.flatnonzero(ink.any(axis=1)), ends_px.ravel()].astype(int)
        first, last = heights_px.min(), heights_px.max()
        crossing = Crossing(np.ascontiguousarray(ink[first : last + 1].T), ends_px.astype(int) - first, radius_px)
        paths_px, unsure = paths_through(crossing)
        parts = _along(first + paths_px, runs, columns, radius_px)
        for whole, part in zip((numbers, tops, bottoms, hidden), parts, strict=True):
            whole[rows, columns] = part
        hidden[rows, columns] |= unsure
    return [Share(chain_of(runs, own), *parts) for own, *parts in zip(numbers, tops, bottoms, hidden, strict=True)]


def _doubtful(chains: list[Chain], baselines: Array) -> Mask:
    """As (row, column): where a row has the same run as another, or lost its line near the tip of a tall wave."""
    numbers = np.array([chain.run for chain in chains])
    doubtful = ((numbers[:, None] == numbers).sum(axis=1) > 1) & (numbers >= 0)
    for own, chain, baseline in zip(doubtful, chains, baselines, strict=True):
        far = np.abs(bridged((chain.top + chain.bottom) / 2, chain.run < 0) - baseline) > TALL_WAVE_MM * PX_PER_MM
        own[chain.extent] |= (far & ((chain.run < 0) | (chain.leap_px > LEAP_MM * PX_PER_MM)))[chain.extent]
    return doubtful


def _crossings(
    numbers: NDArray[np.intp], doubtful: Mask, runs: Runs, mask: Mask
) -> Iterator[tuple[NDArray[np.intp], slice, Mask]]:
    """For each short doubtful stretch: the rows whose ink hangs together there, its columns, and that ink."""
    for start, stop in spans(ndimage.maximum_filter1d(doubtful.any(axis=0), 2 * MARGIN_PX + 1)):
        if stop - start > LONGEST_CROSSING_MM * PX_PER_MM:
            continue
        ink = mask[:, start:stop]
        joined = cv2.dilate(ink.astype(np.uint8), np.ones((PALE_SPOT_MM * PX_PER_MM + 1, 3), np.uint8))
        lines = [np.column_stack([np.flatnonzero(own >= 0), runs.top[own[own >= 0]]]) for own in numbers[:, start:stop]]
        cv2.polylines(joined, [line.astype(np.int32) for line in lines if len(line)], isClosed=False, color=1)
        labels = cv2.connectedComponents(joined)[1]
        groups = np.array([labels[line[0, 1], line[0, 0]] if len(line) else 0 for line in lines])
        for group in np.unique(groups[doubtful[:, start:stop].any(axis=1) & (groups > 0)]):
            yield np.flatnonzero(groups == group), slice(start, stop), ink & (labels == group)


def _along(paths_px: Array, runs: Runs, columns: slice, radius_px: float) -> tuple[NDArray, Array, Array, Mask]:
    """As (row, column): the run that each path goes through, its own part of that run, and whether it is hidden."""
    tops, bottoms = np.array([stroke_ends(path, radius_px - 0.5) for path in paths_px]).swapaxes(0, 1)
    numbers = np.full(tops.shape, -1)
    firsts = np.searchsorted(runs.column, np.arange(columns.start, columns.stop + 1))
    for at, (first, stop) in enumerate(pairwise(firsts)):
        overlap = np.minimum(runs.bottom[first:stop], bottoms[:, at, None]) - np.maximum(
            runs.top[first:stop], tops[:, at, None]
        )
        if first < stop:
            numbers[:, at] = np.where(overlap.max(axis=1) > -radius_px, first + overlap.argmax(axis=1), -1)
    run_top, run_bottom = (np.where(numbers < 0, np.nan, end[numbers]) for end in (runs.top, runs.bottom))
    same = numbers[:, None] == numbers
    # Each end of a run belongs to the row that comes nearest to it.
    tops = np.where(tops <= np.where(same, tops, np.inf).min(axis=1), run_top, np.clip(tops, run_top, run_bottom))
    lowest = np.where(same, bottoms, -np.inf).max(axis=1)
    bottoms = np.where(bottoms >= lowest, run_bottom, np.clip(bottoms, run_top, run_bottom))
    covered = np.minimum(bottoms[:, None], bottoms) - np.maximum(tops[:, None], tops) + 1
    covered = np.where(same & ~np.eye(len(numbers), dtype=bool)[..., None], np.maximum(covered, 0), 0).sum(axis=1)
    return numbers, tops, bottoms, covered > HIDDEN_SHARE * (bottoms - tops + 1)


def _halved(chains: list[Chain], baselines: Array) -> tuple[Array, Array, Mask]:
    """As (row, column): the top and the bottom of each row's own side of a run, and where it had to share one."""
    tops, bottoms = np.array([chain.top for chain in chains]), np.array([chain.bottom for chain in chains])
    hidden = np.zeros(baselines.shape, bool)
    for upper, lower in pairwise(range(len(chains))):
        for start, stop in spans((chains[upper].run == chains[lower].run) & (chains[upper].run >= 0)):
            shared, beside = slice(start, stop), [max(start - 1, 0), min(stop, baselines.shape[1] - 1)]
            # Each line reaches at least as far as it does just outside the shared stretch.
            down = np.nanmax([*chains[upper].bottom[beside], baselines[upper, start]])
            up = np.nanmin([*chains[lower].top[beside], baselines[lower, start]])
            depth, height = down - baselines[upper, start] + 1, baselines[lower, start] - up + 1
            meeting = down + (up - down) * depth / (depth + height)
            bottoms[upper, shared] = np.clip(max(down, meeting), tops[upper, shared], bottoms[upper, shared])
            tops[lower, shared] = np.clip(min(up, meeting), tops[lower, shared], bottoms[lower, shared])
            hidden[[upper, lower], shared] = True
    return tops, bottoms, hidden
