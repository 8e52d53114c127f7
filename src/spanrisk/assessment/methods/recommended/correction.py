"""Correct the probabilities of a damage state, by comparing leave-one-out predictions with the analysed runs.

With this correction, the error keeps falling as runs are added, even where the regressions are wrong. Each correction
is one step of Fisher scoring in a probit model, with a prior that shrinks it toward no change.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, softmax

from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CERTAIN_SCORE, CandidateCovariance, ProbabilityScores

# Prior standard deviations of three changes to the scores: a shift, a change of scale, and a slope in log intensity.
PRIOR_STDS = np.array([0.16, 0.12, 0.2])
# Most bridges need no shift of their own. They need one where a demand levels off near its capacity, as it does under
# friction. These are the possible standard deviations of the shifts, and the prior probability of each.
BRIDGE_SPREADS, BRIDGE_PRIOR = np.array([0, 0.3, 0.6, 1.2]), np.array([0.85, 0.05, 0.05, 0.05])


def _gradient_and_information(score: Array, reducible_share: Array, outcomes: Array) -> tuple[Array, Array]:
    """Return each analysed run's log-likelihood gradient and Fisher information, for a shift of its score."""
    score = np.clip(score[: len(outcomes)], -CERTAIN_SCORE, CERTAIN_SCORE)
    reducible_share = reducible_share[: len(outcomes)]
    p, density = ndtr(score), np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
    weight = (
        density / (p * (1 - p) * np.maximum(reducible_share, 0.05)) * ((np.abs(score) < 3) & (reducible_share > 1e-3))
    )
    return weight * (outcomes - p), weight * density


def _correct_all_runs(predicted: ProbabilityScores, outcomes: Array, log_im: Array) -> tuple[Array, Array]:
    """Return the scores after a shift, a change of scale and a slope in log intensity, and the remaining uncertainty.

    The uncertainty has shape (3, runs). Each row is an independent change of the scores by one standard deviation.
    """
    size, scale = len(outcomes), np.sqrt(predicted.reducible_share)
    gradient, information = _gradient_and_information(predicted.score, predicted.reducible_share, outcomes)
    tilt = np.clip(log_im - np.average(log_im[:size], weights=information + 1e-12), -1, 1)
    clipped = np.clip(predicted.score, -CERTAIN_SCORE, CERTAIN_SCORE)
    terms = np.stack([scale, clipped * predicted.reducible_share, scale * tilt])
    covariance = np.linalg.inv(terms[:, :size] * information @ terms[:, :size].T + np.diag(PRIOR_STDS**-2))
    return predicted.score + covariance @ (terms[:, :size] @ gradient) @ terms, np.linalg.cholesky(covariance).T @ terms


def _correct_by_bridge(score: Array, reducible_share: Array, outcomes: Array, bridge: Indices) -> tuple[Array, Array]:
    """Return the scores after a shift for each bridge, and the posterior standard deviation of each run's shift.

    How much the bridges differ is estimated from the outcomes, as a posterior probability for each of `BRIDGE_SPREADS`.
    `prior` and `posterior` are the variances of a bridge's shift under each of them.
    """
    size, scale = len(outcomes), np.sqrt(reducible_share)
    run_gradient, run_information = _gradient_and_information(score, reducible_share, outcomes)
    gradient = np.bincount(bridge[:size], run_gradient * scale[:size], bridge.max() + 1)
    information = np.bincount(bridge[:size], run_information * reducible_share[:size], len(gradient))
    prior = BRIDGE_SPREADS[:, None] ** 2
    posterior = prior / (1 + prior * information)
    weights = softmax((gradient**2 * posterior - np.log1p(prior * information)).sum(axis=1) / 2 + np.log(BRIDGE_PRIOR))
    variance = (weights @ posterior)[bridge]
    return score + scale * variance * gradient[bridge], scale * np.sqrt(variance)


def corrected(
    predicted: ProbabilityScores, outcomes: Array, log_im: Array, bridge: Indices
) -> tuple[ProbabilityScores, Array]:
    """Return the corrected probabilities, and the uncertainty that remains in the correction.

    `outcomes` holds the results of the analysed runs. `predicted`, `log_im` (the log intensity) and `bridge` (an index)
    list the analysed runs first, and then the emulated runs.

    The uncertainty has shape (4, runs), and holds independent changes of the scores by one standard deviation. The
    first three rows move all runs together. In the last row, only the runs of the same bridge move together.
    """
    score, common = _correct_all_runs(predicted, outcomes, log_im)
    score, by_bridge = _correct_by_bridge(score, predicted.reducible_share, outcomes, bridge)
    # A score that means certainty may have any size, so it is not corrected.
    score = np.where(np.abs(predicted.score) < CERTAIN_SCORE, score, predicted.score)
    return predicted._replace(score=score), np.vstack([common, by_bridge])


@dataclass(frozen=True)
class CorrectionUncertainty:
    """The uncertainty that remains after the correction of one curve.

    `changes` holds the changes of the scores that `corrected` returns, for the emulated runs only, and `bridge` holds
    the bridge of each such run. `moves` holds their effect on the share of runs that exceed the state at each level,
    with shape (3 + bridges, levels): three common rows, and then one row for each bridge.
    """

    changes: NDArray[np.float32]
    bridge: Indices
    moves: Array

    @classmethod
    def of(
        cls, changes: NDArray[np.float32], slopes: Array, bridge: Indices, level: Indices
    ) -> "CorrectionUncertainty":
        """Return the uncertainty for these `changes` of the emulated runs' scores.

        `slopes` holds the derivative of the share of exceedance at each run's `level` with respect to that run's score.
        """
        *common, own = changes * slopes
        by_bridge = np.bincount(bridge * (level.max() + 1) + level, own).reshape(-1, level.max() + 1)
        return cls(changes, bridge, np.vstack([*(np.bincount(level, row) for row in common), by_bridge]))

    def candidate_covariance(
        self, emulated: Indices, probability: Array, reducible_variance: Array
    ) -> CandidateCovariance:
        """Return the candidate covariance of the runs with indices `emulated`, for this curve's correction.

        `probability` and `reducible_variance` have one entry for each of these runs. The `effect` of the result is on
        this curve only, so it has shape (levels, runs).
        """
        changes, bridge = self.changes[:, emulated].astype(float), self.bridge[emulated]
        common, own = changes[:-1], changes[-1]
        effect = self.moves[: len(common)].T @ common + self.moves[len(common) + bridge].T * own
        reducible_share = reducible_variance / (probability * (1 - probability) + 1e-12)
        information = _gradient_and_information(ndtri(probability), reducible_share, probability)[1]
        return CandidateCovariance(
            effect, common.T @ common + (bridge == bridge[:, None]) * np.outer(own, own), 1 / (information + 1e-6)
        )
