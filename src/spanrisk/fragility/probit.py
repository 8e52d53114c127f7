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


def log_likelihood(z: Array, n: Array, exceed: Array) -> Array:
    """Return the binomial log-likelihood, without its constant term, at the standard normal scores `z`."""
    return (exceed * log_ndtr(z) + (n - exceed) * log_ndtr(-z)).sum(axis=-1)


def maximum_likelihood(x: Array, n: Array, exceed: Array) -> Array:
    """Return a row of (a, b) for each data set, or NaN where the likelihood has no maximum.

    Newton's method is used, because the log-likelihood is concave.
    """
    line = np.zeros((len(exceed), 2))
    done = np.zeros(len(exceed), dtype=bool)
    active = np.flatnonzero(overlap(x, n, exceed))
    basis = np.stack([np.ones_like(x), x])
    for _ in range(MAX_ITERATIONS):
        if not active.size:
            break
        runs, hits, z = n[active], exceed[active], line[active] @ basis
        up, down = (np.exp(-(z**2) / 2 - LOG_ROOT_TWO_PI - log_ndtr(sign * z)) for sign in (1, -1))
        gradient = (hits * up - (runs - hits) * down) @ basis.T
        curvature = hits * up * (up + z) + (runs - hits) * down * (down - z)
        step = (np.linalg.pinv(np.einsum("rl,il,jl->rij", curvature, basis, basis)) @ gradient[..., None])[..., 0]
        done[active] = (np.abs(step) <= TOLERANCE * (1 + np.abs(line[active]))).all(axis=1)
        floor = log_likelihood(z, runs, hits) * (1 + 1e-12)
        for _ in range(40):
            worse = log_likelihood(z + step @ basis, runs, hits) < floor
            if not worse.any():
                break
            step[worse] /= 2
        line[active] += step
        active = active[~done[active]]
    line[~done] = np.nan
    return line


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
