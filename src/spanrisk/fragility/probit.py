"""Probit regression, which fits Phi(a + b x) to the fractions of runs that exceed a limit.

The functions fit many data sets at once. `x` has an entry for each level, and the other arrays have a row for each data
set.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr, ndtri

Array = NDArray[np.float64]
LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
MAX_ITERATIONS = 200
TOLERANCE = 1e-9


def overlap(x: Array, n: Array, exceed: Array) -> NDArray[np.bool_]:
    """Return True for each data set whose likelihood has a maximum.

    That is so if no level separates the runs that exceed the limit from those that do not.
    """
    any_exceed, not_all = exceed > 0, exceed < n
    rising = np.where(any_exceed, x, np.inf).min(axis=-1) < np.where(not_all, x, -np.inf).max(axis=-1)
    falling = np.where(not_all, x, np.inf).min(axis=-1) < np.where(any_exceed, x, -np.inf).max(axis=-1)
    return rising & falling


def _log_probabilities(z: Array) -> Array:
    """Return the logarithms of Phi(z) and of Phi(-z), along a new first axis."""
    smaller = log_ndtr(-np.abs(z))
    larger = np.log1p(-np.exp(smaller))
    return np.where(z > 0, [larger, smaller], [smaller, larger])


def log_likelihood(z: Array, n: Array, exceed: Array) -> Array:
    """Return the binomial log-likelihood, without its constant term, at the standard normal scores `z`."""
    exceeds, stays_below = _log_probabilities(z)
    return (exceed * exceeds + (n - exceed) * stays_below).sum(axis=-1)


def _weighted_line(x: Array, weights: Array, weighted_values: Array) -> Array:
    """Return the rows (a, b) of the weighted least-squares lines. The slope is zero where it is not determined."""
    total = weights.sum(axis=1) + 1e-300
    centre = weights @ x / total
    offsets = x - centre[:, None]
    spread = np.vecdot(weights * offsets, offsets)
    slope = np.vecdot(weighted_values, offsets) / np.where(spread > 1e-15 * total, spread, np.inf)
    return np.column_stack([weighted_values.sum(axis=1) / total - slope * centre, slope])


def _first_guess(x: Array, n: Array, exceed: Array) -> Array:
    """Return the lines through the normal scores of the observed fractions, which are limited to 2% and 98%."""
    share = np.clip(exceed / np.maximum(n, 1e-300), 0, 1)
    weights = n * (share * (1 - share) + 1e-3)
    return _weighted_line(x, weights, weights * ndtri(np.clip(share, 0.02, 0.98)))


def maximum_likelihood(x: Array, n: Array, exceed: Array) -> Array:
    """Return a row of (a, b) for each data set, or NaN where the likelihood has no maximum.

    Newton's method is used, because the log-likelihood is concave. A step that lowers the likelihood is halved.
    """
    found, basis = np.full((len(exceed), 2), np.nan), np.stack([np.ones_like(x), x])
    active = np.flatnonzero(overlap(x, n, exceed))
    line, counts = _first_guess(x, n[active], exceed[active]), np.array([exceed[active], (n - exceed)[active]], float)
    logs = _log_probabilities(line @ basis)
    for _ in range(MAX_ITERATIONS):
        z = line @ basis
        up, down = np.exp(-(z**2) / 2 - LOG_ROOT_TWO_PI - logs)
        upward, downward = counts[0] * up, counts[1] * down
        step = _weighted_line(x, upward * (up + z) + downward * (down - z), upward - downward)
        done = (np.abs(step) <= TOLERANCE * (1 + np.abs(line))).all(axis=1)
        found[active[done]] = (line + step)[done]
        if done.all():
            break
        floor = (counts * logs).sum(axis=(0, 2))[~done] * (1 + 1e-12)
        active, line, step, counts = active[~done], line[~done], step[~done], counts[:, ~done]
        logs = _log_probabilities((line + step) @ basis)
        for _ in range(40):
            worse = (counts * logs).sum(axis=(0, 2)) < floor
            if not worse.any():
                break
            step[worse] /= 2
            logs[:, worse] = _log_probabilities((line + step)[worse] @ basis)
        line += step
    return found


def least_squares(x: Array, share: Array, start: Array) -> Array:
    """Return the least-squares (a, b) of one data set, or NaN if no curve fits better than a step function.

    The sum of squares can have several minima, so the search starts from `start` and from the line through
    each two neighbouring levels.
    """
    from scipy.optimize import least_squares as minimise

    basis = np.stack([np.ones_like(x), x], axis=1)
    scores = ndtri(np.clip(share, 0.01, 0.99))
    slopes = np.diff(scores) / np.diff(x)
    lines = np.stack([scores[:-1] - slopes * x[:-1], slopes], axis=1)[slopes > 0]
    nearest = np.argsort(((ndtr(lines @ basis.T) - share) ** 2).sum(axis=1), kind="stable")[:3]
    fits = [
        minimise(
            lambda line: ndtr(basis @ line) - share,
            guess,
            jac=lambda line: np.exp(-((basis @ line) ** 2) / 2 - LOG_ROOT_TWO_PI)[:, None] * basis,
            method="lm",
            xtol=1e-12,
            ftol=1e-12,
            gtol=1e-12,
        )
        for guess in [start, *lines[nearest]]
    ]
    best = min(fits, key=lambda fit: fit.cost)
    # This is the sum of squares of the best step function, which can take any value at the level of its step.
    step = (np.cumsum(share**2) - share**2 + np.cumsum((1 - share[::-1]) ** 2)[::-1] - (1 - share) ** 2).min()
    return best.x if best.success and 2 * best.cost < step * (1 - 1e-6) else np.full(2, np.nan)
