"""Monte Carlo and subset sampling, and the estimate that every sampling method returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spanrisk.errors import InputError
from spanrisk.reliability import _openturns
from spanrisk.reliability.problem import UNDEFINED, Array, Problem, reliability_index

__all__ = ["Estimate", "monte_carlo", "subset_sampling"]

ACCEPTABLE_COV = 0.1
_BLOCK = 10_000
_SMALLEST_SUBSET_PF = 1e-20


@dataclass(frozen=True)
class Estimate:
    """A failure probability that was estimated by sampling.

    `cov` is its coefficient of variation, which is the standard error divided by `pf`. It is None if no sample failed.
    """

    method: str
    pf: float
    cov: float | None
    evaluations: int
    undefined: float = 0.0  # The part of pf that comes from points where the limit state is not a number.

    @property
    def beta(self) -> float | None:
        """Return the generalised reliability index, or None if pf is 0 or 1."""
        return reliability_index(self.pf)

    @property
    def converged(self) -> bool:
        """Return True if the coefficient of variation is at most 10%."""
        return self.cov is not None and self.cov <= ACCEPTABLE_COV


def average(method: str, draw: Callable[[int], tuple[Array, Array]], size: int, target_cov: float) -> Estimate:
    """Estimate pf as the sum of the weights of the failing samples, divided by the number of all samples.

    The samples are drawn in blocks. `draw(n)` returns the margins and the weights of n samples.
    """
    if size < 1:
        raise InputError(f"the sample size must be positive, not {size}")
    count, total, root_square, undefined, cov = 0, 0.0, 0.0, 0.0, None
    while count < size and (cov is None or cov > target_cov or target_cov == 0):
        margins, weights = draw(min(_BLOCK, size - count))
        failing = weights[margins < 0]
        count, total = count + len(margins), total + float(failing.sum())
        undefined += float(weights[margins == UNDEFINED].sum())
        if (largest := failing.max(initial=0)) > 0:  # The weights are scaled, because their squares can underflow.
            root_square = math.hypot(root_square, largest * np.linalg.norm(failing / largest))
            # Even when every sample fails, the standard error is at least the contribution of one sample.
            cov = math.sqrt(max((root_square / total) ** 2 - 1 / count, 1 / count**2))
    return Estimate(method, min(total / count, 1.0), cov, count, undefined / count)


def monte_carlo(problem: Problem, *, size: int, seed: int, target_cov: float = 0.0) -> Estimate:
    """Estimate the failure probability by counting the failures among independent random points.

    Args:
        problem: The variables and the limit state.
        size: The limit on the number of points.
        seed: The seed of the random numbers.
        target_cov: Sampling stops when the coefficient of variation falls to this value. With 0, it never stops early.

    Returns:
        The failure probability, its coefficient of variation, and the number of evaluations.
    """
    rng = np.random.default_rng(seed)

    def draw(count: int) -> tuple[Array, Array]:
        return problem.margin(rng.standard_normal((count, problem.dimension))), np.ones(count)

    return average("Monte Carlo", draw, size, target_cov)


def subset_run(problem: Problem, size: int, seed: int) -> tuple[float, Array, int]:
    """Run one subset simulation, and return its pf, its failing points and its number of evaluations.

    pf is 0 if the simulation never reaches the failure domain.
    """
    chains = max(size // 10, 10)
    with _openturns.session(seed) as ot:
        function = _openturns.function(ot, problem)
        margin = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(problem.dimension)))
        calls = function.getEvaluationCallsNumber

        # The callback needs a name, because OpenTURNS before 1.28 keeps no reference to it and would crash.
        def over_budget() -> bool:
            return calls() > 250 * chains

        # In a thin failure domain, all long steps are rejected and the chains stall, so shorter steps are tried next.
        for proposal_range in (2.0, 0.2, 0.02):
            algorithm = ot.SubsetSampling(ot.ThresholdEvent(margin, ot.Less(), 0.0), proposal_range, 0.1)
            algorithm.setBlockSize(chains)
            algorithm.setMaximumOuterSampling(10)
            algorithm.setKeepSample(True)
            algorithm.setMinimumProbability(_SMALLEST_SUBSET_PF)
            algorithm.setStopCallback(over_budget)
            try:
                algorithm.run()
            except (RuntimeError, TypeError, ValueError):  # The probability fell below the smallest one allowed.
                break
            if algorithm.getThresholdPerStep()[-1] <= 0:
                failing = algorithm.getInputSample(algorithm.getStepsNumber() - 1, algorithm.EVENT1)
                pf = float(algorithm.getResult().getProbabilityEstimate())
                return pf, np.array(failing).reshape(-1, problem.dimension), calls()
        return 0.0, np.empty((0, problem.dimension)), calls()


def subset_sampling(problem: Problem, *, seed: int, size: int = 5000, repeats: int = 16) -> Estimate:
    """Estimate the failure probability as the mean of independent subset simulations.

    The standard error comes from the scatter of the simulations, because the formula for a single simulation ignores
    the dependence between its levels.

    Args:
        problem: The variables and the limit state.
        seed: The seed of the random numbers.
        size: The number of points at each level of a simulation.
        repeats: The number of simulations.

    Returns:
        The failure probability, its coefficient of variation, and the number of evaluations.

    Raises:
        InputError: If `repeats` is less than 2.
    """
    if repeats < 2:
        raise InputError("subset sampling needs at least 2 repeats to measure its error")
    values, undefined, evaluations = [], 0.0, 0
    for child in np.random.SeedSequence(seed).generate_state(repeats):
        pf, failing, calls = subset_run(problem, size, int(child))
        values.append(pf)
        evaluations += calls
        if len(failing):
            undefined += pf * float(np.mean(problem.margin(failing) == UNDEFINED)) / repeats
    mean = float(np.mean(values))
    cov = float(np.std(values, ddof=1)) / math.sqrt(repeats) / mean if mean > 0 else None
    return Estimate("subset sampling", mean, cov, evaluations, undefined)
