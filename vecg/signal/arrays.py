"""Small array functions, for finite values. On a beat's small arrays NumPy's own spend most of their time on checks."""

from typing import Any

import numpy as np

from vecg.model.leads import Array

# From this many multiplications on, OpenBLAS starts its threads, which then spin for longer than an analysis takes.
SINGLE_THREAD_PRODUCTS = 2**18


def percentile(values: Array, percent: float, axis: int = -1) -> Any:
    ranked = np.sort(values, axis=axis)
    below, share = divmod((ranked.shape[axis] - 1) * percent / 100, 1)
    lower = ranked.take(int(below), axis=axis)
    return lower + share * (ranked.take(int(below) + 1, axis=axis) - lower) if share else lower


def median(values: Array, axis: int = -1) -> Any:
    return percentile(values, 50, axis)


def gradient(signals: Array) -> Array:
    """The change from sample to sample along the last axis: central differences, and one-sided ones at the ends."""
    change = np.empty_like(signals)
    np.subtract(signals[..., 2:], signals[..., :-2], out=change[..., 1:-1])
    change[..., 1:-1] *= 0.5
    change[..., 0] = signals[..., 1] - signals[..., 0]
    change[..., -1] = signals[..., -1] - signals[..., -2]
    return change


def above_chord(waves: Array) -> Array:
    """Each wave along the last axis, measured from the straight line between its two ends."""
    share = np.arange(waves.shape[-1]) / max(waves.shape[-1] - 1, 1)
    return waves - (waves[..., :1] * (1 - share) + waves[..., -1:] * share)


def product(rows: Array, matrices: Array) -> Array:
    """`rows @ matrices` for rows of (..., row, term), in blocks of rows small enough to stay on one thread."""
    matrices = np.ascontiguousarray(matrices)
    *stacked, terms, columns = matrices.shape
    count = rows.shape[-2]
    result = np.empty((*np.broadcast_shapes(rows.shape[:-2], stacked), count, columns), np.result_type(rows, matrices))
    step = max(SINGLE_THREAD_PRODUCTS // max(terms * columns, 1), 1)
    for start in range(0, count, step):
        np.matmul(rows[..., start : start + step, :], matrices, out=result[..., start : start + step, :])
    return result
