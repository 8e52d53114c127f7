"""Estimate how far the recommended method's annual loss may be from the IDA's, and which runs add most to that error.

For this purpose the loss is taken as a weighted sum of the runs' probabilities of damage. A run's weight is the annual
rate of its scaled record, times the cost of the damage state. docs/recommended.md gives the equations.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr

from spanrisk.assessment.damage import LossErrors, reached
from spanrisk.assessment.methods.recommended.accuracy import POWER, Accuracy
from spanrisk.assessment.methods.recommended.emulation import Emulation, summed_covariance
from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array, hat_functions
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance
from spanrisk.assessment.methods.recommended.regression import CurveErrors
from spanrisk.assessment.relevance import fit_to_site
from spanrisk.assessment.run_grid import RunGrid
from spanrisk.assessment.state_fits import fit_state
from spanrisk.assessment.tails import with_falling_tails
from spanrisk.config.components import STATES, SYSTEM
from spanrisk.config.seismic_parts import Recommended
from spanrisk.hazard.record_rates import RecordRates
from spanrisk.hazard.site import SiteHazard
from spanrisk.notes import Note, warn

# The next four constants were chosen on the development bridges of benchmarks/loss_accuracy.py.
COVERAGE = 2.0  # This number of standard errors gives a 95% bound, with one hazard curve.
# With hazard at several periods, the bound is wider by the first factor for a sum that the analyses were chosen for,
# and by the second for the days of closure, which rest on rarer damage.
WIDER_AT_SITE, WIDER_FOR_CLOSURE = 1.2, 1.8
# The records' rates are fitted at the periods that the predicted damage points to, and a full IDA points to slightly
# different ones. This is the 95% bound of the error that follows. Analyses that aim at the loss hardly reduce it.
ERROR_OF_RATES = 0.05
# With one hazard curve, this takes its place for a curve that is not fitted to counts. The value is an assumption.
ERROR_OF_OTHER_FITS = 0.08
LEAST_REDUCIBLE = 0.5  # No analyses are added once the rest of the error is under this share of such an error.
# The tolerance is a share of at least this annual loss (over the replacement cost), and of these days of closure.
NEGLIGIBLE_LOSS, NEGLIGIBLE_DAYS = 1e-6, 1e-3
FADING = 0.4  # Below the lowest level, a probability is taken to fall to zero over this range of log intensity.


@dataclass(frozen=True, eq=False)
class LossGoal:
    """The annual loss for which the analyses are chosen.

    Attributes:
        spectra: The table of `record_spectra`. It is needed only for a site with several periods.
        repair: The repair cost of each damage state, for the whole bridge and for components, by their names.
        closure_days: The days of closure of each of the whole bridge's states.
        with_closure: Whether the closure matters too. The tolerance then also applies to the mean of the relative
            errors of the loss and the closure. The price of a day is not used, so a new price needs no new analysis.
    """

    site: SiteHazard
    spectra: pd.DataFrame | None
    repair: Mapping[str, Array]
    closure_days: Array
    with_closure: bool = False


class AnnualSum:
    """An annual sum over the runs of an emulation, such as the loss, and the variance of its difference from the IDA's.

    `weights` has the shape of the emulation's probabilities, and holds the derivative of the sum with respect to each.
    """

    def __init__(self, emulation: Emulation, weights: Array) -> None:
        self.emulation, self.curves = emulation, np.flatnonzero(weights.any(axis=(1, 2, 3))).tolist()
        weights = weights[self.curves]
        # The states of one run depend on the same demands, so their errors are taken as fully correlated.
        self.run_variance = (weights * np.sqrt(emulation.reducible_variance[self.curves])).sum(axis=0).ravel() ** 2
        self.errors = [
            CurveErrors(
                np.arange(min(len(each.curves), 1)),
                each.common.sum(axis=(0, 1), keepdims=True)[: len(each.curves)],
                each.own.sum(axis=(0, 2), keepdims=True)[: len(each.curves)],
            )
            for each in emulation.emulator.errors(weights * emulation.slope[self.curves], emulation.source[self.curves])
        ]
        self.corrections = [
            emulation.correction_uncertainty(curve, own) for curve, own in zip(self.curves, weights, strict=True)
        ]
        moves = sum((each.moves.sum(axis=1) for each in self.corrections), np.zeros(1))
        self.variance = float(self.run_variance.sum() + np.sum(summed_covariance(self.errors, 1)) + moves @ moves)

    def candidate_covariances(self, runs: Indices) -> Iterator[CandidateCovariance]:
        """Yield the candidate covariances of the regressions and then of the corrections. Each effect has one row."""
        emulation = self.emulation
        for output in emulation.emulator.candidate_covariances(self.errors, np.arange(1), runs):
            yield output._replace(effect=output.effect[0])
        for curve, correction in zip(self.curves, self.corrections, strict=True):
            summed = replace(correction, moves=correction.moves.sum(axis=1, keepdims=True))
            yield summed.candidate_covariance(runs, *emulation.at_runs(curve, runs))


def _rates_by_level(rates: RecordRates, levels: Array) -> Array:
    """Return the annual rates with shape (records, levels). A scale shares its rate between the two nearest levels."""
    knots = np.append(np.log(levels[0]) - FADING, np.log(levels))
    shares = hat_functions(rates.log_im.ravel(), knots)[:, 1:].reshape(*rates.log_im.shape, -1)
    return np.vecmat(rates.annual_rates, shares)


class LossAccuracy:
    """The errors of an emulation's annual loss and closure, and the runs that would reduce them most.

    Attributes:
        worst: The sum with the larger error, of those to which the tolerance applies.
        least_error: The error at which more analyses would hardly help.
    """

    def __init__(self, emulation: Emulation, goal: LossGoal, settings: Recommended) -> None:
        assert settings.loss_tolerance
        self.emulation, self.goal, self.settings, self.tolerance = emulation, goal, settings, settings.loss_tolerance
        self._weights, self._rates = self._linearised_rates()
        self._repair, self._closure = self._steps(goal.repair), self._steps({SYSTEM: goal.closure_days})
        self._lasting_error = self._lasting_share() * (1 - emulation.runs.made.mean())
        self.least_error = math.hypot(self._lasting_error, LEAST_REDUCIBLE * self._lasting_error)
        of_loss = self._repair / max(float(self._repair @ self._rates), NEGLIGIBLE_LOSS)
        self.worst = self._sum(of_loss)
        if goal.with_closure:
            of_closure = self._closure / max(float(self._closure @ self._rates), NEGLIGIBLE_DAYS)
            self.worst = max(self.worst, self._sum((of_loss + of_closure) / 2), key=lambda each: each.variance)

    @cached_property
    def _curves(self) -> Accuracy:
        return Accuracy(self.emulation, self.settings)

    def _linearised_rates(self) -> tuple[Array, Array]:
        """Return the derivatives of the curves' annual rates with respect to each probability, and those rates."""
        emulation, site, model = self.emulation, self.goal.site, self.emulation.emulator.damage
        predicted, grid = emulation.probability, RunGrid(emulation.states)
        _, records, _, bridges = predicted.shape
        states = with_falling_tails(emulation.states, grid, model)
        if site.by_period:
            # The whole bridge's curves alone choose the periods. That is quicker, and close enough for an error.
            whole = model.model_copy(update={"components": []})
            fit, log_im, _ = fit_to_site(states, grid, whole, site, self.goal.spectra)
            rates = fit.rates(log_im)
        else:
            rates = RecordRates.equal(site.curve, np.ones((1, records)))
        # Where a small probability is lowered to make it fall with the shaking, its error falls by the same factor.
        lowered = np.reshape([reached(states, *curve) for curve in emulation.curves], predicted.shape)
        weights = np.divide(lowered, predicted, out=np.zeros_like(predicted), where=predicted > 0)
        weights *= _rates_by_level(rates, emulation.levels)[..., None] / bridges
        totals = (weights * predicted).sum(axis=(1, 2, 3))
        if not site.by_period:  # With one hazard curve, a rate is the integral of the fitted curve, if there is one.
            fitted = np.isfinite(self._curves.logs[:, 0])
            log_median, log_dispersion = self._curves.logs[fitted].T[..., None]
            scores, by_scale = (rates.scales - log_median) / np.exp(log_dispersion), rates.groups[0]
            density = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
            slopes = -np.column_stack([density / np.exp(log_dispersion) @ by_scale, density * scores @ by_scale])
            weights[fitted] = np.vecmat(slopes, self._curves.slopes[fitted])[:, None, :, None] / (records * bridges)
            totals[fitted] = ndtr(scores) @ by_scale
        return weights, totals

    def _steps(self, values: Mapping[str, Array]) -> Array:
        """Return what each curve's state adds to the value of the next milder state that has a curve."""
        steps, milder = np.zeros(len(self.emulation.curves)), dict.fromkeys(values, 0.0)
        for index, (name, state) in enumerate(self.emulation.curves):
            if name in values:
                value = values[name][STATES.index(state)]
                steps[index], milder[name] = value - milder[name], value
        return steps

    def _lasting_share(self) -> float:
        """Return the 95% bound of the error that analyses for the loss hardly reduce, as a share of the loss."""
        if self.goal.site.by_period:
            return ERROR_OF_RATES
        parts, counts, other_fits = self._repair * self._rates, self.emulation.counts, 0.0
        for part, (name, state) in zip(parts, self.emulation.curves, strict=True):
            own = counts[(counts.component == name) & (counts.state == state)]
            if part > 0 and fit_state(own, self.emulation.states, name, state, "mle").basis != "counts":
                other_fits += part / parts.sum()
        return ERROR_OF_OTHER_FITS * other_fits

    def _sum(self, steps: Array) -> AnnualSum:
        return AnnualSum(self.emulation, steps[:, None, None, None] * self._weights)

    def error(self, annual: AnnualSum, wider: float = WIDER_AT_SITE) -> float:
        """Return the 95% bound of the error of a sum that is scaled to 1."""
        coverage = COVERAGE * wider if self.goal.site.by_period else COVERAGE
        return math.hypot(coverage * annual.variance**0.5, self._lasting_error)

    def _stated_pct(self, steps: Array, wider: float) -> float:
        """Return the error of a sum in percent. It is limited to 100, which says only that the sum is not known."""
        return 100 * min(self.error(self._sum(steps / (steps @ self._rates or np.inf)), wider), 1.0)

    @property
    def is_met(self) -> bool:
        """True if the error is under the tolerance, or if more analyses would hardly reduce it."""
        return self.error(self.worst) <= max(self.tolerance, self.least_error)

    @property
    def variances(self) -> Array:
        """The variance that the next round should reduce. There is none if no damage is uncertain."""
        return np.array([self.worst.variance] if self.worst.variance else [])

    def importance(self) -> Array:
        """Return each run's importance, from the variance of the loss that analysing it would remove."""
        return self.worst.run_variance**POWER

    def candidate_covariances(self, runs: Indices) -> Iterator[CandidateCovariance]:
        return self.worst.candidate_covariances(runs)

    def table(self) -> pd.DataFrame:
        """Return each curve's errors, and on every row those of the loss and the closure. Only the loss gets a note."""
        if (error := self.error(self.worst)) > self.tolerance:
            runs = len(self.emulation.emulator.runs)
            problem = f"after {runs:,} analyses, the annual loss may still be {error:.1%} from that of a full IDA"
            if self.is_met:
                cure = "more analyses would hardly reduce this, so use the method ida for a more exact loss"
                warn(Note("least_loss_error", problem, cure))
            else:
                cure = f"raise max_analyses under seismic.recommended, with a loss_tolerance of {self.tolerance:.2g}"
                warn(Note("loss_error", problem, cure))
        errors = self._stated_pct(self._repair, WIDER_AT_SITE), self._stated_pct(self._closure, WIDER_FOR_CLOSURE)
        practical = 100 * math.sqrt(2) * self._lasting_error  # The two parts of the error are then equal.
        return self._curves.errors_table().assign(**LossErrors(*errors, practical)._asdict())
