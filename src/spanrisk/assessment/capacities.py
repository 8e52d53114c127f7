"""The probability that a demand exceeds a lognormal capacity, for one component and for several in series.

Each component has one standard normal variable z, and its capacity for each state is median * exp(dispersion * z). The
component is in the worst state whose capacity is reached by one of its demands, so its states stay in order for any z.
All probabilities follow from a run's *score* for each state: the largest z at which that state, or a worse one, is
reached.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Array = NDArray[np.float64]
STEP = 0.5
NODES = np.arange(-6, 6 + STEP, STEP)
REMOTE = 7.0  # A score beyond plus or minus this value gives a probability of 1 or 0, to about 1e-12.
BLOCK_ROWS = 4096


def scores(ratios: Array, dispersions: Sequence[float]) -> Array:
    """Return the scores, with shape (runs, states), from the `ratios` of demand to median capacity in that shape.

    A fixed capacity (a dispersion of zero) gives a score of plus or minus infinity.
    """
    found = np.where(ratios >= 1, np.inf, -np.inf)
    for state in np.flatnonzero(dispersions).tolist():
        loaded = ratios[:, state] > 0
        found[loaded, state] = np.log(ratios[loaded, state]) / dispersions[state]
    return np.maximum.accumulate(found[:, ::-1], axis=1)[:, ::-1]


def any_reached(scores: Array, correlation: float) -> Array:
    """Return, for each run, the probability that the z of at least one component is at most its score.

    `scores` has shape (runs, components). Each z is sqrt(correlation) u + sqrt(1 - correlation) e, where all components
    share u and each has its own e. Given u, the components are therefore independent. The probability that the other
    components add to that of the weakest one is integrated over u by the trapezoid rule, with the nodes centred where
    the integrand is largest.
    """
    weakest = scores.max(axis=1, initial=-np.inf)
    probability = ndtr(weakest)
    if correlation == 1 or scores.shape[1] < 2:
        return probability
    shared, own = np.sqrt(correlation), np.sqrt(1 - correlation)
    uncertain_rows = np.flatnonzero((weakest < REMOTE) & ((scores > -REMOTE).sum(axis=1) > 1))
    for rows in np.split(uncertain_rows, range(BLOCK_ROWS, len(uncertain_rows), BLOCK_ROWS)):
        if correlation == 0:
            probability[rows] = 1 - ndtr(-scores[rows]).prod(axis=1)
            continue
        u = shared * weakest[rows, None] + own * NODES
        *others, first = (ndtr((shared * u - score[:, None]) / own) for score in np.sort(scores[rows], axis=1).T)
        added = np.exp(-(u**2) / 2) * first * (1 - np.prod(others, axis=0))
        probability[rows] += added.sum(axis=1) * own * STEP / np.sqrt(2 * np.pi)
    return np.minimum(probability, 1.0)
