"""The projective map that makes the grid's two families of lines level and upright."""

import cv2
import numpy as np
from scipy import fft, ndimage

from vecg.model.leads import Array

ANGLE_STEP_DEG = 0.25
TILES_ALONG = 7
LEAST_TILE_PX = 96
# How far a hand-held camera turns the lines of one part of the page from those of the whole.
FAN_DEG = 18
# The span of angles that the two families may then make.
SHEAR_DEG = 24
# Tiles further than each of these from the fit, in turn, lose their weight.
TOLERANCES_DEG = (8, 4, 2, 1, 0.5, 0.5)


def straightening(lines: Array) -> Array:
    """A homography from the straightened picture, centred on (0, 0) and at about the same scale, to `lines`."""
    height, width = lines.shape
    centres, strength = _directions(lines)
    quarter = strength.shape[1] // 2
    # Only a grid is ruled both ways; the grain of a table or a line of text is ruled one way.
    spread = ndimage.maximum_filter1d(strength, round(SHEAR_DEG / ANGLE_STEP_DEG), axis=1, mode="wrap")
    strength = strength * np.minimum(np.roll(spread, quarter, axis=1) / (spread + 1e-9), 1) ** 2
    both = ndimage.gaussian_filter1d(strength.sum(axis=0).reshape(2, -1).sum(axis=0), 2 / ANGLE_STEP_DEG, mode="wrap")
    tilt = (int(both.argmax()) + quarter // 2) % quarter - quarter // 2
    size = max(height, width)
    points = (centres - [width / 2, height / 2]) / size
    along, down = (_vanishing_point(points, strength, tilt + turn) for turn in (0, quarter))
    to_pixels = np.array([[size, 0, width / 2], [0, size, height / 2], [0, 0, 1]])
    return to_pixels @ np.column_stack([along / size, down / size, [0, 0, 1]])


def _directions(lines: Array) -> tuple[Array, Array]:
    """Each tile's centre, and how strongly it is ruled in each direction of a half turn."""
    tile = min(max(max(lines.shape) // TILES_ALONG, LEAST_TILE_PX), *lines.shape)
    padded = fft.next_fast_len(tile * 3 // 2)
    window = np.outer(np.hanning(tile), np.hanning(tile)).astype(np.float32)
    # Lines put their energy on the ray across them.
    across = np.radians(np.arange(0, 180, ANGLE_STEP_DEG) + 90)[:, None]
    radii = np.arange(6, padded * 0.48)
    rays = [(padded // 2 + radii * part(across)).astype(np.float32) for part in (np.cos, np.sin)]
    tops, lefts = (np.linspace(0, side - tile, round(1.3 * side / tile)).astype(int) for side in lines.shape)
    centres, strength = [], []
    for top in tops:
        for left in lefts:
            patch = lines[top : top + tile, left : left + tile]
            spectrum = np.abs(fft.fftshift(fft.fft2((patch - patch.mean()) * window, (padded, padded))))
            polar = cv2.remap(spectrum, rays[0], rays[1], cv2.INTER_CUBIC)
            strength.append(np.maximum(polar - 3 * np.median(polar[::8], axis=0), 0) @ np.sqrt(radii))
            centres.append((left + tile / 2, top + tile / 2))
    return np.array(centres), np.array(strength)


def _vanishing_point(points: Array, strength: Array, nominal: int) -> Array:
    """Where the lines that run near the direction `nominal` meet, in homogeneous coordinates."""
    reach = round(FAN_DEG / ANGLE_STEP_DEG)
    fan = np.take(strength, np.arange(nominal - reach, nominal + reach + 1), axis=1, mode="wrap")
    fan = ndimage.gaussian_filter1d(fan, 1.5, axis=1)
    tiles, best = np.arange(len(fan)), fan[:, 1:-1].argmax(axis=1) + 1
    before, peak, after = (fan[tiles, best + step] for step in (-1, 0, 1))
    offset = np.clip((after - before) / np.maximum(2 * (2 * peak - before - after), 1e-9), -1, 1)
    slope = np.tan(np.radians((best + offset - reach) * ANGLE_STEP_DEG))
    weight = np.minimum(peak / max(np.percentile(peak, 75), 1e-9), 1) ** 2

    angle = np.radians(nominal * ANGLE_STEP_DEG)
    frame = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    along, across = frame @ points.T
    # Lines through one point have a slope that is linear in their intercept.
    design = np.column_stack([np.ones(len(slope)), across - slope * along])
    fit = np.zeros(2)
    for tolerance in np.radians(TOLERANCES_DEG):
        weighted = design.T * weight / (1 + ((slope - design @ fit) / tolerance) ** 2) ** 2
        # The small ridge leaves a strip one tile high with parallel lines.
        fit = np.linalg.solve(weighted @ design + np.diag([1e-9, 2e-3]), weighted @ slope)
    return np.r_[np.array([1, fit[0]]) @ frame, -fit[1]]
