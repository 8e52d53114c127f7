"""The first-order reliability method (FORM), started from many points in order to find every design point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spanrisk.reliability import _openturns
from spanrisk.reliability.problem import UNDEFINED, Array, DesignPoint, Problem
from spanrisk.reliability.rays import FARTHEST, crossings, spread_out

__all__ = ["FormResult", "form"]

_ON_SURFACE = 1e-5  # The tolerance on the distance to the limit-state surface, in standard deviations.
_ALIGNED = 2e-3  # The tolerance on the angle between the point's direction and the surface's normal, in radians.
_SAME_POINT = 0.1
_MOST_STARTS = 32


@dataclass(frozen=True, eq=False)
class FormResult:
    """The design points that FORM found, nearest to the origin first.

    `beta` and `pf` are those of the nearest point. They are None unless `converged` is True.
    """

    converged: bool
    design_points: tuple[DesignPoint, ...]
    warnings: tuple[str, ...]

    @property
    def beta(self) -> float | None:
        """Return the Hasofer-Lind reliability index, or None if FORM did not converge."""
        return self.design_points[0].beta if self.converged else None

    @property
    def pf(self) -> float | None:
        """Return the first-order failure probability, or None if FORM did not converge."""
        return self.design_points[0].pf if self.converged else None


def form(problem: Problem, *, seed: int = 0, hints: ArrayLike | None = None) -> FormResult:
    """Search for the design points of a problem by the first-order reliability method.

    The searches start at the median point, and at the points where rays from it cross the limit-state surface.

    Args:
        problem: The variables and the limit state. FORM does not apply if a variable is discrete.
        seed: The seed of the random directions of the rays.
        hints: Standard normal points that are known to fail, of shape (points, variables). They help to find a failure
            domain that is too narrow for the rays to hit.

    Returns:
        The design points that were found, whether the search converged, and any warnings.
    """
    if discrete := [v.name for v in problem.variables.variables if v.distribution == "discrete"]:
        return FormResult(False, (), (f"FORM does not apply, because {discrete[0]} is discrete.",))
    boundary = crossings(problem, seed=seed, hints=hints)
    nearest = float(np.linalg.norm(boundary, axis=1).min(initial=np.inf))
    found: list[DesignPoint] = []
    # This limit keeps the search to about a second, for any number of variables.
    calls_left = 3_000_000 // (problem.dimension + 25) ** 2
    with _openturns.session() as ot:
        for number, start in enumerate([np.zeros(problem.dimension), *spread_out(boundary, _MOST_STARTS)]):
            u, stationary, calls = _search_from(ot, problem, start)
            if u is not None:
                nearest = min(nearest, float(np.linalg.norm(u)))
                is_new = all(np.linalg.norm(u - point.u) > _SAME_POINT for point in found)
                if stationary and is_new and _is_minimum(problem, u):
                    found.append(problem.design_point(u))
            if (calls_left := calls_left - calls) < 0 and number > 0:
                break
    return _form_result(problem, sorted(found, key=lambda point: round(abs(point.beta), 4)), nearest)


def _form_result(problem: Problem, points: list[DesignPoint], nearest: float) -> FormResult:
    """Return the result with its warnings. `nearest` is the distance to the nearest known point of the surface."""
    converged = bool(points) and abs(points[0].beta) <= nearest + 0.01
    warnings = []
    if not np.isfinite(nearest):
        warnings.append("FORM did not converge: it found no point where the limit state changes sign.")
    elif not converged:
        warnings.append(
            f"FORM did not converge: the limit state changes sign {nearest:.2f} standard deviations from the median "
            "point or nearer, but not at a smooth design point (a corner, a jump or the edge of a variable's range)."
        )
    if not problem.gradient(np.zeros(problem.dimension)).any() and points:
        warnings.append("The limit state has no slope at the median point, so FORM was started elsewhere.")
    if len(points) > 1:
        betas = ", ".join(f"{point.beta:.2f}" for point in points[:6]) + (", ..." if len(points) > 6 else "")
        warnings.append(f"FORM found {len(points)} design points (beta = {betas}); its pf counts only the nearest.")
    warnings += [warning for point in points for warning in point.warnings]
    return FormResult(converged, tuple(points), tuple(warnings))


def _search_from(ot: Any, problem: Problem, start: Array) -> tuple[Array | None, bool, int]:
    """Search for a design point from one starting point.

    Returns the nearest point reached on the surface (or None), whether that point is stationary, and the number of
    calls used. The point is checked here, because neither solver's status distinguishes a design point from a stalled
    search.
    """
    slope = float(np.linalg.norm(problem.gradient(start)))
    if not 1e-200 < slope < 1e90:
        return None, False, 1
    function = _openturns.function(ot, problem, 1 / slope)
    best, stationary = None, False
    for solver in (ot.AbdoRackwitz(), ot.NLopt("LD_SLSQP")):
        solver.setProblem(ot.NearestPointProblem(function, 0.0))
        solver.setStartingPoint(start)
        solver.setMaximumIterationNumber(40)
        solver.setMaximumCallsNumber(100)
        solver.setCheckStatus(False)
        for tolerance in ("Absolute", "Relative", "Residual", "Constraint"):
            getattr(solver, f"setMaximum{tolerance}Error")(1e-7)
        try:
            solver.run()
            u = np.array(solver.getResult().getOptimalPoint())
        # OpenTURNS raises these for a zero gradient or no feasible point.
        except (RuntimeError, TypeError, ValueError):
            continue
        if u.shape != start.shape or not np.linalg.norm(u) <= FARTHEST:
            continue
        on_surface, stationary = _check_design_point(problem, u)
        if stationary or (on_surface and (best is None or u @ u < best @ best)):
            best = u
        if stationary:
            break
    return best, stationary, function.getEvaluationCallsNumber() + function.getGradientCallsNumber()


def _check_design_point(problem: Problem, u: Array) -> tuple[bool, bool]:
    """Return whether the margin changes sign at u, and whether the surface is also smooth there and normal to u."""
    gradient = problem.gradient(u)
    slope = np.linalg.norm(gradient)
    if not slope > 0:
        return False, False
    normal = gradient / slope
    behind, here, ahead = problem.margin(u + 10 * _ON_SURFACE * np.outer([-1, 0, 1], normal))
    if not (behind < 0 <= ahead and abs(here) <= _ON_SURFACE * slope) or behind == UNDEFINED:
        return False, False
    smooth = np.linalg.norm(problem.gradient(u, 1e-4) - gradient) <= 0.01 * slope
    # At a symmetric kink, a central difference gives the mean of the two slopes. A one-sided difference reveals the
    # kink.
    sides = problem.margin(u + 1e-5 * np.eye(len(u))) - here
    smooth &= np.linalg.norm(sides / 1e-5 - gradient) <= 0.05 * slope
    aligned = np.linalg.norm(u - (u @ normal) * normal) <= _ALIGNED * max(float(np.linalg.norm(u)), 0.01)
    return True, bool(smooth and aligned)


def _is_minimum(problem: Problem, u: Array) -> bool:
    """Return True if the distance from the origin grows in every direction along the surface from u.

    This rejects the saddle points that a symmetric problem also has.
    """
    beta = float(np.linalg.norm(u)) * (-1 if problem.gradient(u) @ u > 0 else 1)
    return bool((1 + beta * problem.curvatures(u)).min() > -0.01)
