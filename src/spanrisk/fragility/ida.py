"""Incremental dynamic analysis: the intensity at which each record reaches a limit."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.special import ndtri

from spanrisk.errors import InputError
from spanrisk.fragility import regression
from spanrisk.fragility.fitting import Fragility, NotReached, UnidentifiableFit, check_rising, checked_curve
from spanrisk.fragility.probit import Array
from spanrisk.fragility.runs import Runs
from spanrisk.notes import Note

CAPACITY_POINTS = 41
MAX_CELLS = 200_000  # This limits the size of the arrays in one step of the resampling.
CHECKED_LEVELS = 12
# If the demand rises with a higher power of the intensity than this, linear interpolation between two runs misplaces
# the crossing.
STEEPEST = 2.5


@dataclass(frozen=True, eq=False)
class Capacities:
    """The bounds, `low` and `high`, on the intensity at which each record first reaches a limit.

    The bounds are equal if the record's IDA curve crosses the limit. If the record collapses first, they are the
    intensities of the runs before and at the collapse. `high` is infinite for a record that never reaches the limit.
    """

    records: NDArray[np.str_]
    low: Array
    high: Array


def ida_capacities(im: ArrayLike, demand: ArrayLike, records: ArrayLike, limit: float) -> Capacities:
    """Return the intensity at which each record's IDA curve first reaches a limit.

    Each curve starts at the origin and is linear between its points. A curve that later falls back below the limit
    still counts as having reached it.

    Args:
        im: The intensity of each run, in any one unit, with shape (runs,).
        demand: The peak demand of each run, with shape (runs,). Infinity is a collapse, and a run with NaN is skipped.
        records: The label of each run's record, with shape (runs,).
        limit: The limit, in the unit of the demand.

    Returns:
        The sorted labels and the bounds on their intensities in the unit of `im`, each with shape (records,).

    Raises:
        InputError: If the limit is not positive, the arrays are not valid, or no run has a demand.
    """
    if not 0 < limit < np.inf:
        raise InputError(f"the limit {limit:g} must be above zero")
    runs = Runs.of(im, demand, records)
    runs = runs.where(~np.isnan(runs.demand))
    if runs.records is None or not len(runs):
        raise InputError("IDA curves need runs with a demand, and the record of each")
    low, high = crossings(runs, np.array([limit]))
    names, first = np.unique(runs.records, return_index=True)
    return Capacities(names, low[runs.curve[first], 0], high[runs.curve[first], 0])


def crossings(runs: Runs, limits: Array, steepest: float = np.inf) -> tuple[Array, Array]:
    """Return the bounds that `Capacities` describes, with a row for each IDA curve and a column for each limit.

    Where the demand rises faster than the intensity to the power `steepest`, it is taken to jump. Its crossing is
    then known only to lie between the two runs, as a collapse is.
    """
    order = np.lexsort((-runs.demand, runs.im, runs.curve))
    low, high = np.empty((2, runs.curve.max() + 1, len(limits)))
    for curve, rows in enumerate(np.split(order, np.flatnonzero(np.diff(runs.curve[order])) + 1)):
        im, demand = np.r_[0, runs.im[rows], np.inf], np.r_[0, runs.demand[rows], np.inf]
        after = np.searchsorted(np.maximum.accumulate(demand), limits)
        share = (limits - demand[after - 1]) / (demand[after] - demand[after - 1])
        low[curve] = im[after - 1] + share * (np.minimum(im[after], im[-2]) - im[after - 1])
        high[curve] = np.where(np.isinf(demand[after]), im[after], low[curve])
        if np.isfinite(steepest):
            with np.errstate(all="ignore"):
                jumps = demand[after] > demand[after - 1] * (im[after] / im[after - 1]) ** steepest
            low[curve, jumps], high[curve, jumps] = im[after - 1][jumps], im[after][jumps]
    return low, high


def capacity_points(limit: float, dispersion: float, records: int) -> Array:
    """Return equally likely values of a lognormal capacity, whose median is `limit`.

    Their scatter equals `dispersion` after the fit has multiplied the variance by n / (n - 1).
    """
    if not dispersion:
        return np.array([limit])
    scores = ndtri((np.arange(CAPACITY_POINTS) + 0.5) / CAPACITY_POINTS)
    return limit * np.exp(dispersion * scores / scores.std() * np.sqrt(1 - 1 / records))


@dataclass(frozen=True, eq=False)
class CrossingFit:
    """A lognormal curve fitted to the intensities at which IDA curves cross a limit.

    `refit` takes rows of weights for the IDA curves, and returns a row of (median, dispersion) for each.
    """

    curve: Fragility
    refit: Callable[[Array], Array]


def fit_crossings(runs: Runs, limit: float, dispersion: float = 0.0, *, through_jumps: bool = True) -> CrossingFit:
    """Fit a curve to the intensities at which the IDA curves reach a lognormal capacity, by maximum likelihood.

    Without `through_jumps`, a demand that jumps between two runs is not interpolated. With it, there is a warning.
    Raises UnidentifiableFit if fewer than two records reach the limit, or the crossings determine no curve.
    """
    count, analysed = len(runs.first_runs), (float(runs.im.min()), float(runs.im.max()))
    if runs.record.max() < 1:
        raise UnidentifiableFit("a curve needs the IDA curves of two or more records")
    low, high = (bound[:, 0] for bound in crossings(runs, np.array([limit])))
    records = len(set(runs.record[runs.first_runs][np.isfinite(high)]))
    if records < 2:
        who = "only one" if records else "no"
        raise UnidentifiableFit(f"{who} record reaches the limit up to {analysed[1]:g}", "add higher levels")
    bounds = crossings(runs, capacity_points(limit, dispersion, count), np.inf if through_jumps else STEEPEST)
    _check_rising(*bounds, analysed[0])
    refit = _estimator(*bounds)
    median, scatter = refit(np.ones((1, count)))[0]
    if np.isnan([median, scatter]).any():
        raise UnidentifiableFit("all records may reach the limit at one intensity", "add levels near there")
    curve = checked_curve(median, scatter, analysed)
    warnings, what = list(curve.warnings), "records" if runs.bridge.max() == 0 else "IDA curves"
    if (reached := int(np.isfinite(high).sum())) < count / 2:
        warnings.append(Note("few_crossings", f"only {reached} of {count} {what} reach the limit", "add higher levels"))
    first = np.full(count, np.inf)
    np.minimum.at(first, runs.curve, runs.im)
    if (early := int((low < first).sum())) > count / 4:
        problem = f"{early} of {count} {what} reach the limit before their first run"
        warnings.append(Note("early_crossings", problem, "add lower levels"))
    jumps = int((crossings(runs, np.array([limit]), STEEPEST)[1][:, 0] > high).sum()) if through_jumps else 0
    if jumps > count / 2:
        problem = f"the demand of {jumps} of {count} {what} jumps past the limit between two runs"
        warnings.append(Note("demand_jumps", problem, "add levels there"))
    return CrossingFit(replace(curve, warnings=tuple(warnings)), refit)


def _check_rising(low: Array, high: Array, lowest: float) -> None:
    """Raise LevelsOff if the share of the curves that have reached the limit stops rising while they are still run."""
    unreached = np.isinf(high)
    if unreached.any() and low[unreached].min() > lowest:
        levels = np.geomspace(lowest, low[unreached].min(), CHECKED_LEVELS)
        hits = (high[..., None] <= levels).mean(axis=1).sum(axis=0)
        with contextlib.suppress(NotReached):  # Others may reach it after the first curve has stopped.
            check_rising(levels, np.full(CHECKED_LEVELS, float(len(low))), hits)


def _estimator(low: Array, high: Array) -> Callable[[Array], Array]:
    """Return a function from rows of the curves' weights to rows of (median, dispersion), by maximum likelihood.

    The variance is multiplied by n / (n - 1), so that exact capacities give their sample standard deviation.
    """
    curves, points = low.shape
    # Many bounds are the same pair of levels, so each pair is evaluated only once.
    with np.errstate(divide="ignore"):
        bounds, index = np.unique(np.log([low.ravel(), high.ravel()]), axis=1, return_inverse=True)
    counts = csr_array((np.ones(low.size), (np.repeat(np.arange(curves), points), index.ravel())))

    def estimate(weights: Array) -> Array:
        mean, scatter = regression.censored_normal(np.ones_like(bounds[:1]), bounds[0], bounds[1], weights @ counts)
        return np.column_stack([np.exp(mean[:, 0]), scatter * np.sqrt(curves / (curves - 1))])

    return lambda weights: in_parts(estimate, weights, low.size)


def in_parts(estimate: Callable[[Array], Array], weights: Array, size: int) -> Array:
    """Return `estimate(weights)`, found a few rows at a time. `size` is the number of values that each row needs."""
    rows = max(MAX_CELLS // size, 1)
    return np.vstack([estimate(weights[start : start + rows]) for start in range(0, len(weights), rows)])
