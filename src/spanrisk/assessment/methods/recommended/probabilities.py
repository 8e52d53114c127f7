"""The probability of each damage state, computed from the regressions of the demands and of collapse."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from spanrisk.assessment.capacities import any_reached
from spanrisk.assessment.damage import damage_states, reached
from spanrisk.assessment.methods.recommended.basis import Basis
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CERTAIN_SCORE, ProbabilityScores
from spanrisk.assessment.methods.recommended.regression import Regressions
from spanrisk.config.components import STATES, SYSTEM, Capacity, DamageModel

SHARE_PRIOR_STD = 0.4  # The prior standard deviation of the interpolation share in `any_of`.
Curve = tuple[str, str]  # component and state


def most_probable(members: Sequence[ProbabilityScores]) -> ProbabilityScores:
    """Return, for each run, the entries of the member that has the highest probability."""
    best = members[0]
    for member in members[1:]:
        better = member.score > best.score
        best = ProbabilityScores(*(np.where(better, new, old) for new, old in zip(member, best, strict=True)))
    return best


def any_of(
    members: Sequence[ProbabilityScores], outcomes: Array, error_matrix: Array, correlation: float = 0.0
) -> ProbabilityScores:
    """Return the probability that at least one of the `members` (events of a series system) occurs in each run.

    `outcomes` holds the observed result of each analysed run, or NaN where it is unknown. `error_matrix` is the
    correlation matrix of the regressions' errors. `correlation` is the correlation between the members' capacities.

    The probability is computed exactly for two correlations between the members: 1, and `correlation` (or 0, if that is
    0.9 or more). The result is interpolated between the two. The interpolation share comes from the arcsine law for the
    two most probable members, and is then corrected with the `outcomes`.
    """
    best = most_probable(members)
    if len(members) == 1:
        return best
    scores = np.column_stack([member.score for member in members])
    rows = np.flatnonzero((best.score < CERTAIN_SCORE) & ((scores > -3).sum(axis=1) > 1))
    leading = np.argsort(-scores[rows], axis=1, kind="stable")[:, :2].T, rows
    first, second = np.array([member.source for member in members])[leading]
    reducible = np.array([member.reducible_share for member in members])[leading]
    joint = error_matrix[first, second] * np.sqrt(reducible.prod(axis=0))
    joint = joint + correlation * np.sqrt((1 - reducible).prod(axis=0))
    exact = correlation if correlation < 0.9 else 0.0
    lower_bound, score = ndtr(best.score[rows]), best.score.copy()
    share = np.arccos(np.minimum(joint, 1)) / np.arccos(exact)
    gap = any_reached(scores[rows], exact) - lower_bound
    known = np.flatnonzero(~np.isnan(outcomes[rows[rows < len(outcomes)]]))
    residual, known_gap = outcomes[rows[known]] - (lower_bound + share * gap)[known], gap[known]
    noise = (residual @ residual + 0.1) / (len(known) + 1)
    share = np.clip(share + known_gap @ residual / (known_gap @ known_gap + noise / SHARE_PRIOR_STD**2), 0, 1.5)
    score[rows] = ndtri(np.minimum(lower_bound + share * gap, 1))
    return best._replace(score=score)


class Emulator(Regressions):
    """The probabilities of damage that follow from the regressions.

    Each array lists the analysed runs first, and then the emulated runs.
    """

    def __init__(self, runs: pd.DataFrame, basis: Basis, shared: Array, own: Array, damage: DamageModel) -> None:
        super().__init__(runs, basis, shared, own, damage)
        self.damage, self.states = damage, damage_states(runs, damage)

    def outcomes(self, curve: Curve) -> Array:
        """Return, for each analysed run, the probability that its computed demands reach the curve's state."""
        return reached(self.states, *curve).to_numpy(float)

    def predicted_runs(self) -> tuple[pd.DataFrame, DamageModel]:
        """Return the status and the median demands of the emulated runs, and a damage model that reads them."""
        emulated = slice(len(self.runs), None)
        collapsed = self.collapse.score[emulated] > 0 if self.collapse else np.zeros(self.size - len(self.runs), bool)
        columns, components = {"status": np.where(collapsed, "collapsed", "ok")}, []
        for component in self.damage.components:
            # A regression of a shear strain predicts the strain itself, so each component gets columns of its own.
            limits = {f"{component.name}:{name}": row for name, row in component.limits.items()}
            for name, column in zip(component.limits, limits, strict=True):
                demand = self.demands.get((name, component.shear_strain))
                columns[column] = np.exp(demand.warp.log_demand(demand.mean[emulated])) if demand else 0.0 * collapsed
            components.append(component.model_copy(update={"limits": limits, "shear_strain": False}))
        return pd.DataFrame(columns), self.damage.model_copy(update={"components": components})

    def _surviving(self, members: Sequence[ProbabilityScores], curve: Curve, correlation: float) -> ProbabilityScores:
        """Return the probability that the demands reach at least one member.

        The outcomes of collapsed runs are ignored, because they say nothing about the demands.
        """
        return any_of(members, np.where(self.collapsed, np.nan, self.outcomes(curve)), self.correlations, correlation)

    def _component(self, component: Capacity) -> dict[str, ProbabilityScores]:
        """Return, for each state, the probability that the component's demands reach that state or a worse one."""
        found: dict[str, ProbabilityScores] = {}
        worse: dict[str, ProbabilityScores] = {}
        for index, state in reversed(list(enumerate(STATES))):
            for name, limits in component.limits.items():
                if (demand := self.demands.get((name, component.shear_strain))) and (limit := limits[index]):
                    probability = demand.exceeds(limit, component.dispersion[index])
                    worse[name] = most_probable([probability, worse[name]]) if name in worse else probability
            if worse:
                found[state] = self._surviving(list(worse.values()), (component.name, state), 1.0)
        return found

    def _with_collapse(
        self, surviving: ProbabilityScores | None, curve: Curve, share: float = 1.0
    ) -> ProbabilityScores:
        """Return the probability that the curve's state is reached, either by the demands or by collapse.

        `surviving` is the probability from the demands alone. `share` is the share of the collapses that count as this
        damage.
        """
        members = [surviving] if surviving else []
        if self.collapse and share:
            members.append(self.collapse._replace(score=ndtri(share * ndtr(self.collapse.score))))
        if not members:
            return ProbabilityScores(np.full(self.size, -np.inf), np.full(self.size, -1), *np.zeros((2, self.size)))
        return any_of(members, self.outcomes(curve), self.correlations)

    def probabilities(self) -> dict[Curve, ProbabilityScores]:
        """Return the probabilities of exceedance for every curve, of the components and of the system."""
        found: dict[Curve, ProbabilityScores] = {}
        in_series: dict[str, list[ProbabilityScores]] = {state: [] for state in STATES}
        for component in self.damage.components:
            surviving = self._component(component)
            for state in set(STATES[: component.counts_up_to]) & set(surviving):
                in_series[state].append(surviving[state])
            blank = ~np.isfinite(self.runs[list(component.limits)].to_numpy(float)).all(axis=1)
            for state in component.states:
                # A collapse counts as damage of the component if the config says so, or if it leaves the component's
                # demands blank.
                curve = component.name, state
                share = (blank * self.outcomes(curve)).sum() / max(self.collapsed.sum(), 1)
                found[curve] = self._with_collapse(surviving.get(state), curve, 1.0 if component.collapse else share)
        for state, members in in_series.items():
            curve, correlation = (SYSTEM, state), self.damage.correlation if self.damage.uncertain else 0.0
            found[curve] = self._with_collapse(self._surviving(members, curve, correlation) if members else None, curve)
        return found
