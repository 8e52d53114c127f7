"""Censored normal and logistic regression, of one data set under many sets of weights at once.

`basis` has a row for each coefficient and a column for each observation, and `weights` a row for each fit.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_expit, log_ndtr

from spanrisk.fragility import probit
from spanrisk.fragility.probit import LOG_ROOT_TWO_PI, Array

Rows = NDArray[np.intp]
Terms = tuple[Array, Array, Array]  # These are each fit's log-likelihood, its gradient, and its negative Hessian.
MAX_ITERATIONS = 60
TOLERANCE = 1e-7
MIN_SCATTER = 1e-6
FAR = 1e3  # This replaces an infinite bound, in logarithms.


def censored_normal(basis: Array, low: Array, high: Array, weights: Array) -> tuple[Array, Array]:
    """Return the maximum-likelihood coefficients and scatter of values that lie between `low` and `high`.

    Equal bounds mean an exact value, and either bound may be infinite. The result is NaN if there is no maximum. The
    unknowns of Newton's method are coefficients / scatter and 1 / scatter, because the log-likelihood is concave in
    them.
    """
    exact = low == high
    typical = np.where(np.isinf(low), high, np.where(np.isinf(high), low, (np.maximum(low, -FAR) + high) / 2))
    start = _solve(_outer(weights, basis, basis), (weights * typical) @ basis.T)
    scatter = np.sqrt((weights * (typical - start @ basis) ** 2).sum(axis=1) / weights.sum(axis=1).clip(1e-300))
    if exact.all():
        return start, np.where(scatter > MIN_SCATTER, scatter, np.nan)
    at = np.vstack([-basis, typical])[:, exact]
    below, above = (np.vstack([-basis, bound.clip(-FAR, FAR)])[:, ~exact] for bound in (low, high))
    known, bounded = weights[:, exact], weights[:, ~exact]
    count, square = known.sum(axis=1), _outer(known, at, at)

    def terms(rows: Rows, point: Array) -> Terms:
        w, inverse = bounded[rows], point[:, -1]
        a, b = point @ below, point @ above
        # The interval is mirrored into the lower tail, where no precision is lost.
        near, far = np.minimum(b, -a), np.minimum(a, -b)
        mass = log_ndtr(near) + np.log1p(-np.exp(log_ndtr(far) - log_ndtr(near)))
        da, db = (np.exp(-(z**2) / 2 - LOG_ROOT_TWO_PI - mass) for z in (a, b))
        pull = np.einsum("rij,rj->ri", square[rows], point)
        gradient = (w * db) @ above.T - (w * da) @ below.T - pull
        gradient[:, -1] += count[rows] / inverse
        cross = _outer(w * da * db, below, above)
        curvature = square[rows] + _outer(w * db * (db + b), above, above) + _outer(w * da * (da - a), below, below)
        curvature -= cross + cross.transpose(0, 2, 1)
        curvature[:, -1, -1] += count[rows] / inverse**2
        value = (w * mass).sum(axis=1) + count[rows] * np.log(inverse) - (pull * point).sum(axis=1) / 2
        return value, gradient, curvature

    point = _maximise(terms, np.column_stack([start, np.ones(len(start))]) / scatter.clip(0.1)[:, None])
    # If one value lies within all the bounds, the likelihood keeps rising as the scatter shrinks, and has no maximum.
    if len(basis) == 1:
        used = weights > 0
        point[np.where(used, low, -np.inf).max(axis=1) <= np.where(used, high, np.inf).min(axis=1)] = np.nan
    point[point[:, -1] > 1 / MIN_SCATTER] = np.nan
    return point[:, :-1] / point[:, -1:], 1 / point[:, -1]


def logistic(x: Array, event: NDArray[np.bool_], weights: Array) -> Array:
    """Return the maximum-likelihood (a, b) of P(event) = expit(a + b x), for each row of `weights`.

    If there is no event, a is minus infinity. If one value of x separates the events from the rest, the likelihood has
    no maximum, so Firth's penalty is added.
    """
    basis = np.stack([np.ones_like(x), x])
    lines = np.tile([-np.inf, 0.0], (len(weights), 1))
    with_events = np.flatnonzero(weights @ event > 0)
    weights = weights[with_events]
    separated = ~probit.overlap(x, weights, weights * event)

    def terms(rows: Rows, line: Array) -> Terms:
        w, z = weights[rows], line @ basis
        p = expit(z)
        value = (w * log_expit(np.where(event, z, -z))).sum(axis=1)
        residual, variance = w * (event - p), w * p * (1 - p)
        information = _outer(variance, basis, basis)
        if (firth := separated[rows]).any():
            inverse = np.linalg.pinv(information[firth])
            leverage = variance[firth] * np.einsum("rij,in,jn->rn", inverse, basis, basis, optimize=True)
            value[firth] += np.linalg.slogdet(information[firth])[1] / 2
            residual[firth] += leverage * (0.5 - p[firth])
            information[firth] += _outer(leverage * p[firth] * (1 - p[firth]), basis, basis)
        return value, residual @ basis.T, information

    if with_events.size:
        # The other fits start from the first, because they lie near it.
        first = np.nan_to_num(_maximise(terms, np.zeros((1, 2))))
        lines[with_events] = _maximise(terms, np.repeat(first, len(with_events), axis=0))
    return lines


def _maximise(terms: Callable[[Rows, Array], Terms], start: Array) -> Array:
    """Return each fit's maximum by Newton's method, or NaN if it does not converge.

    A step that lowers the log-likelihood is halved.
    """
    point, done = start.copy(), np.zeros(len(start), dtype=bool)
    active = np.arange(len(start))
    with np.errstate(all="ignore"):  # A trial step may leave the valid range of the unknowns.
        value, gradient, curvature = terms(active, point)
        step = _solve(curvature, gradient)
        for _ in range(MAX_ITERATIONS):
            done[active] = (np.abs(step[active]) <= TOLERANCE * (1 + np.abs(point[active]))).all(axis=1)
            active = active[~done[active] & np.isfinite(step[active]).all(axis=1)]
            if not active.size:
                break
            trial, gradient, curvature = terms(active, point[active] + step[active])
            better = trial >= value[active] - 1e-12 * np.abs(value[active])
            moved = active[better]
            point[moved] += step[moved]
            value[moved], step[moved] = trial[better], _solve(curvature[better], gradient[better])
            step[active[~better]] /= 2
    return np.where(done[:, None], point + step, np.nan)


def _outer(weights: Array, left: Array, right: Array) -> Array:
    products = (left[:, None] * right).reshape(len(left) * len(right), -1)
    return (weights @ products.T).reshape(len(weights), len(left), len(right))


def _solve(matrices: Array, vectors: Array) -> Array:
    """Return the solution of each linear system, or NaN where its matrix is singular."""
    solution = np.full(vectors.shape, np.nan)
    solvable = np.flatnonzero(np.isfinite(matrices).all(axis=(1, 2)))
    solvable = solvable[np.linalg.cond(matrices[solvable]) < 1e13] if solvable.size else solvable
    solution[solvable] = np.linalg.solve(matrices[solvable], vectors[solvable][..., None])[..., 0]
    return solution
