"""Select the runs of the recommended method's next round: those that reduce the errors of the answer most.

Candidates are drawn where the damage is uncertain. They are then selected one at a time. Each is the candidate that
most reduces the variances of the curves or of the loss, given the earlier selections (Cohn, Ghahramani and Jordan
1996). The reduction does not depend on the result of a run, so no analysis is needed during the selection.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import choose
from spanrisk.assessment.methods.recommended.loss_accuracy import LossAccuracy
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance

# The number of candidates for each selected run. With more, the errors of the selected runs would no longer be typical
# of the runs that are predicted.
CANDIDATES = 3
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


@threadpool_limits.wrap(1)
def select_runs(accuracy: Accuracy | LossAccuracy, size: int, *, seed: int) -> pd.DataFrame:
    """Return the `size` rows of the emulation's `runs` to analyse next."""
    runs, importance, variances = accuracy.emulation.runs, accuracy.importance(), accuracy.variances
    if not (0 < size < (~runs.made).sum() and len(variances)):
        return choose(runs, importance, size, seed=seed)

    candidates, blocks = choose(runs, importance, CANDIDATES * size, seed=seed).index.to_numpy(), -(-size // BLOCK)
    chosen = []
    for block, places in zip(np.array_split(candidates, blocks), np.array_split(range(size), blocks), strict=True):
        outputs = list(accuracy.candidate_covariances(block))
        chosen.append(block[select_by_variance_reduction(outputs, variances, len(places))])
    return runs.iloc[np.concatenate(chosen)]
