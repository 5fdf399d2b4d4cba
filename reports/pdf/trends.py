"""A measure over time: a dot for each ECG, with its 95 % range."""

from functools import partial

import numpy as np

from reports.content.changes import Trend
from reports.locale import Translator
from reports.pdf.labels import Labeller
from reports.pdf.pen import Figure, Pen, Stroke, largest_fitting
from reports.pdf.text import ACCENT, INK, MUTED, RULE, SMALL
from vecg.model.leads import Array

HEIGHT = 32.0
# Room for the axes' numbers, and between the axis and the first dot.
LEFT, BOTTOM, INSET = 6.5, 4.0, 3.0
# The axis spans two steps or more, so that a few degrees or milliseconds do not look like a great change.
STEPS = (20, 50, 100, 200, 500)


def trend_chart(trend: Trend, width: float, t: Translator) -> Figure:
    return Figure(width, HEIGHT, partial(_paint, trend, width, t))


def _shares(trend: Trend) -> Array:
    """Each point's place from 0 to 1: by its date, or evenly where one has none."""
    if not trend.dated:
        return np.linspace(0, 1, len(trend.points))
    moments = [point.when for point in trend.points if point.when]
    return np.array([(moment - moments[0]) / (moments[-1] - moments[0]) for moment in moments])


def _end_labels(trend: Trend, t: Translator) -> tuple[str, str]:
    """The days, or within one day the times."""
    first, last = trend.points[0], trend.points[-1]
    if first.when and last.when and first.when.date() == last.when.date():
        return f"{first.when:%H:%M}", f"{last.when:%H:%M}"
    start, end = (t.date(point.when.date()) if point.when else point.label for point in (first, last))
    return start, end


def _paint(trend: Trend, width: float, t: Translator, pen: Pen) -> None:
    values = np.array([[p.value if end is None else end for end in (p.value, p.low, p.high)] for p in trend.points])
    step = largest_fitting(STEPS, max(float(np.ptp(values)) / 2, STEPS[0]))
    lowest = np.floor(values.min() / step)
    levels = step * np.arange(lowest, max(np.ceil(values.max() / step), lowest + 2) + 1)

    def up(value: Array) -> Array:
        return BOTTOM + (HEIGHT - 2 - BOTTOM) * (value - levels[0]) / np.ptp(levels)

    for level, y in zip(levels, up(levels), strict=True):
        pen.line([(LEFT, y), (width, y)], Stroke(RULE, 0.3))
        pen.text(t.number(level), LEFT - 1, y, colour=MUTED, align="right")
    x, (y, lows, highs) = LEFT + INSET + (width - LEFT - 2 * INSET) * _shares(trend), up(values).T
    points, ranges = np.column_stack([x, y]), np.stack([[x, lows], [x, highs]]).transpose(2, 0, 1)
    pen.segments(ranges, Stroke(MUTED, 0.6))
    pen.line(points, Stroke(ACCENT, 0.9))
    labeller = Labeller(pen, width, HEIGHT)
    for path in (points, *ranges):
        labeller.avoid(path)
    labeller.reserve(np.array([0, 0]), np.array([width, BOTTOM - 1]))
    labeller.reserve(np.array([0, 0]), np.array([LEFT + 1, HEIGHT]))
    for point, at in sorted(zip(trend.points, points, strict=True), key=lambda pair: not pair[0].current):
        pen.dots(at, 0.9 if point.current else 0.55, INK if point.current else ACCENT)
        if point.current:
            labeller.beside(t.number(point.value), at, np.array([-1, 1]), SMALL, bold=True)
        else:
            labeller.next_to(t.number(point.value), at, np.array([1, 1]), colour=INK)
    start, end = _end_labels(trend, t)
    pen.text(start, LEFT - 1, 1.4, colour=MUTED)
    pen.text(end, width, 1.4, colour=MUTED, align="right")
