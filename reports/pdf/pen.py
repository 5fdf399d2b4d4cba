"""Drawing in millimetres, with y upwards. Line widths and text sizes are in points."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from reports.pdf import font
from reports.pdf.text import INK, SMALL, WHITE
from vecg.model.leads import Array

# The height of a capital letter, as a share of the font's size.
CAPITAL = 0.73
BREAK = np.full((1, 2), np.nan)
# Paths are written in whole hundredths of a point: Python formats integers several times faster than fractions.
STEPS_PER_POINT = 100
IN_STEPS = f"{1 / STEPS_PER_POINT} 0 0 {1 / STEPS_PER_POINT} 0 0 cm"


@dataclass(frozen=True)
class Stroke:
    colour: str = INK
    width: float = 0.5
    dash: tuple[float, ...] = ()


class Pen:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        canvas.setLineJoin(1)

    def lines(self, paths: Iterable[ArrayLike], stroke: Stroke, *, fill: str | None = None) -> None:
        """Each path is (point, xy), and breaks where it holds NaN."""
        if operators := _operators(paths):
            painting = f"{_rgb(fill)} rg\n{operators}b" if fill else f"{operators}S"
            self.canvas.addLiteral(f"q {IN_STEPS} {_stroke_state(stroke)} {painting} Q")

    def segments(self, ends: ArrayLike, stroke: Stroke) -> None:
        """Straight lines, as (line, end, xy)."""
        pairs = np.asarray(ends, float).reshape(-1, 2, 2)
        self.line(np.concatenate([pairs, np.full((len(pairs), 1, 2), np.nan)], axis=1).reshape(-1, 2), stroke)

    def shade(self, outlines: Iterable[ArrayLike], colour: str, opacity: float) -> None:
        """Fills closed outlines so that what lies beneath shows through."""
        self.canvas.saveState()
        self.canvas.setFillColor(HexColor(colour), alpha=opacity)
        if operators := _operators(outlines):
            self.canvas.addLiteral(f"{IN_STEPS} {operators}f*")
        self.canvas.restoreState()

    @contextmanager
    def within(self, width: float, height: float) -> Iterator[None]:
        """What is drawn meanwhile is cut off outside this frame."""
        self.canvas.saveState()
        self.canvas.addLiteral(f"0 0 {width * mm:.2f} {height * mm:.2f} re W n")
        yield
        self.canvas.restoreState()

    def line(self, path: ArrayLike, stroke: Stroke, *, fill: str | None = None) -> None:
        self.lines([path], stroke, fill=fill)

    def box(self, x: float, y: float, width: float, height: float, stroke: Stroke, *, fill: str | None = None) -> None:
        self.line([(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)], stroke, fill=fill)

    def dots(self, points: ArrayLike, radius: float, colour: str) -> None:
        # A very short line with round ends is a dot, and far quicker to write than a circle's four curves.
        centres = np.reshape(points, (-1, 1, 2))
        self.canvas.setLineCap(1)
        self.segments(centres + np.array([(-0.005, 0), (0.005, 0)]), Stroke(colour, 2 * radius * mm))
        self.canvas.setLineCap(0)

    def arrowhead(self, tip: Array, direction: Array, size: float, colour: str, *, hollow: bool = False) -> None:
        if not (length := np.hypot(*direction)):
            return
        back = -size * direction / length
        side = 0.36 * np.array([-back[1], back[0]])
        self.line([tip, tip + back + side, tip + back - side], Stroke(colour, 0.6), fill=WHITE if hollow else colour)

    def text(self, text: str, x: float, y: float, size: float = SMALL, *, colour: str = INK, bold: bool = False,
             align: Literal["left", "centre", "right"] = "left", backing: bool = False) -> None:  # fmt: skip
        """`y` is the middle of a capital letter. With `backing`, a white patch hides the lines behind the text."""
        width = text_width(text, size, bold=bold)
        left, height = x - width * {"left": 0, "centre": 0.5, "right": 1}[align], CAPITAL * size / mm
        if backing:
            self.box(left - 0.2, y - height / 2 - 0.3, width + 0.4, height + 0.6, Stroke(WHITE, 0.1), fill=WHITE)
        self.canvas.addLiteral(f"{_rgb(colour)} rg")
        self.canvas.setFont(font.BOLD if bold else font.REGULAR, size)
        self.canvas.drawString(left * mm, (y - height / 2) * mm, text)


class Figure(Flowable):
    """A drawing of a fixed size in millimetres, for use among paragraphs and tables."""

    def __init__(self, width: float, height: float, paint: Callable[[Pen], None]) -> None:
        super().__init__()
        self.width, self.height, self.paint = width * mm, height * mm, paint

    def draw(self) -> None:
        self.paint(Pen(self.canv))


def text_width(text: str, size: float = SMALL, *, bold: bool = False) -> float:
    return font.width(text, size, bold=bold) / mm


def evenly(path: Array, step: float) -> Array:
    """Points at equal distances along a path."""
    travelled = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    at = np.arange(0, travelled[-1] + step, step)
    return np.column_stack([np.interp(at, travelled, coordinate) for coordinate in path.T])


def largest_fitting(choices: Iterable[float], most: float) -> float:
    """The largest choice up to `most`; where even the smallest is too large, that one halved until it fits."""
    fitting = [choice for choice in choices if choice <= most]
    return max(fitting) if fitting else largest_fitting([min(choices) / 2], most)


def _operators(paths: Iterable[ArrayLike]) -> str:
    # The canvas's own path object formats each number in Python, and would take most of the report's time.
    points = np.concatenate([BREAK, *(part for path in paths for part in (path, BREAK))])
    finite = np.isfinite(points[:, 0] + points[:, 1])
    steps = np.rint(points[finite] * (mm * STEPS_PER_POINT)).astype(np.int64)
    follows = finite[:-1][finite[1:]]
    return np.where(follows, b"%d %d l\n", b"%d %d m\n").tobytes().decode() % tuple(steps.ravel().tolist())


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{share:.4f}" for share in HexColor(colour).rgb())


@cache
def _stroke_state(stroke: Stroke) -> str:
    dash = " ".join(f"{STEPS_PER_POINT * length:g}" for length in stroke.dash)
    return f"{_rgb(stroke.colour)} RG {STEPS_PER_POINT * stroke.width:g} w [{dash}] 0 d"
