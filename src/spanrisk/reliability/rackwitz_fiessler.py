"""The JC method: the Rackwitz-Fiessler iteration on equivalent normal variables."""

from dataclasses import dataclass

import numpy as np

from spanrisk.errors import InputError
from spanrisk.reliability.problem import Array, DesignPoint, Problem

__all__ = ["JcResult", "jc"]


@dataclass(frozen=True, eq=False)
class JcResult:
    """The result of the JC method. `design_point` is None if the iteration did not converge."""

    design_point: DesignPoint | None
    iterations: int

    @property
    def converged(self) -> bool:
        """Return True if the iteration met its tolerance."""
        return self.design_point is not None

    @property
    def beta(self) -> float | None:
        """Return the reliability index, or None if the iteration did not converge."""
        return self.design_point.beta if self.design_point else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return a warning if the iteration did not converge, or if its point is outside the design region."""
        if self.design_point is None:
            return (f"The JC method did not converge in {self.iterations} iterations.",)
        return self.design_point.warnings


def jc(problem: Problem, *, tolerance: float = 1e-6, max_iterations: int = 200) -> JcResult:
    """Find one design point by the JC method, starting from the means of the variables.

    Unlike `form`, it does not search for a nearer design point elsewhere.

    Args:
        problem: The variables and the limit state.
        tolerance: The iteration has converged when its step in standard normal space is shorter than this.
        max_iterations: The limit on the number of iterations.

    Returns:
        The design point, if the iteration converged, and the number of iterations.

    Raises:
        InputError: If a variable is not continuous.
    """
    vector = problem.variables
    if fixed := [variable.name for variable in vector.variables if not variable.is_continuous]:
        raise InputError(f"the JC method needs continuous variables, and {fixed[0]} is not")
    u = vector.to_standard([variable.moments()[0] for variable in vector.variables])
    relaxation, previous = 1.0, np.zeros_like(u)
    for iteration in range(1, max_iterations + 1):
        target = _linearised_design_point(problem, u)
        if target is None:
            return JcResult(None, iteration)
        step = target - u
        length = float(np.linalg.norm(step))
        if length < tolerance:
            return JcResult(problem.design_point(target), iteration)
        # Without relaxation, the iteration oscillates on a curved surface.
        if step @ previous < -0.5 * (previous @ previous):
            relaxation /= 2
        u, previous = u + relaxation * min(1.0, 3 / length) * step, step
    return JcResult(None, max_iterations)


def _linearised_design_point(problem: Problem, u: Array) -> Array | None:
    """Return the design point of the tangent plane at u, or None if it is not finite.

    Each variable is replaced by its equivalent normal variable at u.
    """
    vector, size = problem.variables, problem.dimension
    x, score = vector.from_standard(u), vector.copula_factor @ u
    with np.errstate(all="ignore"):
        # The equivalent normal variable has the same cumulative probability and density at x as the real variable.
        density = np.array([variable.pdf(value) for variable, value in zip(vector.variables, x, strict=True)])
        std = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi) / density
        offsets = 1e-5 * np.diag(std)
        g = np.asarray(problem.limit_state(x + np.vstack([offsets, -offsets, np.zeros(size)])))
        slope = vector.copula_factor.T @ (g[:size] - g[size:-1]) / 2e-5
        target = slope * (slope @ u - g[-1]) / (slope @ slope)
    return target if np.isfinite(target).all() else None
