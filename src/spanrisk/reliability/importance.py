"""Adaptive importance sampling from a Gaussian mixture that covers every failure mode that was found."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spanrisk.errors import InputError
from spanrisk.reliability.mixture import Mixture
from spanrisk.reliability.problem import Array, DesignPoint, Problem
from spanrisk.reliability.sampling import Estimate, average

__all__ = ["explore", "importance_sampling"]

_DEFENSIVE_SHARE = 0.15  # The initial mixture keeps this weight, so that adaptation cannot lose a failure mode.
_PARTICLES = 3000


def explore(problem: Problem, *, size: int, seed: int) -> Array:
    """Find failing points by using only the sign of the limit state.

    Methods that follow the gradient miss a failure mode in which the margin falls steeply, and only far from the
    origin. Here, samples of increasing spread find the failure domain. A Markov chain that cannot leave the domain then
    moves each point to where the probability density is high.

    Args:
        problem: The variables and the limit state.
        size: The approximate limit on the number of evaluations.
        seed: The seed of the random numbers.

    Returns:
        Standard normal points of shape (points, variables). There are no rows if no failure was found.
    """
    rng = np.random.default_rng(seed)
    chains, steps = max(size // 400, 10), 60
    found = []
    for spread in (1.0, 1.5, 2.25, 3.5, 6.0):
        u = spread * rng.standard_normal((size // 20, problem.dimension))
        found.append(u[problem.margin(u) < 0][:chains])
    points = np.vstack(found)[: 4 * chains]
    if not len(points):
        return points
    step = np.full((len(points), 1), 0.4)
    # These are preconditioned Crank-Nicolson moves, which preserve the standard normal distribution.
    for _ in range(steps):
        moved = np.sqrt(1 - step**2) * points + step * rng.standard_normal(points.shape)
        accepted = (problem.margin(moved) < 0)[:, None]
        points, step = np.where(accepted, moved, points), np.minimum(step * np.where(accepted, 1.25, 0.88), 0.9)
    return points


def importance_sampling(
    problem: Problem,
    design_points: Sequence[DesignPoint],
    *,
    size: int,
    seed: int,
    target_cov: float = 0.0,
    centres: Sequence[Array] = (),
    failing: Sequence[Array] = (),
) -> Estimate:
    """Estimate the failure probability by adaptive importance sampling.

    Two pilot rounds, which use at most a quarter of `size`, refit the sampling density and are then discarded. The
    estimate comes from new, independent samples, so it is unbiased and its error is an ordinary standard error.

    Args:
        problem: The variables and the limit state.
        design_points: The design points to sample around, such as those from `form`.
        size: The limit on the number of evaluations, including the pilot rounds.
        seed: The seed of the random numbers.
        target_cov: Sampling stops when the coefficient of variation falls to this value. With 0, it never stops early.
        centres: Other standard normal points to sample around, each of shape (variables,).
        failing: Sets of failing standard normal points to fit the density to, each of shape (points, variables).

    Returns:
        The failure probability, its coefficient of variation, and the number of evaluations.

    Raises:
        InputError: If there is no point to sample around.
    """
    rng = np.random.default_rng(seed)
    parts = [_fit(points, len(points) / 4, rng) for points in failing if len(points)]
    if design_points:
        # Where the median point fails, the bulk of the failure domain is around it and not at the design point.
        means = [point.u if point.beta > 0 else np.zeros_like(point.u) for point in design_points]
        parts.append(Mixture.at(np.array(means)))
    if len(centres):
        parts.append(Mixture.at(np.array(centres)))
    if not parts:
        raise InputError("importance sampling needs a design point or a failing point to sample around")
    first = mixture = Mixture.join(parts)
    pilot = min(size // 8, 20_000)
    for _ in range(2):
        u = mixture.sample(pilot, rng)
        u = u[problem.margin(u) < 0]
        if len(u) < 20 or not (weights := mixture.weights(u)).sum() > 0:
            break
        weights /= weights.sum()
        resampled = u[rng.choice(len(u), _PARTICLES, p=weights)]
        refit = _fit(resampled, 1 / (float(weights @ weights) + 1 / _PARTICLES), rng)
        adapted = Mixture.join([first, refit]).reweighted(resampled)
        mixture = Mixture.join([first, adapted], [_DEFENSIVE_SHARE, 1 - _DEFENSIVE_SHARE])

    def draw(count: int) -> tuple[Array, Array]:
        u = mixture.sample(count, rng)
        margins, weights = problem.margin(u), np.zeros(count)
        weights[margins < 0] = mixture.weights(u[margins < 0])
        return margins, weights

    estimate = average("importance sampling", draw, size - 2 * pilot, target_cov)
    return replace(estimate, evaluations=estimate.evaluations + 2 * pilot)


def _fit(points: Array, effective_size: float, rng: np.random.Generator) -> Mixture:
    """Return a mixture of coarse and fine fits to the points.

    A single component works best in many dimensions, and many components work best with many failure modes.
    """
    return Mixture.join([Mixture.fit(points, clusters, effective_size, rng) for clusters in (1, 6, 32)])
