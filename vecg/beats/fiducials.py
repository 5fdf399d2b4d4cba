"""Fiducial points, and what the three waves' delineations share."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vecg.model.leads import Array

# A boundary is the mean over these multiples of its threshold, so that one ripple does not decide it.
THRESHOLD_FACTORS = (0.75, 0.87, 1, 1.15, 1.33)


@dataclass(frozen=True)
class Fiducial:
    time_ms: float
    # A standard deviation.
    sd_ms: float


def fiducial_at(find_ms: Callable[[float], float], threshold: float, base_sd_ms: float) -> Fiducial:
    """The boundary around a threshold. It is the less certain the further it moves with that threshold."""
    found_ms = [find_ms(threshold * factor) for factor in THRESHOLD_FACTORS]
    return Fiducial(statistics.fmean(found_ms), math.hypot(base_sd_ms, (max(found_ms) - min(found_ms)) / 3))


def across_leads(signals: Array) -> Array:
    """The root mean square over leads, at each instant."""
    return np.sqrt(np.einsum("l...,l...->...", signals, signals) / len(signals))


def most_active_span(excess: Array) -> tuple[int, int]:
    """The first and last index of the run whose sum is largest, so that a short dip does not end a wave."""
    total = np.concatenate([[0], excess.cumsum()])
    end = int((total - np.minimum.accumulate(total)).argmax())
    start = int(total[: end + 1].argmin())
    return min(start, len(excess) - 1), max(end - 1, 0)


def lead_weights(velocity: Array) -> Array:
    """Weights for the leads' squares, summing to 1, with which a lead twice as fast counts twice and not four times."""
    fastest = np.abs(velocity).max(axis=1)
    weights = 1 / np.maximum(fastest, max(fastest.max() / 20, 1e-9))
    return weights / weights.sum()
