"""One wave's loop: its areas, rotation, vectors and shape."""

import numpy as np

from vecg.loops import geometry
from vecg.loops.estimates import estimate, vector
from vecg.loops.planes import project
from vecg.loops.replicates import WavePath
from vecg.model.leads import Array
from vecg.model.measures import PLANES, Estimate, Loop, LoopShape, Plane, Rotation

# Speed is read over this share of the wave, so that noise adds little to the path of a slow loop.
SPEED_CHORD_SHARE = 1 / 24
# Enough corners for an area within 1 %, whatever the sampling rate.
ENOUGH_CORNERS = 50


def measure_loop(path: WavePath, time_ms: Array, drawn_mv: Array) -> Loop:
    """From a path in X, Y and Z; `time_ms` and `drawn_mv` are passed on for drawing."""
    areas: dict[Plane, Estimate] = {}
    rotation: dict[Plane, Rotation | None] = {}
    stride = max(len(time_ms) // ENOUGH_CORNERS, 1)
    corners = _every(stride, path.points)
    for plane in PLANES:
        flat = project(corners, plane)
        lobe_areas = geometry.lobe_areas(flat, geometry.lobes(flat[0]))
        # Each lobe keeps the sign that it has in the beat itself, so that noise does not only ever add area.
        areas[plane] = estimate(np.abs(lobe_areas @ np.sign(lobe_areas[0])))
        rotation[plane] = geometry.rotation(flat[0], lobe_areas[0])
    area_vector, duration_ms = path.integral, path.duration_ms
    mean = area_vector / duration_ms[:, None]
    return Loop(
        time_ms=time_ms,
        points_mv=drawn_mv,
        areas_mv2=areas,
        rotation=rotation,
        mean_vector_mv=vector(mean),
        area_vector_mv_ms=vector(area_vector, duration_ms[0]),
        peak_vector_mv=vector(geometry.farthest_point(path.points)),
        shape=_shape(path, mean),
    )


def _every(stride: int, points: Array) -> Array:
    """Every `stride`-th point of each replicate, and its last."""
    return np.concatenate([points[:, ::stride], points[:, -1:]], axis=1)


def _shape(path: WavePath, mean: Array) -> LoopShape:
    centred = path.points - mean[:, None]
    variances, axes = np.linalg.eigh((centred * path.weights_ms[..., None]).swapaxes(1, 2) @ centred)
    least, middle, most = np.maximum(variances, 1e-18).T
    width, length = np.ptp(axes[..., 1:].swapaxes(1, 2) @ centred.swapaxes(1, 2), axis=-1).T

    step_ms = path.time_ms[1] - path.time_ms[0]
    chord = max(round(SPEED_CHORD_SHARE * path.duration_ms[0] / step_ms), 1)
    steps = np.diff(_every(chord, path.points), axis=1)
    steps_mv = geometry.lengths(steps)
    travelled = steps_mv.sum(axis=1)
    return LoopShape(
        length_mv=estimate(length),
        width_mv=estimate(width),
        perimeter_mv=estimate(travelled + geometry.lengths(path.points[:, -1] - path.points[:, 0])),
        planarity=estimate(1 - least / (least + middle + most)),
        roundness=estimate(np.sqrt(middle / most)),
        peak_velocity_mv_s=estimate(steps_mv.max(axis=1) * 1000 / (chord * step_ms)),
        mean_velocity_mv_s=estimate(travelled * 1000 / path.duration_ms),
    )
