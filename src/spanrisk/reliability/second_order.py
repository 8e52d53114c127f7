"""The second-order reliability method (SORM), by the Hohenbichler-Rackwitz formula.

The formula is written out here, because the version in OpenTURNS takes over a second for 100 variables. The tests
compare the two.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from spanrisk.reliability.problem import DesignPoint, Problem, reliability_index

__all__ = ["SormResult", "sorm"]

# The formula has a pole where a factor is 0, which is where the surface curves like a sphere about the origin.
_LEAST_FACTOR = 0.01


@dataclass(frozen=True, eq=False)
class SormResult:
    """The result of SORM at one design point.

    If the surface curves too sharply for the formula, `converged` is False, and `pf` and `beta` are None.
    """

    converged: bool
    pf: float | None
    beta: float | None
    design_point: DesignPoint


def sorm(problem: Problem, design_point: DesignPoint) -> SormResult:
    """Correct the failure probability of one design point for the curvatures of the limit-state surface there.

    Args:
        problem: The variables and the limit state.
        design_point: A design point of that problem, from `form` or `jc`.

    Returns:
        The second-order failure probability and its reliability index.
    """
    # The formula gives the probability of the side that does not contain the origin. If the median point fails, that is
    # the safe side.
    side, distance = (1 if design_point.beta >= 0 else -1), abs(design_point.beta)
    log_tail = float(log_ndtr(-distance))
    hazard = math.exp(-(distance**2) / 2 - log_tail) / math.sqrt(2 * math.pi)
    factors = 1 + hazard * side * problem.curvatures(design_point.u)
    if factors.min() > _LEAST_FACTOR:
        tail = math.exp(min(log_tail - np.log(factors).sum() / 2, 0))
        if (beta := reliability_index(tail)) is not None:
            return SormResult(True, tail if side > 0 else 1 - tail, side * beta, design_point)
    return SormResult(False, None, None, design_point)
