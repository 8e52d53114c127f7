"""Correct the chances of a damage state by how the left-out ones fared against the runs that were made.

This makes the error go on falling with more runs where the regressions are wrong. Each correction is one step of
Fisher's scoring in a probit model, shrunk toward no change.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, softmax

from spanrisk.assessment.methods.recommended.features import Indices
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import REMOTE, CandidateCovariance, ProbabilityScores

BIAS = np.array([0.16, 0.12, 0.2])  # standard deviations, before the outcomes are seen, of shift, stretch and tilt
# Bridges mostly need no shifts of their own. They do where a demand levels off near its capacity, as under friction.
BRIDGE_SPREADS, BRIDGE_ODDS = np.array([0, 0.3, 0.6, 1.2]), np.array([0.85, 0.05, 0.05, 0.05])


def _evidence(score: Array, doubt: Array, outcomes: Array) -> tuple[Array, Array]:
    """Of each analysed run: the slope of its log-likelihood in a shift of its score, and its expected curvature."""
    score, doubt = np.clip(score[: len(outcomes)], -REMOTE, REMOTE), doubt[: len(outcomes)]
    share, density = ndtr(score), np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
    weight = density / (share * (1 - share) * np.maximum(doubt, 0.05)) * ((np.abs(score) < 3) & (doubt > 1e-3))
    return weight * (outcomes - share), weight * density


def _of_all(chance: ProbabilityScores, outcomes: Array, log_im: Array) -> tuple[Array, Array]:
    """Scores after a shift, a stretch and a tilt in the intensity; and three rows of changes that remain in doubt."""
    size, reach = len(outcomes), np.sqrt(chance.doubt)
    pull, curvature = _evidence(chance.score, chance.doubt, outcomes)
    tilt = np.clip(log_im - np.average(log_im[:size], weights=curvature + 1e-12), -1, 1)
    terms = np.stack([reach, np.clip(chance.score, -REMOTE, REMOTE) * chance.doubt, reach * tilt])
    covariance = np.linalg.inv(terms[:, :size] * curvature @ terms[:, :size].T + np.diag(BIAS**-2))
    return chance.score + covariance @ (terms[:, :size] @ pull) @ terms, np.linalg.cholesky(covariance).T @ terms


def _of_bridges(score: Array, doubt: Array, outcomes: Array, bridge: Indices) -> tuple[Array, Array]:
    """Scores after a shift of each bridge, and the standard deviation that it keeps. How far the bridges differ is
    learnt from the outcomes, among `BRIDGE_SPREADS`.
    """
    size, reach = len(outcomes), np.sqrt(doubt)
    pulls, curvatures = _evidence(score, doubt, outcomes)
    pull = np.bincount(bridge[:size], pulls * reach[:size], bridge.max() + 1)
    curvature = np.bincount(bridge[:size], curvatures * doubt[:size], len(pull))
    before = BRIDGE_SPREADS[:, None] ** 2
    after = before / (1 + before * curvature)
    odds = softmax((pull**2 * after - np.log1p(before * curvature)).sum(axis=1) / 2 + np.log(BRIDGE_ODDS))
    variance = (odds @ after)[bridge]
    return score + reach * variance * pull[bridge], reach * np.sqrt(variance)


def corrected(
    chance: ProbabilityScores, outcomes: Array, log_im: Array, bridge: Indices
) -> tuple[ProbabilityScores, Array]:
    """The corrected chances, and what remains in doubt, as independent changes of the scores by one standard deviation:
    three rows that move all runs, and a last in which the runs of each `bridge` move together.
    """
    score, common = _of_all(chance, outcomes, log_im)
    score, by_bridge = _of_bridges(score, chance.doubt, outcomes, bridge)
    score = np.where(np.abs(chance.score) < REMOTE, score, chance.score)  # a certainty may lie at any distance
    return chance._replace(score=score), np.vstack([common, by_bridge])


@dataclass(frozen=True)
class Remainder:
    """What the correction of one curve leaves in doubt. `changes` are those of `corrected`, for the emulated runs.
    `moves` are what they do to the shares of exceedance at the levels: three rows, and then one for each bridge.
    """

    changes: NDArray[np.float32]
    bridge: Indices
    moves: Array

    @classmethod
    def of(cls, changes: Array, slopes: Array, bridge: Indices, level: Indices) -> "Remainder":
        """`slopes` are those of the share at each run's `level`, in its score."""
        *common, own = changes * slopes
        by_bridge = np.bincount(bridge * (level.max() + 1) + level, own).reshape(-1, level.max() + 1)
        return cls(
            changes.astype(np.float32), bridge, np.vstack([*(np.bincount(level, row) for row in common), by_bridge])
        )

    def lesson(self, emulated: Indices, chance: Array, doubt: Array) -> CandidateCovariance:
        """Of some of the emulated runs, each with its `chance` and `doubt`. The effect is on this curve alone."""
        changes, bridge = self.changes[:, emulated].astype(float), self.bridge[emulated]
        common, own = changes[:-1], changes[-1]
        effect = self.moves[: len(common)].T @ common + self.moves[len(common) + bridge].T * own
        curvature = _evidence(ndtri(chance), doubt / (chance * (1 - chance) + 1e-12), chance)[1]
        return CandidateCovariance(
            effect, common.T @ common + (bridge == bridge[:, None]) * np.outer(own, own), 1 / (curvature + 1e-6)
        )
