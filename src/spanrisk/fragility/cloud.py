"""Cloud analysis, which fits a power law to the demands and a logistic curve to the collapses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr, stdtr

from spanrisk.fragility import probit, regression
from spanrisk.fragility.fitting import UnidentifiableFit
from spanrisk.fragility.probit import Array
from spanrisk.fragility.runs import Runs

MIN_RUNS = 4
SEARCH = 30.0  # A quantile is searched for where ln im is within this distance of 0.
BENT_P_VALUE = 0.01
OUTLIER = 6.0  # This is measured in robust standard deviations.


@dataclass(frozen=True)
class Cloud:
    """The regression model of a cloud analysis.

    For a run that does not collapse, ln demand = ln_a + b ln im, plus a normal error whose standard deviation is
    `scatter`. P(collapse) = expit(collapse[0] + collapse[1] ln im). `collapse` is None if no run collapsed.
    """

    ln_a: float
    b: float
    scatter: float
    collapse: tuple[float, float] | None = None

    def probability(self, im: ArrayLike, limit: float, dispersion: float = 0.0) -> Array:
        """Return the probability of collapse, or of a demand above a lognormal capacity, at each intensity.

        The capacity has the median `limit` and the given `dispersion`. With collapses, the result is not lognormal.
        """
        model = np.array([self.ln_a, self.b, self.scatter, *(self.collapse or (-np.inf, 0))])
        return _probability(model, np.log(np.asarray(im, dtype=float)), limit, dispersion)


def regress(runs: Runs, weights: Array) -> Array:
    """Return a row of (ln_a, b, scatter, collapse intercept, collapse slope) for each row of `weights`.

    A demand of 0 has no logarithm, so it is treated as an unknown value below the smallest positive demand.
    """
    x, standing = np.log(runs.im), np.isfinite(runs.demand)
    demand = runs.demand[standing]
    if (demand > 0).sum() < MIN_RUNS or np.ptp(x[standing][demand > 0]) == 0:
        raise UnidentifiableFit(
            f"a cloud needs {MIN_RUNS} or more standing runs with a demand above 0, at several intensities"
        )
    high = np.log(np.maximum(demand, demand[demand > 0].min()))
    basis = np.stack([np.ones(len(demand)), x[standing]])
    line, scatter = regression.censored_normal(basis, np.where(demand > 0, high, -np.inf), high, weights[:, standing])
    collapse = regression.logistic(x, ~standing, weights)
    # With few collapses the slope can be negative by chance. A constant probability of collapse is then used.
    falling = collapse[:, 1] < 0
    share = weights[falling] @ ~standing / weights[falling].sum(axis=1)
    collapse[falling] = np.column_stack([np.log(share / (1 - share)), 0 * share])
    return np.column_stack([line, scatter * np.sqrt(len(demand) / (len(demand) - 2)), collapse])


def cloud_of(model: Array) -> Cloud:
    ln_a, b, scatter, *collapse = model.tolist()
    if not np.isfinite([ln_a, b, scatter, collapse[1]]).all():
        raise UnidentifiableFit("the demands lie on one line, with no scatter; check that they are of several records")
    if b <= 0:
        raise UnidentifiableFit("the demand does not rise with the intensity; check that these are the right columns")
    return Cloud(ln_a, b, scatter, (collapse[0], collapse[1]) if np.isfinite(collapse[0]) else None)


def lognormal(models: Array, limit: float, dispersion: float) -> Array:
    """Return the (median, dispersion) of a lognormal curve that approximates each model, or NaN if there is none.

    The median is the intensity at a probability of 50%. The dispersion is half the distance in ln im from 16% to 84%.
    """
    targets = ndtr(np.array([[-1.0], [0.0], [1.0]]))
    x, width = np.zeros((3, len(models))), SEARCH
    for _ in range(50):
        width /= 2
        x += np.where(_probability(models.T, x, limit, dispersion) < targets, width, -width)
    found = (np.abs(x) < 0.999 * SEARCH).all(axis=0) & (models[:, 1] > 0)
    return np.where(found, [np.exp(x[1]), (x[2] - x[0]) / 2], np.nan).T


def _probability(model: Array, x: Array, limit: float, dispersion: float) -> Array:
    ln_a, b, scatter, intercept, slope = model
    collapse = expit(intercept + slope * x)
    return collapse + (1 - collapse) * ndtr((ln_a + b * x - np.log(limit)) / np.hypot(scatter, dispersion))


def cloud_warnings(runs: Runs, cloud: Cloud) -> list[str]:
    """Return warnings about features of the runs that do not agree with the model."""
    warnings = []
    used, collapsed = np.isfinite(runs.demand) & (runs.demand > 0), np.isinf(runs.demand)
    x, y = np.log(runs.im[used]), np.log(runs.demand[used])
    residual = y - cloud.ln_a - cloud.b * x
    spread = 1.4826 * np.median(np.abs(residual - np.median(residual)))
    if (far := residual - np.median(residual) > max(OUTLIER * spread, np.log(5))).any():
        warnings.append(
            f"demands lie far above the line ({far.sum()}, from {np.exp(y[far].min()):.3g}) and widen the curves; "
            "if they are collapses, mark them so"
        )
    if zeros := int((runs.demand == 0).sum()):
        warnings.append(f"demands of 0 ({zeros}) count as under {np.exp(y.min()):.3g}; a power law may suit them badly")
    elif len(np.unique(x)) > 5 and not collapsed.any():
        fit, covariance = np.polyfit(x - x.mean(), y, 2, cov=True)
        if 2 * stdtr(len(x) - 3, -abs(fit[0]) / np.sqrt(covariance[0, 0])) < BENT_P_VALUE:
            warnings.append("the cloud bends on logarithmic axes; keep the runs near the limits, or run stripes")
    if cloud.collapse and cloud.collapse[1] == 0:
        warnings.append("collapse is no likelier at high intensities, so its share is taken to be the same at all")
    elif cloud.collapse and not probit.overlap(runs.im, np.ones(len(runs)), collapsed.astype(float)):
        warnings.append("one intensity splits the collapses from the rest, so their curve rests on Firth's penalty")
    return warnings
