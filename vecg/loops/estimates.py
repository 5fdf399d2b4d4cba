"""From a quantity's replicates to its value and range."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vecg.loops.geometry import azimuth_deg, elevation_deg, lengths, wrap_deg
from vecg.model.leads import Array
from vecg.model.measures import Estimate, Vector

Name = TypeVar("Name")

NORMAL_95 = 1.96
# A vector has a direction when it is longer than a cart resolves, and than this many of its standard deviations.
# At that length the range of its direction spans a quarter of the circle or more.
LEAST_VECTOR_MV = 0.005
LEAST_SDS = 1.5


def estimates(replicates: Mapping[Name, Array]) -> dict[Name, Estimate]:
    """Of several quantities at once, which is several times faster than one by one."""
    return dict(zip(replicates, _estimates(np.array(list(replicates.values()))), strict=True)) if replicates else {}


def estimate(replicates: Array) -> Estimate:
    return _estimates(replicates[None])[0]


def unwrapped_deg(replicates_deg: Array) -> Array:
    """Directions of (..., replicate), each within 180° of the first, so that their scatter can be taken."""
    return replicates_deg[..., :1] + wrap_deg(replicates_deg - replicates_deg[..., :1])


def has_direction(replicates_mv: Array) -> NDArray[np.bool_]:
    """For vectors of (..., replicate, coordinate)."""
    residuals = replicates_mv[..., 1:, :] - replicates_mv[..., :1, :]
    sd_mv = np.sqrt(np.einsum("...ri,...ri", residuals, residuals) / residuals.shape[-2])
    return lengths(replicates_mv[..., 0, :]) > np.maximum(LEAST_VECTOR_MV, LEAST_SDS * sd_mv)


def vectors(replicates: Sequence[Array], judged_mv: Sequence[Array]) -> list[Vector]:
    """Each from replicates of (replicate, xyz) in any unit. Its entry in `judged_mv` decides if it has a direction."""
    each, judged = np.array(replicates), np.array(judged_mv)
    found = _estimates(np.concatenate([lengths(each), unwrapped_deg(azimuth_deg(each)), elevation_deg(each)]))
    with_azimuth, with_elevation = has_direction(judged[..., ::2]), has_direction(judged)
    made = []
    for i, (x, y, z) in enumerate(each[:, 0].tolist()):
        size, azimuth, elevation = found[i :: len(each)]
        made.append(
            Vector((x, y, z), size, azimuth if with_azimuth[i] else None, elevation if with_elevation[i] else None)
        )
    return made


def _estimates(replicates: Array) -> list[Estimate]:
    """One for each row. Each side of a range follows the scatter on that side, which is steadier than a percentile.

    It never passes the farthest replicate, so it stays within what the quantity can be.
    """
    residuals = np.subtract(replicates[:, 1:], replicates[:, :1], dtype=float)
    sides = np.maximum([-residuals, residuals], 0)
    spread = NORMAL_95 * math.sqrt(2 / residuals.shape[1])
    below, above = np.minimum(spread * np.sqrt(np.vecdot(sides, sides)), sides.max(axis=-1)).tolist()
    values = replicates[:, 0].tolist()
    return [Estimate(value, value - down, value + up) for value, down, up in zip(values, below, above, strict=True)]
