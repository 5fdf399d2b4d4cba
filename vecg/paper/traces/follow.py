"""Following lines of ink from left to right.

In each column of pixels the ink is a few upright runs. A trace is the cheapest chain of one run a column.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.paper.image.ink import PX_PER_MM, Ink
from vecg.paper.traces.chain import PINHOLE_PX, Chain
from vecg.paper.traces.rows import bridged

# The runs nearest to a row's baseline that are weighed in each column.
CHOICES = 6
# Costs, against 1 for a column with no ink: leaving the line, each millimetre of the leap, and the palest ink.
BREAK_COST = 0.6
LEAP_COST_PER_MM = 0.5
PALE_COST = 0.4
# The pen may be hidden on a line of the grid, so a leap or a gap there costs this share of one on blank paper.
HIDDEN_SHARE = 0.4
# What a chain earns for each millimetre of upright ink near its row, so that it takes no short cut through a label.
STROKE_GAIN_PER_MM = 0.25
OWN_REACH_SHARE = 0.6
# The strokes of letters are shorter than this, and earn nothing.
LETTER_MM = 3.2
# Ink that stands alone and has the size of a lead's name costs more than the palest trace.
LABEL_MM = ((0, 1.5), (12, 5))
LABEL_COST = 0.6


@dataclass(frozen=True, eq=False)
class Runs:
    """Sorted by column, then from the top. `bottom` is the last pixel of ink."""

    column: NDArray[np.intp]
    top: NDArray[np.intp]
    bottom: NDArray[np.intp]
    strength: Array
    # The width and the height of the connected ink that the run is a part of, as (run, 2).
    blot_mm: Array
    # As (column, row): how blank each pixel is, and the sum of that from the top down.
    blankness: Array
    blank_px: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.blank_px.shape[::-1]


def find_runs(ink: Ink) -> Runs:
    height = len(ink.mask)
    edges = np.flatnonzero(np.diff(np.pad(ink.mask.T, ((0, 0), (1, 1)))))
    (column, top), after = np.divmod(edges[::2], height + 1), edges[1::2] % (height + 1)
    starts = np.cumsum(after - top) - (after - top)
    strength = np.maximum.reduceat(ink.strength.T[ink.mask.T], starts) / 255 if len(starts) else np.zeros(0)
    blankness = 1 - np.ascontiguousarray(ink.hidden.T) * np.float32(1 - HIDDEN_SHARE)
    joined = cv2.dilate(ink.mask.astype(np.uint8), np.ones((PINHOLE_PX + 1,) * 2, np.uint8))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(joined)
    blot_px = stats[labels[top, column].astype(int)][:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]] - PINHOLE_PX
    return Runs(column, top, after - 1, strength, blot_px / PX_PER_MM, blankness, blankness.cumsum(axis=1))


def follow(runs: Runs, baselines_px: Array, reach_px: float, far_cost: float = np.inf) -> list[Chain]:
    """A chain for each baseline of (row, column). Ink `reach_px` away from it is worth as little as none.

    With a `far_cost` under 1, ink that is part of a tall complex is better than none, so it is followed to its tip.
    """
    numbers, own_cost = (
        np.stack(part, axis=1)
        for part in zip(*(_nearest(runs, b, reach_px, far_cost) for b in baselines_px), strict=True)
    )
    width, count = numbers.shape[:2]
    tops, bottoms = runs.top[numbers], runs.bottom[numbers]
    tops[0, :, -1] = bottoms[0, :, -1] = baselines_px[:, 0]
    came_from = np.zeros(numbers.shape, np.intp)
    total, rows, leap_cost = own_cost[0], np.arange(count), LEAP_COST_PER_MM / PX_PER_MM
    for x in range(1, width):
        lower = np.maximum(tops[x, :, :, None], tops[x - 1, :, None])
        upper = np.minimum(bottoms[x, :, :, None], bottoms[x - 1, :, None])
        blank = runs.blank_px[x]
        step = np.where(lower - upper > 1, BREAK_COST + (blank[lower] - blank[upper]) * leap_cost, 0)
        step[:, -1] = runs.blankness[x, (tops[x - 1] + bottoms[x - 1]) // 2]
        step += total[:, None]
        came_from[x] = step.argmin(axis=-1)
        total = step.min(axis=-1) + own_cost[x]
        # The last choice is no ink; it keeps the place where the pen was lost.
        lost_at = came_from[x, :, -1]
        tops[x, :, -1], bottoms[x, :, -1] = tops[x - 1, rows, lost_at], bottoms[x - 1, rows, lost_at]
    chosen, choice = np.empty((count, width), np.intp), total.argmin(axis=-1)
    for x in reversed(range(width)):
        chosen[:, x] = numbers[x, rows, choice]
        choice = came_from[x, rows, choice]
    return [chain_of(runs, run) for run in chosen]


def chain_of(runs: Runs, run: NDArray[np.intp]) -> Chain:
    """From the number of the run in each column, or -1 where there is none."""
    inked = np.flatnonzero(run >= 0)
    tops, bottoms = runs.top[run[inked]], runs.bottom[run[inked]]
    lower, upper = np.maximum(tops[1:], tops[:-1]), np.minimum(bottoms[1:], bottoms[:-1])
    leap_px = np.zeros(len(run))
    leap_px[inked[1:]] = np.min([runs.blank_px[x, lower] - runs.blank_px[x, upper] for x in (inked[1:], inked[:-1])], 0)
    top, bottom = (np.where(run < 0, np.nan, end[run]) for end in (runs.top, runs.bottom))
    hidden = runs.blankness[np.arange(len(run)), bridged((top + bottom) / 2, run < 0).astype(int)] < 1
    return Chain(run, top, bottom, np.maximum(leap_px - 1, 0), (run >= 0) | hidden)


def _nearest(runs: Runs, baseline_px: Array, reach_px: float, far_cost: float) -> tuple[NDArray[np.intp], Array]:
    """Each column's choices and their costs, as (column, choice)."""
    level = baseline_px[runs.column]
    distance = np.maximum(np.maximum(runs.top - level, level - runs.bottom), 0)
    order = np.lexsort((distance, runs.column))
    rank = np.arange(len(order)) - np.searchsorted(runs.column, runs.column)
    kept, rank = order[rank < CHOICES], rank[rank < CHOICES]
    numbers = np.full((len(baseline_px), CHOICES + 1), -1)
    cost = np.full(numbers.shape, np.inf)
    numbers[runs.column[kept], rank] = kept
    own = OWN_REACH_SHARE * reach_px
    stroke_mm = (np.clip(runs.bottom - level, -own, own) - np.clip(runs.top - level, -own, own)) / PX_PER_MM
    gain = STROKE_GAIN_PER_MM * np.maximum(stroke_mm - LETTER_MM, 0) * runs.strength
    far = np.minimum((distance / reach_px) ** 2, np.where(runs.blot_mm[:, 1] > reach_px / PX_PER_MM, far_cost, np.inf))
    costs = far + PALE_COST * (1 - runs.strength) - gain
    costs += LABEL_COST * ((runs.blot_mm > LABEL_MM[0]) & (runs.blot_mm < LABEL_MM[1])).all(axis=1)
    cost[runs.column[kept], rank] = costs[kept]
    cost[:, -1] = 0
    return numbers, cost
