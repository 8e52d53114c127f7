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
    CERTAIN_SCORE,
    PRIOR_RUNS,
    CandidateCovariance,
    Demand,
    Warp,
    collapse_probability,
)
from spanrisk.config.components import DamageModel
from spanrisk.errors import InputError

# A demand is not fitted if no run brings it to this share of its capacity (less, for an uncertain capacity).
LEAST_CAPACITY_RATIO = 0.3
# A demand that a collapse leaves blank is taken to be above this quantile of the known demands.
COLLAPSED_QUANTILE = 0.8
FEW_BLANKS = 5  # The probability of collapse becomes a predictor only if some demand is blank in more runs than this.


class CurveErrors(NamedTuple):
    """The `Errors` that one regression causes in the curves that depend on it.

    `curves` holds the indices of these curves. `common` has shape (curves, levels, shared weights), and `own` has shape
    (curves, records, levels, own weights).
    """

    curves: Indices
    common: Array
    own: Array


def error_correlations(models: Sequence[MixedModel]) -> Array:
    """Return the correlation matrix of the regressions' leave-one-out errors.

    An extra last row and column, with no correlation, stand for an output that was not fitted.
    """
    found = np.zeros((len(models) + 1,) * 2)
    if models:
        errors = np.clip([model.error for model in models], -2.5, 2.5)
        information = np.array([model.information_share for model in models])
        found[:-1, :-1] = np.clip(errors @ errors.T / (information @ information.T + PRIOR_RUNS), -0.5, 1)
    np.fill_diagonal(found, 1)
    return found


def _lowest_capacities(damage: DamageModel) -> dict[tuple[str, bool], tuple[float, float]]:
    """Return the lowest median capacity and the largest dispersion for each demand.

    A key is the demand's name and whether the demand is read as a shear strain.
    """
    found: dict[tuple[str, bool], tuple[float, float]] = {}
    for component in damage.components:
        for name, limits in component.limits.items():
            least, widest = found.get((name, component.shear_strain), (np.inf, 0.0))
            found[name, component.shear_strain] = min(least, *filter(None, limits)), max(widest, *component.dispersion)
    return found


