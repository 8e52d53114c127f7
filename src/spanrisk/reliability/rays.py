"""Find where rays from the median point cross the limit-state surface, using only the sign of the limit state."""

import numpy as np
from numpy.typing import ArrayLike

from spanrisk.reliability.problem import Array, Problem

__all__ = ["FARTHEST", "crossings", "spread_out"]

FARTHEST = 37.0  # Phi(-37) is near the smallest number in double precision.
_RADII = np.concatenate([np.arange(0, 8, 0.25), np.arange(8, FARTHEST + 1)])


def crossings(problem: Problem, *, seed: int, hints: ArrayLike | None = None) -> Array:
    """Return the first point on each ray at which the limit state changes sign.

    Args:
        problem: The variables and the limit state.
        seed: The seed of the random directions. The rays follow these directions and the axes.
        hints: Failing standard normal points, of shape (points, variables). The line to each is searched too.

    Returns:
        Standard normal points of shape (crossings, variables), nearest to the origin first.
    """
    size, rng = problem.dimension, np.random.default_rng(seed)
    origin_fails = problem.margin(np.zeros(size))[0] < 0
    rays = np.vstack([np.eye(size), -np.eye(size), rng.standard_normal((min(400, 4000 // size), size))])
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    crossed = np.stack([(problem.margin(radius * rays) < 0) != origin_fails for radius in _RADII], axis=1)
    hit, first = crossed.any(axis=1), crossed.argmax(axis=1)
    near, far = (rays[hit] * _RADII[index[hit], None] for index in (first - 1, first))
    if hints is not None and not origin_fails:
        extra = np.asarray(hints, dtype=float).reshape(-1, size)
        near, far = np.vstack([near, 0 * extra]), np.vstack([far, extra])
    if not len(far):
        return far
    for _ in range(20):
        middle = (near + far) / 2
        beyond = ((problem.margin(middle) < 0) != origin_fails)[:, None]
        near, far = np.where(beyond, near, middle), np.where(beyond, middle, far)
    return far[np.argsort(np.linalg.norm(far, axis=1), kind="stable")]


def spread_out(points: Array, count: int) -> list[Array]:
    """Select points in order, keeping each one that is at least 25 degrees from all those already kept.

    Args:
        points: The candidates, of shape (points, variables). Angles are measured at the origin.
        count: The largest number of points to return.
    """
    directions = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-300)
    free = np.ones(len(points), dtype=bool)
    chosen: list[Array] = []
    while free.any() and len(chosen) < count:
        index = int(free.argmax())
        chosen.append(points[index])
        free &= directions @ directions[index] < 0.9
        free[index] = False
    return chosen
