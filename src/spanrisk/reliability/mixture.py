"""Gaussian mixtures in standard normal space, fitted to failing points for use as importance densities."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from spanrisk.reliability.problem import Array

__all__ = ["Mixture"]

# With a variance of 0.5 or less, the importance weights of an unbounded failure domain have infinite variance.
_LEAST_VARIANCE = 0.65


@dataclass(frozen=True, eq=False)
class Mixture:
    """A mixture of Gaussian components with diagonal covariance matrices.

    `means` and `variances` have shape (components, variables). `shares` holds the weights of the components.
    """

    means: Array
    variances: Array
    shares: Array

    @classmethod
    def at(cls, centres: Array) -> Self:
        """Return a mixture of equally weighted components with unit variance, one centred on each point."""
        return cls(centres, np.ones_like(centres), np.ones(len(centres)) / len(centres))

    @classmethod
    def join(cls, parts: Sequence["Mixture"], shares: Sequence[float] | None = None) -> Self:
        """Return one mixture that combines several. They have equal weights unless `shares` gives others."""
        weights = np.concatenate([p.shares * s for p, s in zip(parts, shares or [1.0] * len(parts), strict=True)])
        means, variances = np.vstack([p.means for p in parts]), np.vstack([p.variances for p in parts])
        return cls(means, variances, weights / weights.sum())

    @classmethod
    def fit(cls, points: Array, clusters: int, independent: float, rng: np.random.Generator) -> Self:
        """Return a mixture with one component for each k-means cluster of the points.

        `independent` is the effective sample size of the points.
        """
        labels = _k_means(points, clusters, rng)
        groups = [points[labels == label] for label in np.unique(labels)]
        counts = np.array([len(group) for group in groups])
        noise = 1 / np.sqrt(counts * independent / len(points))[:, None]
        means = _shrink_to_median(np.array([group.mean(axis=0) for group in groups]), noise)
        variances = _shrink_to_median(np.array([group.var(axis=0) for group in groups]), np.sqrt(2) * noise)
        # A small cluster estimates its variance poorly, so the estimate is shrunk toward 1.
        variances = 1 + (variances - 1) / (1 + 10 * noise**2)
        return cls(means, np.maximum(variances, _LEAST_VARIANCE), counts / counts.sum())

    def sample(self, size: int, rng: np.random.Generator) -> Array:
        """Return independent random points, in an array of shape (size, variables)."""
        component = rng.choice(len(self.shares), size, p=self.shares)
        noise = rng.standard_normal((size, self.means.shape[1]))
        return self.means[component] + np.sqrt(self.variances)[component] * noise

    def _density_ratios(self, u: Array) -> tuple[Array, Array]:
        """Return each component's density divided by the standard normal density, at each point.

        To avoid overflow, each row is divided by its largest value. The second result is the logarithm of that value.
        """
        precision = 1 / self.variances
        constant = (self.means**2 * precision + np.log(self.variances)).sum(axis=1)
        logs = u @ (self.means * precision).T + (u**2 @ (1 - precision).T - constant) / 2
        scale = logs.max(axis=1)
        return np.exp(np.maximum(logs - scale[:, None], -200)), scale

    def weights(self, u: Array) -> Array:
        """Return the importance weight of each point: the standard normal density divided by the mixture's density."""
        ratios, scale = self._density_ratios(u)
        return np.exp(-scale) / (ratios @ self.shares)

    def reweighted(self, points: Array) -> Self:
        """Return the mixture with the component weights that maximise the likelihood of these points.

        The weights are found by expectation-maximisation. Components with a negligible weight are dropped.
        """
        ratios, shares = self._density_ratios(points)[0], self.shares
        for _ in range(20):
            shares = shares * (ratios.T @ (1 / (ratios @ shares))) / len(points)
        kept = shares > 1e-4
        return type(self)(self.means[kept], self.variances[kept], shares[kept] / shares[kept].sum())


def _shrink_to_median(values: Array, noise: Array) -> Array:
    """Replace each coordinate by the median of its row, if it differs from that median only by sampling noise.

    In many dimensions, the noise of all coordinates would otherwise add up and make the importance weights useless.
    """
    if values.shape[1] < 10:
        return values
    median = np.median(values, axis=1, keepdims=True)
    return np.where(np.abs(values - median) < np.minimum(3 * noise, 2.0), median, values)


def _k_means(points: Array, clusters: int, rng: np.random.Generator) -> np.ndarray:
    """Return the cluster label of each point, by k-means with k-means++ seeds.

    scikit-learn is not used because importing it would take longer than the whole analysis.
    """
    centres = points[[rng.integers(len(points))]]
    distance = ((points - centres[0]) ** 2).sum(axis=1)
    while len(centres) < clusters and distance.sum() > 0:
        centres = np.vstack([centres, points[rng.choice(len(points), p=distance / distance.sum())]])
        distance = np.minimum(distance, ((points - centres[-1]) ** 2).sum(axis=1))
    for _ in range(6):
        labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
        centres = np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])
    return labels
