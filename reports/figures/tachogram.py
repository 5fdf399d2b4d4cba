"""The intervals between normal beats against time."""

import numpy as np
import plotly.graph_objects as go

from reports.drawing.style import WAVE_COLOURS
from reports.figures.base import axis, figure, hovering, line
from reports.locale import Translator
from vecg.model.leads import Array

# On a narrower axis the rounding of a steady rhythm would look like variability.
LEAST_SPAN_MS = 100


def tachogram(time_s: Array, nn_ms: Array, t: Translator) -> go.Figure:
    """The line breaks where an interval was left out (NaN)."""
    hover = hovering(f"%{{x:.1f}} {t('unit.s')}: %{{y:.0f}} {t('unit.ms')}")
    trace = line(time_s, nn_ms, WAVE_COLOURS["qrs"], mode="lines+markers", marker={"size": 5}, **hover)
    low, high = float(np.nanmin(nn_ms)), float(np.nanmax(nn_ms))
    middle, half = (low + high) / 2, max(0.6 * (high - low), LEAST_SPAN_MS / 2)
    yaxis = axis(f"NN, {t('unit.ms')}", range=[middle - half, middle + half], fixedrange=True, tickformat="d")
    xaxis = axis(ticksuffix=f" {t('unit.s')}", fixedrange=True)
    return figure([trace], t, height=230, xaxis=xaxis, yaxis=yaxis, dragmode=False)
