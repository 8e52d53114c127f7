"""The probability distributions that `variables` uses.

Every distribution works with both tail probabilities, so that neither tail is lost to rounding at 1 - 1e-16. The closed
forms are written out because importing `scipy.stats` takes longer than solving most reliability problems.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

Array = NDArray[np.float64]
_TINY = 1e-300


def _bisect(increasing: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Return the point between `low` and `high` at which an increasing function equals `target`."""
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if increasing(middle) < target else (low, middle)
    return (low + high) / 2


def _log(probability: Array, complement: Array) -> Array:
    """Return the logarithm of a probability, computed from it or from its complement, whichever is more accurate."""
    small = np.log(np.maximum(probability, _TINY))
    return np.where(probability < 0.5, small, np.log1p(-np.clip(complement, _TINY, 0.75)))


class Law:
    """A probability distribution, defined by the probabilities below and above each value."""

    mass = 1.0  # The probability that remains after truncation.

    def tails(self, x: Array) -> tuple[Array, Array]:
        raise NotImplementedError

    def quantile(self, below: Array, above: Array) -> Array:
        raise NotImplementedError

    def density(self, x: Array) -> Array:
        raise NotImplementedError

    def from_standard(self, u: Array) -> Array:
        tail = ndtr(-np.abs(u))
        return self.quantile(np.where(u < 0, tail, 1 - tail), np.where(u < 0, 1 - tail, tail))

    def to_standard(self, x: Array) -> Array:
        return _normal_score(*self.tails(x))

    def moments(self) -> tuple[float, float]:
        u, weights = _normal_quadrature()
        x = self.from_standard(u)
        mean = float(weights @ x)
        return mean, math.sqrt(weights @ (x - mean) ** 2)


def _normal_score(below: Array, above: Array) -> Array:
    """Return the standard normal value that has these lower and upper tail probabilities."""
    return np.where(below < above, 1.0, -1.0) * ndtri(np.maximum(np.minimum(below, above), _TINY))


@lru_cache
def _normal_quadrature() -> tuple[Array, Array]:
    """Return the Gauss-Hermite points and weights for an expectation over a standard normal variable."""
    u, weights = np.polynomial.hermite_e.hermegauss(64)
    return u, weights / weights.sum()


@dataclass
class _Normal(Law):
    location: float
    scale: float
    logarithmic: bool = False

    def from_standard(self, u: Array) -> Array:
        x = self.location + self.scale * u
        return np.exp(x) if self.logarithmic else x

    def to_standard(self, x: Array) -> Array:
        return ((np.log(np.maximum(x, _TINY)) if self.logarithmic else x) - self.location) / self.scale

    def tails(self, x: Array) -> tuple[Array, Array]:
        u = self.to_standard(x)
        return ndtr(u), ndtr(-u)

    def quantile(self, below: Array, above: Array) -> Array:
        return self.from_standard(_normal_score(below, above))

    def density(self, x: Array) -> Array:
        density = np.exp(-(self.to_standard(x) ** 2) / 2) / (self.scale * math.sqrt(2 * math.pi))
        return density / np.maximum(x, _TINY) if self.logarithmic else density


@dataclass
class _Gumbel(Law):
    mode: float
    scale: float

    def _rate(self, x: Array) -> Array:
        return np.exp(np.minimum((self.mode - x) / self.scale, 700))

    def tails(self, x: Array) -> tuple[Array, Array]:
        return np.exp(-self._rate(x)), -np.expm1(-self._rate(x))

    def quantile(self, below: Array, above: Array) -> Array:
        return self.mode - self.scale * np.log(-_log(below, above))

    def density(self, x: Array) -> Array:
        return self._rate(x) * np.exp(-self._rate(x)) / self.scale


@dataclass
class _Weibull(Law):
    shape: float
    scale: float
    origin: float = 0.0

    def _hazard(self, x: Array) -> Array:
        return np.exp(np.minimum(self.shape * np.log(np.maximum((x - self.origin) / self.scale, _TINY)), 600))

    def tails(self, x: Array) -> tuple[Array, Array]:
        hazard = np.where(x > self.origin, self._hazard(x), 0.0)
        return -np.expm1(-hazard), np.exp(-hazard)

    def quantile(self, below: Array, above: Array) -> Array:
        return self.origin + self.scale * (-_log(above, below)) ** (1 / self.shape)

    def density(self, x: Array) -> Array:
        hazard = self._hazard(x)
        return (x > self.origin) * hazard * np.exp(-hazard) * self.shape / np.maximum(x - self.origin, _TINY)


@dataclass
class _Uniform(Law):
    lower: float
    upper: float

    def tails(self, x: Array) -> tuple[Array, Array]:
        width = self.upper - self.lower
        return np.clip((x - self.lower) / width, 0, 1), np.clip((self.upper - x) / width, 0, 1)

    def quantile(self, below: Array, above: Array) -> Array:
        width = self.upper - self.lower
        return np.where(below < above, self.lower + width * below, self.upper - width * above)

    def density(self, x: Array) -> Array:
        return ((x >= self.lower) & (x <= self.upper)) / (self.upper - self.lower)


