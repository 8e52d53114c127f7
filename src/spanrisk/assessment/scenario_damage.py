"""The probability of each damage state of a modelled bridge in one earthquake, whose shaking is known at a few periods.

The bridge's own runs show which mix of those periods predicts its damage best. Each record is scaled until that mix
equals the earthquake's, and the damage is averaged over the records and over the uncertainty of the shaking.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import nnls
from scipy.special import ndtr

from spanrisk.assessment.damage import DamageCounts, by_state
from spanrisk.assessment.run_grid import RunGrid, ScaledRuns
from spanrisk.assessment.site_damage import by_scale, with_factors
from spanrisk.assessment.study import BridgeStudy
from spanrisk.assessment.tails import with_falling_tails
from spanrisk.config.components import SYSTEM
from spanrisk.fragility.probit import Array
from spanrisk.hazard.record_rates import RecordRates
from spanrisk.hazard.shaking.motion import Shaking
from spanrisk.hazard.targets import correlation

STEP = 0.02  # The records are scaled in steps of this size, in the logarithm.
BELOW, ABOVE = 3.0, 1.5  # The scaling reaches this far beyond the analysed levels, in the logarithm.
SHRINKAGE = 0.02  # This penalty on the squared weights keeps a few records from choosing an extreme mix.


def best_mix(capacities: Array) -> Array:
    """Return the weights of the periods, which add up to 1, for which the records' capacities scatter least.

    `capacities` holds ln Sa of each record when it just causes the damage, with shape (records, periods).
    """
    count = capacities.shape[1]
    scatter = (capacities - capacities.mean(axis=0)) / np.sqrt(len(capacities))
    matrix = np.vstack([scatter, np.sqrt(SHRINKAGE / len(capacities)) * np.eye(count), np.ones(count)])
    weights = nnls(matrix, np.append(np.zeros(len(matrix) - 1), 1.0))[0]
    return np.asarray(weights / weights.sum())


@dataclass(frozen=True, eq=False)
class ScenarioDamage:
    """A modelled bridge's damage under each record, which serves for any earthquake.

    Attributes:
        log_im: The logarithms of the intensities to which each record is scaled, in the study's measure.
        probabilities: The probability of reaching each state, with shape (states, records, intensities).
        records: The names of the records.
        is_larger: True if the records are measured by their stronger horizontal.
        highest_log_im: The logarithm of the highest level that was analysed.
    """

    log_im: Array
    probabilities: NDArray[np.float32]
    records: list[str]
    is_larger: bool
    highest_log_im: float

    @classmethod
    def of(cls, study: BridgeStudy, damage: DamageCounts) -> "ScenarioDamage":
        """Return the damage of the whole bridge from its runs."""
        assert damage.states is not None
        grid = RunGrid(states := damage.states)
        if damage.errors is not None:  # Only the recommended method predicts runs.
            states = with_falling_tails(states, grid, study.damage)
        log_im, count = (
            np.arange(np.log(grid.levels[0]) - BELOW, np.log(grid.levels[-1]) + ABOVE, STEP),
            len(grid.names),
        )
        every_scale = RecordRates(np.zeros(count), log_im, np.ones((1, len(log_im))), np.ones((1, count, 1)))
        by_curve = with_factors(by_scale(ScaledRuns(grid, every_scale), *by_state(states, SYSTEM)))
        probabilities = np.array([grid.record_means(each) for each in by_curve], dtype=np.float32)
        is_larger = study.intensity.component == "stronger"
        return cls(log_im, probabilities, grid.names, is_larger, float(np.log(grid.levels[-1])))

    def under(self, shaking: Shaking, spectra: pd.DataFrame) -> tuple[Array, bool]:
        """Return the probability of reaching each state under the shaking at one place, or NaN if that is unknown.

        `spectra` is the table of `record_spectra` at the periods of the shaking. The second value is True if most of
        the records had to be scaled beyond the analysed levels.
        """
        shaking = shaking.in_component(larger=self.is_larger)
        is_known = np.isfinite([values[0] for values in shaking.medians.values()])
        if not len(periods := np.array(list(shaking.medians))[is_known]):
            return np.full(len(self.probabilities), np.nan), False
        logs = np.log([shaking.medians[period][0] for period in periods])
        sigmas = np.array([shaking.sigma(period)[0] for period in periods])
        covariance = np.outer(sigmas, sigmas) * correlation(
            np.minimum.outer(periods, periods), np.maximum.outer(periods, periods)
        )
        of_records = np.log(spectra.set_index("record").loc[self.records].to_numpy(float))
        shapes = (of_records[:, 1:] - of_records[:, :1])[:, is_known]
        edges, found, beyond = np.concatenate([[-np.inf], self.log_im[1:] - STEP / 2, [np.inf]]), [], False
        for by_record in self.probabilities:
            capacities = self.log_im[-1] - STEP * by_record.sum(axis=1)
            weights = best_mix(capacities[:, None] + shapes)
            centres, sigma = (logs - shapes) @ weights, max(np.sqrt(weights @ covariance @ weights), STEP / 2)
            shares = np.diff(ndtr((edges - centres[:, None]) / sigma))
            found.append((shares * by_record).sum(axis=1).mean())
            beyond |= bool(np.median(centres) > self.highest_log_im)
        return np.minimum(np.maximum.accumulate(found[::-1])[::-1], 1.0), beyond
