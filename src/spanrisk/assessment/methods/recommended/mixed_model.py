"""Bayesian regression with weights that all records share, and weights of each record's own.

It is a Gaussian process written in its weights, so that its cost grows with the runs and not with their cube. Prior
variances and noise are learnt by MacKay's fixed point, and values known only as bounds enter by expectation propagation
(Rasmussen and Williams 2006, sections 2.1 and 3.6).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag
from scipy.special import log_ndtr

Array = NDArray[np.float64]
ITERATIONS = 8
DAMPING = 1.0  # degrees of freedom with which a variance holds on to its last value
NOISE = 0.02  # its first guess, over the variance of the values
NOISE_KNOTS = np.linspace(-1.7, 1.7, 5)
BEND, LEAN = 1.0, 0.1  # prior standard deviations of the log noise: from knot to knot, and of its slope in a feature
OUTLIER = 4.0  # standard deviations, past which an error raises the noise no further
NOISE_STEP, BOUND_STEP = 1.3, 0.7  # of a full step, in each iteration


@dataclass(frozen=True)
class Prior:
    """The covariance of some weights: a sum of `shapes`, each times a variance that begins at `start`."""

    shapes: Array
    start: Array


class Errors(NamedTuple):
    """As multiples of independent standard normal numbers: those that all records share, and a record's own."""

    common: Array
    own: Array


def hats(x: Array, knots: Array) -> Array:
    """The weights of linear interpolation between `knots`, a column for each."""
    return np.column_stack([np.interp(x, knots, row) for row in np.eye(len(knots))])


def truncated(z: Array) -> tuple[Array, Array]:
    """Mean and variance of a standard normal number that is known to exceed -z."""
    mean = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    return mean, np.clip(1 - mean * (mean + z), 1e-6, 1)


def _updated(variances: Array, shapes: Array, precision: Array, weights: Array, covariance: Array) -> Array:
    """`weights` has a row for each record, and `covariance` is the sum of theirs."""
    pull = weights @ precision
    found = variances * np.tensordot(shapes, pull.T @ pull)
    expected = variances * np.tensordot(shapes, len(weights) * precision - precision @ covariance @ precision)
    return variances * (found + DAMPING) / (np.maximum(expected, 0) + DAMPING)


