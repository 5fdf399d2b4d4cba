"""Geometry of vectors (..., xyz) and of closed paths (..., point, coordinate). Leading axes are carried through."""

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.model.measures import Rotation

# A loop is a figure of eight when lobes that turn the other way hold this share of its area.
FIGURE_OF_EIGHT_SHARE = 0.2
# A loop that encloses less than this share of its length squared is a line, with no direction of rotation.
THINNEST_LOOP = 0.01
# A vector times this is its part in the frontal plane.
FRONTAL = np.array([1.0, 1.0, 0.0])


def lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def angle_between_deg(a: Array, b: Array) -> Array:
    """Unsigned angle in [0, 180]; atan2 stays accurate where arccos does not, near 0 and 180."""
    return np.degrees(np.arctan2(lengths(np.cross(a, b)), (a * b).sum(axis=-1)))


def frontal_angle_deg(a: Array, b: Array) -> Array:
    return angle_between_deg(a * FRONTAL, b * FRONTAL)


def azimuth_deg(vector: Array) -> Array:
    return np.degrees(np.arctan2(vector[..., 2], vector[..., 0]))


def elevation_deg(vector: Array) -> Array:
    return np.degrees(np.arctan2(np.hypot(vector[..., 0], vector[..., 2]), vector[..., 1]))


def wrap_deg(angle_deg: Array) -> Array:
    return (angle_deg + 180) % 360 - 180


def farthest_point(paths: Array) -> Array:
    """Of each path in (path, point, xyz); between the samples, since a QRS vector turns degrees in a millisecond."""
    size = np.einsum("...i,...i", paths, paths)
    around = np.arange(len(paths)), np.add.outer([-1, 0, 1], size.argmax(axis=1)).clip(0, size.shape[1] - 1)
    (before, top, after), (earlier, point, later) = size[around], paths[around]
    shift = ((after - before) / (2 * np.maximum(2 * top - before - after, 1e-18)))[:, None]
    return point + np.abs(shift) * (np.where(shift > 0, later, earlier) - point)


def signed_area(points: Array) -> Array:
    """The shoelace area of a plane path closed on itself, counterclockwise positive."""
    x, y = points[..., 0], points[..., 1]
    closing = x[..., -1] * y[..., 0] - y[..., -1] * x[..., 0]
    return (np.vecdot(x[..., :-1], y[..., 1:]) - np.vecdot(y[..., :-1], x[..., 1:]) + closing) / 2


def lobes(points: Array) -> list[Array]:
    """One closed plane path cut at its crossings into lobes that do not cross themselves.

    A lobe is a list of positions along the path, fractional at a crossing; `along` turns them into points.
    """
    first, second = _crossings(points)
    if not len(first):
        return [np.arange(len(points), dtype=float)]
    partner = dict(zip(second.tolist(), first.tolist(), strict=True))
    found: list[Array] = []
    walked: list[float] = []
    for position in np.sort(np.concatenate([np.arange(len(points)), first, second])).tolist():
        walked.append(position)
        if position in partner and partner[position] in walked:
            start = walked.index(partner[position])
            found.append(np.array(walked[start:-1]))
            del walked[start + 1 :]
    return [*found, np.array(walked)]


def along(path: NDArray[np.inexact], positions: Array) -> NDArray[np.inexact]:
    """The values at fractional positions along the last axis of a closed path."""
    before = positions.astype(int)
    first, second = (path.take(index, axis=-1, mode="wrap") for index in (before, before + 1))
    return first + (second - first) * (positions - before).astype(first.real.dtype)


def lobe_areas(points: Array, pieces: list[Array]) -> Array:
    """The signed area of each lobe, as (..., lobe)."""
    if len(pieces) == 1:
        return signed_area(points)[..., None]
    # As complex numbers, the points are gathered and multiplied in one pass.
    corners = along(points[..., 0] + 1j * points[..., 1], np.concatenate(pieces))
    sizes = np.array([len(piece) for piece in pieces])
    starts = np.cumsum(sizes) - sizes
    following = np.arange(sizes.sum()) + 1
    following[starts + sizes - 1] = starts
    return np.add.reduceat((corners.conj() * corners.take(following, axis=-1)).imag, starts, axis=-1) / 2


def rotation(points: Array, areas: Array) -> Rotation | None:
    """Which way one plane path turns, given the signed areas of its lobes."""
    total = np.abs(areas).sum()
    if total <= THINNEST_LOOP * (np.ptp(points, axis=0) ** 2).sum():
        return None
    if min(areas[areas > 0].sum(), -areas[areas < 0].sum()) >= FIGURE_OF_EIGHT_SHARE * total:
        return "figure_of_eight"
    return "counterclockwise" if areas.sum() > 0 else "clockwise"


def _crossings(points: Array) -> tuple[Array, Array]:
    """For each place where the closed path crosses itself, the earlier and the later position along it."""
    corners = points @ np.array([1, 1j])
    corners = np.concatenate([corners, corners[:1]])
    # Edges that meet across a repeated corner would cross, or not, by rounding alone.
    moving = np.flatnonzero(corners[1:] != corners[:-1])
    corners = corners[np.concatenate([moving, moving[:1]])]
    # How far each corner (column) lies to the left of each edge (row). A corner on the line counts as to the right,
    # so a crossing exactly at a corner is found once.
    left = ((corners[1:] - corners[:-1]).conj()[:, None] * (corners - corners[:-1, None])).imag
    is_left = left > 0
    straddles = is_left[:, :-1] != is_left[:, 1:]
    i, j = np.divmod(np.flatnonzero(straddles & straddles.T), len(moving))
    apart = (j - i >= 2) & (j - i < len(moving) - 1)
    pairs = np.array([i[apart], j[apart]])
    here, there = left[pairs[::-1], pairs], left[pairs[::-1], pairs + 1]
    first, second = moving[pairs] + (here / (here - there)).clip(1e-9, 1 - 1e-9)
    return first, second
