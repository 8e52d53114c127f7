"""Random variables as engineers specify them, and their transformation to independent standard normal variables."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from spanrisk.errors import InputError

__all__ = ["Distribution", "RandomVector", "Variable"]

Array = NDArray[np.float64]
Family = Literal["normal", "lognormal", "gumbel", "uniform", "weibull", "exponential", "discrete", "constant"]

_SYNONYMS = {"gauss": "normal", "gaussian": "normal", "gumbelmax": "gumbel", "fixed": "constant"}


def _family(name: Any) -> Any:
    """Return the standard name of a distribution family, ignoring case and punctuation and accepting synonyms."""
    if not isinstance(name, str):
        return name
    plain = "".join(filter(str.isalnum, name.lower()))
    return _SYNONYMS.get(plain, plain)


class Distribution(BaseModel):
    """One random quantity. With `lower` or `upper`, `mean` and its spread describe the parent before truncation."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    distribution: Annotated[Family, BeforeValidator(_family)] = Field(description="Family; gumbel is for maxima.")
    mean: float | None = Field(default=None, description="Mean, before any truncation.")
    std: float | None = Field(default=None, gt=0, description="Standard deviation; give this or cov.")
    cov: float | None = Field(default=None, gt=0, description="Coefficient of variation; give this or std.")
    lower: float | None = Field(default=None, description="Lower end of a uniform variable, or of a truncation.")
    upper: float | None = Field(default=None, description="Upper end of a uniform variable, or of a truncation.")
    values: tuple[float, ...] | None = Field(default=None, description="Values of a discrete variable.")
    probabilities: tuple[float, ...] | None = Field(default=None, description="Their probabilities; equal if absent.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        allowed = {"discrete": {"values", "probabilities"}, "constant": {"mean"}}.get(
            self.distribution, {"mean", "std", "cov", "lower", "upper"}
        )
        for key in Distribution.model_fields:
            if key != "distribution" and key not in allowed and getattr(self, key) is not None:
                raise ValueError(f"a {self.distribution} variable takes {', '.join(sorted(allowed))}; remove {key}")
        if self.distribution == "discrete":
            self._check_discrete()
        elif self.distribution != "constant":
            self._check_continuous()
        elif self.mean is None:
            raise ValueError("a constant needs its value as mean")
        return self

    def _check_discrete(self) -> None:
        if not self.values or len(set(self.values)) < len(self.values):
            raise ValueError("a discrete variable needs a list of distinct values")
        if self.probabilities is None:
            return
        if len(self.probabilities) != len(self.values):
            raise ValueError(f"there are {len(self.values)} values and {len(self.probabilities)} probabilities")
        if min(self.probabilities) <= 0 or abs(sum(self.probabilities) - 1) > 1e-6:
            raise ValueError(f"probabilities must be positive and add up to 1, not {sum(self.probabilities):g}")

    def _check_continuous(self) -> None:
        family, spread = self.distribution, self.std or self.cov
        if self.std and self.cov:
            raise ValueError("give std or cov, not both")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(f"lower ({self.lower:g}) must be below upper ({self.upper:g})")
        if family == "uniform" and self.mean is None and spread is None:
            if self.lower is None or self.upper is None:
                raise ValueError("a uniform variable needs lower and upper, or mean with std or cov")
            return
        if self.mean is None or (spread is None and family != "exponential"):
            raise ValueError(f"a {family} variable needs mean, with std or cov")
        if self.cov and self.mean == 0:
            raise ValueError("cov means nothing when the mean is 0; give std")
        if self.mean <= 0 and (family in ("lognormal", "weibull") or spread is None):
            raise ValueError(f"a {family} variable needs a positive mean (of the variable, not of its logarithm)")
        if family == "weibull" and not 1e-4 <= self._moments[1] / self.mean <= 100:
            raise ValueError("a weibull variable needs a coefficient of variation between 0.0001 and 100")
        if (self.lower is not None or self.upper is not None) and not self._law().mass > 1e-100:
            raise ValueError("lower and upper leave no probability between them; check their unit")

    @property
    def _moments(self) -> tuple[float, float]:
        """Return the mean and the standard deviation before truncation."""
        if self.mean is None:
            assert self.lower is not None and self.upper is not None
            return (self.lower + self.upper) / 2, (self.upper - self.lower) / 12**0.5
        return self.mean, self.std or abs(self.mean) * (self.cov or 1.0)

    def _law(self) -> Any:
        from spanrisk import _laws  # This import is here so that only jobs that compute with a variable load SciPy.

        if self.is_continuous:
            return _laws.continuous(self.distribution, *self._moments, self.lower, self.upper)
        return _laws.Discrete(self.values or (self.mean or 0.0,), self.probabilities)

    @property
    def is_continuous(self) -> bool:
        """Return True if the variable has a probability density."""
        return self.distribution not in ("discrete", "constant")

    def truncated(self, lower: float | None, upper: float | None) -> Self:
        """Return a copy of this continuous variable that is truncated to these limits as well as to its own."""
        lows = [end for end in (self.lower, lower) if end is not None]
        highs = [end for end in (self.upper, upper) if end is not None]
        return self.model_validate(
            self.model_dump() | {"lower": max(lows, default=None), "upper": min(highs, default=None)}
        )

    def ppf(self, probability: ArrayLike) -> Array:
        """Return the quantiles at these probabilities of non-exceedance, in an array of the same shape.

        This turns uniform samples between 0 and 1 into samples of the variable.
        """
        below = np.asarray(probability, dtype=float)
        return self._law().quantile(below, 1 - below)

    def cdf(self, x: ArrayLike) -> Array:
        """Return the probability that the variable does not exceed x, in an array of the same shape as x."""
        return self._law().tails(np.asarray(x, dtype=float))[0]

    def pdf(self, x: ArrayLike) -> Array:
        """Return the probability density at x. Raises InputError unless the variable is continuous."""
        if not self.is_continuous:
            raise InputError(f"a {self.distribution} variable has no density")
        return self._law().density(np.asarray(x, dtype=float))

    def from_standard(self, u: ArrayLike) -> Array:
        """Return the values that have the same cumulative probabilities as the standard normal values u.

        The result is accurate far into both tails.
        """
        return self._law().from_standard(np.asarray(u, dtype=float))

    def to_standard(self, x: ArrayLike) -> Array:
        """Return the standard normal values that correspond to x. This is the inverse of `from_standard`."""
        return self._law().to_standard(np.asarray(x, dtype=float))

    def moments(self) -> tuple[float, float]:
        """Return the mean and the standard deviation of the variable as it is sampled, after any truncation."""
        return self._law().moments()


