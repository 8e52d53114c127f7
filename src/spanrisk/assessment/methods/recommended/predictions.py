"""The predictions of the recommended method: the distribution of each demand, and the probability of collapse.

A prediction is turned into a probability with the observed leave-one-out errors, and not with the normal distribution
that the regression assumes. The reason is that a gap that closes, or steel that yields, makes the errors skewed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from spanrisk.assessment.damage import NEGLIGIBLE
from spanrisk.assessment.methods.recommended.design import GOLDEN
from spanrisk.assessment.methods.recommended.mixed_model import Array, MixedModel
from spanrisk.fragility import probit

CERTAIN_SCORE = 4.5  # A normal score beyond plus or minus this value is treated as a probability of 1 or 0.
WARP_KNOTS = 9
# A prediction uses the errors of the runs whose predictions are within about this many standard deviations of it.
WINDOW = 0.7
NEIGHBOURS = 1.5  # Where runs are sparse, the window widens to the nearest NEIGHBOURS * sqrt(number of runs) runs.
PRIOR_RUNS = 5.0  # The normal distribution acts as a prior, with the weight of this many runs.
NODES = np.linspace(-3, 3, 49)
NODE_WEIGHTS = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
GRID = 160  # The number of predicted values at which probabilities are tabulated.
# Probabilities are also tabulated at these ratios of a run's standard deviation to the typical one. A smaller ratio is
# not trusted, so it is raised to the first.
RATIOS = np.array([0.7, 1.0, 1.4, 2.0])


class ProbabilityScores(NamedTuple):
    """The probability that runs reach a damage state. Each array has one entry for each run.

    `score` is the normal score (probit) of the probability p. `source` is the index of the regression that has the most
    influence on it, and `slope` is the derivative of the score with respect to that regression's prediction.
    `reducible_share` is the share of the variance p (1 - p) that analysing the run would remove. The rest of that
    variance comes from uncertain capacities.
    """

    score: Array
    source: NDArray[np.intp]
    slope: Array
    reducible_share: Array


class CandidateCovariance(NamedTuple):
    """The covariances that say how much candidate runs, which are not yet analysed, would reveal through one output.

    `effect` is the covariance of the output's prediction errors with the errors of the curves, with shape (curves,
    levels, runs). `covariance` is the covariance of the prediction errors between the runs, with shape (runs, runs).
    `noise` is the noise variance of each run.
    """

    effect: Array
    covariance: Array
    noise: Array


def _piecewise_linear(x: Array | float, knots: Array, values: Array) -> Array:
    """Return the linear interpolation of `values` at `x`, extrapolated linearly beyond both ends."""
    low, high = np.diff(values)[[0, -1]] / np.diff(knots)[[0, -1]]
    return np.interp(x, knots, values) + low * np.minimum(x - knots[0], 0) + high * np.maximum(x - knots[-1], 0)


class Warp:
    """An increasing transformation of a demand, after which the demand is distributed like the runs' `severity`.

    It removes plateaus and jumps, so the demand is easier to fit. `weights` has one entry for each run, and stops a
    bridge that has many runs from dominating the transformation.

    A demand that can be zero, such as a slip in weak shaking, has no logarithm. A typical size is then added first, and
    a zero is treated as an upper bound. A blank demand is unknown. The attributes `values` and `side` describe the
    analysed runs in the form that `MixedModel` takes.
    """

    def __init__(self, demand: Array, severity: Array, capacity: float, weights: Array) -> None:
        known, vanished = np.isfinite(demand), demand < NEGLIGIBLE * capacity
        sizes = demand[known & ~vanished]
        self._shift = min(np.median(sizes), capacity) / 2 if vanished.any() else 0.0
        shares = np.linspace(0.02, 0.98, WARP_KNOTS)
        logs = np.log(
            np.quantile(sizes, shares, weights=weights[known & ~vanished], method="inverted_cdf") + self._shift
        )
        severest = np.flatnonzero(known)[np.argsort(severity[known], kind="stable")][vanished.sum() :]
        ranks = np.quantile(severity[severest], shares, weights=weights[severest], method="inverted_cdf")
        if len(sizes) < 3 * WARP_KNOTS:
            ranks = logs
        rising = 0.01 * np.arange(WARP_KNOTS)
        self._logs, self._values = logs + rising, ranks + rising
        self.values, self.side = (
            np.where(known, self(np.where(known, demand, 1)), np.nan),
            np.where(vanished, -1.0, 0.0),
        )

    def __call__(self, demand: Array | float) -> Array:
        return _piecewise_linear(np.log(demand + self._shift), self._logs, self._values)

    def log_demand(self, values: Array) -> Array:
        """Return the logarithm of the demand that has these transformed values."""
        demand = np.exp(np.minimum(_piecewise_linear(values, self._values, self._logs), 99)) - self._shift
        return np.log(np.maximum(demand, 1e-30))


class Demand:
    """A demand's distribution given its prediction, from the leave-one-out errors of runs with similar predictions.

    `number` is the index of its regression. `mean` and `spread` are the predicted mean and standard deviation of the
    transformed demand. They list the analysed runs first, each predicted from the other runs, and then the emulated
    runs.
    """

    def __init__(self, number: int, warp: Warp, model: MixedModel, mean: Array, spread: Array) -> None:
        self.number, self.warp, self.model, self.mean, self.spread = number, warp, model, mean, spread
        known = ~np.isnan(warp.values)
        predicted, deviation = model.left_out[known], model.spread[known]
        error = (warp.values[known] - predicted) / deviation
        # Where the demand was zero, only an upper bound of the error is known. Such errors are spread evenly, in
        # probability, below their bounds.
        imputed = ndtri(np.maximum(ndtr(error) * ((np.arange(len(error)) * GOLDEN + 0.5) % 1), 1e-9))
        error = np.append(np.where(warp.side[known], np.minimum(imputed, error), error), NODES)
        order = np.argsort(error)

        self._grid = np.linspace(mean.min() - 1e-6, mean.max() + 1e-6, GRID)
        distance = np.abs(self._grid[:, None] - predicted)
        count = min(round(NEIGHBOURS * np.sqrt(len(predicted))), len(predicted) - 1)
        bandwidth = np.partition(distance, count, axis=1)[:, [count]] + 1e-9
        kernel = np.exp(-((distance / bandwidth) ** 2) / 2)
        self._typical_spread = kernel @ deviation / kernel.sum(axis=1)
        weights = np.exp(-((distance / np.maximum(WINDOW * self._typical_spread[:, None], bandwidth / 2)) ** 2) / 2)
        weights = np.hstack([weights, np.tile(PRIOR_RUNS * NODE_WEIGHTS, (GRID, 1))])[:, order]
        cumulative = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
        errors = np.array([np.interp(ndtr(NODES), row, error[order]) for row in cumulative])
        self._spreads = (self._typical_spread[:, None] * RATIOS)[..., None]
        self._values = self._grid[:, None, None] + self._spreads * errors[:, None]

        ratio = np.interp(
            spread / np.interp(mean, self._grid, self._typical_spread), RATIOS, np.arange(len(RATIOS)) * (1 - 1e-9)
        )
        row, self._mean_part = np.divmod((mean - self._grid[0]) / (self._grid[1] - self._grid[0]), 1)
        self._cell, self._ratio_part = (row * len(RATIOS) + ratio // 1).astype(int), ratio % 1

    def exceeds(self, limit: float, dispersion: float) -> ProbabilityScores:
        """Return the probability that the demand of each run reaches a lognormal capacity with median `limit`.

        It is interpolated in a table over the predicted mean and standard deviation.
        """
        if dispersion:
            outcomes = ndtr((self.warp.log_demand(self._values) - np.log(limit)) / dispersion)
        else:  # A fixed capacity gives a step function, which is smoothed over the distance between two nodes.
            outcomes = ndtr((self._values - self.warp(limit)) / (0.1 * self._spreads))
        probability = outcomes @ NODE_WEIGHTS
        reducible_share = (
            np.clip((outcomes**2 @ NODE_WEIGHTS - probability**2) / (probability * (1 - probability) + 1e-12), 0, 1)
            if dispersion
            else np.ones_like(probability)
        )
        table = np.clip(ndtri(np.minimum(probability, 1)), -CERTAIN_SCORE - 0.1, CERTAIN_SCORE + 0.1)
        slope = np.gradient(probability, self._grid, axis=0) * np.sqrt(2 * np.pi) * np.exp(table**2 / 2)
        slope = np.clip(slope, 0, 2 / self._spreads[..., 0])
        cell, table = self._cell, table.ravel()
        low, high = (table[at] + self._ratio_part * (table[at + 1] - table[at]) for at in (cell, cell + len(RATIOS)))
        nearest = cell + len(RATIOS) * (self._mean_part > 0.5) + (self._ratio_part > 0.5)
        return ProbabilityScores(
            low + self._mean_part * (high - low),
            np.full(len(cell), self.number),
            slope.ravel()[nearest],
            reducible_share.ravel()[nearest],
        )


def collapse_probability(
    number: int, collapsed: NDArray[np.bool_], model: MixedModel, mean: Array, spread: Array
) -> ProbabilityScores:
    """Return the probability of collapse of each run, from the probit regression `model`, whose index is `number`.

    Its scores are calibrated by a second probit regression, of the observed collapses on the leave-one-out scores.
    """
    scores = np.append(np.clip(model.left_out / model.spread, -CERTAIN_SCORE, CERTAIN_SCORE), NODES)
    runs, shares = np.append(np.ones(len(collapsed)), PRIOR_RUNS * NODE_WEIGHTS), np.append(collapsed, ndtr(NODES))
    intercept, slope = probit.maximum_likelihood(scores, runs[None], (runs * shares)[None])[0]
    return ProbabilityScores(
        intercept + slope * mean / spread, np.full(len(mean), number), slope / spread, np.ones(len(mean))
    )
