"""The recommended method's regressions: one for each demand that a component reads, and one for collapse."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from spanrisk.assessment.cases import bearing_thickness
from spanrisk.assessment.damage import NEGLIGIBLE
from spanrisk.assessment.methods.recommended.basis import Basis
from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array, MixedModel
from spanrisk.assessment.methods.recommended.predictions import (
    REMOTE,
    TRUST,
    CandidateCovariance,
    Demand,
    Warp,
    collapse_chance,
)
from spanrisk.config.components import DamageModel
from spanrisk.errors import InputError

OUT_OF_REACH = 0.3  # a demand that no run brings to this share of its capacity is not fitted
FALLEN = 0.8  # a demand that a collapse leaves blank is taken to be above this quantile of the others
FEW = 5  # so many such runs are too few to show where collapse is near


class CurveErrors(NamedTuple):
    """The `Errors` that one regression gives to the `curves` on which it acts, a row for each."""

    curves: Indices
    common: Array
    own: Array


def error_correlations(models: Sequence[MixedModel]) -> Array:
    """Between the outputs' left-out errors. A last row and column stand for an output that was not fitted."""
    found = np.zeros((len(models) + 1,) * 2)
    if models:
        errors = np.clip([model.error for model in models], -2.5, 2.5)
        told = np.array([model.told for model in models])
        found[:-1, :-1] = np.clip(errors @ errors.T / (told @ told.T + TRUST), -0.5, 1)
    np.fill_diagonal(found, 1)
    return found


def _lowest_capacities(damage: DamageModel) -> dict[tuple[str, bool], tuple[float, float]]:
    """For each demand, and whether it is read as a strain: its least median capacity, and its widest dispersion."""
    found: dict[tuple[str, bool], tuple[float, float]] = {}
    for component in damage.components:
        for name, limits in component.limits.items():
            least, widest = found.get((name, component.shear_strain), (np.inf, 0.0))
            found[name, component.shear_strain] = min(least, *filter(None, limits)), max(widest, *component.dispersion)
    return found


