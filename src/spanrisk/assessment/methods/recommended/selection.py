"""Select the runs of the recommended method's next round: those that reduce the errors of the curves most.

Candidates are drawn where the damage is uncertain. They are then selected one at a time. Each is the candidate that
most reduces the variances of the curves, given the earlier selections (Cohn, Ghahramani and Jordan 1996). The reduction
does not depend on the result of a run, so no analysis is needed during the selection.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import choose
from spanrisk.assessment.methods.recommended.emulation import Emulation
from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance
from spanrisk.config.seismic_parts import Recommended

# The number of candidates for each selected run. With more, the errors of the selected runs would no longer be typical
# of the runs that are predicted.
CANDIDATES = 3
CURVES = 24  # To limit the memory, only this many curves are considered: those with the largest errors.
SLIGHT = 1e-4  # An output is ignored for a variance if no run removes this share of the variance through it.
BLOCK = 150  # Runs are selected in blocks of this size, so that the cost is proportional to their number.


def select_by_variance_reduction(
    outputs: Sequence[CandidateCovariance], variances: Array, size: int
) -> NDArray[np.bool_]:
    """Return a mask of the `size` runs that most reduce the sum of the squares of `variances`.

    The squares give the largest variance the most weight. `outputs` has an entry for each output, whose `effect` has
    shape (variances, runs). The outputs are taken as independent.
    """
    effect, covariance, noise = map(np.array, zip(*outputs, strict=True))
    total = np.einsum("oii->oi", covariance) + noise
    output, variance = np.nonzero((effect**2 / total[:, None]).max(axis=2) > SLIGHT * variances)  # Few pairs matter.
    effect, (acting, output) = effect[output, variance], np.unique(output, return_inverse=True)
    covariance, noise, total = covariance[acting], noise[acting], total[acting]
    taken, factors = np.zeros(noise.shape[1], bool), np.zeros((len(noise), size, noise.shape[1]))
    for count in range(size):
        gain = effect**2 / total[output]
        reduction = np.where(taken, -1, variances[variance] @ gain)
        best = np.argmax(reduction >= reduction.max() * (1 - 1e-6))  # Of nearly equal runs, the first is taken.
        spread = np.sqrt(total[:, [best]])
        factors[:, count] = (covariance[:, best] - (factors[:, None, :count, best] @ factors[:, :count])[:, 0]) / spread
        effect -= effect[:, [best]] / spread[output] * factors[output, count]
        total = np.maximum(total - factors[:, count] ** 2, noise)
        taken[best], variances = True, np.maximum(variances - np.bincount(variance, gain[:, best], len(variances)), 0)
    return taken


def _candidate_covariances(
    emulation: Emulation, curves: Indices, slopes: Array, runs: Indices
) -> Iterator[CandidateCovariance]:
    """Yield the candidate covariances of the regressions and then of the corrections.

    Each `effect` has two rows for each of the `curves`: one for its log median, and one for its log dispersion.
    """
    for output in emulation.emulator.candidate_covariances(emulation.errors, curves, runs):
        yield output._replace(effect=(slopes @ output.effect).reshape(-1, len(runs)))
    for place, curve in enumerate(curves):
        probability = emulation.probability[curve].ravel()[runs]
        variance = emulation.reducible_variance[curve].ravel()[runs]
        output = emulation.correction_uncertainties[curve].candidate_covariance(runs, probability, variance)
        effect = np.zeros((len(slopes), 2, len(runs)))
        effect[place] = slopes[place] @ output.effect
        yield output._replace(effect=effect.reshape(-1, len(runs)))


@threadpool_limits.wrap(1)
def select_runs(emulation: Emulation, settings: Recommended, number: int, *, seed: int) -> pd.DataFrame:
    """Return the rows of `emulation.runs` to analyse in the round `number`, which is 2 or more.

    A round that exists only because of a tolerance has no runs if the tolerance is already met.
    """
    accuracy, size, target = Accuracy(emulation), settings.sizes[number - 1], np.array(settings.target)
    if sum(settings.sizes[:number]) > settings.analyses and not accuracy.over(settings.target).any():
        size = 0
    within, importance = accuracy.within, accuracy.importance(settings.target)
    if not (0 < size < (~emulation.runs.made).sum() and within.any()):
        return choose(emulation.runs, importance, size, seed=seed)

    candidates = choose(emulation.runs, importance, CANDIDATES * size, seed=seed).index.to_numpy()
    variances = accuracy.covariance.diagonal(axis1=1, axis2=2) / target**2
    curves = np.sort(np.flatnonzero(within)[np.argsort(-variances[within].max(axis=1), kind="stable")[:CURVES]])
    variances, slopes, blocks = variances[curves].ravel(), accuracy.slopes[curves] / target[:, None], -(-size // BLOCK)
    chosen = []
    for block, places in zip(np.array_split(candidates, blocks), np.array_split(range(size), blocks), strict=True):
        outputs = list(_candidate_covariances(emulation, curves, slopes, block))
        chosen.append(block[select_by_variance_reduction(outputs, variances, len(places))])
    return emulation.runs.iloc[np.concatenate(chosen)]
