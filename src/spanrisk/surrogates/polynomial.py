"""Linear and quadratic response surfaces, fitted by least squares, and tests of how well they fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.designs import Coding
from spanrisk.errors import InputError
from spanrisk.surrogates.region import DesignRegion
from spanrisk.surrogates.runs import checked_runs

__all__ = ["CurvatureTest", "LackOfFit", "Surface", "curvature_test", "fit_surface"]

Array = NDArray[np.float64]
Order = Literal[1, 2]
_ROUNDING = 1e-10  # Scatter below this fraction of the response is treated as round-off.


def _monomials(factors: int, order: Order) -> list[tuple[int, ...]]:
    """Return the indices of the factors in each term: the constant, linear terms, squares, then cross products."""
    terms: list[tuple[int, ...]] = [(), *((i,) for i in range(factors))]
    if order == 2:
        terms += [*((i, i) for i in range(factors)), *combinations(range(factors), 2)]
    return terms


def _basis(coded: Array, order: Order) -> Array:
    return np.stack([coded[..., list(term)].prod(axis=-1) for term in _monomials(coded.shape[-1], order)], axis=-1)


def _f_test(square: float, freedom: int, error_square: float, error_freedom: int) -> tuple[float, float]:
    """Return the F ratio and the p-value of a sum of squares against the error sum of squares."""
    from scipy.special import fdtrc

    ratio = (square / freedom) / (error_square / error_freedom)
    return ratio, float(fdtrc(freedom, error_freedom, ratio))


@dataclass(frozen=True)
class LackOfFit:
    """The residual sum of squares, split into the lack of fit and the pure error of repeated runs.

    The F test needs repeated runs whose responses differ. A deterministic model has none, so `f_ratio` and `p_value`
    are then None.
    """

    sum_of_squares: float
    degrees_of_freedom: int
    pure_error_sum_of_squares: float
    pure_error_degrees_of_freedom: int
    f_ratio: float | None
    p_value: float | None


@dataclass(frozen=True, eq=False)
class Surface:
    """A fitted polynomial response surface.

    `coefficients` are for coded units, in the order of `terms`. `points` holds the fitted runs in natural units, with
    shape (runs, factors), and `responses` has shape (runs,).
    """

    names: tuple[str, ...]
    order: Order
    coding: Coding
    coefficients: Array
    points: Array
    responses: Array

    def predict(self, points: ArrayLike) -> Array:
        """Return the predicted response at points of shape (..., factors), in natural units."""
        coded = self.coding.to_coded(points)
        constant, slope, curvature = self._quadratic_form()
        return constant + ((slope + coded @ curvature) * coded).sum(axis=-1)

    def _quadratic_form(self) -> tuple[float, Array, Array]:
        """Return c, b and the symmetric matrix A of the form c + b.z + z.A.z, where z is in coded units."""
        size = len(self.names)
        upper = np.zeros((size, size))
        for term, coefficient in zip(_monomials(size, self.order), self.coefficients, strict=True):
            if len(term) == 2:
                upper[term] = coefficient
        return float(self.coefficients[0]), self.coefficients[1 : size + 1], (upper + upper.T) / 2

    @property
    def terms(self) -> tuple[str, ...]:
        """Return the names of the terms, such as 1, a, b, a^2, b^2, a*b."""
        return tuple(
            f"{self.names[term[0]]}^2" if len(set(term)) < len(term) else "*".join(self.names[i] for i in term) or "1"
            for term in _monomials(len(self.names), self.order)
        )

    @property
    def natural_coefficients(self) -> Array:
        """Return the coefficients of the same polynomial for natural units, in the order of `terms`."""
        _, slope, curvature = self._quadratic_form()
        step, size = self.coding.step, len(self.names)
        curvature = curvature / np.outer(step, step)
        linear = slope / step - 2 * curvature @ self.coding.centre
        second = [curvature[term] * len(set(term)) for term in _monomials(size, self.order)[size + 1 :]]
        return np.array([self.predict(np.zeros(size)), *linear, *second])

    @property
    def region(self) -> DesignRegion:
        """Return the design region, inside which the surface interpolates."""
        return DesignRegion.around(self.points, self.names, self.coding)

    @property
    def residuals(self) -> Array:
        """Return the response minus the prediction at each run."""
        return self.responses - self.predict(self.points)

    @property
    def rmse(self) -> float:
        """Return the root mean square of the residuals."""
        return math.sqrt(np.mean(self.residuals**2))

    @property
    def r_squared(self) -> float | None:
        """Return the fraction of the variance that the surface explains, or None if the response does not vary."""
        return None if self._is_rounding(self.responses.std()) else 1 - self.rmse**2 / float(self.responses.var())

    def _is_rounding(self, scatter: float) -> bool:
        return bool(scatter <= _ROUNDING * np.abs(self.responses).max())

    def standard_errors(self) -> Array | None:
        """Return the standard errors of the coded coefficients, or None if no degree of freedom is left for them."""
        freedom = len(self.responses) - len(self.coefficients)
        if freedom == 0:
            return None
        inverse = np.linalg.pinv(_basis(self.coding.to_coded(self.points), self.order))
        return np.sqrt((inverse**2).sum(axis=1) * (self.residuals**2).sum() / freedom)

    def _repeats(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the index of each run's distinct point, and the number of runs at each distinct point."""
        coded = self.coding.to_coded(self.points).round(9) + 0.0
        _, group, counts = np.unique(coded, axis=0, return_inverse=True, return_counts=True)
        return group.ravel(), counts

    def lack_of_fit(self) -> LackOfFit:
        """Return the analysis of variance of the residuals."""
        group, counts = self._repeats()
        means = (np.bincount(group, self.residuals) / counts)[group]
        lack, pure = float((means**2).sum()), float(((self.residuals - means) ** 2).sum())
        freedom, pure_freedom = len(counts) - len(self.coefficients), len(group) - len(counts)
        testable = freedom > 0 and pure_freedom > 0 and not self._is_rounding(math.sqrt(pure))
        ratio, p_value = _f_test(lack, freedom, pure, pure_freedom) if testable else (None, None)
        return LackOfFit(lack, freedom, pure, pure_freedom, ratio, p_value)

    def cross_validation_rmse(self) -> float | None:
        """Return the root mean square error of leave-one-out cross-validation.

        Each distinct point is left out in turn, together with its repeats. A point is skipped if the surface cannot be
        fitted without it. The result is None if every point is skipped.
        """
        group, counts = self._repeats()
        orthonormal = np.linalg.qr(_basis(self.coding.to_coded(self.points), self.order))[0]
        spare = 1 - np.bincount(group, (orthonormal**2).sum(axis=1))
        errors = (np.bincount(group, self.residuals) / counts)[spare > 1e-8] / spare[spare > 1e-8]
        return math.sqrt(np.mean(errors**2)) if errors.size else None


