"""Following rows through one another, where a tall complex runs into the next row.

There one run of ink belongs to two rows, so each row is followed pixel by pixel instead. Its path must stay on the ink
and bend as little as it can, and it gains by covering ink that no other row explains. A stroke therefore goes straight
on through a crossing, and a free tip goes to the row whose strokes point at it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.paper.image.ink import PX_PER_MM
from vecg.paper.traces.rows import Mask

# Heights in units of `STEP_PX`. A path has one at each edge of a column of pixels.
Steps = NDArray[np.intp]

STEP_PX = 3
# In steps a column. A steep stroke is tall in each column, so its slope need not be known closely.
_RISES = (1, 2, 3, 5, 8, 12, 17, 23, 30, 39, 50)
SLOPES = np.array([*(-rise for rise in _RISES[::-1]), 0, *_RISES])
# A path is sought this far from the ink, so that it can bridge a pale spot, and this far from its row.
OFF_INK_MM = 0.6
TALLEST_WAVE_MM = 60
# A path gains 1 for each millimetre of upright stroke that no other row explains. Against that, these are the costs
# of a millimetre over blank paper, and of the square of a change of slope, in millimetres a column.
BLANK_COST = 2.0
BEND_COST = 0.07
# A column of level line counts as much as this length of upright stroke.
LEVEL_MM = 1.0
# Blurred across the stroke, the ink is at least this full along the pen's centre.
CENTRE_SHARE = 0.75
# In each round, the gain for a pixel rises by this much if no row covered it, and falls if several did.
GAIN_STEPS = (0.6, 0.3, 0.2)
# A reading that costs at most this much more than the best one may be the true one.
RIVAL_COST = 8.0
# A row's height is unsure where such a reading puts it further off than this.
RIVAL_APART_MM = 3


@dataclass(frozen=True, eq=False)
class Crossing:
    """A short stretch of the page in which some rows run together."""

    # The ink of those rows, as (column, height in pixels).
    ink: Mask
    # As (row, first or last column, top or bottom): the run of ink by which each row comes in and goes out.
    ends_px: NDArray[np.intp]
    radius_px: float

    @cached_property
    def blank_cost(self) -> Array:
        """For each millimetre of a path through each pixel."""
        return BLANK_COST * np.maximum(1 - self.blurred(self.ink) / CENTRE_SHARE, 0)

    def blurred(self, values: NDArray) -> Array:
        across = cv2.getGaussianKernel(7, self.radius_px / 2 + 0.2, cv2.CV_32F)
        return np.asarray(cv2.filter2D(values.astype(np.float32), -1, across), np.float32)

    def covered_by(self, path: Steps) -> Mask:
        top_px, bottom_px = stroke_ends(path * STEP_PX, self.radius_px + 0.25)
        heights_px = np.arange(self.ink.shape[1])
        return (heights_px >= top_px[:, None]) & (heights_px <= bottom_px[:, None])

    def costs(self, gain: NDArray) -> "_Costs":
        per_mm = self.blank_cost - self.blurred(gain)
        summed = (per_mm.cumsum(axis=1) - per_mm / 2)[:, ::STEP_PX] / PX_PER_MM
        return _Costs(summed, LEVEL_MM * per_mm[:, ::STEP_PX])


def paths_through(crossing: Crossing) -> tuple[Array, Mask]:
    """Each row's height in pixels, as (row, edge of a column), and where it is unsure, as (row, column)."""
    searches = [_Search(crossing, ends_px) for ends_px in crossing.ends_px]
    without_gain = crossing.costs(np.zeros(crossing.ink.shape))

    def total_cost(paths: list[Steps]) -> float:
        unexplained = crossing.ink & ~np.any([crossing.covered_by(path) for path in paths], axis=0)
        unexplained_mm = unexplained.sum() / (2 * crossing.radius_px * PX_PER_MM)
        return float(sum(without_gain.of_path(path) for path in paths) + unexplained_mm)

    def improved(paths: list[Steps], order: Sequence[int]) -> list[Steps]:
        """One row after another takes its best path while the others keep theirs."""
        paths, covered = paths.copy(), np.array([crossing.covered_by(path) for path in paths])
        for row in order:
            unexplained = crossing.ink & ~np.delete(covered, row, axis=0).any(axis=0)
            paths[row] = searches[row].best(crossing.costs(unexplained))
            covered[row] = crossing.covered_by(paths[row])
        return paths

    # Lagrangian relaxation: the rows are followed independently, and the gains are adjusted until they share the ink.
    gain, rounds = np.zeros(crossing.ink.shape), []
    for step in GAIN_STEPS:
        costs = crossing.costs(gain)
        rounds.append([search.best(costs) for search in searches])
        claims = np.sum([crossing.covered_by(path) for path in rounds[-1]], axis=0)
        gain = crossing.ink * np.clip(gain + step * (1 - claims), 0, 1)
    rows, smoothest = range(len(searches)), rounds[0]
    readings = [improved(min(rounds, key=total_cost), rows), improved(smoothest, rows), improved(smoothest, rows[::-1])]
    totals, readings_px = np.array([total_cost(paths) for paths in readings]), np.array(readings, float) * STEP_PX
    best_px = readings_px[totals.argmin()]
    apart_mm = np.abs(readings_px[totals < totals.min() + RIVAL_COST] - best_px).max(axis=0) / PX_PER_MM
    return best_px, np.minimum(apart_mm[:, 1:], apart_mm[:, :-1]) > RIVAL_APART_MM


