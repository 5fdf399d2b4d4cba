"""Placing labels on a drawing so that they cover as little as possible. Lengths are in millimetres."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from reportlab.lib.units import mm

from reports.pdf.pen import CAPITAL, Pen, evenly, text_width
from reports.pdf.text import INK, SMALL
from vecg.model.leads import Array

# In covered points of lines: crossing any number of lines is better than covering another label.
COST_OF_COVERING_LABEL = 1000


class Labeller:
    """Writes labels inside a frame where they cover the least of what has been drawn."""

    def __init__(self, pen: Pen, width: float, height: float) -> None:
        self.pen, self.frame = pen, np.array([width, height])
        # Points along the lines drawn so far, as (xy, point); and each label's centre and half its size.
        self.taken = np.empty((2, 0))
        self.labels: list[tuple[Array, Array]] = []

    def avoid(self, path: ArrayLike) -> None:
        if len(points := np.asarray(path, float)):
            self.taken = np.concatenate([self.taken, evenly(points, 0.5).T], axis=1)

    def reserve(self, lower_left: Array, upper_right: Array) -> None:
        """Keeps labels out of this box."""
        self.labels.append(((lower_left + upper_right) / 2, (upper_right - lower_left) / 2))

    def write(self, text: str, places: ArrayLike, size: float, *, colour: str = INK, bold: bool = False,
              optional: bool = False) -> None:  # fmt: skip
        """Centred on the first of `places` that is free. Where none is, an `optional` label is left out."""
        half = _half_box(text, size, bold) + 0.45
        centres = np.clip(places, half + 0.3, self.frame - half - 0.3)
        low, high = centres.min(axis=0) - half, centres.max(axis=0) + half
        xs, ys = self.taken
        near = self.taken[:, (low[0] < xs) & (xs < high[0]) & (low[1] < ys) & (ys < high[1])]
        across, up = (np.abs(near[axis] - centres[:, axis, None]) < half[axis] for axis in (0, 1))
        covered = (across & up).sum(axis=1)
        others, halves = np.reshape(self.labels, (-1, 2, 2)).transpose(1, 0, 2)
        overlaps = (np.abs(centres[:, None] - others) < half + halves - 0.5).all(axis=2)
        covered += COST_OF_COVERING_LABEL * overlaps.sum(axis=1)
        if optional and covered.min():
            return
        x, y = centre = centres[covered.argmin()]
        self.pen.text(text, x, y, size, colour=colour, bold=bold, align="centre", backing=not covered.min())
        self.labels.append((centre, half))

    def beside(
        self, text: str, point: Array, away: Array, size: float, *, colour: str = INK, bold: bool = False
    ) -> None:
        """Near `point`, preferably on the side that `away` points to."""
        places = _around(point, away, _half_box(text, size, bold), (1.3, 2.6, 4, 5.5, 7))
        self.write(text, places, size, colour=colour, bold=bold)

    def next_to(self, text: str, point: Array, away: Array, *, colour: str) -> None:
        """So close to `point` that it can mean no other, or not at all."""
        places = _around(point, away, _half_box(text, SMALL, False), (1.1, 1.6))
        self.write(text, places, SMALL, colour=colour, optional=True)


def _half_box(text: str, size: float, bold: bool) -> Array:
    return np.array([text_width(text, size, bold=bold), CAPITAL * size / mm]) / 2


def _around(point: Array, away: Array, half: Array, gaps: Sequence[float]) -> Array:
    turns = np.arctan2(away[1], away[0]) + np.radians([0, 40, -40, 80, -80, 120, -120, 180])
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    return (point + ring * (half + np.reshape(gaps, (-1, 1, 1)))).reshape(-1, 2)
