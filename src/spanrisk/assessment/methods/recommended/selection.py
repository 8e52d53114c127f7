"""Which runs the next round of the recommended method makes: those that would teach most about the curves.

Candidates are drawn where damage is in doubt. Then one after another is taken, each time the one that most lowers
the variances of the curves, given those taken before (Cohn, Ghahramani and Jordan 1996). What a run would teach a
regression does not depend on how it comes out, so none has to be made meanwhile.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import cases_of, choose
from spanrisk.assessment.methods.recommended.emulation import Emulation
from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance
from spanrisk.config.seismic_parts import Recommended

CANDIDATES = 3  # for each run. With more, the chosen are no longer like the runs whose errors they must stand for.
CURVES = 24  # only so many, those known worst, have a say, which bounds the memory
SLIGHT = 1e-4  # an output is left out of a variance if no run of it removes this share
BLOCK = 150  # runs that are chosen together, so that the cost grows only as their number


def select_by_variance_reduction(
    lessons: Sequence[CandidateCovariance], variances: Array, size: int
) -> NDArray[np.bool_]:
    """Mark the `size` runs that most lower the sum of the squares of `variances`, so that the largest counts most.

    The `effect` of each lesson has a row for each variance. The outputs are taken as independent.
    """
    effect, covariance, noise = map(np.array, zip(*lessons, strict=True))
    total = np.einsum("oii->oi", covariance) + noise
    output, variance = np.nonzero((effect**2 / total[:, None]).max(axis=2) > SLIGHT * variances)  # few pairs matter
    effect, (acting, output) = effect[output, variance], np.unique(output, return_inverse=True)
    covariance, noise, total = covariance[acting], noise[acting], total[acting]
    taken, factors = np.zeros(noise.shape[1], bool), np.zeros((len(noise), size, noise.shape[1]))
    for count in range(size):
        gain = effect**2 / total[output]
        worth = np.where(taken, -1, variances[variance] @ gain)
        best = np.argmax(worth >= worth.max() * (1 - 1e-6))  # the first of equals, whatever their last digits
        spread = np.sqrt(total[:, [best]])
        factors[:, count] = (covariance[:, best] - (factors[:, None, :count, best] @ factors[:, :count])[:, 0]) / spread
        effect -= effect[:, [best]] / spread[output] * factors[output, count]
        total = np.maximum(total - factors[:, count] ** 2, noise)
        taken[best], variances = True, np.maximum(variances - np.bincount(variance, gain[:, best], len(variances)), 0)
    return taken


def _lessons(emulation: Emulation, curves: Indices, slopes: Array, runs: Indices) -> Iterator[CandidateCovariance]:
    """Of the regressions and of the corrections, for the two numbers of each of the `curves`."""
    for lesson in emulation.emulator.lessons(emulation.errors, curves, runs):
        yield lesson._replace(effect=(slopes @ lesson.effect).reshape(-1, len(runs)))
    for place, curve in enumerate(curves):
        chance, doubt = (each[curve].ravel()[runs] for each in (emulation.chance, emulation.doubt))
        lesson, effect = emulation.remainders[curve].lesson(runs, chance, doubt), np.zeros((len(slopes), 2, len(runs)))
        effect[place] = slopes[place] @ lesson.effect
        yield lesson._replace(effect=effect.reshape(-1, len(runs)))


@threadpool_limits.wrap(1)
def further_cases(
    emulation: Emulation,
    population: pd.DataFrame,
    records: pd.DataFrame,
    settings: Recommended,
    number: int,
    *,
    seed: int,
) -> pd.DataFrame:
    """The cases of the round `number`, from 2. One that only a tolerance asks for has none once that is met."""
    accuracy, size, target = Accuracy(emulation), settings.sizes[number - 1], np.array(settings.target)
    if sum(settings.sizes[:number]) > settings.analyses and not accuracy.over(settings.target).any():
        size = 0
    within, worth = accuracy.within, accuracy.worth(settings.target)
    if not (0 < size < (~emulation.runs.made).sum() and within.any()):
        return cases_of(choose(emulation.runs, worth, size, seed=seed), population, records)

    candidates = choose(emulation.runs, worth, CANDIDATES * size, seed=seed).index.to_numpy()
    variances = accuracy.covariance.diagonal(axis1=1, axis2=2) / target**2
    curves = np.sort(np.flatnonzero(within)[np.argsort(-variances[within].max(axis=1), kind="stable")[:CURVES]])
    variances, slopes, blocks = variances[curves].ravel(), accuracy.slopes[curves] / target[:, None], -(-size // BLOCK)
    chosen = []
    for some, places in zip(np.array_split(candidates, blocks), np.array_split(range(size), blocks), strict=True):
        lessons = list(_lessons(emulation, curves, slopes, some))
        chosen.append(some[select_by_variance_reduction(lessons, variances, len(places))])
    return cases_of(emulation.runs.iloc[np.concatenate(chosen)], population, records)
