"""What the recommended method predicts: demands and collapse. Predictions become chances by how they fared out of
sample, and not by the regression's normal law: a gap that closes, or steel that yields, skews the errors.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from spanrisk.assessment.damage import NEGLIGIBLE
from spanrisk.assessment.methods.recommended.design import GOLDEN
from spanrisk.assessment.methods.recommended.mixed_model import Array, MixedModel
from spanrisk.fragility import probit

REMOTE = 4.5  # a score beyond this is a certainty
WARP_KNOTS = 9
WINDOW = 0.7  # a prediction takes the errors of the runs predicted within about so many standard deviations of it
NEIGHBOURS = 1.5  # or of the nearest, this times the root of their number
TRUST = 5.0  # the normal law counts as so many runs
NODES = np.linspace(-3, 3, 49)
SHARES = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
GRID = 160  # predicted values at which chances are tabulated
RATIOS = np.array([0.7, 1.0, 1.4, 2.0])  # of a standard deviation to the usual one; a smaller is not believed


class ProbabilityScores(NamedTuple):
    """For each of some runs: the normal score of reaching a state; the number of the output that decides it most, and
    the score's slope in that output; and the share of p (1 - p) that making the run would remove.
    """

    score: Array
    source: NDArray[np.intp]
    slope: Array
    doubt: Array


class CandidateCovariance(NamedTuple):
    """Of one output in some runs that are not yet made: the covariance of its errors with those of the curves, by
    curve, level and run; that between the runs; and the variance of each run's noise.
    """

    effect: Array
    covariance: Array
    noise: Array


def _line(x: Array | float, knots: Array, values: Array) -> Array:
    """A broken line that goes on straight at both ends."""
    low, high = np.diff(values)[[0, -1]] / np.diff(knots)[[0, -1]]
    return np.interp(x, knots, values) + low * np.minimum(x - knots[0], 0) + high * np.maximum(x - knots[-1], 0)


class Warp:
    """A rising function of a demand, whose values are spread like the runs' `severity`. It undoes plateaus and jumps.

    A demand that vanishes, as a slip does in weak shaking, has no logarithm: a typical size is added first, and a zero
    is taken as an upper bound. A blank demand is unknown. `weights` keep a bridge that has many runs from bending it.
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
        return _line(np.log(demand + self._shift), self._logs, self._values)

    def log_demand(self, values: Array) -> Array:
        demand = np.exp(np.minimum(_line(values, self._values, self._logs), 99)) - self._shift
        return np.log(np.maximum(demand, 1e-30))


class Demand:
    """The law of a demand, given its prediction: that of the errors of the runs with like predictions.

    `mean` and `spread` begin with the analysed runs, each as the others predict it, and go on with the emulated runs.
    """

    def __init__(self, number: int, warp: Warp, model: MixedModel, mean: Array, spread: Array) -> None:
        self.number, self.warp, self.model, self.mean, self.spread = number, warp, model, mean, spread
        known = ~np.isnan(warp.values)
        predicted, deviation = model.left_out[known], model.spread[known]
        error = (warp.values[known] - predicted) / deviation
        # The error of a run whose demand vanished is only bounded: such runs are spread evenly under their bounds.
        under = ndtri(np.maximum(ndtr(error) * ((np.arange(len(error)) * GOLDEN + 0.5) % 1), 1e-9))
        error = np.append(np.where(warp.side[known], np.minimum(under, error), error), NODES)
        order = np.argsort(error)

        self._grid = np.linspace(mean.min() - 1e-6, mean.max() + 1e-6, GRID)
        distance = np.abs(self._grid[:, None] - predicted)
        count = min(round(NEIGHBOURS * np.sqrt(len(predicted))), len(predicted) - 1)
        reach = np.partition(distance, count, axis=1)[:, [count]] + 1e-9
        near = np.exp(-((distance / reach) ** 2) / 2)
        self._usual = near @ deviation / near.sum(axis=1)
        weights = np.exp(-((distance / np.maximum(WINDOW * self._usual[:, None], reach / 2)) ** 2) / 2)
        weights = np.hstack([weights, np.tile(TRUST * SHARES, (GRID, 1))])[:, order]
        below = (np.cumsum(weights, axis=1) - weights / 2) / weights.sum(axis=1, keepdims=True)
        errors = np.array([np.interp(ndtr(NODES), row, error[order]) for row in below])
        self._spreads = (self._usual[:, None] * RATIOS)[..., None]
        self._values = self._grid[:, None, None] + self._spreads * errors[:, None]

        ratio = np.interp(
            spread / np.interp(mean, self._grid, self._usual), RATIOS, np.arange(len(RATIOS)) * (1 - 1e-9)
        )
        row, self._down = np.divmod((mean - self._grid[0]) / (self._grid[1] - self._grid[0]), 1)
        self._cell, self._across = (row * len(RATIOS) + ratio // 1).astype(int), ratio % 1

    def exceeds(self, limit: float, dispersion: float) -> ProbabilityScores:
        """The chance of reaching a lognormal capacity, looked up in a table by mean and standard deviation."""
        if dispersion:
            outcomes = ndtr((self.warp.log_demand(self._values) - np.log(limit)) / dispersion)
        else:  # a step, blurred over the space between two nodes
            outcomes = ndtr((self._values - self.warp(limit)) / (0.1 * self._spreads))
        chance = outcomes @ SHARES
        doubt = (
            np.clip((outcomes**2 @ SHARES - chance**2) / (chance * (1 - chance) + 1e-12), 0, 1)
            if dispersion
            else np.ones_like(chance)
        )
        table = np.clip(ndtri(np.minimum(chance, 1)), -REMOTE - 0.1, REMOTE + 0.1)
        slope = np.gradient(chance, self._grid, axis=0) * np.sqrt(2 * np.pi) * np.exp(table**2 / 2)
        slope = np.clip(slope, 0, 2 / self._spreads[..., 0])
        cell, table = self._cell, table.ravel()
        low, high = (table[at] + self._across * (table[at + 1] - table[at]) for at in (cell, cell + len(RATIOS)))
        nearest = cell + len(RATIOS) * (self._down > 0.5) + (self._across > 0.5)
        return ProbabilityScores(
            low + self._down * (high - low),
            np.full(len(cell), self.number),
            slope.ravel()[nearest],
            doubt.ravel()[nearest],
        )


def collapse_chance(
    number: int, collapsed: NDArray[np.bool_], model: MixedModel, mean: Array, spread: Array
) -> ProbabilityScores:
    """From a probit regression, whose scores are set right by a second one: of the outcomes on the left-out scores."""
    scores = np.append(np.clip(model.left_out / model.spread, -REMOTE, REMOTE), NODES)
    runs, hits = np.append(np.ones(len(collapsed)), TRUST * SHARES), np.append(collapsed, ndtr(NODES))
    intercept, slope = probit.maximum_likelihood(scores, runs[None], (runs * hits)[None])[0]
    return ProbabilityScores(
        intercept + slope * mean / spread, np.full(len(mean), number), slope / spread, np.ones(len(mean))
    )
