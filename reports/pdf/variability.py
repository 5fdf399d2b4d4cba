"""Heart-rate variability: its numbers beside the tachogram."""

from functools import partial

import numpy as np
from reportlab.lib.units import mm

from reports import content
from reports.drawing.thinning import thin
from reports.locale import Translator
from reports.pdf.pen import Figure, Pen, Stroke, largest_fitting
from reports.pdf.tables import GAP, Block, notes, number_table, side_by_side
from reports.pdf.text import ACCENT, BODY, MUTED, RULE, heading
from vecg.hrv import Hrv
from vecg.model.leads import Array

HEIGHT = 36.0
# Room for the axes' numbers.
LEFT, BOTTOM = 8.0, 4.0
STEPS_MS = (20, 50, 100, 200, 500, 1000)
STEPS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800)
# More dots than this would run together.
MOST_DOTS = 120


def variability(hrv: Hrv, width: float, t: Translator) -> Block:
    table, column = content.hrv(hrv, t), 0.36 * width
    chart_mm = (width - column - GAP) / mm
    chart = [heading(t("pdf.tachogram"), 8), Figure(chart_mm, HEIGHT, partial(_paint, hrv, chart_mm, t))]
    return [
        side_by_side([[number_table(table, column, BODY, pitch=1.6)], chart], [column, chart_mm * mm], GAP),
        *notes(table.notes),
    ]


def _paint(hrv: Hrv, width: float, t: Translator, pen: Pen) -> None:
    low_ms, high_ms, end_s = float(np.nanmin(hrv.nn_ms)), float(np.nanmax(hrv.nn_ms)), float(hrv.time_s[-1])
    # At least 100 ms are shown, so that a steady rhythm looks steady.
    step_ms = largest_fitting(STEPS_MS, max((high_ms - low_ms) / 2, 50))
    levels_ms = step_ms * np.arange(np.floor(low_ms / step_ms - 0.5), np.ceil(high_ms / step_ms + 0.5) + 1)

    def across(time_s: Array) -> Array:
        return LEFT + (width - 3 - LEFT) * time_s / end_s

    def up(ms: Array) -> Array:
        return BOTTOM + (HEIGHT - 1.5 - BOTTOM) * (ms - levels_ms[0]) / np.ptp(levels_ms)

    for level_ms, y in zip(levels_ms, up(levels_ms), strict=True):
        pen.line([(LEFT, y), (width, y)], Stroke(RULE, 0.3))
        pen.text(t.number(level_ms), LEFT - 1, y, colour=MUTED, align="right")
    ticks_s = np.arange(0, end_s, largest_fitting(STEPS_S, end_s / 4))
    for tick_s, x in zip(ticks_s, across(ticks_s), strict=True):
        pen.line([(x, BOTTOM), (x, BOTTOM - 0.8)], Stroke(MUTED, 0.3))
        pen.text(t("content.seconds", seconds=tick_s), x, 1.5, colour=MUTED, align="centre")
    time_s, nn_ms = thin(hrv.time_s, hrv.nn_ms, 2000)
    points = np.column_stack([across(time_s), up(nn_ms)])
    pen.line(points, Stroke(ACCENT, 0.7))
    if len(points) <= MOST_DOTS:
        pen.dots(points[np.isfinite(nn_ms)], 0.45, ACCENT)
