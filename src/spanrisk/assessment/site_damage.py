"""A bridge's damage at its site: the annual rate of every scaled record, and the sums and curves that follow."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import ERRORS
from spanrisk.assessment.damage import WEIGHT, DamageCounts, by_state, count_damage
from spanrisk.assessment.relevance import fit_to_site
from spanrisk.assessment.resampling import RESAMPLES, STATED_ERROR, draw_resamples, own_error_draws, student_factor
from spanrisk.assessment.run_grid import RunGrid, ScaledRuns
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.study import BridgeStudy
from spanrisk.assessment.tails import with_falling_tails
from spanrisk.config.components import SYSTEM
from spanrisk.fragility import DAMAGE_STATES, UnidentifiableFit
from spanrisk.fragility.bands import Resamples
from spanrisk.fragility.probit import Array
from spanrisk.hazard.record_rates import RecordRates, SiteFit
from spanrisk.hazard.site import SiteHazard

# The error of the fit itself, as a standard deviation of the log rate. It has a constant part, a part in proportion to
# the misfit, and a part in proportion to the gap between the periods that matter and the given ones. The three were
# chosen on the development sites of benchmarks/site_rates.py, which scores the intervals on other sites.
FIT_ERROR, ERROR_PER_MISFIT, ERROR_PER_GAP = 0.04, 0.4, 0.35
# A spectral shape changes with the rate, which adds an error far from the period of the one curve.
ERROR_PER_DISTANCE = 0.12
MAX_CORRECTION = 4.0
KEPT_BYTES = 60e6
FITTED_CONSTANTS = 3  # The rates and the choice of the periods use up about this many effective records.


def by_scale(runs: ScaledRuns, probability: Array, ratios: Array) -> Array:
    """Return the probabilities of the four states at every scale, with shape (states, IDA curves, scales).

    `probability` and `ratios` have a row for each run, as `by_state` gives them.
    """
    return np.array([runs.probability(*pair) for pair in zip(probability.T, ratios.T, strict=True)])


def with_factors(probabilities: Array, factors: Array | float = 1.0) -> Array:
    """Return the result of `by_scale` times a factor for each state. No state is less probable than a worse one."""
    found = probabilities * np.reshape(factors, (-1, 1, 1))
    for state in reversed(range(len(found) - 1)):
        np.maximum(found[state], found[state + 1], out=found[state])
    return found


class SiteDamage:
    """The runs of one bridge, real or predicted, with their annual rates at a site.

    If the site has hazard curves at several periods, the rates are fitted to them. Otherwise `fit` is None, and the
    records share the one curve equally.

    Args:
        study: The study, of which the damage model, the intensity measure and the seed are read.
        damage: The damage of the runs, which must have their states.
        spectra: The table of `record_spectra`. It is needed only for a site with several periods.
    """

    def __init__(
        self, study: BridgeStudy, damage: DamageCounts, site: SiteHazard, spectra: pd.DataFrame | None
    ) -> None:
        assert damage.states is not None
        self.damage, self.states, self.site = damage, damage.states, site
        self.model, self.intensity, self.seed = study.damage, study.intensity, study.seed
        self.grid = RunGrid(self.states)
        if damage.errors is not None:  # Only the recommended method states errors.
            self.states = with_falling_tails(self.states, self.grid, self.model)
        self.draws: Resamples | None
        try:
            self.draws = draw_resamples(self.states, self.seed)
        except UnidentifiableFit:
            self.draws = None
        self.fit: SiteFit | None = None
        self.rates, own_rates = self._record_rates(spectra)
        self.runs = ScaledRuns(self.grid, self.rates)
        self._kept: dict[str, Array] = {}
        # For each component, these are the rates of its states under the bridge's rates, and under its own.
        self._state_rates: dict[str, Array] = {}
        if self.site.by_period:
            for part in self.model.components:
                self._state_rates[part.name] = self._rates_of_states(part.name, own_rates.get(part.name, self.rates))

    def _record_rates(self, spectra: pd.DataFrame | None) -> tuple[RecordRates, dict[str, RecordRates]]:
        """Return the records' rates for the whole bridge, with their resamples, and those for each component."""
        counts = self.draws.record_weights if self.draws else None
        if not self.site.by_period:
            once = np.ones((1, len(self.grid.names)))
            return RecordRates.equal(self.site.curve, once if counts is None else np.vstack([once, counts])), {}
        fit, log_im, relevance = fit_to_site(self.states, self.grid, self.model, self.site, spectra)
        self.fit = fit
        return fit.rates(log_im, counts), {name: fit.refitted(own).rates(log_im) for name, own in relevance.items()}

    def _rates_of_states(self, component: str, own_rates: RecordRates) -> Array:
        by_record = [self.grid.record_means(each) for each in with_factors(self.uncorrected(component))]
        return np.tensordot([self.rates.annual_rates, own_rates.annual_rates], by_record, ((1, 2), (1, 2)))

    def uncorrected(self, component: str) -> Array:
        """Return `by_scale` of a component. It is kept for the next call, while memory allows."""
        if (found := self._kept.get(component)) is None:
            found = by_scale(self.runs, *by_state(self.states, component))
            if (len(self._kept) + 1) * found.nbytes <= KEPT_BYTES:
                self._kept[component] = found
        return found

    @property
    def sample_size(self) -> int:
        return self.draws.clusters if self.draws else 0

    def correction(self, component: str, without: Collection[str] = ()) -> Array:
        """Return the factor on the rate of each state of a component, or of the system `without` some components.

        The bridge's rates are a compromise between the periods of all its components. The factor gives each component
        the rate that a fit for its own periods gives, so that it does not depend on the others. The system takes the
        mean factor of its components, weighted by their rates.
        """
        sums = np.full((2, len(DAMAGE_STATES)), 1e-30)
        for part in self.model.components if self.fit else ():
            if part.name == component:
                sums += self._state_rates[part.name]
            elif component == SYSTEM and part.name not in without:
                sums[:, : part.counts_up_to] += self._state_rates[part.name][:, : part.counts_up_to]
        return np.clip(sums[1] / sums[0], 1 / MAX_CORRECTION, MAX_CORRECTION)

    def exceedance(self, component: str) -> Array:
        """Return a component's corrected probability of reaching each state, by state, IDA curve and scale."""
        return with_factors(self.uncorrected(component), self.correction(component))

    @property
    def period_distance(self) -> float:
        """If a spectral shape extends one curve, the mean log ratio between its period and the periods that matter."""
        if self.fit is None or self.site.basis != "spectral shape":
            return 0.0
        return self.fit.distance_from([self.intensity.period_s or 0.0])

    @property
    def fit_error(self) -> float:
        """The standard deviation of the logarithm of a rate, from the error that resampling does not show."""
        if self.fit is None:
            return 0.0
        parts = [FIT_ERROR, ERROR_PER_MISFIT * self.fit.misfit, ERROR_PER_GAP * self.fit.gap]
        return float(np.linalg.norm([*parts, ERROR_PER_DISTANCE * self.period_distance]))

    def annual(self, values: Array, median_error_pct: float = 0.0) -> Array:
        """Return the annual sum of values by IDA curve and scale, followed by its value in each resample.

        The resamples are spread more widely, because the effective records are fewer than the records. They also
        include the error of the fit, which all bridges share, and the recommended method's own error.
        That is given as the stated error of a median, which moves a rate by the slope of the hazard curve.
        """
        sums = self.runs.resampled(values, self.draws)
        if self.draws and self.fit and sums[0]:
            slopes = -np.gradient(np.log(self.fit.exceedance), self.rates.scales)
            slope = self.runs.annual(values * slopes) / sums[0]
            effective = self.runs.effective_records(values)
            wider = student_factor(max(effective, 2 * FITTED_CONSTANTS), FITTED_CONSTANTS) / student_factor(
                self.sample_size
            )
            sums = sums[0] * (sums / sums[0]) ** max(wider, 1)
            spread = np.sqrt(len(self.grid.names) / effective)
            sums[1:] *= np.exp(self.fit_error * generator(self.seed, "site error").standard_normal(RESAMPLES))
            sums = self.with_own_error(sums, slope * spread * min(median_error_pct, 100))
        return sums

    def with_own_error(self, sums: Array, error_pct: float) -> Array:
        """Return an estimate and its resamples, each with a draw of an error that has this 95% bound."""
        draws = np.append(0, own_error_draws(self.damage.counts, self.seed)[: len(sums) - 1, 0])
        return sums * np.exp(draws * error_pct / (100 * STATED_ERROR))

    def median_error_pct(self, component: str, state: str) -> float:
        """Return the error that the method states for a curve's median, or 0 if it states none."""
        return float(np.nan_to_num((self.damage.method_error(component, state) or [0.0])[0]))

    def weighted(self) -> DamageCounts:
        """Return the damage in which each run counts by its record's share of the site's rate at its level.

        Each level becomes the site's intensity that is as rare, so that the curves and the hazard curve give the rates.
        """
        if self.fit is None:
            return self.damage
        weights = self.rates.at_levels(self.grid.levels)
        states = self.states.assign(**{WEIGHT: weights[0][self.grid.run_record, self.grid.run_level]})
        keys, counts, errors = ["component", "state", "im_g"], self.damage.counts, self.damage.errors
        exceed = counts[keys].merge(count_damage(states, self.model), how="left").exceed.fillna(0)
        if errors is not None:  # Unequal weights increase the method's error, as they do the error of any mean.
            errors = errors.assign(**(errors[ERRORS] * np.sqrt((weights[0] ** 2).mean())))
        levels = self.rates.site_levels(self.grid.levels, self.site.curve)
        short = np.array([float(f"{level:.3g}") for level in levels[0]])
        levels[0] = short if (np.diff(short) > 0).all() else levels[0]
        moved = dict(zip(self.grid.levels, levels[0], strict=True))
        # A level at which every run failed has a row of counts, and is not among the grid's levels.
        unmoved = counts.im_g * np.interp(counts.im_g, self.grid.levels, levels[0] / self.grid.levels)
        counts = counts.assign(exceed=exceed.to_numpy(), im_g=counts.im_g.map(moved).fillna(unmoved))
        states["im_g"] = levels[0][self.grid.run_level]
        return DamageCounts(counts, states, errors, weights[1:], np.log(levels[1:] / levels[0]))
