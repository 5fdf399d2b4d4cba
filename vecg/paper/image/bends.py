"""How far the ruling of a roughly straightened page lies from a perfect grid, because the paper is curled."""

from functools import lru_cache

import numpy as np
from scipy import fft, ndimage, sparse
from scipy.sparse.linalg import spsolve

from vecg.model.leads import Array

HARMONICS = np.arange(1, 6)
# Paper bends over centimetres. A stiffer fit misses a curl; a looser one follows the trace and not the grid.
STIFFNESS = 6.0
# A crease turns within one square, so crossings are followed almost as they were found.
CREASED_STIFFNESS = 0.03
# A square whose lines lie this far from the fit, in squares, shows something other than the grid.
OUTLIER_SCALE = 0.03
# The fit is not repeated once the weights have changed by less than this share.
SETTLED_SHARE = 0.03


def ruling(lines: Array, cell_px: int) -> Array:
    """The harmonics of the upright lines in each square, as (row, column, harmonic)."""
    profiles = lines.reshape(-1, cell_px, lines.shape[1] // cell_px, cell_px).mean(axis=1)
    return ndimage.gaussian_filter(fft.rfft(profiles)[..., HARMONICS], (0.7, 0.7, 0))


def drift(harmonics: Array) -> Array:
    """The lines' displacement in squares, summed from neighbour to neighbour, so that it may exceed a square."""
    shape = harmonics.shape[:2]
    steps, weights = [], []
    for pair in (harmonics[1:] * harmonics[:-1].conj(), harmonics[:, 1:] * harmonics[:, :-1].conj()):
        weight = np.abs(pair) * HARMONICS
        steps.append((-np.angle(pair) / (2 * np.pi * HARMONICS) * weight).sum(axis=-1) / (weight.sum(axis=-1) + 1e-9))
        weights.append(weight.sum(axis=-1))
    design = sparse.vstack([_difference(shape, 1, 0), _difference(shape, 0, 1)])
    values, strength = (np.concatenate([part.ravel() for part in both]) for both in (steps, weights))
    field = _smooth_fit(design, values, strength, shape)
    return field - field.mean()


def offset(harmonics: Array) -> tuple[Array, Array]:
    """The lines' remaining displacement in squares, and how clearly each square is ruled, about 1 on the grid."""
    typical = harmonics.mean(axis=(0, 1))
    shifts = np.linspace(-0.1, 0.1, 101)
    match = ((harmonics * typical.conj()) @ np.exp(2j * np.pi * HARMONICS[:, None] * shifts)).real
    clarity = np.maximum(match.max(axis=-1), 0)
    field = _smooth_fit(sparse.eye(clarity.size), shifts[match.argmax(axis=-1)].ravel(), clarity.ravel(), clarity.shape)
    return field, clarity / (np.percentile(clarity, 90) + 1e-9)


def flexible_sheet(values: Array, strength: Array) -> Array:
    """Close to the values that have any strength, and levelling off where none has."""
    stretching = sparse.vstack([_difference(strength.shape, 1, 0), _difference(strength.shape, 0, 1)])
    return _through(values, strength, CREASED_STIFFNESS * (_plate(strength.shape) + 0.1 * stretching.T @ stretching))


def stiff_sheet(values: Array, strength: Array) -> Array:
    return _through(values, strength, STIFFNESS * _plate(strength.shape))


def _through(values: Array, strength: Array, sheet: sparse.spmatrix) -> Array:
    weight = sparse.diags(np.minimum(strength, 1).ravel() ** 2 + 1e-9)
    return spsolve((weight + sheet).tocsc(), weight @ values.reshape(strength.size, -1), "MMD_AT_PLUS_A").reshape(
        values.shape
    )


@lru_cache(maxsize=4)
def _plate(shape: tuple[int, ...]) -> sparse.spmatrix:
    bending = sparse.vstack([_difference(shape, 2, 0), _difference(shape, 1, 1), _difference(shape, 0, 2)])
    return bending.T @ bending


@lru_cache(maxsize=10)
def _difference(shape: tuple[int, ...], down: int, along: int) -> sparse.spmatrix:
    return sparse.kron(
        *(sparse.csr_matrix(np.diff(np.eye(n), order, axis=0)) for n, order in zip(shape, (down, along), strict=True))
    )


def _smooth_fit(design: sparse.spmatrix, values: Array, strength: Array, shape: tuple[int, ...]) -> Array:
    """A thin plate through the values. It goes on straight where there is no grid."""
    plate = STIFFNESS * _plate(shape) + 1e-7 * sparse.eye(design.shape[1])
    prior = weights = np.minimum(strength / (np.percentile(strength, 85) + 1e-9), 1) ** 2
    for _ in range(3):
        weighted = design.T @ sparse.diags(weights)
        field = spsolve((weighted @ design + plate).tocsc(), weighted @ values)
        last, weights = weights, prior / (1 + ((design @ field - values) / OUTLIER_SCALE) ** 2) ** 2
        if np.abs(weights - last).sum() < SETTLED_SHARE * prior.sum():
            break
    return field.reshape(shape)
