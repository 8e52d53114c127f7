"""The annual rate of damage, from a hazard curve and a fragility curve."""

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
# These steps are in ln im. The fine one is for one curve and its warnings, and the other for many curves.
FINE_STEP, STEP = 0.005, 0.15
CURVES_AT_ONCE = 1000


@dataclass(frozen=True)
class Risk:
    """The annual rate of reaching a damage state, and the probability of doing so within `years`."""

    annual_rate: float
    probability: float
    years: float
    warnings: tuple[Note, ...]


def assess_risk(curve: Fragility, hazard: HazardCurve, *, years: float = 50) -> Risk:
    """Return the annual rate of reaching a damage state, and the probability of reaching it within `years`.

    The fragility is integrated over the hazard, and earthquakes arrive as a Poisson process. The hazard is not
    extrapolated: motions below its first point are ignored, and motions above its last point count as if they were at
    that point. There is a warning if this, or the extrapolation of the fragility curve, may change the rate by more
    than 5%.

    Args:
        curve: The fragility curve, with its median in the unit of `hazard.im`.
        hazard: The hazard curve.
        years: The time for which the probability is given, in years.

    Raises:
        InputError: If `years` is not positive and finite.
    """
    if not 0 < years < np.inf:
        raise InputError(f"years = {years:g} must be positive")
    x, y = np.log(hazard.im), np.log(hazard.annual_rate)
    points, rates = _integration_points(hazard, FINE_STEP)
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
        above = middle > high  # Above the last level, the curve's error is at most its further rise.
        gained = 1 - curve.probability(high) / np.maximum(curve.probability(middle[above]), 1e-300)
        outside = shares[middle < low].sum() + shares[above] @ gained
        if outside > NEGLIGIBLE * rate:
            problem = f"{outside / rate:.0%} of the rate rests on the curve beyond the analysed {low:g} to {high:g}"
            warnings.append(Note("extrapolated_rate", problem))
    return Risk(rate, float(-np.expm1(-rate * years)), years, tuple(warnings))


def annual_rates(
    medians: ArrayLike, dispersions: ArrayLike, hazard: HazardCurve, *, ceilings: ArrayLike = 1.0
) -> Array:
    """Return the annual rate of reaching each damage state.

    Reaching a state means reaching all milder ones. So where curves cross, the milder curve is raised to the more
    severe one, and the rates never rise from one state to the next.

    Args:
        medians: The medians in the unit of `hazard.im`, with shape (..., states) and the mildest state first. Other
            axes, such as resamples, are kept. A state that is never reached has an infinite median. A NaN gives NaN for
            that state and the milder ones.
        dispersions: The dispersions, which are broadcast against the medians.
        hazard: The hazard curve.
        ceilings: The factors on curves that level off below 1, which are broadcast against the medians.

    Returns:
        The rates per year, with shape (..., states).

    Raises:
        InputError: If a median or a dispersion is zero or negative.
    """
    given = (np.array(values, dtype=float, ndmin=1) for values in (medians, dispersions, ceilings))
    median, dispersion, ceiling = np.broadcast_arrays(*given)
    dispersion = np.where(np.isinf(median), 1.0, dispersion)
    if (median <= 0).any() or (dispersion <= 0).any():
        raise InputError("the curves' medians and dispersions must be above zero")
    x, rates = _integration_points(hazard, STEP)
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


def _integration_points(hazard: HazardCurve, step: float) -> tuple[Array, Array]:
    """Return integration points in ln im, three Gauss points in each step, and the annual rate that each stands for."""
    x, y = np.log(hazard.im), np.log(hazard.annual_rate)
    steps = np.ceil(np.maximum(np.diff(x) / step, -np.diff(y))).astype(int)
    edges = np.interp(np.arange(steps.sum() + 1), np.append(0, steps.cumsum()), x)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    points = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    density = weights * np.exp(np.interp(points, x, y))
    rates = density / density.sum(axis=1, keepdims=True) * -np.diff(np.exp(np.interp(edges, x, y)))[:, None]
    return np.append(points, x[-1]), np.append(rates, hazard.annual_rate[-1])
