"""A line of ink as it was followed across the page, and which parts of it are solid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from vecg.model.leads import Array
from vecg.paper.image.ink import PX_PER_MM
from vecg.paper.traces.rows import Mask, spans

# The line may be missing in this many columns where it crosses a line of the grid.
PINHOLE_PX = 4
# A leap shorter than this is a pale spot in the line.
LEAP_MM = 1.0
# An unbroken line this long, or this tall, is no letter.
SOLID_MM = 4
TALL_MM = 6
# The widest blank between two columns of leads.
WIDEST_GAP_MM = 15
SHORTEST_ROW_MM = 15
NEAR_MM = 2
# A piece of line that stays further than the first from its row, and is shorter than the second, is not the row's own.
# Past the end of a trace, it is the frame or the paper's edge.
ASTRAY_MM = (12, 40)


@dataclass(frozen=True, eq=False)
class Chain:
    """One upright run of ink a column: its number, or -1 where there is no ink, and its ends, NaN there."""

    run: NDArray[np.intp]
    top: Array
    bottom: Array
    # The blank paper between each run and the last one before it.
    leap_px: Array
    # Where there is ink, or a line of the grid that can hide it.
    drawn: Mask

    @cached_property
    def solid(self) -> Mask:
        solid = np.zeros(len(self.run), bool)
        drawn = ndimage.binary_closing(self.drawn, np.ones(PINHOLE_PX + 1)) | self.drawn
        for start, stop in spans(drawn & (self.leap_px < LEAP_MM * PX_PER_MM / 2)):
            inked = (self.run[start:stop] >= 0).sum()
            tall = inked > PX_PER_MM and self._height_mm(start, stop) > TALL_MM
            solid[start:stop] = tall or inked >= SOLID_MM * PX_PER_MM
        return solid & (self.run >= 0)

    @cached_property
    def extent(self) -> slice:
        """The longest stretch of solid line with no wide gap in it."""
        if not len(pieces := self._own_pieces()):
            return slice(0, 0)
        parts = _split(max(_split(pieces, WIDEST_GAP_MM), key=lambda group: int(np.diff(group).sum())), NEAR_MM)
        # A level scrap beyond a gap is what is left of the grid's edge.
        kept = [
            part
            for part in parts
            if np.diff(part).sum() > SHORTEST_ROW_MM * PX_PER_MM or any(self._height_mm(*p) > NEAR_MM for p in part)
        ] or parts
        return slice(kept[0][0, 0], kept[-1][-1, 1])

    def _own_pieces(self) -> NDArray[np.intp]:
        if not len(pieces := spans(self.solid)):
            return pieces
        level = np.median(self.top[self.solid])
        away_px = np.maximum(self.top - level, level - self.bottom)
        far_px, short_px = (side * PX_PER_MM for side in ASTRAY_MM)
        return pieces[[stop - start > short_px or away_px[start:stop].min() < far_px for start, stop in pieces]]

    def _height_mm(self, start: int, stop: int) -> float:
        return float(np.nanmax(self.bottom[start:stop]) - np.nanmin(self.top[start:stop])) / PX_PER_MM


def _split(pieces: NDArray[np.intp], gap_mm: float) -> list[NDArray[np.intp]]:
    return np.split(pieces, np.flatnonzero(pieces[1:, 0] - pieces[:-1, 1] > gap_mm * PX_PER_MM) + 1)
