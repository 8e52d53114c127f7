"""A Bayesian linear mixed model: all records share some weights, and each record also has weights of its own.

The model is a Gaussian process written in terms of its weights, so its cost grows in proportion to the number of runs
and not with the cube of that number. The prior variances and the noise are estimated by MacKay's fixed-point iteration.
Values that are known only as bounds (censored values) enter by expectation propagation (Rasmussen and Williams 2006,
sections 2.1 and 3.6).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, block_diag, lapack
from scipy.special import log_ndtr

Array = NDArray[np.float64]
ITERATIONS = 8
DAMPING = 1.0  # Each update of a variance gives its previous value this many degrees of freedom.
NOISE = 0.02  # The first guess of the noise variance, as a share of the variance of the values.
NOISE_KNOTS = np.linspace(-1.7, 1.7, 5)
# Prior standard deviations of the log noise variance: of its change from knot to knot, and of its slope in a feature.
KNOT_STD, SLOPE_STD = 1.0, 0.1
OUTLIER = 4.0  # An error larger than this many standard deviations raises the noise no further.
NOISE_STEP, BOUND_STEP = 1.3, 0.7  # Each iteration updates the noise and the bounds by these multiples of a full step.


@dataclass(frozen=True)
class Prior:
    """The prior covariance of a set of weights: a sum of fixed matrices, each multiplied by a variance.

    `shapes` holds the matrices, with shape (terms, weights, weights). `start` holds the first guess of each variance.
    """

    shapes: Array
    start: Array


class Errors(NamedTuple):
    """Prediction errors, written as coefficients of independent standard normal variables (the last axis).

    `common` multiplies the variables that all records share, and `own` multiplies the variables of a single record.
    """

    common: Array
    own: Array


def hat_functions(x: Array, knots: Array) -> Array:
    """Return the hat functions (the weights of linear interpolation) at `x`, with shape (points, knots)."""
    return np.column_stack([np.interp(x, knots, row) for row in np.eye(len(knots))])


def truncated_moments(z: Array) -> tuple[Array, Array]:
    """Return the mean and the variance of a standard normal variable that is known to exceed -z."""
    mean = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    return mean, np.clip(1 - mean * (mean + z), 1e-6, 1)


def _inverse(matrix: Array) -> Array:
    """Return the inverse of a positive definite matrix. It is found from the Cholesky factor, which halves the time."""
    lower = lapack.dtrtri(np.linalg.cholesky(matrix), lower=True)[0]
    return lower.T @ lower


def _product(first: Array, second: Array, third: Array) -> Array:
    """Return the product of three stacks of matrices, in the quicker order. The first two give a square."""
    return (first @ second) @ third if first.shape[1] < first.shape[2] else first @ (second @ third)


def _updated_variances(variances: Array, shapes: Array, precision: Array, weights: Array, covariance: Array) -> Array:
    """Return the prior variances after one damped step of MacKay's fixed-point iteration.

    `precision` is the current prior precision. `weights` holds the posterior means, with one row for each record (a
    single row for the shared weights). `covariance` is the sum of the posterior covariances of these rows.
    """
    gradient = weights @ precision
    observed = variances * np.tensordot(shapes, gradient.T @ gradient)
    expected = variances * np.tensordot(shapes, len(weights) * precision - precision @ covariance @ precision)
    return variances * (observed + DAMPING) / (np.maximum(expected, 0) + DAMPING)


class MixedModel:
    """The regression of one output (a transformed demand, or collapse), fitted to the analysed runs.

    `shared` and `own` are the basis functions, each with shape (runs, weights), and `priors` holds the priors of their
    weights. `rows` lists the runs of each record. `values` has one value for each run, with NaN where it is unknown.
    `side` is 0 where a value is exact, 1 where the true value is above it, and -1 where the true value is below it.
    `plain` selects the columns of `shared` on which the noise may depend.

    Four attributes have one entry for each run. `left_out` and `spread` are the leave-one-out mean and standard
    deviation: the prediction of the run from all other runs. `error` is the expected value of the run's standardised
    leave-one-out error. `information_share` is the share of that error's variance which the run reveals: 1 for an exact
    value, less for a bound, and 0 for an unknown value.
    """

    def __init__(
        self,
        shared: Array,
        own: Array,
        rows: Sequence[NDArray[np.intp]],
        priors: tuple[Prior, Prior],
        values: Array,
        side: Array,
        plain: slice,
    ) -> None:
        known = ~np.isnan(values)
        self._centre, self._unit = values[known].mean(), max(values[known].std(), 0.1) if values[known].any() else 1.0
        values = np.where(known, (values - self._centre) / self._unit, 0)
        self._filled = np.arange(max(map(len, rows))) < np.array([len(indices) for indices in rows])[:, None]
        self._order, self._plain = np.concatenate(rows), plain
        self._shared_basis, self._blocks, self._own_basis = shared, self._by_record(shared), self._by_record(own)
        self._noise = np.zeros(len(NOISE_KNOTS) + shared[:, plain].shape[1])

        bounded, variances = known & (side != 0), [prior.start for prior in priors]
        noise = np.full(len(values), NOISE)
        # At first, a bound is treated as an exact value with more noise.
        weight, target = known / (noise + 0.5 * bounded), values + 0.5 * side
        for iteration in range(ITERATIONS):
            precisions = [_inverse(np.tensordot(v, p.shapes, 1)) for v, p in zip(variances, priors, strict=True)]
            fitted, variance = self._solve(weight, target, *precisions)
            retained = np.maximum(1 - weight * variance, 1e-6)
            mean, latent_variance = target - (target - fitted) / retained, variance / retained
            if iteration < ITERATIONS - 1:
                variances = self._learn(variances, priors, precisions)
                self._learn_noise(mean, weight * (target - fitted) ** 2 / retained, noise * weight * retained)
            noise = self._noise_at(mean, shared)
            spread = np.sqrt(latent_variance + noise)
            shift, remaining = truncated_moments(side * (mean - values) / spread)
            information = np.maximum(1 - remaining, 1e-9)
            new, old = BOUND_STEP / (noise + spread**2 * remaining / information), (1 - BOUND_STEP) * weight
            target = np.where(
                bounded, (new * (mean + side * spread * shift / information) + old * target) / (new + old), target
            )
            weight = np.where(bounded, new + old, known / noise)
        self._link = self._gain @ self._blocks
        self.left_out, self.spread = self._centre + self._unit * mean, self._unit * spread
        self.error = known * np.where(bounded, side * shift, (values - mean) / spread)
        self.information_share = known * np.where(bounded, information, 1)

    def _by_record(self, rows: Array) -> Array:
        """Return the rows grouped by record, with shape (records, runs of a record, ...) and padded with zeros."""
        blocks = np.zeros((*self._filled.shape, *rows.shape[1:]))
        blocks[self._filled] = rows[self._order]
        return blocks

    def _noise_at(self, mean: Array, shared: Array) -> Array:
        """Return the noise variance of each run, in standardised units.

        Its logarithm is piecewise linear in the predicted value `mean`, and linear in the `plain` features.
        """
        line, plane = np.split(self._noise, [len(NOISE_KNOTS)])
        return NOISE * np.exp(np.clip(np.interp(mean, NOISE_KNOTS, line) + shared[..., self._plain] @ plane, -6, 4))

    def _learn_noise(self, mean: Array, squared_error: Array, share: Array) -> None:
        """Update the coefficients of the log noise variance by one step of Fisher scoring.

        `squared_error` is each run's squared standardised leave-one-out error. `share` is the share of its
        leave-one-out variance that is noise.
        """
        terms = np.hstack([hat_functions(mean, NOISE_KNOTS), self._shared_basis[:, self._plain]])
        steps = np.diff(np.eye(len(NOISE_KNOTS)), axis=0)
        prior = block_diag(
            steps.T @ steps / KNOT_STD**2 + 0.01, np.eye(terms.shape[1] - len(NOISE_KNOTS)) / SLOPE_STD**2
        )
        gradient = terms.T @ (share * (np.minimum(squared_error, OUTLIER**2) - 1)) / 2 - prior @ self._noise
        change = np.linalg.solve((terms.T * share) @ terms / 2 + prior, gradient)
        self._noise += change * NOISE_STEP / max(np.abs(terms @ change).max() / 1.5, 1)

    def _solve(self, weight: Array, target: Array, shared_prior: Array, own_prior: Array) -> tuple[Array, Array]:
        """Store the posterior of the weights, and return the posterior mean and variance at the runs.

        `weight` is the precision of each run's `target`, and the two priors are precision matrices. Each record's own
        weights are eliminated first, which leaves one system of equations for the shared weights.
        """
        own, weighted = self._own_basis, (self._own_basis * self._by_record(weight)[..., None]).mT
        self._own = np.linalg.inv(weighted @ own + own_prior)
        self._gain = gain = self._own @ weighted
        reduced, variance, own_fit = np.empty_like(self._shared_basis), np.empty_like(target), np.empty_like(target)
        reduced[self._order] = (self._blocks - _product(own, gain, self._blocks))[self._filled]
        information = (self._shared_basis.T * weight) @ reduced
        self._shared = _inverse((information + information.T) / 2 + shared_prior)
        self._shared_weights = self._shared @ (reduced.T @ (weight * target))
        self._own_weights = np.matvec(gain, self._by_record(target - self._shared_basis @ self._shared_weights))
        own_fit[self._order] = np.matvec(own, np.matvec(gain, self._by_record(target)))[self._filled]
        variance[self._order] = np.vecdot(own @ self._own, own)[self._filled]
        return reduced @ self._shared_weights + own_fit, variance + np.vecdot(reduced @ self._shared, reduced)

    def _learn(self, variances: list[Array], priors: tuple[Prior, Prior], precisions: list[Array]) -> list[Array]:
        """Return the updated prior variances of the shared weights and of the records' own weights."""
        gain, spread = self._gain, self._by_record(self._shared_basis @ self._shared)
        if gain.shape[2] < gain.shape[1]:  # Both ways give the same sum. The first is quicker with few runs.
            through_shared = gain @ (spread @ self._blocks.mT) @ gain.mT
        else:
            through_shared = (gain @ spread) @ (gain @ self._blocks).mT
        own: Array = (self._own + through_shared).sum(axis=0)
        return [
            _updated_variances(variances[0], priors[0].shapes, precisions[0], self._shared_weights[None], self._shared),
            _updated_variances(variances[1], priors[1].shapes, precisions[1], self._own_weights, own),
        ]

    def predict(self, shared: Array, own: Array) -> tuple[Array, Array]:
        """Return the mean and the standard deviation (noise included) of new runs, each with shape (records, runs).

        `shared` and `own` are their basis functions, with shape (records, runs, weights).
        """
        mean, variance = shared @ self._shared_weights + np.matvec(own, self._own_weights), np.empty(own.shape[:2])
        lower = np.asfortranarray(np.linalg.cholesky(self._shared))
        for record, link in enumerate(self._link):
            # BLAS is called directly, because a product with a triangular matrix costs half as much as a general one.
            reduced = blas.dgemm(-1.0, link.T, own[record].T, 1.0, shared[record].T)
            errors = blas.dtrmm(1.0, lower, reduced, lower=True, trans_a=True, overwrite_b=True).T
            variance[record] = np.vecdot(errors, errors) + np.vecdot(own[record] @ self._own[record], own[record])
        return self._centre + self._unit * mean, self._unit * np.sqrt(variance + self._noise_at(mean, shared))

    def errors(self, shared: Array, own: Array) -> Errors:
        """Return the errors that the uncertain weights cause in sums of predictions.

        `shared` and `own` are the same sums of the basis functions, with shape (..., records, sums, weights). In the
        result, `common` is also summed over the records, and `own` keeps the axis of the records.
        """
        common = (shared - own @ self._link).sum(axis=-3) @ np.linalg.cholesky(self._shared)
        return Errors(self._unit * common, self._unit * own @ np.linalg.cholesky(self._own))

    def prediction_errors(self, shared: Array, own: Array, record: NDArray[np.intp]) -> tuple[Errors, Array]:
        """Return the errors of the predictions of new runs, and the noise variance of each run.

        `shared` and `own` are their basis functions, with shape (runs, weights). `record` is each run's record index.
        """
        basis = shared.copy()
        for index in np.unique(record):
            basis[record == index] -= own[record == index] @ self._link[index]
        common, own_part = (
            basis @ np.linalg.cholesky(self._shared),
            np.vecmat(own, np.linalg.cholesky(self._own)[record]),
        )
        mean = shared @ self._shared_weights + np.vecdot(own, self._own_weights[record])
        return Errors(self._unit * common, self._unit * own_part), self._unit**2 * self._noise_at(mean, shared)