class Regressions:
    """The fitted regressions of the demands and of collapse, with their predictions.

    `shared` and `own` are the basis functions of the emulated runs, with shape (records, runs of a record, weights).
    Each prediction lists the analysed runs first, each predicted from the other runs, and then the emulated runs.
    """

    def __init__(self, runs: pd.DataFrame, basis: Basis, shared: Array, own: Array, damage: DamageModel) -> None:
        self.runs, self.basis, self.own = runs, basis, own
        self.size, self.collapsed = len(runs) + own.shape[0] * own.shape[1], (runs.status == "collapsed").to_numpy()
        self.models: list[tuple[MixedModel, Array]] = []
        self.demands: dict[tuple[str, bool], Demand] = {}
        warps, plain = self._warps(damage), (basis.shared, shared)
        collapse_bounds = np.zeros(len(runs)), np.where(self.collapsed, 1.0, -1.0)

        # Near collapse, only the milder runs survive, so they are a biased sample. The predicted score of collapse is
        # therefore an extra predictor of the demands (Heckman 1979).
        bases = plain
        if any(np.isnan(warp.values).sum() > FEW_BLANKS for warp in warps.values()):
            score = np.clip(np.divide(*self._fit(*collapse_bounds, *plain)[1:]), -4, 3)
            bases = self._with_features(plain, np.column_stack([score / 3, np.logaddexp(0, 1.5 * score) / 1.5]))
        for key, warp in warps.items():
            blank = np.isnan(warp.values) & self.collapsed
            values = np.where(blank, np.nanquantile(warp.values, COLLAPSED_QUANTILE), warp.values)
            model, mean, spread = self._fit(values, np.where(blank, 1.0, warp.side), *bases)
            # Only the runs that did not collapse count in the errors of this demand.
            model.error[blank] = model.information_share[blank] = 0
            self.demands[key] = Demand(len(self.models), warp, model, mean, spread)
            self.models.append((model, bases[1]))

        self.collapse = None
        if self.collapsed.any():  # The predicted demands are extra predictors of collapse.
            means = np.reshape([each.mean for each in self.demands.values()], (-1, self.size)).T
            means = (means - means[: len(runs)].mean(axis=0)) / (means[: len(runs)].std(axis=0) + 1e-6)
            bases = self._with_features(plain, means)
            model, mean, spread = self._fit(*collapse_bounds, *bases)
            self.collapse = collapse_probability(len(self.models), self.collapsed, model, mean, spread)
            self.models.append((model, bases[1]))
        self.correlations = error_correlations([model for model, _ in self.models])
        # A demand that collapses leave blank is predicted on the condition that the bridge does not collapse, so its
        # error is taken as uncorrelated with that of collapse.
        if self.collapse:
            conditional = [
                i for i, (fit, _) in enumerate(self.models) if not fit.information_share[self.collapsed].any()
            ]
            self.correlations[conditional, -2] = self.correlations[-2, conditional] = 0

    def _warps(self, damage: DamageModel) -> dict[tuple[str, bool], Warp]:
        """Return the transformation of each demand that comes near enough to its capacity to need a regression."""
        warps, weights = {}, 1 / self.runs.groupby("bridge").bridge.transform("size").to_numpy(float)
        for (name, strain), (capacity, dispersion) in _lowest_capacities(damage).items():
            demand = self.runs[name].to_numpy(float) / (bearing_thickness(self.runs) if strain else 1)
            if not (known := np.isfinite(demand)).any():
                raise InputError(
                    "recommended: every run failed or collapsed without a demand; lower the intensity levels"
                )
            if demand[known].max() > capacity * max(LEAST_CAPACITY_RATIO * np.exp(-2 * dispersion), NEGLIGIBLE):
                warps[name, strain] = Warp(demand, self.basis.severity, capacity, weights)
        return warps

    def _with_features(self, bases: tuple[Array, Array], features: Array) -> tuple[Array, Array]:
        """Return the shared bases of the analysed and the emulated runs, with `features` as extra columns."""
        known, emulated = np.split(features, [len(self.runs)])
        return np.hstack([bases[0], known]), np.dstack([bases[1], emulated.reshape(*self.own.shape[:2], -1)])

    def _fit(self, values: Array, side: Array, known: Array, shared: Array) -> tuple[MixedModel, Array, Array]:
        """Fit one regression, and return it with the predicted mean and standard deviation of all runs.

        `known` and `shared` are the shared bases of the analysed runs and of the emulated runs.
        """
        priors = self.basis.priors(known.shape[1] - self.basis.shared.shape[1])
        model = MixedModel(known, self.basis.own, self.basis.rows, priors, values, side, self.basis.plain)
        mean, spread = model.predict(shared, self.own)
        return model, np.append(model.left_out, mean), np.append(model.spread, spread)

    def errors(self, slopes: Array, sources: Indices) -> list[CurveErrors]:
        """Return the errors that each regression's weights cause in the summed probabilities of each curve and level.

        Both arguments have shape (curves, records, levels, bridges). `sources` holds the index of the regression that
        decides each probability, and `slopes` holds the probability's derivative with respect to its prediction.
        """
        _, records, levels, each = slopes.shape
        found = []
        for number, (model, shared) in enumerate(self.models):
            curves = np.flatnonzero((sources == number).any(axis=(1, 2, 3)))
            weights = np.moveaxis(np.where(sources[curves] == number, slopes[curves], 0), 0, 2)
            sums = (
                np.moveaxis(weights @ basis.reshape(records, levels, each, -1), 2, 0) for basis in (shared, self.own)
            )
            found.append(CurveErrors(curves, *model.errors(*sums)))
        return found

    def candidate_covariances(
        self, errors: Sequence[CurveErrors], curves: Indices, emulated: Indices
    ) -> Iterator[CandidateCovariance]:
        """Yield the candidate covariance of the `emulated` runs for each regression on which the `curves` depend.

        `errors` is the result of the method `errors`. `curves` and `emulated` hold indices. Where a run would reveal
        only a share of the information about an output, its noise variance is increased to match.
        """
        record, place = np.divmod(emulated, self.own.shape[1])
        collapse_score = self.collapse.score[len(self.runs) + emulated] if self.collapse else -np.inf
        score = np.clip(collapse_score, -CERTAIN_SCORE, CERTAIN_SCORE)
        for number, ((model, shared), sums) in enumerate(zip(self.models, errors, strict=True)):
            _, in_curves, in_sums = np.intersect1d(curves, sums.curves, return_indices=True)
            if not len(in_curves):
                continue
            (common, own), noise = model.prediction_errors(shared[record, place], self.own[record, place], record)
            covariance = common @ common.T + (record == record[:, None]) * (own @ own.T)
            cross_covariance = sums.common[in_sums] @ common.T
            for index in np.unique(record):
                cross_covariance[..., record == index] += sums.own[in_sums, index] @ own[record == index].T
            effect = np.zeros((len(curves), *cross_covariance.shape[1:]))
            effect[in_curves] = cross_covariance
            # This is the regression of collapse, for which a run gives only a yes or a no.
            if number == len(self.demands):
                information_share = np.exp(-(score**2)) / (2 * np.pi * ndtr(score) * ndtr(-score))
            else:
                information_share = 1.0 if model.information_share[self.collapsed].any() else ndtr(-score)
            extra_noise = (noise + covariance.diagonal()) * (1 / np.maximum(information_share, 1e-3) - 1)
            yield CandidateCovariance(effect, covariance, noise + extra_noise)
