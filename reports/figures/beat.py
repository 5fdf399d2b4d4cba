"""The measured beat against time: X, Y, Z and the vector's magnitude."""

import numpy as np
import plotly.graph_objects as go

from reports.drawing.normal import time_bands
from reports.drawing.style import BAND_OPACITY, FOCUS_COLOUR, WAVE_COLOURS
from reports.figures.base import (
    FAINT,
    INK,
    Spec,
    area,
    axis,
    figure,
    hovering,
    joined,
    label,
    line,
    round_step,
    upright_band,
)
from reports.figures.view import View, drawn_loops, overlaid_beats
from reports.locale import Translator
from vecg.model.leads import Array
from vecg.model.results import Analysis

TYPICAL_SPAN_MS = (-360, 560)
ROOM_MS = 100


def xyz_against_time(analysis: Analysis, t: Translator, view: View | None = None) -> go.Figure:
    """Four rows at one scale, with each wave's normal band, or else its whole stretch, shaded in its loop's colour."""
    view, time_ms = view or View(), analysis.waveform.time_ms
    rows = _with_magnitude(analysis.waveform.xyz_mv)
    beats = [_with_magnitude(beat) for beat in overlaid_beats(analysis, view)]
    bands = time_bands(analysis) if view.normal_bands else {}
    reached = [np.pad(edge.T, ((0, 1), (0, 0))) for band in bands.values() for edge in (band.low_mv, band.high_mv)]
    everything = np.hstack([rows, *beats, *reached, np.zeros((4, 1))])
    pad = 0.06 * max(np.nanmax(everything), 0.1)
    lows, highs = np.nanmin(everything, axis=1) - 2 * pad, np.nanmax(everything, axis=1) + 2 * pad
    edges = np.clip(1 - np.concatenate([[0], np.cumsum(highs - lows)]) / (highs - lows).sum(), 0, 1)
    step = round_step(float((highs - lows).sum()), 16)

    data: list[Spec] = []
    layout: Spec = {}
    for row, name in enumerate(["X", "Y", "Z", t("page.figure.magnitude")]):
        y = f"y{row + 1 if row else ''}"
        for wave, band in bands.items() if row < 3 else ():
            data.append(area(band.outline(row), WAVE_COLOURS[wave], 2 * BAND_OPACITY, name=f"{wave} band", yaxis=y))
        if view.focus:
            within = (time_ms >= view.focus.start_ms) & (time_ms <= view.focus.end_ms)
            data.append(line(time_ms[within], rows[row, within], FOCUS_COLOUR, 9, opacity=0.6, name="focus", yaxis=y))
        if beats:
            data.append(line(joined([time_ms] * len(beats)), joined([b[row] for b in beats]), FAINT, 0.8, yaxis=y))
        hover = hovering(f"{name}: %{{x:.0f}} {t('unit.ms')}, %{{y:.2f}} {t('unit.mv')}")
        data.append(line(time_ms, rows[row], INK, 1.8, name=name, yaxis=y, **hover))
        place = {"domain": [float(edges[row + 1]), float(edges[row])], "range": [float(lows[row]), float(highs[row])]}
        # A tick close to the row's edge would overprint that of the next row.
        marks = step * np.arange(np.ceil((lows[row] + pad) / step), (highs[row] - pad) / step)
        layout[f"yaxis{y[1:]}"] = axis(name, tickvals=marks.round(6).tolist(), zeroline=True, fixedrange=True, **place)

    shapes, labels = [], [label(t("unit.mv"), 0, 1, xref="paper", yref="paper", xanchor="right", yanchor="bottom")]
    for drawn in drawn_loops(analysis, View()):
        start, end = drawn.loop.time_ms[[0, -1]].tolist()
        # The magnitude has no band, so its row keeps the shading.
        shapes.append(upright_band(start, end, drawn.colour, BAND_OPACITY, y1=float(edges[3]) if bands else 1))
        labels.append(
            label(f"<b>{drawn.name(t)}</b>", (start + end) / 2, 1, drawn.colour, yref="paper", yanchor="bottom")
        )
    ticks: Spec = {"ticksuffix": f" {t('unit.ms')}", "dtick": 200 if view.stacked else 100}
    layout["xaxis"] = axis(anchor="y4", range=list(span_ms(analysis)), fixedrange=True, **ticks)
    margin = {"l": 56, "r": 8, "t": 22, "b": 24}
    return figure(data, t, height=480, margin=margin, shapes=shapes, annotations=labels, dragmode=False, **layout)


def span_ms(analysis: Analysis) -> tuple[float, float]:
    """The part of the waveform worth drawing: the same for most beats, wider where a boundary nears its edge."""
    time_ms, boundaries = analysis.waveform.time_ms, analysis.boundaries
    start, end = time_ms[[0, -1]].tolist()
    if analysis.settings.method == "classic":
        return start, end
    first_ms, last_ms = boundaries.p_onset_ms or boundaries.qrs_onset_ms, boundaries.t_end_ms or boundaries.qrs_end_ms
    return max(start, min(TYPICAL_SPAN_MS[0], first_ms - ROOM_MS)), min(end, max(TYPICAL_SPAN_MS[1], last_ms + ROOM_MS))


def _with_magnitude(xyz_mv: Array) -> Array:
    return np.vstack([xyz_mv.T, np.linalg.norm(xyz_mv, axis=1)])
