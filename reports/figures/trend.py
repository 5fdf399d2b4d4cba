"""A few measures of one patient's ECGs over time."""

from collections.abc import Sequence
from html import escape

import plotly.graph_objects as go

from reports.content.changes import Trend
from reports.drawing.style import WAVE_COLOURS
from reports.figures.base import FAINT, INK, Spec, axis, figure, hovering, label
from reports.locale import Translator, catalogue

GAP, STACKED_GAP = 0.06, 0.09
ROW_PX = 190
# On a narrower axis, differences that mean nothing would look like a trend. In degrees, mV·ms or ms.
LEAST_SPAN = 40


def trends(series: Sequence[Trend], t: Translator, *, stacked: bool = False) -> go.Figure:
    """A panel each, with every value's range as a bar. This recording's dot is filled."""
    series = [trend for trend in series if trend.points]
    gap = STACKED_GAP if stacked else GAP
    size = (1 - gap * (len(series) - 1)) / max(len(series), 1)
    data: list[Spec] = []
    layout: Spec = {"annotations": []}
    for index, trend in enumerate(series):
        x, y = (f"{name}{index + 1 if index else ''}" for name in "xy")
        start = (len(series) - 1 - index if stacked else index) * (size + gap)
        own = [start, min(start + size, 1)]
        data.append(_trace(trend) | {"xaxis": x, "yaxis": y})
        layout[f"xaxis{x[1:]}"] = _time_axis(trend, t) | {"anchor": y, "domain": [0, 1] if stacked else own}
        layout[f"yaxis{y[1:]}"] = _value_axis(trend) | {"anchor": x, "domain": own if stacked else [0, 1]}
        corner: Spec = {"xref": f"{x} domain", "yref": f"{y} domain", "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append(label(f"<b>{trend.label}</b>, {trend.unit}", 0, 1, INK, xshift=-30, **corner))
    margin = {"l": 36, "r": 24, "t": 26, "b": 28, "pad": 0}
    height = ROW_PX * (max(len(series), 1) if stacked else 1) + 30
    return figure(data, t, height=height, margin=margin, dragmode=False, **layout)


def _trace(trend: Trend) -> Spec:
    points, colour = trend.points, WAVE_COLOURS["qrs"]
    bars = {
        "array": [0 if point.high is None else point.high - point.value for point in points],
        "arrayminus": [0 if point.low is None else point.value - point.low for point in points],
    }
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": trend.path,
        "x": _places(trend),
        "y": [point.value for point in points],
        "text": [escape(f"{point.label}: {point.text}") for point in points],
        "line": {"color": colour, "width": 1.2},
        "marker": {"color": colour, "size": 9, "symbol": ["circle" if p.current else "circle-open" for p in points]},
        "error_y": bars | {"type": "data", "color": colour, "thickness": 1, "width": 3},
        "cliponaxis": False,
    } | hovering("%{text}")


def _places(trend: Trend) -> list[str] | list[int]:
    if trend.dated:
        return [point.when.isoformat() for point in trend.points if point.when]
    return list(range(len(trend.points)))


def _time_axis(trend: Trend, t: Translator) -> Spec:
    """Only the first and the last ECG are named: more dates would overprint."""
    places, points = _places(trend), trend.points
    day = catalogue(t.language)["format.date"]
    ends = sorted({0, len(points) - 1})
    names = [point.when.strftime(day) if point.when else escape(point.label) for point in (points[i] for i in ends)]
    ticks: Spec = {"tickvals": [places[i] for i in ends], "ticktext": names, "tickangle": 0, "tickfont": {"size": 11}}
    return axis(type="date" if trend.dated else "linear", fixedrange=True, showline=True, linecolor=FAINT, **ticks)


def _value_axis(trend: Trend) -> Spec:
    values = [end for point in trend.points for end in (point.low, point.value, point.high) if end is not None]
    half = 0.6 * max(max(values) - min(values), LEAST_SPAN)
    low = max((max(values) + min(values)) / 2 - half, 0)
    return axis(range=[low, low + 2 * half], fixedrange=True, nticks=5, tickfont={"size": 11})
