"""A value and its range on a scale, against the normal and the borderline zone."""

import math

from reports.locale import Translator
from reports.pdf.pen import Figure, Pen, Stroke
from reports.pdf.text import INK, MUTED, WHITE
from vecg.model.quantities import QUANTITIES, value_at
from vecg.model.results import Analysis

HEIGHT_MM = 4.0
# In order of darkness, so that they read in black and white too. None is green, which would outshine a grave grade.
NORMAL, BORDERLINE, BEYOND = "#DDE6EE", "#F2CF85", "#D98F7C"


def gauge(analysis: Analysis, path: str, width: float, t: Translator) -> Figure:
    """From zero to 180°, or to a round number past the value. Without a published limit, it shows the normal range."""
    estimate, interpretation = value_at(analysis, path), analysis.interpretation
    limit, normal = interpretation.limits.get(path), interpretation.normal_ranges.get(path)
    furthest = max(estimate.high or estimate.value, (limit and limit.high) or 1, normal.high if normal else 1)
    end: float = 180 if QUANTITIES[path].unit == "deg" else 50 * math.ceil(1.15 * furthest / 50)

    def at(value: float) -> float:
        return 2.5 + (width - 7.5) * min(max(value / end, 0), 1)

    def paint(pen: Pen) -> None:
        zones = [(0.0, end, BEYOND if limit else WHITE)]
        if limit:
            high = end if limit.high is None else limit.high
            zones += [(high, limit.borderline_high or high, BORDERLINE), (limit.low or 0, high, NORMAL)]
        elif normal:
            zones.append((normal.low, normal.high, NORMAL))
        for start, stop, colour in zones:
            pen.box(at(start), 1.1, at(stop) - at(start), 1.8, Stroke(MUTED, 0.25), fill=colour)
        if estimate.low is not None and estimate.high is not None:
            pen.line([(at(estimate.low), 2), (at(estimate.high), 2)], Stroke(INK, 1.8))
        pen.line([(at(estimate.value), 0.4), (at(estimate.value), 3.6)], Stroke(INK, 1.1))
        pen.text("0", at(0) - 0.8, 2, colour=MUTED, align="right")
        pen.text(t.number(end), at(end) + 0.8, 2, colour=MUTED)

    return Figure(width, HEIGHT_MM, paint)
