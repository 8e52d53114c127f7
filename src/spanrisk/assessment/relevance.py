"""Find which periods of the shaking matter to a bridge, from the damage of its own runs."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from spanrisk.assessment.damage import by_state
from spanrisk.assessment.run_grid import RunGrid
from spanrisk.config.components import SYSTEM, DamageModel
from spanrisk.fragility import DAMAGE_STATES, probit
from spanrisk.fragility.bands import MIN_RECORDS
from spanrisk.fragility.plateau import CEILINGS, LONG_RANGE
from spanrisk.fragility.probit import Array
from spanrisk.hazard.periods import ByPeriod, uniform_hazard
from spanrisk.hazard.record_rates import SiteFit
from spanrisk.hazard.site import SiteHazard
from spanrisk.hazard.targets import MEASURES, PERIODS, RATES, of_measures

BIN = 0.1  # The runs are pooled in bins of this width in the log intensity.
# A measure whose curve has a larger squared dispersion than the best one's, by EXCESS, counts 2^POWER times less.
EXCESS, POWER = 0.015, 4
STILL_RISING = 1.3  # A probability that grows less than this over the last doubling of intensity has levelled off.
WHOLE_BRIDGE = 0.2  # A curve of the whole bridge counts this much, beside a component's curve of the same rate.


def _dispersions(log_im: Array, probability: Array) -> Array:
    """Return the dispersion of the fragility curve in each measure. `log_im` has shape (measures, runs)."""
    place, upper = np.divmod((log_im - log_im.min()) / BIN, 1)
    size = int(place.max()) + 2
    cells = (place.astype(int) + size * np.arange(len(log_im))[:, None]).ravel()

    def pooled(values: Array) -> Array:
        parts = ((cells, 1 - upper), (cells + 1, upper))
        return np.sum([np.bincount(at, (share * values).ravel(), size * len(log_im)) for at, share in parts], axis=0)

    runs, hits = (pooled(values).reshape(-1, size) for values in (np.ones_like(probability), probability))
    x = BIN * (np.arange(size) - size / 2)
    slope = probit.maximum_likelihood(x, runs, np.minimum(hits, runs))[:, 1]
    return np.where(np.isnan(slope), 0.0, 1 / np.maximum(slope, 0.1))  # No maximum means a perfect separation.


def _of_curve(log_im: Array, probability: Array, hazard: Array) -> Array:
    """Return the relevance of each measure to one curve, scaled so that the sum is the curve's rough annual rate."""
    squares = _dispersions(log_im, probability) ** 2
    relevance = (1 + (squares - squares.min()) / EXCESS) ** -POWER
    medians = np.quantile(log_im, 1 - probability.mean(), axis=1)
    rates = ndtr((hazard - medians[:, None]) / np.sqrt(squares + BIN**2)[:, None]) @ -np.gradient(RATES)
    return relevance * (relevance @ rates) / relevance.sum() ** 2


def _up_to_ceiling(probability: Array, levels: Array) -> tuple[Array, float]:
    """Return probabilities by record and level as shares of their ceiling, and that ceiling. It is usually 1.

    A probability that levels off fits a lognormal curve badly in every measure, which would hide the best measure.
    """
    means, earlier = probability.mean(axis=0), np.flatnonzero(levels <= levels[-1] / LONG_RANGE)
    if not (earlier.size and CEILINGS[0] < means[-1] < min(CEILINGS[1], STILL_RISING * means[earlier[-1]])):
        return probability, 1.0
    return probability / np.maximum(probability.max(axis=1, keepdims=True), CEILINGS[0]), float(means[-1])


def _states_alike(by_states: Array) -> Array:
    """Return the sum of the states' relevances, after each is scaled to a total of 1."""
    return (by_states / (by_states.sum(axis=1, keepdims=True) + 1e-300)).sum(axis=0)


def measure_relevance(
    states: pd.DataFrame, grid: RunGrid, model: DamageModel, shapes: Array, site: ByPeriod
) -> dict[str, Array]:
    """Return how much each of `MEASURES` matters at a site: to the whole bridge, and to each component that shows it.

    A measure matters to a component if the component's fragility curve has a small dispersion in it, that is, if it is
    efficient. The four damage states count alike. For the whole bridge, each component counts by its rough annual rate.
    `shapes` has the logarithms of the records' Sa over their intensity, with shape (records, PERIODS).
    """
    hazard = of_measures(uniform_hazard(site, PERIODS, RATES))
    log_im = (of_measures(shapes.T)[..., None] + np.log(grid.levels)).reshape(len(MEASURES), -1)

    def by_states(name: str) -> Array:
        found = np.zeros((len(DAMAGE_STATES), len(MEASURES)))
        for state, values in enumerate(by_state(states, name)[0].T):
            probability, ceiling = _up_to_ceiling(grid.record_means(grid.arranged(values)), grid.levels)
            if min(probability.max(axis=1).sum(), (1 - probability.min(axis=1)).sum()) >= MIN_RECORDS:
                found[state] = ceiling * _of_curve(log_im, probability.ravel(), hazard)
        return found

    # The whole bridge's curves stand in where collapse, or no single component, causes a state.
    whole, relevance = WHOLE_BRIDGE * by_states(SYSTEM), {}
    for part in model.components:
        if (own := by_states(part.name)).any():
            whole[: part.counts_up_to] += own[: part.counts_up_to]
            relevance[part.name] = _states_alike(own)
    return relevance | {SYSTEM: _states_alike(whole) if whole.any() else np.ones(len(MEASURES))}


def fit_to_site(
    states: pd.DataFrame, grid: RunGrid, model: DamageModel, site: SiteHazard, spectra: pd.DataFrame | None
) -> tuple[SiteFit, Array, dict[str, Array]]:
    """Return the fit of the records' rates for the whole bridge, their log intensities, and each component's relevance.

    `spectra` is the table of `record_spectra`.
    """
    assert spectra is not None
    logs = np.log(spectra.set_index("record").loc[grid.names].to_numpy(float))
    log_im, log_sa = logs[:, 0], logs[:, 1:]
    relevance = measure_relevance(states, grid, model, log_sa - log_im[:, None], site.by_period)
    return SiteFit(site.by_period, log_sa, relevance.pop(SYSTEM)), log_im, relevance
