"""From the regressions of the demands and of collapse to the chance of each damage state."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from spanrisk.assessment.capacities import any_reached
from spanrisk.assessment.damage import damage_states, reached
from spanrisk.assessment.methods.recommended.basis import Basis
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import REMOTE, ProbabilityScores
from spanrisk.assessment.methods.recommended.regression import Regressions
from spanrisk.config.components import STATES, SYSTEM, Capacity, DamageModel

SHARE_DOUBT = 0.4  # the standard deviation, before the outcomes are seen, of the share in `any_of`
Curve = tuple[str, str]  # component and state


def likeliest(members: Sequence[ProbabilityScores]) -> ProbabilityScores:
    best = members[0]
    for member in members[1:]:
        better = member.score > best.score
        best = ProbabilityScores(*(np.where(better, new, old) for new, old in zip(member, best, strict=True)))
    return best


def any_of(
    members: Sequence[ProbabilityScores], outcomes: Array, errors: Array, capacities: float = 0.0
) -> ProbabilityScores:
    """The chance that some member is reached. `errors` and `capacities` are the correlations of the outputs' errors
    and of the members' capacities.

    It is exact at the correlation `capacities`, and at 1. Its share of the way between the two comes from the arcsine
    law of the leading two members, and is then corrected by the `outcomes` of the analysed runs.
    """
    best = likeliest(members)
    if len(members) == 1:
        return best
    scores = np.column_stack([member.score for member in members])
    rows = np.flatnonzero((best.score < REMOTE) & ((scores > -3).sum(axis=1) > 1))
    leading = np.argsort(-scores[rows], axis=1, kind="stable")[:, :2].T, rows
    first, second = np.array([member.source for member in members])[leading]
    doubt = np.array([member.doubt for member in members])[leading]
    joint = errors[first, second] * np.sqrt(doubt.prod(axis=0)) + capacities * np.sqrt((1 - doubt).prod(axis=0))
    exact = capacities if capacities < 0.9 else 0.0
    least, score = ndtr(best.score[rows]), best.score.copy()
    share = np.arccos(np.minimum(joint, 1)) / np.arccos(exact)
    gap = any_reached(scores[rows], exact) - least
    known = np.flatnonzero(~np.isnan(outcomes[rows[rows < len(outcomes)]]))
    missed, room = outcomes[rows[known]] - (least + share * gap)[known], gap[known]
    noise = (missed @ missed + 0.1) / (len(known) + 1)
    share = np.clip(share + room @ missed / (room @ room + noise / SHARE_DOUBT**2), 0, 1.5)
    score[rows] = ndtri(np.minimum(least + share * gap, 1))
    return best._replace(score=score)


class Emulator(Regressions):
    """The chances that follow from the regressions: for the analysed runs, and then for the emulated ones."""

    def __init__(self, runs: pd.DataFrame, basis: Basis, shared: Array, own: Array, damage: DamageModel) -> None:
        super().__init__(runs, basis, shared, own, damage)
        self.damage, self.states = damage, damage_states(runs, damage)

    def outcomes(self, curve: Curve) -> Array:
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

    def _standing(self, members: Sequence[ProbabilityScores], curve: Curve, capacities: float) -> ProbabilityScores:
        """The chance that some member is reached by the demands, of which collapsed runs say nothing."""
        return any_of(members, np.where(self.collapsed, np.nan, self.outcomes(curve)), self.correlations, capacities)

    def _component(self, component: Capacity) -> dict[str, ProbabilityScores]:
        """The chances that its demands reach each state, or a worse one."""
        found: dict[str, ProbabilityScores] = {}
        worse: dict[str, ProbabilityScores] = {}
        for index, state in reversed(list(enumerate(STATES))):
            for name, limits in component.limits.items():
                if (demand := self.demands.get((name, component.shear_strain))) and (limit := limits[index]):
                    chance = demand.exceeds(limit, component.dispersion[index])
                    worse[name] = likeliest([chance, worse[name]]) if name in worse else chance
            if worse:
                found[state] = self._standing(list(worse.values()), (component.name, state), 1.0)
        return found

    def _with_collapse(self, standing: ProbabilityScores | None, curve: Curve, share: float = 1.0) -> ProbabilityScores:
        """`share` is that of the collapses which count as this damage."""
        members = [standing] if standing else []
        if self.collapse and share:
            members.append(self.collapse._replace(score=ndtri(share * ndtr(self.collapse.score))))
        if not members:
            return ProbabilityScores(np.full(self.size, -np.inf), np.full(self.size, -1), *np.zeros((2, self.size)))
        return any_of(members, self.outcomes(curve), self.correlations)

    def chances(self) -> dict[Curve, ProbabilityScores]:
        found: dict[Curve, ProbabilityScores] = {}
        in_series: dict[str, list[ProbabilityScores]] = {state: [] for state in STATES}
        for component in self.damage.components:
            standing = self._component(component)
            for state in set(STATES[: component.counts_up_to]) & set(standing):
                in_series[state].append(standing[state])
            blank = ~np.isfinite(self.runs[list(component.limits)].to_numpy(float)).all(axis=1)
            for state in component.states:
                # A collapse is damage of the component if it is declared so, or leaves its demands blank.
                curve = component.name, state
                share = (blank * self.outcomes(curve)).sum() / max(self.collapsed.sum(), 1)
                found[curve] = self._with_collapse(standing.get(state), curve, 1.0 if component.collapse else share)
        for state, members in in_series.items():
            curve, capacities = (SYSTEM, state), self.damage.correlation * self.damage.uncertain
            found[curve] = self._with_collapse(self._standing(members, curve, capacities) if members else None, curve)
        return found
