"""Fragility curves from the intensities and demands of a cloud, of stripes or of IDA curves."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from spanrisk.errors import InputError, MissingRecords
from spanrisk.fragility import cloud, ida
from spanrisk.fragility.bands import (
    MIN_RECORDS,
    Band,
    Resamples,
    band_of,
    check_options,
    confidence_band,
    crossed_bridges,
    drawn_counts,
    score_lines,
)
from spanrisk.fragility.fitting import Fragility, UnidentifiableFit, checked_curve, crossing_warnings, fit_lognormal
from spanrisk.fragility.probit import Array
from spanrisk.fragility.runs import Kind, Runs
from spanrisk.notes import Note

MAX_CAPACITY_DISPERSION = 2.0
MAX_GROUPS = 400  # More records than this are resampled in random groups, which does not change the standard error.
MAX_WORK = 2_000_000  # This limits the number of runs times the default number of resamples.
LOGNORMAL_GAP = 0.05


@dataclass(frozen=True, eq=False)
class LimitFit:
    """The curve of one limit, with its band. `note` says why there is no curve, or no band."""

    limit: float
    capacity_dispersion: float
    curve: Fragility | None = None
    band: Band | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class DemandFit:
    """The result of `fit_demands`. `curves` has a fit for each limit.

    `kind` is the kind of study that the `runs` were treated as, and `reason` explains that choice.
    """

    kind: Kind
    reason: str
    curves: tuple[LimitFit, ...]
    runs: Runs
    cloud: cloud.Cloud | None
    warnings: tuple[Note, ...]


def fit_demands(
    im: ArrayLike,
    demand: ArrayLike,
    limits: ArrayLike,
    *,
    records: ArrayLike | None = None,
    kind: Kind | None = None,
    dispersion: ArrayLike = 0.0,
    seed: int | None = None,
    level: float = 0.9,
    resamples: int | None = None,
    bridges: ArrayLike | None = None,
) -> DemandFit:
    """Fit a fragility curve for each limit to the results of a cloud analysis, a stripe analysis or an IDA.

    Args:
        im: The intensity of each run, in any one unit, with shape (runs,).
        demand: The peak demand of each run, with shape (runs,). Infinity is a collapse, and NaN is a failed run.
        limits: The rising limits, in the unit of the demand, with shape (limits,).
        records: The label of each run's record, with shape (runs,). IDA curves need it.
        kind: `cloud`, `stripes` or `ida`. By default it is found from the runs.
        dispersion: The dispersion of the capacities, as one number or one for each limit. If it is above 0, the limits
            are the medians of lognormal capacities.
        seed: The seed of the resampling. If it is given, each curve gets a band from resampling whole records.
        level: The confidence level of the bands, between 0 and 1.
        resamples: The number of resamples. The default is 1,000, which falls towards 100 for over 2,000 runs.
        bridges: The label of each run's sampled bridge, with shape (runs,), if there are several. Each bridge then has
            its own IDA curve under each record. Five or more bridges are resampled too.

    Returns:
        A fit for each limit, with medians in the unit of `im`. A fit without a curve or band has a note that says why.

    Raises:
        UnidentifiableFit: If no limit has a curve.
        InputError: If an argument is not valid, or IDA curves lack the labels of their records.
    """
    given = Runs.of(im, demand, records, bridges)
    capacities = _capacities(limits, dispersion)
    if resamples is None:
        resamples = int(np.clip(MAX_WORK // max(len(given), 1), 100, 1000))
    check_options(level, resamples)
    failed = np.isnan(given.demand)
    runs = given.where(~failed)
    if not len(runs):
        raise UnidentifiableFit("no run has both a demand and an intensity above zero")
    found, reason = given.kind()
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"kind must be cloud, stripes or ida, not {kind!r}")
    if kind and kind != found:
        found, reason = kind, f"as asked; by themselves the runs look like {found}"
    if found == "ida" and (runs.records is None or np.bincount(runs.curve).max() < 2):
        raise MissingRecords("IDA curves need the record of each run, and several runs of each record")

    model = cloud.cloud_of(cloud.regress(runs, np.ones((1, len(runs))))[0]) if found == "cloud" else None
    fitter = _Fitter(runs, found, seed, level, resamples)
    fits = [fitter.fit(*capacity) for capacity in capacities]
    if not any(fit.curve for fit in fits):
        raise UnidentifiableFit("; ".join(f"limit {fit.limit:g}: {fit.note}" for fit in fits))
    warnings = [Note("cloud", text) for text in cloud.cloud_warnings(runs, model)] if model else []
    warnings += crossing_warnings({f"limit {fit.limit:g}": fit.curve for fit in fits if fit.curve})
    if failed.any():
        worst = _Fitter(replace(given, demand=np.where(failed, np.inf, given.demand)), found, None, level, resamples)
        curves = [worst.fit(*capacity).curve for capacity in capacities]
        medians = [_medians(curves), _medians([fit.curve for fit in fits])]
        problem = f"runs without a demand ({failed.sum():,} of {len(given):,}) are left out"
        bound = "the same" if medians[0] == medians[1] else medians[0]
        warnings.append(Note("failed_runs", f"{problem}; if they collapsed, the medians are {bound}"))
    elif found == "ida" and (unreached := _stopped_early(runs, capacities[-1][0])):
        problem = (
            f"records that stop short of the highest intensity without reaching {capacities[-1][0]:g} ({unreached}) "
            "count as surviving to their last run"
        )
        warnings.append(Note("stopped_early", problem, "if they collapsed next, add that run and mark it so"))
    return DemandFit(found, reason, tuple(fits), runs, model, tuple(warnings))


def _capacities(limits: ArrayLike, dispersion: ArrayLike) -> list[tuple[float, float]]:
    medians, spreads = (np.atleast_1d(np.asarray(values, dtype=float)) for values in (limits, dispersion))
    if medians.ndim != 1 or not medians.size or not (np.isfinite(medians) & (np.diff(medians, prepend=0) > 0)).all():
        raise InputError(f"the limits must be above zero and rise, mildest first, not {medians.tolist()}")
    if spreads.shape not in ((1,), medians.shape) or not ((spreads >= 0) & (spreads <= MAX_CAPACITY_DISPERSION)).all():
        raise InputError(
            f"the dispersion must be from 0 to {MAX_CAPACITY_DISPERSION:g}, such as 0.35; give one, or one a limit"
        )
    return list(zip(medians.tolist(), np.broadcast_to(spreads, medians.shape).tolist(), strict=True))


def _medians(curves: list[Fragility | None]) -> str:
    return ", ".join(f"{curve.median:.3g}" if curve else "none" for curve in curves)


def _stopped_early(runs: Runs, limit: float) -> int:
    low, high = ida.crossings(runs, np.array([limit]))
    return int((np.isinf(high) & (low < 0.95 * runs.im.max())).sum())


def exceedance(demand: Array, limit: float, dispersion: float) -> Array:
    """Return the probability that each demand reaches a lognormal capacity whose median is `limit`."""
    with np.errstate(divide="ignore"):
        return ndtr(np.log(demand / limit) / dispersion) if dispersion else (demand >= limit).astype(float)


class _Fitter:
    """A fitter for one set of runs, which uses the same resamples for every limit."""

    def __init__(self, runs: Runs, kind: Kind, seed: int | None, level: float, resamples: int) -> None:
        self.runs, self.kind, self.seed, self.level, self.resamples = runs, kind, seed, level, resamples
        self.records = int(runs.record.max()) + 1
        self.groups = min(self.records, MAX_GROUPS)
        self.range = (float(runs.im.min()), float(runs.im.max()))
        self.grid = np.linspace(0, self.range[1], 101)[1:]
        group, bridge = np.arange(self.records) % self.groups, crossed_bridges(runs.record, runs.bridge)
        if bridge.max() + 1 < MIN_RECORDS:  # So few bridges cannot give an estimate of their scatter.
            bridge = np.zeros_like(bridge)
        weights = [np.ones((1, size)) for size in (self.groups, bridge.max() + 1)]
        if seed is not None:  # The first row of weights stays 1, and gives the fit to the original runs.
            generator = np.random.default_rng(seed)
            group = generator.permutation(group)
            weights = [np.vstack([row, drawn_counts(generator, row.size, resamples)]) for row in weights]
        self.draws = Resamples(group[runs.record], bridge, *weights)
        self._models: Array | None = None

    def fit(self, limit: float, dispersion: float) -> LimitFit:
        try:
            curve, band = {"cloud": self._cloud, "stripes": self._stripes, "ida": self._ida}[self.kind](
                limit, dispersion
            )
        except UnidentifiableFit as error:
            return LimitFit(limit, dispersion, note=error.reason)
        if self.seed is None:
            return LimitFit(limit, dispersion, curve)
        try:
            if self.records < MIN_RECORDS:
                raise UnidentifiableFit(f"a confidence band needs at least {MIN_RECORDS} records")
            return LimitFit(limit, dispersion, curve, band())
        except UnidentifiableFit as error:
            return LimitFit(limit, dispersion, curve, note=f"no band: {error.reason}")

    def _stripes(self, limit: float, dispersion: float) -> tuple[Fragility, Callable[[], Band]]:
        im, hits = self.runs.level, exceedance(self.runs.demand, limit, dispersion)
        labels, seed = (self.draws.record, self.draws.bridge), self.seed or 0
        return fit_lognormal(im, 1, hits), lambda: confidence_band(
            im, hits, *labels, seed=seed, level=self.level, resamples=self.resamples, grid=self.grid
        )

    def _cloud(self, limit: float, dispersion: float) -> tuple[Fragility, Callable[[], Band]]:
        if self._models is None:
            weights = self.draws.of_runs(np.arange(len(self.runs)))
            self._models = ida.in_parts(lambda part: cloud.regress(self.runs, part), weights, len(self.runs))
        curves = cloud.lognormal(self._models, limit, dispersion)
        if np.isnan(curves[0]).any():
            raise UnidentifiableFit("the probability does not rise from 16% to 84%; check the runs that collapse")
        curve = checked_curve(curves[0, 0], curves[0, 1], self.range)
        warnings = list(curve.warnings)
        demand = self.runs.demand[np.isfinite(self.runs.demand)]
        if not demand.min() <= limit <= demand.max():
            problem = f"the limit lies outside the demands, {demand.min():.3g} to {demand.max():.3g}"
            warnings.append(Note("extrapolated_limit", problem))
        exact = cloud.cloud_of(self._models[0]).probability(self.grid, limit, dispersion)
        if (gap := np.abs(exact - curve.probability(self.grid)).max()) > LOGNORMAL_GAP:
            problem = f"with its collapses the curve is not lognormal, and differs from this one by {gap:.2f}"
            warnings.append(Note("not_lognormal", problem))
        return self._banded(replace(curve, warnings=tuple(warnings)), curves[1:])

    def _ida(self, limit: float, dispersion: float) -> tuple[Fragility, Callable[[], Band]]:
        fit = ida.fit_crossings(self.runs, limit, dispersion)
        return self._banded(fit.curve, fit.refit(self.draws.of_runs(self.runs.first_runs))[1:])

    def _banded(self, curve: Fragility, resampled: Array) -> tuple[Fragility, Callable[[], Band]]:
        lines = score_lines(curve, resampled)
        return curve, lambda: band_of(curve, lines, self.draws.clusters, self.level, self.grid)
