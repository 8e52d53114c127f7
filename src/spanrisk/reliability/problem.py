"""A reliability problem in standard normal space, and its design points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from spanrisk.errors import InputError
from spanrisk.surrogates.region import DesignRegion
from spanrisk.variables import RandomVector

__all__ = ["DesignPoint", "Problem", "reliability_index"]

Array = NDArray[np.float64]
# This is the margin where the limit state is not a number. It counts as a failure, and differs from all other margins.
UNDEFINED = -2e100
_LARGEST = 1e100


def reliability_index(pf: float) -> float | None:
    """Return the reliability index beta of the failure probability `pf`, or None if beta would be infinite."""
    return float(-ndtri(pf)) + 0.0 if 0 < pf < 1 else None


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A point of the limit-state surface at which the probability density has a local maximum.

    `x` gives the point in the variables' own units, and `u` gives it in standard normal space.
    """

    beta: float  # The distance from the origin in standard normal space. It is negative if the median point fails.
    x: dict[str, float]
    u: Array
    importance: dict[str, float]  # The squared direction cosines, which add up to 1.
    outside: str | None  # The reason why the point is outside the surrogate's design region, or None if it is not.

    @property
    def pf(self) -> float:
        """Return the first-order failure probability."""
        return float(ndtr(-self.beta))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return a warning if the point is outside the design region, where the surrogate extrapolates."""
        if self.outside is None:
            return ()
        return (f"The design point at beta = {self.beta:.2f} is outside the design region: {self.outside}.",)


@dataclass(frozen=True, eq=False)
class Problem:
    """Random variables and a limit state. Failure is `limit_state(x) < 0`.

    A point where the limit state is not a number counts as a failure, and the sampling methods report the probability
    of such points.

    Attributes:
        variables: The random variables.
        limit_state: A function from points of shape (points, variables), in the variables' own units, to values of
            shape (points,).
        region: If the limit state uses a surrogate, the design region of that surrogate. Its names must be among the
            variables. Every design point is checked against it.
    """

    variables: RandomVector
    limit_state: Callable[[Array], ArrayLike]
    region: DesignRegion | None = None

    def __post_init__(self) -> None:
        if self.region is not None and (unknown := set(self.region.names) - set(self.variables.names)):
            raise InputError(f"the design region's factor {min(unknown)!r} is not among the variables")

    @property
    def dimension(self) -> int:
        """Return the number of variables."""
        return len(self.variables)

    def margin(self, u: ArrayLike) -> Array:
        """Return the limit state at standard normal points of shape (points, variables). It is always finite."""
        points = np.atleast_2d(np.asarray(u, dtype=float))
        with np.errstate(all="ignore"):
            g = np.asarray(self.limit_state(self.variables.from_standard(points)), dtype=float)
        if g.shape != points.shape[:1]:
            raise InputError(f"the limit state must return one value for each of {len(points)} rows, not {g.shape}")
        return np.where(np.isnan(g), UNDEFINED, np.clip(g, -_LARGEST, _LARGEST))

    def gradient(self, u: ArrayLike, step: float = 1e-5) -> Array:
        """Return the gradient of the margin at one standard normal point, by central differences."""
        offsets = step * np.eye(self.dimension)
        ahead, behind = self.margin(np.asarray(u) + np.vstack([offsets, -offsets])).reshape(2, -1)
        return (ahead - behind) / (2 * step)

    def curvatures(self, u: Array) -> Array:
        """Return the principal curvatures of the limit-state surface at u, and a zero for the normal direction.

        A curvature is positive where the failure domain is convex.
        """
        gradient = self.gradient(u)
        slope = np.linalg.norm(gradient)
        tangent = np.eye(self.dimension) - np.outer(gradient / slope, gradient / slope)
        return np.linalg.eigvalsh(tangent @ self._hessian(u) @ tangent / slope)

    def _hessian(self, u: ArrayLike, step: float = 1e-3) -> Array:
        rows, columns = np.triu_indices(self.dimension)
        axes = step * np.eye(self.dimension)
        offsets, centre = axes[rows] + axes[columns], np.asarray(u)
        along = self.margin(centre + offsets) + self.margin(centre - offsets) - 2 * self.margin(centre)
        diagonal = along[rows == columns] / 4
        hessian = np.empty_like(axes)
        hessian[rows, columns] = hessian[columns, rows] = (along - diagonal[rows] - diagonal[columns]) / (2 * step**2)
        return hessian

    def design_point(self, u: Array) -> DesignPoint:
        """Return the design point at a converged standard normal point u.

        Every method builds its result here, so every design point is checked against the design region.
        """
        names, gradient = self.variables.names, self.gradient(u)
        x = dict(zip(names, self.variables.from_standard(u).tolist(), strict=True))
        # With correlated variables, the importance factors refer to the variables' own normal scores, and not to the
        # axes of u.
        direction = np.linalg.solve(self.variables.copula_factor.T, gradient / np.abs(gradient).max())
        importance = dict(zip(names, (direction**2 / (direction @ direction)).tolist(), strict=True))
        outside = self.region.why_outside([x[name] for name in self.region.names]) if self.region else None
        beta = float(np.linalg.norm(u)) * (-1 if gradient @ u > 0 else 1)
        return DesignPoint(beta, x, u, importance, outside)
