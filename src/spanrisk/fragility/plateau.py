"""Fit a probability that levels off below 1, as when a sliding bearing limits the strain of its rubber.

Such a curve is `ceiling * Phi(ln(im / median) / dispersion)`. The functions take a row of counts for each data set.
"""

import numpy as np
from scipy.special import ndtr, xlogy

from spanrisk.fragility.probit import Array

# Below the first ceiling, the state is hardly reached. Above the second, a lognormal curve is close enough.
CEILINGS = (0.001, 0.9)
DISPERSIONS = (0.05, 1.5)
LEVEL_SHARE = 0.9  # The curve counts as level from where it has this share of its ceiling.
# These are ratios of the highest to the lowest intensity at which the curve is level.
LEAST_RANGE, LONG_RANGE = 1.5, 2.0
CHI_SQUARED = 6.63  # This has a probability of 1%, with one degree of freedom.
LEAST_DEVIANCE_RATIO = 10.0
GRID, ZOOMS = np.linspace(-1, 1, 11), 7


def deviance(probability: Array, runs: Array, hits: Array) -> Array:
    """Return the binomial deviance of counts from these probabilities, summed over the last axis."""
    share, probability = hits / np.maximum(runs, 1e-300), np.clip(probability, 1e-300, 1 - 1e-16)
    terms = xlogy(hits, share / probability) + xlogy(runs - hits, (1 - share) / (1 - probability))
    return np.maximum(2 * terms.sum(axis=-1), 0)


def fit_plateaus(levels: Array, runs: Array, hits: Array) -> Array:
    """Return a row of (median, dispersion, ceiling) for each row of `runs` and `hits`.

    The ceiling makes the expected number of exceedances equal to the count. The other two minimise the deviance, on a
    grid that closes in on its best point.
    """
    x, rows = np.log(levels), np.arange(len(hits))
    low, high = np.transpose([(x[0] - 1, x[-1]), np.log(DISPERSIONS)])
    centres, half_widths = np.tile((low + high) / 2, (len(hits), 1)), (high - low) / 2
    offsets = np.stack(np.meshgrid(GRID, GRID), axis=-1).reshape(-1, 2)
    for _ in range(ZOOMS):
        trials = np.clip(centres[:, None] + half_widths * offsets, low, high)
        rise = ndtr((x - trials[..., :1]) / np.exp(trials[..., 1:]))
        ceilings = np.minimum(hits.sum(axis=1)[:, None] / (rise * runs[:, None]).sum(axis=-1), 1)
        best = deviance(ceilings[..., None] * rise, runs[:, None], hits[:, None]).argmin(axis=1)
        centres, half_widths = trials[rows, best], half_widths / 2.5
    return np.column_stack([np.exp(centres), ceilings[rows, best]])


def find_plateau(levels: Array, runs: Array, hits: Array, lognormal: Array) -> Array | None:
    """Return (median, dispersion, ceiling) if the counts level off, and None if not.

    `lognormal` has the probabilities of the best lognormal curve at the rising `levels`. Whole counts must reject that
    curve in a likelihood-ratio test. Sums of probabilities scatter far less than counts do, so for them it is enough
    that the plateau fits ten times better, if it is long or its rise is resolved.
    """
    shares = hits / runs
    earlier = (levels <= levels[-1] / LEAST_RANGE).sum() - 1
    if len(levels) < 4 or earlier < 0 or shares[-1] > 1.5 * shares[earlier] or shares[-1] > 0.95:
        return None
    noise = 2 * np.sqrt((shares * (1 - shares) / runs)[[earlier, -1]].sum())
    if shares[-1] - shares[earlier] > max(noise, (lognormal[-1] - lognormal[earlier]) / 2):
        return None  # The counts still rise. A few mild records make a long tail, which is not a plateau.
    median, dispersion, ceiling = found = fit_plateaus(levels, runs[None], hits[None])[0]
    rise = ndtr(np.log(levels / median) / dispersion)
    level_range = levels[-1] / levels[rise >= LEVEL_SHARE].min(initial=np.inf)
    if not CEILINGS[0] <= ceiling <= CEILINGS[1] or level_range < LEAST_RANGE:
        return None
    if shares.max() - shares[-1] > max(2 * np.sqrt(ceiling * (1 - ceiling) / runs[-1]), 0.2 * ceiling):
        return None  # The probability falls again, so a plateau describes it no better.
    lognormal_deviance, plateau_deviance = deviance(lognormal, runs, hits), deviance(ceiling * rise, runs, hits)
    is_resolved = ((rise > 0.02) & (rise < LEVEL_SHARE)).sum() > 1
    fits_far_better = (hits % 1).any() and lognormal_deviance > LEAST_DEVIANCE_RATIO * plateau_deviance
    if lognormal_deviance - plateau_deviance > CHI_SQUARED and lognormal_deviance > 2 * plateau_deviance:
        return found
    return found if fits_far_better and (is_resolved or level_range >= LONG_RANGE) else None
