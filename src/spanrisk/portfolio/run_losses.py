"""The expected repair cost and closure of every scaled run, and the components and states that cause them."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from spanrisk.assessment.capacities import any_reached
from spanrisk.assessment.damage import by_state, collapsed_runs
from spanrisk.assessment.run_grid import ScaledRuns
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.site_damage import SiteDamage, by_scale, with_factors
from spanrisk.config.components import SYSTEM
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.fragility.probit import Array
from spanrisk.portfolio.costs import Costs

COLLAPSE = "collapse"  # This takes the loss of a collapse in which no component is damaged as much.
DRAWS = 128  # The limit on the sum of the costs is applied to this many draws of the capacities.
NUMBERS = np.arange(len(DAMAGE_STATES))


def _expected(reached: Array, values: Sequence[float] | Array) -> Array:
    """Return the expected value, from the probabilities of reaching each state along the first axis."""
    return np.tensordot(np.diff(values, prepend=0), reached, 1)


def _ended_in(reached: Array) -> Array:
    """Return the probabilities of ending in each state, from those of reaching it along the first axis."""
    return -np.diff(reached, axis=0, append=0)


class RunLosses:
    """The losses of a table of states. Values have the shape (IDA curves, scales), and `runs` sums them over a year.

    A component in `priced` is billed at its own costs. The others of the system, with collapse, make the rest of the
    bridge, which is billed at the whole bridge's costs by its worst state. `states` and `runs` are those of `at_site`,
    or a changed part of them.
    """

    def __init__(self, at_site: SiteDamage, priced: Sequence[str], states: pd.DataFrame, runs: ScaledRuns) -> None:
        self.at_site, self.states, self.runs, self.model = at_site, states, runs, at_site.model
        self._members = [part for part in self.model.components if part.system and part.name not in priced]
        by_run = {name: by_state(states, name) for name in (SYSTEM, *priced)}
        self.system = with_factors(self._by_scale(SYSTEM), at_site.correction(SYSTEM))
        if priced:
            by_run[SYSTEM] = self._rest({name: pair[0] for name, pair in by_run.items()})
        self._by_run = {name: pair[0] for name, pair in by_run.items()}
        self._billed = {
            name: with_factors(by_scale(runs, *pair), at_site.correction(name, priced)) if priced else self.system
            for name, pair in by_run.items()
        }

    def _by_scale(self, component: str) -> Array:
        if self.states is self.at_site.states and self.runs is self.at_site.runs:
            return self.at_site.uncorrected(component)
        return by_scale(self.runs, *by_state(self.states, component))

    def _rest(self, probabilities: dict[str, Array]) -> tuple[Array, Array]:
        """Return `by_state` of the series system without the priced components, from the `probabilities` of those."""
        collapse = np.tile(collapsed_runs(self.states)[:, None], len(NUMBERS))
        members = [(collapse.astype(float), np.where(collapse, np.inf, 0))]
        for part in self._members:
            members.append(tuple(np.where(part.counts_up_to > NUMBERS, by_state(self.states, part.name), 0)))
        each, ratios = np.moveaxis(np.array(members), 1, 0)
        found = np.column_stack([any_reached(scores, self.model.correlation) for scores in ndtri(each).T])
        # The recommended method corrects each curve separately, so the rest is kept consistent with the whole.
        whole = probabilities.pop(SYSTEM)
        return np.clip(found, np.maximum(whole - sum(probabilities.values()), 0), whole), ratios.max(axis=0)

    def _kept_share(self, costs: Costs) -> Array | float:
        """Return the share of the expected sum of the costs that remains when each sum is cut at the limit."""
        prices = costs.by_name
        if sum(price[-1] for price in prices.values()) <= costs.limit:
            return 1.0
        steps = {name: np.diff(price, prepend=0) for name, price in prices.items()}
        rows = np.flatnonzero(sum((self._by_run[name] > 0.5 / DRAWS) @ steps[name] for name in steps) > costs.limit)
        random, strata = generator(self.at_site.seed, "sum of repair costs"), ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
        sums, correlation = np.zeros((len(rows), DRAWS)), self.model.correlation
        for name, price in prices.items():
            capacities = np.sqrt(correlation) * strata + np.sqrt(1 - correlation) * random.permutation(strata)
            for score, step in zip(ndtri(self._by_run[name][rows]).T, np.diff(price, prepend=0), strict=True):
                sums += step * (capacities <= score[:, None])
        kept = np.ones(len(self.states))
        kept[rows] -= np.maximum(sums - costs.limit, 0).sum(axis=1) / np.maximum(sums.sum(axis=1), 1e-300)
        return self.runs.interpolated(kept)

    def _sum(self, costs: Costs) -> Array:
        prices = costs.by_name
        return np.sum([_expected(self._billed[name], price) for name, price in prices.items()], axis=0)

    def repair(self, costs: Costs) -> Array:
        """Return the expected repair cost, as a share of the replacement cost."""
        return self._sum(costs) * self._kept_share(costs)

    def of_whole_bridge(self, values: Sequence[float]) -> Array:
        """Return the expected value of something that depends on the whole bridge's state, such as its closure."""
        return _expected(self.system, values)

    def _causes(self) -> Iterator[tuple[str, Array]]:
        """Yield each component's share in each state of the rest of the bridge, by its probability of being in it."""

        def counted(position: int) -> Array:
            part = self._members[position]
            factors = self.at_site.correction(part.name) * (part.counts_up_to > NUMBERS)
            return _ended_in(with_factors(self._by_scale(part.name), factors))

        # Each is computed twice, because together they could fill the memory.
        total = sum(map(counted, range(len(self._members))), np.full(self.system.shape, 1e-12))
        whole = total.copy()
        if collapsed_runs(self.states).any():
            whole[-1] = np.maximum(total[-1], self._billed[SYSTEM][-1])
        for position, part in enumerate(self._members):
            yield part.name, counted(position) / whole
        yield COLLAPSE, 1 - total / whole

    def shares(self, costs: Costs) -> pd.DataFrame:
        """Return the share of the annual repair cost of each component and damage state, with the largest first."""
        kept = self.repair(costs) / np.maximum(self._sum(costs), 1e-300)

        def by_state_ended_in(name: str, price: Sequence[float] | Array) -> Array:
            return _ended_in(self._billed[name]) * np.reshape(price, (-1, 1, 1)) * kept

        rest = by_state_ended_in(SYSTEM, costs.whole.cost_ratios)
        parts = {name: [*map(self.runs.annual, rest * share)] for name, share in self._causes()}
        parts |= {name: [*map(self.runs.annual, by_state_ended_in(name, price))] for name, price in costs.own.items()}
        total = sum(map(sum, parts.values()))
        rows = [
            (name, state, loss / total)
            for name in sorted(parts, key=lambda name: -sum(parts[name]))
            for state, loss in zip(DAMAGE_STATES, parts[name], strict=True)
            if loss > 1e-6 * total
        ]
        return pd.DataFrame(rows, columns=["component", "state", "share"])
