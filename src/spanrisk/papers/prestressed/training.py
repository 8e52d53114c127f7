"""Train a network until it is accurate at its own design point, four to six standard deviations from the mean."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from spanrisk.config.prestressed import Training
from spanrisk.designs import latin_hypercube
from spanrisk.reliability import Formula, JcResult, Problem, jc
from spanrisk.reliability.problem import Array
from spanrisk.surrogates import Network, fit_network

__all__ = ["Round", "train"]

_WIDE, _LOCAL = 1.75, 0.6  # The spread of the first samples and of the later samples, in standard deviations.


@dataclass(frozen=True, eq=False)
class Round:
    """One round of training: a network, and the result of the JC method on its explicit formula.

    `error` is the network's error at that design point, in units of the reliability index.
    """

    network: Network
    result: JcResult
    points: Array
    margins: Array
    error: float | None
    converged: bool


def train(exact: Problem, settings: Training, *, seed: int) -> list[Round]:
    """Return every round of training. The last round holds the final network.

    The exact limit state is only evaluated at points, as a finite-element model would be. Its own design point is not
    used, so the JC method on the exact limit state remains an independent check.
    """
    vector, rounds = exact.variables, list[Round]()

    def sample(size: int) -> Array:
        return ndtri(latin_hypercube(size, exact.dimension, seed=seed + len(rounds)))

    u = _WIDE * sample(settings.samples)
    while True:
        points, margins = vector.from_standard(u), exact.margin(u)
        network = fit_network(points, margins, names=vector.names, hidden=settings.hidden, seed=seed + len(rounds))
        explicit = Problem(vector, Formula(network.formula(), vector.names), network.region)
        result = jc(explicit)
        if (point := result.design_point) is None:
            centre, error, converged = u[np.abs(margins).argmin()], None, False
        else:
            centre, error = point.u, float(exact.margin(point.u)[0] / np.linalg.norm(explicit.gradient(point.u)))
            # The gradient must also be accurate, so the samples must surround the point and not only reach it.
            surrounded = (np.linalg.norm(u - centre, axis=1) < 3 * _LOCAL).sum() >= settings.samples_per_round / 2
            converged = bool(abs(error) <= settings.tolerance and surrounded and point.outside is None)
        rounds.append(Round(network, result, points, margins, error, converged))
        if converged or len(rounds) == settings.max_rounds:
            return rounds
        u = np.vstack([u, centre + _LOCAL * sample(settings.samples_per_round)])
