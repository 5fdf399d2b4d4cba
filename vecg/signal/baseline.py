"""The zero level: the isoelectric segment before each QRS complex, joined by a spline."""

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.signal.filters import samples

# Long enough to average out most hum and noise, short enough to stay clear of the P wave.
ISOELECTRIC_WINDOW_MS = 16
# Over a longer stretch with no knot a spline swings wider than the wander it follows, so a line is drawn.
LONGEST_CURVED_MS = 3000


def isoelectric_offsets(rate_hz: float) -> NDArray[np.intp]:
    """The samples, counted from QRS onset, whose mean is the zero level."""
    return np.arange(-samples(ISOELECTRIC_WINDOW_MS, rate_hz), 0)


def remove_baseline(signals: Array, onsets: NDArray[np.intp], rate_hz: float) -> Array:
    """Leads of (lead, sample) less the wander. No frequency is filtered out, so the ST segment keeps its shape."""
    window = isoelectric_offsets(rate_hz)
    levels = np.take(signals, onsets[:, None] + window, axis=1, mode="clip").mean(axis=-1)
    if len(onsets) < 2:
        return signals - levels if len(onsets) else signals
    knots = onsets + window.mean()
    widths = np.diff(knots)
    curvature = _natural_curvature(widths, levels)
    starts = np.clip(np.ceil(knots), 0, signals.shape[1]).astype(int)
    result = signals.copy()
    result[:, : starts[0]] -= levels[:, :1]
    result[:, starts[-1] :] -= levels[:, -1:]
    for i, width in enumerate(widths):
        after = (np.arange(starts[i], starts[i + 1]) - knots[i]) / width
        shares = np.array([1 - after, after])
        wander = levels[:, i : i + 2] @ shares
        if width <= samples(LONGEST_CURVED_MS, rate_hz):
            wander += curvature[:, i : i + 2] @ (shares**3 - shares) * width**2 / 6
        result[:, starts[i] : starts[i + 1]] -= wander
    return result


def _natural_curvature(widths: Array, levels: Array) -> Array:
    """A natural cubic spline's second derivative at each knot. Importing SciPy's would add a third to a cold start."""
    curvature = np.zeros_like(levels)
    pivots = 2 * (widths[:-1] + widths[1:])
    kinks = 6 * np.diff(np.diff(levels, axis=1) / widths, axis=1)
    for i in range(1, len(pivots)):
        share = widths[i] / pivots[i - 1]
        pivots[i] -= share * widths[i]
        kinks[:, i] -= share * kinks[:, i - 1]
    for i in reversed(range(len(pivots))):
        curvature[:, i + 1] = (kinks[:, i] - widths[i + 1] * curvature[:, i + 2]) / pivots[i]
    return curvature