class MixedModel:
    """`side` is 0 where a value is exact, 1 where the truth is above it and -1 where below. NaN is an unknown value.
    `rows` lists the runs of each record, and `plain` the columns of `shared` on which the noise may depend.

    `left_out` and `spread` are each run's mean and standard deviation as predicted from the other runs. `error` is the
    expected value of its standardised error, and `told` the share of that error's variance which the run reveals.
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
        self._filled = np.arange(max(map(len, rows))) < np.array([len(some) for some in rows])[:, None]
        self._order, self._plain = np.concatenate(rows), plain
        self._shared_basis, self._blocks, self._own_basis = shared, self._by_record(shared), self._by_record(own)
        self._noise = np.zeros(len(NOISE_KNOTS) + shared[:, plain].shape[1])

        bounded, variances = known & (side != 0), [prior.start for prior in priors]
        noise = np.full(len(values), NOISE)
        weight, target = known / (noise + 0.5 * bounded), values + 0.5 * side  # a bound acts as a noisier value
        for iteration in range(ITERATIONS):
            precisions: list[Any] = [
                np.linalg.inv(np.tensordot(v, p.shapes, 1)) for v, p in zip(variances, priors, strict=True)
            ]
            fitted, variance = self._solve(weight, target, *precisions)
            kept = np.maximum(1 - weight * variance, 1e-6)
            mean, latent = target - (target - fitted) / kept, variance / kept
            if iteration < ITERATIONS - 1:
                variances = self._learn(variances, priors, precisions)
                self._learn_noise(mean, weight * (target - fitted) ** 2 / kept, noise * weight * kept)
            noise = self._noise_at(mean, shared)
            spread = np.sqrt(latent + noise)
            shift, left = truncated(side * (mean - values) / spread)
            told = np.maximum(1 - left, 1e-9)
            new, old = BOUND_STEP / (noise + spread**2 * left / told), (1 - BOUND_STEP) * weight
            target = np.where(
                bounded, (new * (mean + side * spread * shift / told) + old * target) / (new + old), target
            )
            weight = np.where(bounded, new + old, known / noise)
        self.left_out, self.spread = self._centre + self._unit * mean, self._unit * spread
        self.error = known * np.where(bounded, side * shift, (values - mean) / spread)
        self.told = known * np.where(bounded, told, 1)

    def _by_record(self, rows: Array) -> Array:
        blocks = np.zeros((*self._filled.shape, *rows.shape[1:]))
        blocks[self._filled] = rows[self._order]
        return blocks

    def _noise_at(self, mean: Array, shared: Array) -> Array:
        """Its logarithm is a broken line in the predicted value, and a plane in the plain features."""
        line, plane = np.split(self._noise, [len(NOISE_KNOTS)])
        return NOISE * np.exp(np.clip(np.interp(mean, NOISE_KNOTS, line) + shared[..., self._plain] @ plane, -6, 4))

    def _learn_noise(self, mean: Array, squared_error: Array, share: Array) -> None:
        """A step of Fisher's scoring. `share` is that of the noise in each run's left-out variance."""
        terms = np.hstack([hats(mean, NOISE_KNOTS), self._shared_basis[:, self._plain]])
        steps = np.diff(np.eye(len(NOISE_KNOTS)), axis=0)
        prior = block_diag(steps.T @ steps / BEND**2 + 0.01, np.eye(terms.shape[1] - len(NOISE_KNOTS)) / LEAN**2)
        gradient = terms.T @ (share * (np.minimum(squared_error, OUTLIER**2) - 1)) / 2 - prior @ self._noise
        change = np.linalg.solve((terms.T * share) @ terms / 2 + prior, gradient)
        self._noise += change * NOISE_STEP / max(np.abs(terms @ change).max() / 1.5, 1)

    def _solve(self, weight: Array, target: Array, shared_prior: Array, own_prior: Array) -> tuple[Array, Array]:
        """The posterior, each record's weights being eliminated first; and its mean and variance at the runs."""
        own, weighted = self._own_basis, (self._own_basis * self._by_record(weight)[..., None]).mT
        self._own = np.linalg.inv(weighted @ own + own_prior)
        gain = self._own @ weighted
        self._link = gain @ self._blocks
        rest, variance, own_fit = np.empty_like(self._shared_basis), np.empty_like(target), np.empty_like(target)
        rest[self._order] = (self._blocks - own @ self._link)[self._filled]
        information = (self._shared_basis.T * weight) @ rest
        self._shared: Any = np.linalg.inv((information + information.T) / 2 + shared_prior)
        self._shared_weights = self._shared @ (rest.T @ (weight * target))
        alone = (gain @ self._by_record(target)[..., None])[..., 0]
        self._own_weights = alone - self._link @ self._shared_weights
        own_fit[self._order] = np.vecdot(own, alone[:, None])[self._filled]
        variance[self._order] = np.vecdot(own @ self._own, own)[self._filled]
        return rest @ self._shared_weights + own_fit, variance + np.vecdot(rest @ self._shared, rest)

    def _learn(self, variances: list[Array], priors: tuple[Prior, Prior], precisions: list[Array]) -> list[Array]:
        own: Array = (self._own + self._link @ self._shared @ self._link.mT).sum(axis=0)
        return [
            _updated(variances[0], priors[0].shapes, precisions[0], self._shared_weights[None], self._shared),
            _updated(variances[1], priors[1].shapes, precisions[1], self._own_weights, own),
        ]

    def predict(self, shared: Array, own: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation of new runs. The bases are by record, run and weight."""
        mean, variance = shared @ self._shared_weights + np.matvec(own, self._own_weights), np.empty(own.shape[:2])
        for record, link in enumerate(self._link):
            rest = shared[record] - own[record] @ link
            variance[record] = np.vecdot(rest @ self._shared, rest) + np.vecdot(
                own[record] @ self._own[record], own[record]
            )
        return self._centre + self._unit * mean, self._unit * np.sqrt(variance + self._noise_at(mean, shared))

    def errors(self, shared: Array, own: Array) -> Errors:
        """Of sums of predictions, given as the sums of their bases. The last axes are record, sum and weight."""
        common = (shared - own @ self._link).sum(axis=-3) @ np.linalg.cholesky(self._shared)
        return Errors(self._unit * common, self._unit * own @ np.linalg.cholesky(self._own))

    def unknowns(self, shared: Array, own: Array, record: NDArray[np.intp]) -> tuple[Errors, Array]:
        """Of new runs, a row each: the errors of their predictions, and the variances of their noise."""
        rest = shared.copy()
        for index in np.unique(record):
            rest[record == index] -= own[record == index] @ self._link[index]
        common, alone = rest @ np.linalg.cholesky(self._shared), np.vecmat(own, np.linalg.cholesky(self._own)[record])
        mean = shared @ self._shared_weights + np.vecdot(own, self._own_weights[record])
        return Errors(self._unit * common, self._unit * alone), self._unit**2 * self._noise_at(mean, shared)
