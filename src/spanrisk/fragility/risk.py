"""From a hazard curve and a fragility curve to an annual rate of damage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from spanrisk.errors import InputError
from spanrisk.fragility.fitting import Fragility
from spanrisk.fragility.probit import Array
from spanrisk.hazard.curves import HazardCurve
from spanrisk.notes import Note

NEGLIGIBLE = 0.05
INTEGRATION_POINTS = 4001
FINE_STEP, STEP = 0.005, 0.15  # in ln im: for one curve and its warnings, and for many curves
CURVES_AT_ONCE = 1000


@dataclass(frozen=True)
class Risk:
    """The annual rate of reaching a damage state, and the probability of doing so within `years`."""

    annual_rate: float
    probability: float
    years: float
    warnings: tuple[Note, ...]


def assess_risk(curve: Fragility, hazard: HazardCurve, *, years: float = 50) -> Risk:
    """Integrate the fragility over the hazard, with earthquakes arriving as a Poisson process.

    The hazard is not extrapolated: motions below its first point count for nothing, and those above its last count
    as if they were at it. A warning says when that, or the fragility's own extrapolation, may matter by over 5%.
    """
    if not 0 < years < np.inf:
        raise InputError(f"years = {years:g} must be positive")
    x, y = np.log(hazard.im), np.log(hazard.annual_rate)
    points, rates = _motions(hazard, FINE_STEP)
    middle = np.exp(points)
    shares = curve.probability(middle) * rates
    rate = float(shares.sum())

    warnings = []
    below = x[0] - np.linspace(10, 0, INTEGRATION_POINTS)
    extended = np.exp(np.minimum(y[0] + (y[1] - y[0]) / (x[1] - x[0]) * (below - x[0]), 100))
    if curve.probability(np.exp(below[1:])) @ -np.diff(extended) > NEGLIGIBLE * rate:
        problem = f"the rate is too low: motions under {hazard.im[0]:g} matter"
        warnings.append(Note("hazard_starts_late", problem, "extend the hazard curve downward"))
    if hazard.annual_rate[-1] * (curve.probability(np.inf) - curve.probability(hazard.im[-1])) > NEGLIGIBLE * rate:
        problem = f"the rate may be too low: motions over {hazard.im[-1]:g} matter"
        warnings.append(Note("hazard_ends_early", problem, "extend the hazard curve upward"))
    if curve.im_range and rate:
        low, high = curve.im_range
        above = middle > high  # there the curve can err only by what it gains after the last level
        gained = 1 - curve.probability(high) / np.maximum(curve.probability(middle[above]), 1e-300)
        doubtful = shares[middle < low].sum() + shares[above] @ gained
        if doubtful > NEGLIGIBLE * rate:
            problem = f"{doubtful / rate:.0%} of the rate rests on the curve beyond the analysed {low:g} to {high:g}"
            warnings.append(Note("extrapolated_rate", problem))
    return Risk(rate, float(-np.expm1(-rate * years)), years, tuple(warnings))


def annual_rates(
    medians: ArrayLike, dispersions: ArrayLike, hazard: HazardCurve, *, ceilings: ArrayLike = 1.0
) -> Array:
    """The annual rates of reaching damage states, which run along the last axis, mildest first.

    Other axes, such as resamples, are kept. Reaching a state means reaching all milder ones, so where curves cross
    the milder is raised to the worse, and the rates never rise. A state that is never reached has an infinite
    median. A NaN gives NaN, for that state and the milder. `ceilings` multiply curves that level off below 1.
    """
    given = (np.array(values, dtype=float, ndmin=1) for values in (medians, dispersions, ceilings))
    median, dispersion, ceiling = np.broadcast_arrays(*given)
    dispersion = np.where(np.isinf(median), 1.0, dispersion)
    if (median <= 0).any() or (dispersion <= 0).any():
        raise InputError("the curves' medians and dispersions must be above zero")
    x, rates = _motions(hazard, STEP)
    centre, spread, top = (a.reshape(-1, median.shape[-1], 1) for a in (np.log(median), dispersion, ceiling))
    result = np.empty(centre.shape[:2])
    for start in range(0, len(result), CURVES_AT_ONCE):
        rows = slice(start, start + CURVES_AT_ONCE)
        probabilities = top[rows] * ndtr((x - centre[rows]) / spread[rows])
        result[rows] = (in_order(probabilities) * rates).sum(axis=-1)
    return result.reshape(median.shape)


def in_order(probabilities: Array) -> Array:
    """Return probabilities by state and intensity, with each state raised to the worse ones where they cross it."""
    return np.maximum.accumulate(probabilities[..., ::-1, :], axis=-2)[..., ::-1, :]


def _motions(hazard: HazardCurve, step: float) -> tuple[Array, Array]:
    """Values of ln im, and the annual rate of the motions that each stands for: three Gauss points to a step."""
    x, y = np.log(hazard.im), np.log(hazard.annual_rate)
    steps = np.ceil(np.maximum(np.diff(x) / step, -np.diff(y))).astype(int)
    edges = np.interp(np.arange(steps.sum() + 1), np.append(0, steps.cumsum()), x)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    points = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    density = weights * np.exp(np.interp(points, x, y))
    rates = density / density.sum(axis=1, keepdims=True) * -np.diff(np.exp(np.interp(edges, x, y)))[:, None]
    return np.append(points, x[-1]), np.append(rates, hazard.annual_rate[-1])