def fit_surface(
    points: ArrayLike,
    responses: ArrayLike,
    *,
    names: Sequence[str] | None = None,
    coding: Coding | None = None,
    order: Order = 2,
) -> Surface:
    """Fit a linear or a full quadratic response surface by least squares.

    Args:
        points: The runs in natural units, of shape (runs, factors).
        responses: The response of each run, of shape (runs,).
        names: The names of the factors. The default is x1, x2, and so on.
        coding: The conversion to coded units. By default, each factor's smallest value is -1 and its largest is +1.
        order: 1 for a plane, or 2 for a full quadratic.

    Raises:
        InputError: If a value is not finite, or the runs cannot determine every term.
    """
    x, y, labels = checked_runs(points, responses, names)
    coding = coding or Coding.from_range(x.min(axis=0), x.max(axis=0))
    basis = _basis(coding.to_coded(x), order)
    coefficients, _, rank, _ = np.linalg.lstsq(basis, y, rcond=1e-10)
    if rank < basis.shape[1]:
        raise InputError(f"these {len(y)} runs determine only {rank} of the surface's {basis.shape[1]} terms; add runs")
    return Surface(labels, order, coding, coefficients.astype(float), x, y)


@dataclass(frozen=True)
class CurvatureTest:
    """The result of a curvature test. If `curved` is True, a sequential design needs its axial runs.

    `p_value` is None if the centre runs have no scatter.
    """

    difference: float  # The mean of the corner runs minus the mean of the centre runs.
    # The difference divided by the mean absolute response of the centre runs, or of the corner runs if that is zero.
    relative_difference: float
    p_value: float | None
    curved: bool


def curvature_test(
    centre: ArrayLike, corners: ArrayLike, *, significance: float = 0.05, tolerance: float = 0.01
) -> CurvatureTest:
    """Test for curvature by comparing the mean response at the corners of a design with that at its centre.

    Args:
        centre: The responses of the centre runs, of shape (runs,).
        corners: The responses of the corner runs, of shape (runs,).
        significance: The significance level of the F test, which is used if the centre runs have scatter.
        tolerance: The relative difference above which the response counts as curved. It is used if the centre runs have
            no scatter, as with a deterministic model.

    Raises:
        InputError: If either set of responses is empty, or has a value that is not finite.
    """
    middle, outer = np.asarray(centre, dtype=float), np.asarray(corners, dtype=float)
    if not (middle.size and outer.size and np.isfinite(middle).all() and np.isfinite(outer).all()):
        raise InputError("a curvature test needs finite responses at the centre and at the corners")
    difference = float(outer.mean() - middle.mean())
    size = float(np.abs(middle).mean() or np.abs(outer).mean() or 1.0)
    if middle.std() <= _ROUNDING * size:
        return CurvatureTest(difference, difference / size, None, abs(difference) > tolerance * size)
    square = difference**2 / (1 / middle.size + 1 / outer.size)
    _, p_value = _f_test(square, 1, float(middle.var()) * middle.size, middle.size - 1)
    return CurvatureTest(difference, difference / size, p_value, p_value < significance)
