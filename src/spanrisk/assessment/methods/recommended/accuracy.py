"""Estimate how far the recommended method's curves may be from the IDA's, and which runs add most to that error."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import log_ndtr

from spanrisk.assessment.methods.recommended.emulation import Emulation
from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance
from spanrisk.config.seismic_parts import Recommended
from spanrisk.fragility import probit
from spanrisk.notes import Note, warn

COVERAGE = 2.1  # This number of standard errors covered 95% of the observed errors.
# With fewer than FEW runs, the variances are themselves uncertain, so errors are multiplied by (FEW / runs)^WIDENING.
FEW, WIDENING = 500, 0.3
# A median that is outside the levels by less than its error may be inside them in the IDA. For this test, the error is
# clipped to this range.
NEAR = 0.05, 0.2
# A run's importance is its variance to this power. A power of 0.5 suits a plain mean, but here a regression predicts
# the runs that are not analysed.
POWER = 0.75
CURVES = 24  # To limit the memory, a round considers only this many curves: those with the largest errors.


class Accuracy:
    """The maximum-likelihood curves of an emulation, and their errors relative to the curves of the IDA.

    `logs` holds the logarithms of each curve's median and dispersion, with shape (curves, 2). `covariance` is the
    covariance of their errors by the delta method, with shape (curves, 2, 2), and `errors` holds their 95% bounds. All
    three are NaN where no curve fits. `slopes` holds the derivatives of `logs` with respect to the curve's share of
    exceedance at each level, with shape (curves, 2, levels). `within` marks the curves whose median may lie within the
    levels.
    """

    def __init__(self, emulation: Emulation, settings: Recommended) -> None:
        self.emulation, self.settings, self._target = emulation, settings, np.array(settings.target)
        x, share = np.log(emulation.levels), emulation.probability.mean(axis=(1, 3))
        intercept, slope = probit.maximum_likelihood(x, np.ones_like(share), share).T
        fitted = slope > 1e-3
        intercept, slope = np.where(fitted, intercept, 0), np.where(fitted, slope, 1)
        z, basis = intercept[:, None] + slope[:, None] * x, np.stack([np.ones_like(x), x])
        up, down = (np.exp(-(z**2) / 2 - probit.LOG_ROOT_TWO_PI - log_ndtr(sign * z)) for sign in (1, -1))
        curvature = np.einsum("cl,il,jl->cij", share * up * (up + z) + (1 - share) * down * (down - z), basis, basis)
        moves, median = np.linalg.pinv(curvature) @ (basis * (up + down)[:, None]), -intercept / slope
        self.slopes = (
            -np.stack([moves[:, 0] + median[:, None] * moves[:, 1], moves[:, 1]], axis=1) / slope[:, None, None]
        )
        self.logs = np.where(fitted, [median, -np.log(slope)], np.nan).T
        self.covariance = np.where(fitted[:, None, None], self.slopes @ emulation.covariance @ self.slopes.mT, np.nan)
        self.errors = COVERAGE * np.sqrt(np.maximum(self.covariance.diagonal(axis1=1, axis2=2), 0))
        self.within = fitted & (np.maximum(x[0] - median, median - x[-1]) < np.clip(self.errors[:, 0], *NEAR))
        self.errors *= max(FEW / len(emulation.emulator.runs), 1) ** WIDENING

    @property
    def over(self) -> NDArray[np.bool_]:
        """A mask of the curves whose median may lie within the levels, and whose error may exceed the target."""
        return self.within & (self.errors > self._target).any(axis=1)

    @property
    def is_met(self) -> bool:
        return not self.over.any()

    def importance(self) -> Array:
        """Return each run's importance, from the variance of the curves that analysing it would remove.

        The curves with the largest errors have the most weight.
        """
        weight = np.where(self.within[:, None], self.errors / self._target, 0) ** 2
        by_level = np.einsum("cp,cpl->cl", weight / self._target**2, self.slopes**2)
        return np.einsum("cl,crlb->rlb", by_level, self.emulation.reducible_variance).ravel() ** POWER

    @cached_property
    def _relative_variances(self) -> Array:
        return self.covariance.diagonal(axis1=1, axis2=2) / self._target**2

    @cached_property
    def _least_certain(self) -> Indices:
        order = np.argsort(-self._relative_variances[self.within].max(axis=1), kind="stable")
        return np.sort(np.flatnonzero(self.within)[order[:CURVES]])

    @property
    def variances(self) -> Array:
        """The variances that the next round should reduce: those of the least certain medians and dispersions."""
        return self._relative_variances[self._least_certain].ravel()

    def candidate_covariances(self, runs: Indices) -> Iterator[CandidateCovariance]:
        """Yield the candidate covariances of the regressions and then of the corrections.

        Each `effect` has a row for each of the `variances`.
        """
        emulation, curves = self.emulation, self._least_certain
        slopes = self.slopes[curves] / self._target[:, None]
        for output in emulation.emulator.candidate_covariances(emulation.errors, curves, runs):
            yield output._replace(effect=(slopes @ output.effect).reshape(-1, len(runs)))
        for place, curve in enumerate(curves):
            output = emulation.correction_uncertainties[curve].candidate_covariance(
                runs, *emulation.at_runs(curve, runs)
            )
            effect = np.zeros((len(slopes), 2, len(runs)))
            effect[place] = slopes[place] @ output.effect
            yield output._replace(effect=effect.reshape(-1, len(runs)))

    def errors_table(self) -> pd.DataFrame:
        """Return each curve's errors, in percent, and their correlation, without notes."""
        table = pd.DataFrame(self.emulation.curves, columns=["component", "state"])
        table[["median_error_pct", "dispersion_error_pct"]] = 100 * self.errors
        deviations = np.sqrt(np.maximum(self.covariance[:, 0, 0] * self.covariance[:, 1, 1], 1e-300))
        return table.assign(note="", cure="", error_correlation=self.covariance[:, 0, 1] / deviations)

    def table(self) -> pd.DataFrame:
        """Return the `errors_table` with a note on each curve that is over the target, and warn of the worst."""
        table, over, (median, dispersion) = self.errors_table(), self.over, self._target
        key = "max_analyses" if self.settings.adds_rounds else "analyses, or give it a tolerance"
        cure = f"raise seismic.recommended.{key}"
        limits = f"{100 * median:.3g}% in median or {100 * dispersion:.3g}% in dispersion"
        if over.any():
            worst = table.iloc[np.where(over, (self.errors / self._target).max(axis=1), 0).argmax()]
            problem = f"{over.sum()} of {self.within.sum()} curves may be over {limits} from a full IDA"
            problem += " (the worst is {}, {} damage, with {:.1f}% and {:.1f}%)".format(*worst)
            warn(Note("method_errors", problem, cure))
        note = f"the method's own error may be over {limits}"
        return table.assign(note=np.where(over, note, ""), cure=np.where(over, cure, ""))
