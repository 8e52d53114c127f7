"""The response-surface loop, which repeats until the surface and the finite-element (FE) model agree.

Each round runs a design of experiments, fits a surface, finds its design points by FORM, checks them on the FE model,
and chooses the next design.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.config.composite import Composite
from spanrisk.designs import Coding
from spanrisk.papers.composite.problem import (
    AGREEMENT,
    COLUMNS,
    INITIAL,
    RELIABILITY,
    WIDENED,
    Array,
    design,
    random_vector,
)
from spanrisk.reliability import Problem, form, sorm
from spanrisk.surrogates import CurvatureTest, Surface, curvature_test, fit_surface
from spanrisk.variables import RandomVector

Capacity = Callable[[Any], float]
CHECK_COLUMNS = [*COLUMNS, *RELIABILITY, *AGREEMENT, "design_region"]
MAX_MOVE = 8.0  # The centre of the design moves by at most this many standard deviations in one round.


@dataclass(frozen=True, eq=False)
class Check:
    """A design point of a surface, and the FE capacity there. `x` holds the strengths (MPa) and then the load (kN)."""

    x: Array
    beta: float
    pf: float
    sorm_beta: float | None
    sorm_pf: float | None
    outside: str | None
    fe_kn: float

    @property
    def surface_kn(self) -> float:
        """Return the surface's capacity, which equals the load at a design point."""
        return float(self.x[-1])

    @property
    def error(self) -> float:
        """Return the difference between FE and surface, relative to the surface, as the paper defines it."""
        return float(abs(self.fe_kn / self.surface_kn - 1))

    def row(self) -> tuple[Any, ...]:
        """Return the values for `CHECK_COLUMNS`."""
        reliability = (self.beta, self.pf, self.sorm_beta, self.sorm_pf)
        agreement = (self.fe_kn, self.surface_kn, self.fe_kn / self.surface_kn, 100 * self.error)
        return (*self.x[:-1], *reliability, *agreement, f"outside: {self.outside}" if self.outside else "inside")


def best_supported(checks: list[Check]) -> Check | None:
    """Return the design point at which FE and surface agree best, or None if there is none.

    A design point nearer to the origin may be false, caused only by a parabola of the surface that turns downward.
    """
    return min(checks, key=lambda check: check.error, default=None)


@dataclass(frozen=True, eq=False)
class Round:
    """One design and its results. It has `converged` if FE confirms a design point inside the design."""

    runs: pd.DataFrame
    curvature: CurvatureTest
    surface: Surface
    checks: list[Check]
    converged: bool
    outcome: str


def levelled(surface: Surface, points: Array) -> Array:
    """Return the surface's predictions at `points`, with its second-order terms levelled off outside the design.

    Inside the design the surface is unchanged. Outside, the terms level off smoothly, so that the surface cannot turn
    downward. FORM searches all the way from the median, where the parabolas of a small design would give false
    failures.
    """
    coded = surface.coding.to_coded(points)
    plane = surface.coefficients[0] + coded @ surface.coefficients[1 : coded.shape[-1] + 1]
    squared_distance = np.maximum((coded**2).sum(axis=-1) / surface.region.radius**2, 1)
    return plane + (surface.predict(points) - plane) * (2 * squared_distance - 1) / squared_distance**2


def _problem(surface: Surface, variables: RandomVector, level: bool) -> Problem:
    predict = partial(levelled, surface) if level else surface.predict
    return Problem(variables, lambda x: predict(x[..., :-1]) - x[..., -1], region=surface.region)


def check_surface(
    surface: Surface, variables: RandomVector, capacity: Capacity, seed: int, *, level: bool = False
) -> list[Check]:
    """Return the design points of the limit state capacity minus load, nearest first, each checked on the FE model."""
    problem, checks = _problem(surface, variables, level), []
    for point in form(problem, seed=seed).design_points:
        x, second = np.array([point.x[name] for name in variables.names]), sorm(problem, point)
        checks.append(Check(x, point.beta, point.pf, second.beta, second.pf, point.outside, capacity(x[:-1])))
    return checks


def run_design(coding: Coding, capacity: Capacity, tolerance: float) -> tuple[pd.DataFrame, CurvatureTest, Surface]:
    """Analyse a design, and return its runs, its curvature test and the fitted surface.

    The centre and the corners are run first. Only if they show curvature are the axial runs added and a quadratic
    fitted. Otherwise the surface is a plane.
    """

    def analysed(runs: pd.DataFrame) -> pd.DataFrame:
        return runs.assign(capacity_kn=[capacity(point) for point in runs[COLUMNS].to_numpy()])

    plan = design(coding)
    runs = analysed(plan[plan.block != "axial"])
    centre, corners = (runs.capacity_kn[runs.block == block] for block in ("centre", "corner"))
    test = curvature_test(centre, corners, tolerance=tolerance)
    if test.curved:
        runs = pd.concat([runs, analysed(plan[plan.block == "axial"])])
    surface = fit_surface(runs[COLUMNS], runs.capacity_kn, names=COLUMNS, coding=coding, order=2 if test.curved else 1)
    return runs, test, surface


def next_design(surface: Surface, variables: RandomVector, local_step: float, seed: int) -> Coding | None:
    """Return a small design moved toward the levelled surface's nearest design point, or None if it has none."""
    points = form(_problem(surface, variables, level=True), seed=seed).design_points
    if not points:
        return None
    means, stds = np.transpose([variable.moments() for variable in variables.variables])
    current = variables.to_standard(np.append(surface.coding.centre, means[-1]))
    move = points[0].u - current
    centre = variables.from_standard(current + move * MAX_MOVE / max(MAX_MOVE, float(np.linalg.norm(move))))
    return Coding(centre[:-1], (local_step * stds / means * centre)[:-1])


def iterate(capacity: Capacity, settings: Composite, seed: int) -> Iterator[Round]:
    """Yield the rounds: the paper's two designs, and then small designs that approach the design point.

    The `outcome` of the last round says why the loop stopped.
    """
    variables = random_vector(settings.spread_from)
    coding = INITIAL
    for number in range(1, settings.max_rounds + 1):
        runs, test, surface = run_design(coding, capacity, settings.curvature_tolerance)
        checks = check_surface(surface, variables, capacity, seed, level=number > 2)
        disagreement = _disagreement(best_supported(checks), settings.agreement)
        result = Round(runs, test, surface, checks, not disagreement, disagreement or "surface and FE agree")
        if result.converged and number > 1:  # The second design is always run, because Equations 7 and 8 come from it.
            yield result
            return
        following = WIDENED if number == 1 else next_design(surface, variables, settings.local_step, seed)
        if following is None or number == settings.max_rounds:
            reason = f"composite.max_rounds is {number}" if following else "the surface leads toward no failure"
            yield replace(result, outcome=f"stopped without agreement, because {reason}: {disagreement}")
            return
        yield result
        coding = following


def _disagreement(check: Check | None, agreement: float) -> str:
    """Return the reasons why a round has not converged, or an empty string if it has."""
    if check is None:
        return "FORM finds no design point on the surface"
    reasons = [f"FE and surface differ by {100 * check.error:.1f}%"] if check.error > agreement else []
    if check.outside is not None:
        reasons.append("the design point is outside the design")
    return " and ".join(reasons)