def stroke_ends(path_px: NDArray, radius_px: float) -> tuple[Array, Array]:
    """The top and the bottom of the ink that a pen leaves in each column along this path."""
    centres = np.arange(len(path_px) - 1) + 0.5
    across = np.interp(centres + np.linspace(-1, 1, 9)[:, None] * (radius_px + 0.5), np.arange(len(path_px)), path_px)
    return across.min(axis=0) - radius_px, across.max(axis=0) + radius_px


def _bend_cost(change_of_slope: Steps) -> Array:
    return (BEND_COST * (change_of_slope * STEP_PX / PX_PER_MM) ** 2).astype(np.float32)


@dataclass(frozen=True, eq=False)
class _Costs:
    # As (column, height in steps): of a stroke from the top down to each height, and of a level line there.
    upright: Array
    level: Array

    def of_steps(self, column: Steps, start: Steps, end: Steps) -> Array:
        """Of crossing these columns from one height to another."""
        start, end = (column * self.level.shape[1] + height for height in (start, end))
        upright = self.upright.take(np.maximum(start, end)) - self.upright.take(np.minimum(start, end))
        return upright + self.level.take((start + end) >> 1)

    def of_path(self, path: Steps) -> float:
        steps = self.of_steps(np.arange(len(path) - 1), path[:-1], path[1:])
        return float(steps.sum() + _bend_cost(np.diff(path, 2)).sum())


class _Search:
    """One row's cheapest path, by dynamic programming over its height and its slope."""

    bends = _bend_cost(np.subtract.outer(SLOPES, SLOPES))

    def __init__(self, crossing: Crossing, ends_px: NDArray[np.intp]) -> None:
        reach = np.ones((3, 2 * round(OFF_INK_MM * PX_PER_MM) + 1), np.uint8)
        heights_px = np.arange(0, crossing.ink.shape[1], STEP_PX)
        near = cv2.dilate(crossing.ink.astype(np.uint8), reach)[:, ::STEP_PX] > 0
        near &= np.abs(heights_px - ends_px.mean()) < TALLEST_WAVE_MM * PX_PER_MM
        # Where a row has no ink at all, it can still go on at the height at which it came in or goes out.
        near[:, ends_px.sum(axis=-1) // (2 * STEP_PX)] = True
        self.entering, self.leaving = (BLANK_COST * np.abs(heights_px - np.clip(heights_px, *run)) for run in ends_px)
        # The places that a path may reach, column after column; and where it comes from, as (slope, place).
        self.column, self.end = np.nonzero(near)
        self.in_column = [slice(*span) for span in pairwise(np.searchsorted(self.column, np.arange(len(near) + 1)))]
        self.start = np.clip(self.end - SLOPES[:, None], 0, len(heights_px) - 1)
        self.impossible = self.start != self.end - SLOPES[:, None]

    def best(self, costs: _Costs) -> Steps:
        steps = costs.of_steps(self.column, self.start, self.end)
        steps[self.impossible] = np.inf
        # As (slope, height): the least cost of all that comes before a column which starts so.
        before = np.tile(self.entering.astype(np.float32), (len(SLOPES), 1))
        starts = self.start + np.arange(len(SLOPES))[:, None] * before.shape[1]
        totals = []
        for places in self.in_column:
            totals.append(before.take(starts[:, places]) + steps[:, places])
            before.fill(np.inf)
            before[:, self.end[places]] = (totals[-1][:, None] + self.bends[..., None]).min(axis=0)
        ends = self.end[self.in_column[-1]]
        slope, place = np.unravel_index((totals[-1] + self.leaving[ends]).argmin(), totals[-1].shape)
        path = [ends[place], ends[place] - SLOPES[slope]]
        for places, total in zip(self.in_column[-2::-1], totals[-2::-1], strict=True):
            slope = (total[:, self.end[places].searchsorted(path[-1])] + self.bends[slope]).argmin()
            path.append(path[-1] - SLOPES[slope])
        return np.array(path[::-1])
