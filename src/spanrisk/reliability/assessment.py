"""Estimate a failure probability with the method that best suits the problem."""

import math
from dataclasses import dataclass

import numpy as np

from spanrisk.errors import InputError
from spanrisk.reliability.first_order import FormResult, form
from spanrisk.reliability.importance import explore, importance_sampling
from spanrisk.reliability.problem import Array, Problem
from spanrisk.reliability.rays import crossings, spread_out
from spanrisk.reliability.sampling import ACCEPTABLE_COV, Estimate, monte_carlo, subset_run, subset_sampling
from spanrisk.reliability.second_order import SormResult, sorm

__all__ = ["Assessment", "assess"]

# If the limit state is undefined at more than this fraction of the points, the formula is wrong, and not only out of
# range in a tail.
_MOST_UNDEFINED = 0.1
_FORM_TOLERANCE = 0.1
# Above this coefficient of variation, the importance weights may have a heavy tail that the sample does not show.
_TRUSTED_COV = 0.04


@dataclass(frozen=True, eq=False)
class Assessment:
    """A sampled failure probability, with the FORM and SORM results. `sorm` is None if FORM did not converge."""

    estimate: Estimate
    form: FormResult
    sorm: SormResult | None
    warnings: tuple[str, ...]


def assess(problem: Problem, *, seed: int = 0, target_cov: float = 0.01, evaluations: int | None = None) -> Assessment:
    """Estimate the failure probability: by Monte Carlo if failure is common, else by importance or subset sampling.

    Args:
        problem: The variables and the limit state.
        seed: The seed of the random numbers.
        target_cov: Sampling stops when the coefficient of variation of the estimate falls to this value.
        evaluations: The approximate limit on the number of points that each method evaluates. The default suits a limit
            state that is a formula. It depends only on the number of variables, so no result depends on the speed of
            the machine.

    Returns:
        The sampled estimate, the FORM and SORM results, and any warnings about them.

    Raises:
        InputError: If the limit state is not a number at more than 10% of the points.
    """
    budget = evaluations or max(15_000_000 // (problem.dimension + 10), 100_000)
    seeds = [int(child) for child in np.random.SeedSequence(seed).generate_state(7)]
    pilot = monte_carlo(problem, size=budget // 20, seed=seeds[0])
    if pilot.undefined > _MOST_UNDEFINED:
        raise InputError(
            f"the limit state is not a number at {pilot.undefined:.0%} of the points; look for the root, logarithm or "
            "fractional power of a negative value, and bound that variable with `lower`"
        )
    explored = explore(problem, size=min(budget // 2, 100_000), seed=seeds[1])
    disagreements: list[str] = []
    if pilot.cov is not None and pilot.cov * math.sqrt(pilot.evaluations / budget) < target_cov:
        first_order = form(problem, seed=seeds[2], hints=explored)
        estimate = monte_carlo(problem, size=budget, seed=seeds[3], target_cov=target_cov)
    else:
        pilot_pf, subset_points, _ = subset_run(problem, min(budget // 40, 5000), seeds[4])
        first_order = form(problem, seed=seeds[2], hints=np.vstack([explored, subset_points[::10]]))
        estimate, disagreements = _estimate_rare(
            problem, first_order, [explored, subset_points], pilot_pf, budget, target_cov, seeds[5:]
        )
    second_order = sorm(problem, first_order.design_points[0]) if first_order.converged else None
    warnings = [
        *_sampling_warnings(estimate),
        *disagreements,
        *_form_warnings(first_order, estimate),
        *first_order.warnings,
    ]
    return Assessment(estimate, first_order, second_order, tuple(warnings))


def _estimate_rare(
    problem: Problem,
    first_order: FormResult,
    failing: list[Array],
    pilot_pf: float,
    budget: int,
    target_cov: float,
    seeds: list[int],
) -> tuple[Estimate, list[str]]:
    """Return an estimate of a small failure probability, and a warning if the two sampling methods disagree.

    Importance sampling runs first. Subset sampling checks it if it is imprecise, or far below `pilot_pf`, which comes
    from one small subset simulation.
    """
    points = first_order.design_points
    # A large series system has more failure modes than FORM has starting points. Each mode appears as a separate
    # crossing near the origin.
    boundary = crossings(problem, seed=seeds[1])
    distance = np.linalg.norm(boundary, axis=1)
    centres = spread_out(boundary[distance < distance.min(initial=np.inf) + 1], 2 * problem.dimension)
    if not (points or centres or any(len(group) for group in failing)):
        return monte_carlo(problem, size=budget, seed=seeds[0]), []
    weighted = importance_sampling(
        problem, points, size=budget, seed=seeds[0], target_cov=target_cov, centres=centres, failing=failing
    )
    if pilot_pf == 0 or (weighted.cov is not None and weighted.cov <= _TRUSTED_COV and pilot_pf < 3 * weighted.pf):
        return weighted, []
    levels = 1 + math.ceil(-math.log10(pilot_pf))
    subset = subset_sampling(problem, seed=seeds[1], size=max(budget // (12 * levels), 1000), repeats=12)
    if weighted.cov is None or subset.cov is None:
        return (weighted if subset.cov is None else subset), []
    if abs(weighted.pf - subset.pf) <= 4 * math.hypot(weighted.pf * weighted.cov, subset.pf * subset.cov):
        return (weighted if weighted.cov < subset.cov else subset), []
    disagreement = (
        f"Importance sampling ({weighted.pf:.3g}) and subset sampling ({subset.pf:.3g}) disagree. Each errs by missing "
        "part of the failure domain, so the larger is reported, and pf_cov may understate its error."
    )
    return (weighted if weighted.pf > subset.pf else subset), [disagreement]


def _sampling_warnings(estimate: Estimate) -> list[str]:
    warnings = []
    if estimate.cov is None:
        warnings.append(
            f"No sample failed in {estimate.evaluations:,}, so pf is not resolved: it is zero or too small to find. "
            "Check that failure is limit_state < 0."
        )
    elif estimate.pf == 1:
        warnings.append(f"All {estimate.evaluations:,} samples failed. Check that failure is limit_state < 0.")
    elif estimate.cov > ACCEPTABLE_COV / 2:
        warnings.append(f"pf is imprecise, with a standard error of {estimate.cov:.0%}; allow more evaluations.")
    if estimate.undefined > 0:
        warnings.append(
            f"The limit state is undefined (not a number) with probability {estimate.undefined:.2g}. Those points are "
            f"counted as failures; were they safe, pf would be {max(estimate.pf - estimate.undefined, 0):.3g}."
        )
    return warnings


def _form_warnings(first_order: FormResult, estimate: Estimate) -> list[str]:
    """Return a warning if the failure probability from FORM differs clearly from the sampled one."""
    if first_order.pf is None or estimate.cov is None:
        return []
    if abs(first_order.pf / estimate.pf - 1) <= max(_FORM_TOLERANCE, 3 * estimate.cov):
        return []
    return [
        f"FORM is misleading here: its pf of {first_order.pf:.3g} is {first_order.pf / estimate.pf:.3g} times the "
        "sampled one. The limit state is curved or has several failure modes."
    ]