class Regressions:
    """`shared` and `own` are the bases of the emulated runs, by record and run. Each prediction is for the analysed
    runs, as the others predict them, and then for the emulated ones.
    """

    def __init__(self, runs: pd.DataFrame, basis: Basis, shared: Array, own: Array, damage: DamageModel) -> None:
        self.runs, self.basis, self.own = runs, basis, own
        self.size, self.collapsed = len(runs) + own.shape[0] * own.shape[1], (runs.status == "collapsed").to_numpy()
        self.models: list[tuple[MixedModel, Array]] = []
        self.demands: dict[tuple[str, bool], Demand] = {}
        warps, plain = self._warps(damage), (basis.shared, shared)
        fell = np.zeros(len(runs)), np.where(self.collapsed, 1.0, -1.0)

        # Near collapse, the runs that stand are no fair sample. Its nearness is a further feature (Heckman 1979).
        bases = plain
        if any(np.isnan(warp.values).sum() > FEW for warp in warps.values()):
            score = np.clip(np.divide(*self._fit(*fell, *plain)[1:]), -4, 3)
            bases = self._widened(plain, np.column_stack([score / 3, np.logaddexp(0, 1.5 * score) / 1.5]))
        for key, warp in warps.items():
            blank = np.isnan(warp.values) & self.collapsed
            values = np.where(blank, np.nanquantile(warp.values, FALLEN), warp.values)
            model, mean, spread = self._fit(values, np.where(blank, 1.0, warp.side), *bases)
            model.error[blank] = model.told[blank] = 0  # its errors are those of the runs that stand
            self.demands[key] = Demand(len(self.models), warp, model, mean, spread)
            self.models.append((model, bases[1]))

        self.collapse = None
        if self.collapsed.any():  # the predicted demands are further features
            means = np.reshape([each.mean for each in self.demands.values()], (-1, self.size)).T
            means = (means - means[: len(runs)].mean(axis=0)) / (means[: len(runs)].std(axis=0) + 1e-6)
            bases = self._widened(plain, means)
            model, mean, spread = self._fit(*fell, *bases)
            self.collapse = collapse_chance(len(self.models), self.collapsed, model, mean, spread)
            self.models.append((model, bases[1]))
        self.correlations = error_correlations([model for model, _ in self.models])
        if self.collapse:  # a demand that collapses leave blank is predicted given that the bridge stands
            unseen = [number for number, (model, _) in enumerate(self.models) if not model.told[self.collapsed].any()]
            self.correlations[unseen, -2] = self.correlations[-2, unseen] = 0

    def _warps(self, damage: DamageModel) -> dict[tuple[str, bool], Warp]:
        warps, weights = {}, 1 / self.runs.groupby("bridge").bridge.transform("size").to_numpy(float)
        for (name, strain), (capacity, dispersion) in _lowest_capacities(damage).items():
            demand = self.runs[name].to_numpy(float) / (bearing_thickness(self.runs) if strain else 1)
            if not (known := np.isfinite(demand)).any():
                raise InputError(
                    "recommended: every run failed or collapsed without a demand; lower the intensity levels"
                )
            if demand[known].max() > capacity * max(OUT_OF_REACH * np.exp(-2 * dispersion), NEGLIGIBLE):
                warps[name, strain] = Warp(demand, self.basis.severity, capacity, weights)
        return warps

    def _widened(self, bases: tuple[Array, Array], features: Array) -> tuple[Array, Array]:
        known, emulated = np.split(features, [len(self.runs)])
        return np.hstack([bases[0], known]), np.dstack([bases[1], emulated.reshape(*self.own.shape[:2], -1)])

    def _fit(self, values: Array, side: Array, known: Array, shared: Array) -> tuple[MixedModel, Array, Array]:
        priors = self.basis.priors(known.shape[1] - self.basis.shared.shape[1])
        model = MixedModel(known, self.basis.own, self.basis.rows, priors, values, side, self.basis.plain)
        mean, spread = model.predict(shared, self.own)
        return model, np.append(model.left_out, mean), np.append(model.spread, spread)

    def errors(self, slopes: Array, sources: Indices) -> list[CurveErrors]:
        """Of the sums of the chances by curve and level, from each regression's weights. `slopes` are the chances'."""
        _, records, levels, each = slopes.shape
        found = []
        for number, (model, shared) in enumerate(self.models):
            some = np.flatnonzero((sources == number).any(axis=(1, 2, 3)))
            weights = np.moveaxis(np.where(sources[some] == number, slopes[some], 0), 0, 2)
            sums = (
                np.moveaxis(weights @ basis.reshape(records, levels, each, -1), 2, 0) for basis in (shared, self.own)
            )
            found.append(CurveErrors(some, *model.errors(*sums)))
        return found

    def lessons(
        self, errors: Sequence[CurveErrors], curves: Indices, emulated: Indices
    ) -> Iterator[CandidateCovariance]:
        """What some of the emulated runs would teach of some `curves`, through each regression that acts on these."""
        record, place = np.divmod(emulated, self.own.shape[1])
        score = np.clip(self.collapse.score[len(self.runs) + emulated], -REMOTE, REMOTE) if self.collapse else -REMOTE
        for number, ((model, shared), sums) in enumerate(zip(self.models, errors, strict=True)):
            _, ours, theirs = np.intersect1d(curves, sums.curves, return_indices=True)
            if not len(ours):
                continue
            (common, own), noise = model.unknowns(shared[record, place], self.own[record, place], record)
            covariance = common @ common.T + (record == record[:, None]) * (own @ own.T)
            acting = sums.common[theirs] @ common.T
            for index in np.unique(record):
                acting[..., record == index] += sums.own[theirs, index] @ own[record == index].T
            effect = np.zeros((len(curves), *acting.shape[1:]))
            effect[ours] = acting
            if number == len(self.demands):  # of collapse, a run tells only yes or no
                told = np.exp(-(score**2)) / (2 * np.pi * ndtr(score) * ndtr(-score))
            else:
                told = 1.0 if model.told[self.collapsed].any() else ndtr(-score)
            yield CandidateCovariance(
                effect, covariance, noise + (noise + covariance.diagonal()) * (1 / np.maximum(told, 1e-3) - 1)
            )