class _Truncated(Law):
    def __init__(self, parent: Law, lower: float, upper: float) -> None:
        self.parent, self.lower, self.upper = parent, lower, upper
        self._cut_below = float(parent.tails(np.asarray(lower))[0])
        self._cut_above = float(parent.tails(np.asarray(upper))[1])
        self.mass = float(self._between(np.asarray(lower), np.asarray(upper)))

    def _between(self, start: Array, end: Array) -> Array:
        (below_start, above_start), (below_end, above_end) = self.parent.tails(start), self.parent.tails(end)
        return np.where(below_start < 0.5, below_end - below_start, above_start - above_end)

    def tails(self, x: Array) -> tuple[Array, Array]:
        x = np.clip(x, self.lower, self.upper)
        below, above = self._between(np.asarray(self.lower), x), self._between(x, np.asarray(self.upper))
        return below / self.mass, above / self.mass

    def quantile(self, below: Array, above: Array) -> Array:
        x = self.parent.quantile(self._cut_below + self.mass * below, self._cut_above + self.mass * above)
        return np.clip(x, self.lower, self.upper)

    def density(self, x: Array) -> Array:
        return ((x >= self.lower) & (x <= self.upper)) * self.parent.density(x) / self.mass


class Discrete(Law):
    """A distribution over a finite set of values."""

    def __init__(self, values: Sequence[float], probabilities: Sequence[float] | None) -> None:
        order = np.argsort(values)
        weights = np.ones(len(values)) if probabilities is None else np.asarray(probabilities)[order]
        self.values, self.weights = np.asarray(values, dtype=float)[order], weights / weights.sum()
        self._cumulative = np.concatenate([[0.0], np.cumsum(self.weights)[:-1], [1.0]])

    def tails(self, x: Array) -> tuple[Array, Array]:
        below = self._cumulative[np.searchsorted(self.values, x, side="right")]
        return below, 1 - below

    def quantile(self, below: Array, above: Array) -> Array:
        return self.values[np.searchsorted(self._cumulative[1:-1], below)]

    def to_standard(self, x: Array) -> Array:
        """Return the standard normal value at the middle of the step that the distribution function has at x."""
        below = (self._cumulative[np.searchsorted(self.values, x)] + self.tails(x)[0]) / 2
        return _normal_score(below, 1 - below)

    def moments(self) -> tuple[float, float]:
        mean = float(self.weights @ self.values)
        return mean, math.sqrt(self.weights @ (self.values - mean) ** 2)


@lru_cache(maxsize=1024)
def continuous(family: str, mean: float, std: float, lower: float | None, upper: float | None) -> Law:
    """Return the distribution of a family with this mean and standard deviation, then truncated to any limits given."""
    law: Law
    if family == "normal":
        law = _Normal(mean, std)
    elif family == "lognormal":
        variance = 2 * math.log(math.hypot(1, std / mean)) if std > mean else math.log1p((std / mean) ** 2)
        law = _Normal(math.log(mean) - variance / 2, math.sqrt(variance), logarithmic=True)
    elif family == "gumbel":
        scale = std * math.sqrt(6) / math.pi
        law = _Gumbel(mean - np.euler_gamma * scale, scale)
    elif family == "uniform":
        law = _Uniform(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std)
    elif family == "exponential":
        law = _Weibull(1.0, std, mean - std)
    else:
        spread = math.log1p((std / mean) ** 2)
        inverse = _bisect(lambda t: math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t), spread, 0, 20)
        law = _Weibull(1 / inverse, mean / math.gamma(1 + inverse))
    if lower is None and upper is None:
        return law
    return _Truncated(law, -math.inf if lower is None else lower, math.inf if upper is None else upper)


def copula_correlation(first: Law, second: Law, pearson: float) -> float:
    """Return the correlation of the normal scores that gives two distributions this Pearson correlation.

    The integrals use Gauss-Hermite quadrature. Raises ValueError if the distributions cannot have this correlation.
    """
    if all(isinstance(law, _Normal) and not law.logarithmic for law in (first, second)) and abs(pearson) < 1:
        return pearson
    # By Mehler's formula, the Pearson correlation is a power series in the correlation of the copula.
    u, weights = _normal_quadrature()
    hermite = np.polynomial.hermite_e.hermevander(u, 30) / np.sqrt([float(math.factorial(k)) for k in range(31)])
    a, b = (((weights * law.from_standard(u)) @ hermite)[1:] for law in (first, second))
    series = np.polynomial.Polynomial([0, *(a * b / np.linalg.norm(a) / np.linalg.norm(b))])
    least, most = max(series(-1.0), -1), min(series(1.0), 1)
    if not least < pearson < most:
        raise ValueError(f"must lie strictly between {least:.3f} and {most:.3f} for their distributions")
    return _bisect(lambda rho: float(series(rho)), pearson, -1, 1)