class Variable(Distribution):
    """A distribution with a name."""

    name: str = Field(min_length=1, description="Name, as it is used in the limit state.")


class RandomVector:
    """Random variables joined by a Gaussian copula that gives them the stated Pearson correlations (the Nataf model).

    An array of points has one row for each point and one column for each variable, in the order of `variables`.

    Args:
        variables: The variables, each with a different name.
        correlation: The matrix of Pearson correlations, of shape (variables, variables). None means independence.

    Raises:
        InputError: If there is no variable, a name is repeated, or the variables cannot have these correlations.
    """

    def __init__(self, variables: Sequence[Variable], correlation: ArrayLike | None = None) -> None:
        self.variables = tuple(variables)
        self.names = tuple(variable.name for variable in self.variables)
        if not self.names:
            raise InputError("give at least one variable")
        if repeated := sorted({name for name in self.names if self.names.count(name) > 1}):
            raise InputError(f"more than one variable is named {repeated[0]!r}; rename one")
        self._laws = [variable._law() for variable in self.variables]
        self._factor = None if correlation is None else self._copula_factor(np.asarray(correlation, dtype=float))

    def __len__(self) -> int:
        return len(self.variables)

    def _copula_factor(self, correlation: Array) -> Array:
        from spanrisk._laws import copula_correlation

        size = len(self)
        if correlation.shape != (size, size):
            raise InputError(f"the correlation matrix must have {size} rows and {size} columns, one for each variable")
        if not (np.allclose(correlation, correlation.T) and np.allclose(np.diag(correlation), 1)):
            raise InputError("the correlation matrix must be symmetric, with 1 on its diagonal")
        normal = np.eye(size)
        for i, j in zip(*np.nonzero(np.triu(correlation, 1)), strict=True):
            pair = f"{self.names[i]} and {self.names[j]}"
            if not (self.variables[i].is_continuous and self.variables[j].is_continuous):
                raise InputError(f"{pair} cannot be correlated: both must be continuous")
            try:
                normal[i, j] = normal[j, i] = copula_correlation(self._laws[i], self._laws[j], correlation[i, j])
            except ValueError as error:
                raise InputError(f"the correlation of {pair} {error}") from None
        try:
            return np.linalg.cholesky(normal).astype(float)
        except np.linalg.LinAlgError:
            raise InputError("the correlations contradict each other (not positive definite); weaken some") from None

    @property
    def copula_factor(self) -> Array:
        """Return the lower Cholesky factor of the correlation matrix of the variables' normal scores."""
        return np.eye(len(self)) if self._factor is None else self._factor

    def from_standard(self, u: ArrayLike) -> Array:
        """Transform independent standard normal points, of shape (..., variables), to values of the variables."""
        z = np.asarray(u, dtype=float)
        if self._factor is not None:
            z = z @ self._factor.T
        return np.moveaxis(np.stack([law.from_standard(z[..., i]) for i, law in enumerate(self._laws)]), 0, -1)

    def to_standard(self, x: ArrayLike) -> Array:
        """Transform values of the variables, of shape (..., variables), to independent standard normal points."""
        points = np.asarray(x, dtype=float)
        z = np.stack([law.to_standard(points[..., i]) for i, law in enumerate(self._laws)], axis=-1)
        return z if self._factor is None else z @ np.linalg.inv(self._factor).T

    def ppf(self, unit: ArrayLike) -> Array:
        """Transform independent samples of the unit cube, such as a Latin hypercube, to values of the variables."""
        from scipy.special import ndtri

        return self.from_standard(ndtri(np.asarray(unit, dtype=float)))

    def sample(self, size: int, *, seed: int) -> Array:
        """Return independent random points, in an array of shape (size, variables)."""
        return self.from_standard(np.random.default_rng(seed).standard_normal((size, len(self))))
