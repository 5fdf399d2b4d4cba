"""Percentiles that change smoothly with age."""

from collections.abc import Sequence

import numpy as np

from fitting.normal_values.cohort import Indexes
from vecg.findings.normal_values.tables import AGES_YEARS
from vecg.model.leads import Array

# A cubic follows the quick change of early adulthood; the spread is harder to estimate, and gets a parabola.
CENTRE_DEGREE = 3
SPREAD_DEGREE = 2
# After this many rounds, reweighted least squares has converged on the least absolute deviations.
ROUNDS = 12


def percentiles_by_age(age_years: Array, values: Array, percents: Sequence[float]) -> Array:
    """(age, percent): at each of `AGES_YEARS`, then for all ages together.

    The median and the spread on each side of it are polynomials in age. The shape of what is left is taken as it
    comes, from all ages at once, which gives even the 2nd percentile some fifty records to rest on.
    """
    known = np.isfinite(values)
    age_years, values = age_years[known], values[known]
    # The tabulated ages follow the records', so that one product gives a curve at both.
    ages = (np.concatenate([np.minimum(age_years, AGES_YEARS[-1]), AGES_YEARS]) - 50) / 30
    count = len(values)
    centre = _median_curve(np.vander(ages, CENTRE_DEGREE + 1), np.arange(count), values)
    residuals = values - centre[:count]
    below, above = (_spread(ages, np.flatnonzero(side), residuals) for side in (residuals < 0, residuals >= 0))
    shape = np.percentile(residuals / np.where(residuals < 0, below[:count], above[:count]), percents)
    spread = np.where(shape < 0, below[count:, None], above[count:, None])
    return np.vstack([centre[count:, None] + shape * spread, np.percentile(values, percents)])


def _spread(ages: Array, records: Indexes, residuals: Array) -> Array:
    """The mean size of these records' residuals, as the exponential of a polynomial, so that it stays positive."""
    terms, sizes = np.vander(ages, SPREAD_DEGREE + 1), np.abs(residuals[records])
    sizes = np.minimum(sizes, np.percentile(sizes, 98))
    curve = np.full(len(ages), np.log(sizes.mean()))
    for _ in range(ROUNDS // 2):
        working = curve[records] + sizes / np.exp(curve[records]) - 1
        curve = terms @ np.linalg.lstsq(terms[records], working)[0]
    return np.exp(curve)


def _median_curve(terms: Array, records: Indexes, values: Array) -> Array:
    weights, least = np.ones(len(values)), 0.05 * values.std()
    for _ in range(ROUNDS):
        curve = terms @ np.linalg.lstsq(terms[records] * weights[:, None], values * weights)[0]
        weights = np.maximum(np.abs(values - curve[records]), least) ** -0.5
    return curve


def centre_deg(directions_deg: Array) -> float:
    """Opposite the direction that is least often seen: there the circle is cut open."""
    cuts_deg = np.arange(0.0, 360, 5)
    nearness = np.exp(12 * np.cos(np.radians(directions_deg[np.isfinite(directions_deg), None] - cuts_deg)))
    return float(cuts_deg[nearness.sum(axis=0).argmin()] - 180)
