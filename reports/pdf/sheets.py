"""The gain of the printed ECG and the spacing of its rows, so that no trace meets another. In millimetres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from reports.pdf.strips import Arrangement, Printout, Row
from vecg.model.leads import Array

# The standard gain, and half of it for waves that would need more sheets than the arrangement has.
AUTOMATIC_GAINS_MM_MV = (10.0, 5.0)
# The beats' numbers stand under the grid, clear of the traces.
NUMBERS_HEIGHT = 4.0
# Between a trace and its neighbour, or the grid's edge.
CLEARANCE = 1.0
# Between rows for the leads' names, and under the last row.
LEAST_GAP, LEAST_BELOW = 13, 4
# Waves of two rows that are nearer in time than this stay wholly above and below each other. The first keeps whole
# beats apart; the second, for a full sheet, QRS complexes.
REACHES_S = (1.0, 0.06)
# A sheet with few rows is not filled: rows further apart than this no longer read as one ECG.
WIDEST_GAP = 42
# The room above the first row and below the last, as shares of that between two rows.
ABOVE, BELOW = 0.62, 0.42


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows on one millimetre grid. `gaps` lie between its top edge, the rows' zero lines and its bottom edge."""

    rows: Sequence[Row]
    gaps: Array

    @property
    def foot(self) -> float:
        return NUMBERS_HEIGHT if self.rows[-1].numbered else 0

    @property
    def height(self) -> float:
        return float(self.gaps.sum()) + self.foot

    @property
    def zero_lines(self) -> Array:
        return self.height - np.cumsum(self.gaps[:-1])


@dataclass(frozen=True, eq=False)
class Layout:
    gain_mm_mv: float
    simultaneous: bool
    sheets: Sequence[Sequence[Grid]]


def lay_out(printout: Printout, chosen_gain_mm_mv: float | None, room: float) -> Layout:
    """A chosen gain is kept, on as many sheets as it takes, unless a single lead is then taller than a sheet."""
    gains = (chosen_gain_mm_mv,) if chosen_gain_mm_mv else AUTOMATIC_GAINS_MM_MV
    spacing, arrangement = _first_that_fits(printout, gains, room)
    *earlier, last = arrangement.sheets
    groups = [*earlier, (*last, *printout.cited_rows([row for rows in arrangement.sheets for row in rows]))]
    while not all(spacing.fits([row]) for rows in groups for row in rows):
        spacing = _Spacing(spacing.gain_mm_mv / 2, printout.speed_mm_s, room)
    sheets = [spacing.filled(rows) for group in groups for rows in spacing.divided(group)]
    return Layout(spacing.gain_mm_mv, arrangement.simultaneous, sheets)


@dataclass(frozen=True)
class _Spacing:
    gain_mm_mv: float
    speed_mm_s: float
    room: float

    def fits(self, rows: Sequence[Row]) -> bool:
        return self._spare(self._grids(rows, REACHES_S[-1])) >= 0

    def divided(self, rows: Sequence[Row]) -> Iterator[Sequence[Row]]:
        """Six leads that need two sheets go three and three, and do not leave one alone."""
        while rows:
            count = next(count for count in range(len(rows), 0, -1) if self.fits(rows[:count]))
            half = len(rows) // 2
            if half < count < len(rows) and not rows[-1].rhythm and self.fits(rows[half:]):
                count = half
            yield rows[:count]
            rows = rows[count:]

    def filled(self, rows: Sequence[Row]) -> list[Grid]:
        """Each spare millimetre goes to the narrowest gap, so that rows are evenly spaced wherever they can be."""
        grids = next(grids for reach_s in REACHES_S if self._spare(grids := self._grids(rows, reach_s)) >= 0)
        gaps = np.concatenate([grid.gaps for grid in grids])
        shares = np.concatenate([[ABOVE, *[1] * (len(grid.rows) - 1), BELOW] for grid in grids])
        for _ in range(int(self._spare(grids))):
            narrowest = np.argmin(gaps / shares)
            gaps[narrowest] += gaps[narrowest] < WIDEST_GAP * shares[narrowest]
        parts = np.split(gaps, np.cumsum([len(grid.gaps) for grid in grids[:-1]], dtype=int))
        return [Grid(grid.rows, part) for grid, part in zip(grids, parts, strict=True)]

    def _spare(self, grids: Sequence[Grid]) -> float:
        return self.room - sum(grid.height for grid in grids)

    def _grids(self, rows: Sequence[Row], reach_s: float) -> list[Grid]:
        """A grid ends after each numbered row."""
        ends = sorted({0, len(rows), *(at for at, row in enumerate(rows, 1) if row.numbered)})
        return [Grid(rows[start:end], self._gaps(rows[start:end], reach_s)) for start, end in pairwise(ends)]

    def _gaps(self, rows: Sequence[Row], reach_s: float) -> Array:
        reach, gain = round(reach_s * self.speed_mm_s), self.gain_mm_mv
        envelopes = [row.envelope_mv * gain for row in rows]
        needed = [(_widened(tops, reach) - bottoms).max() for (bottoms, _), (_, tops) in pairwise(envelopes)]
        # The calibration pulse is as high as the gain.
        between = np.ceil(np.maximum(np.maximum(needed, gain) + CLEARANCE, LEAST_GAP))
        depths = np.concatenate([[0], np.cumsum(between)])
        above = max(gain, ABOVE * LEAST_GAP, *(np.max(envelopes, axis=(1, 2)) - depths))
        below = max(LEAST_BELOW - CLEARANCE, *(depths - depths[-1] - np.min(envelopes, axis=(1, 2))))
        return np.array([np.ceil(above + CLEARANCE), *between, np.ceil(below + CLEARANCE)])


def _first_that_fits(printout: Printout, gains_mm_mv: Sequence[float], room: float) -> tuple[_Spacing, Arrangement]:
    """The first gain and arrangement that fit on their sheets, or else the last that was tried."""
    for gain_mm_mv in gains_mm_mv:
        spacing = _Spacing(gain_mm_mv, printout.speed_mm_s, room)
        for arrangement in printout.arrangements():
            if all(map(spacing.fits, arrangement.sheets)):
                return spacing, arrangement
    return spacing, arrangement


def _widened(tops: Array, reach: int) -> Array:
    return np.lib.stride_tricks.sliding_window_view(np.pad(tops, reach), 2 * reach + 1).max(axis=1)
