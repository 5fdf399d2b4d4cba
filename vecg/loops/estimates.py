"""From a quantity's replicates to its value and range."""

import math

import numpy as np

from vecg.loops.geometry import azimuth_deg, elevation_deg, lengths, wrap_deg
from vecg.model.leads import Array
from vecg.model.measures import Estimate, Vector

NORMAL_95 = 1.96
# A vector has a direction when it is longer than a cart resolves, and than this many of its standard deviations.
# At that length the range of its direction spans a quarter of the circle or more.
LEAST_VECTOR_MV = 0.005
LEAST_SDS = 1.5


def estimate(replicates: Array) -> Estimate:
    """Each side of the range follows the scatter on that side, which is steadier than a percentile of few replicates.

    It never passes the farthest replicate, so it stays within what the quantity can be.
    """
    value = float(replicates[0])
    ranked = replicates[1:] - value
    ranked.sort()
    split = ranked.searchsorted(0)
    below, above, spread = ranked[:split], ranked[split:], NORMAL_95 * math.sqrt(2 / len(ranked))
    low = min(spread * math.sqrt(below.dot(below)), max(-float(ranked[0]), 0))
    high = min(spread * math.sqrt(above.dot(above)), max(float(ranked[-1]), 0))
    return Estimate(value, value - low, value + high)


def direction(replicates_deg: Array) -> Estimate:
    return estimate(replicates_deg[0] + wrap_deg(replicates_deg - replicates_deg[0]))


def has_direction(replicates_mv: Array) -> bool:
    residuals = replicates_mv[1:] - replicates_mv[0]
    sd_mv = math.sqrt(np.vdot(residuals, residuals) / len(residuals))
    return bool(math.hypot(*replicates_mv[0]) > max(LEAST_VECTOR_MV, LEAST_SDS * sd_mv))


def vector(replicates: Array, duration_ms: float = 1, *, noisy_mv: Array | None = None) -> Vector:
    """From replicates of (replicate, xyz) in mV, or in mV·ms over `duration_ms`.

    Whether it has a direction is judged from `noisy_mv`, if given: the same replicates with their noise alone.
    """
    in_mv = replicates / duration_ms if noisy_mv is None else noisy_mv
    x, y, z = replicates[0].tolist()
    return Vector(
        xyz=(x, y, z),
        magnitude=estimate(lengths(replicates)),
        azimuth_deg=direction(azimuth_deg(replicates)) if has_direction(in_mv[:, ::2]) else None,
        elevation_deg=estimate(elevation_deg(replicates)) if has_direction(in_mv) else None,
    )
