"""The damage states of the components and of the series system, and the number of runs that reach each state."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr

from spanrisk.assessment.capacities import Array, any_reached, scores
from spanrisk.assessment.cases import RUN, bearing_thickness
from spanrisk.config.components import SYSTEM, Capacity, DamageModel
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.notes import Note

RatiosOf = Callable[[Capacity], Array]  # It gives a component's ratios of demand to capacity, by run and state.
ROUNDING = 1 + 2e-7  # With this factor, a demand that equals a limit still reaches it in single precision.
WEIGHT = "site:weight"  # In a table of states, this column holds each run's weight at a site.
NEGLIGIBLE = 0.005  # A demand below this share of its lowest capacity is treated as zero.


class LossErrors(NamedTuple):
    """The recommended method's 95% bounds of its errors, and the bound under which more analyses gain little."""

    loss_error_pct: float
    closure_error_pct: float
    practical_error_pct: float


@dataclass(frozen=True, eq=False)
class DamageCounts:
    """The damage that a method finds, from which its curves are fitted.

    Attributes:
        counts: How many runs reach each state, for each component and level, as in counts.csv.
        states: The damage of each run of an IDA, real or predicted. A response surface has none.
        errors: The error that the recommended method states for each curve, as in errors.csv.
        level_weights: At a site, each record's weight in each resample, with shape (resamples, records, levels).
        level_shifts: At a site, the logarithm of each resample's levels over the estimate's.
    """

    counts: pd.DataFrame
    states: pd.DataFrame | None = None
    errors: pd.DataFrame | None = None
    level_weights: Array | None = None
    level_shifts: Array | None = None

    @cached_property
    def _errors(self) -> dict[tuple[str, str], dict[str, Any]]:
        rows = [] if self.errors is None else self.errors.to_dict("records")
        return {(row["component"], row["state"]): row for row in rows}

    def method_error(self, component: str, state: str) -> tuple[float, float, float] | None:
        """Return the method's errors of a curve's median and dispersion, in percent, and their correlation."""
        if row := self._errors.get((component, state)):
            return row["median_error_pct"], row["dispersion_error_pct"], row.get("error_correlation", 0.0)
        return None

    @property
    def loss_errors(self) -> LossErrors | None:
        """The method's errors of the annual sums, if the analyses were chosen for the loss."""
        if self.errors is None or LossErrors._fields[0] not in self.errors:
            return None
        return LossErrors(*(float(self.errors[name].iloc[0]) for name in LossErrors._fields))

    def method_error_notes(self, component: str, state: str) -> list[Note]:
        """Return a note if the method's error of a curve is over its target."""
        row = self._errors.get((component, state), {})
        return [Note("method_error", row["note"], row.get("cure", ""), minor=True)] if row.get("note") else []


def _ratios(runs: pd.DataFrame, component: Capacity, collapsed: NDArray[np.bool_]) -> Array:
    """Return the largest ratio of demand to median capacity, with shape (runs, states). It is 0 without a capacity."""
    ratios, blank = np.zeros((len(runs), len(DAMAGE_STATES))), np.zeros(len(runs), dtype=bool)
    for name, limits in component.limits.items():
        if name not in runs:
            raise InputError(f"the component {component.name} reads the demand {name}, which the results do not have")
        demand = ROUNDING * runs[name].to_numpy(float) / (bearing_thickness(runs) if component.shear_strain else 1)
        if (np.isnan(demand) & ~collapsed).any():
            raise InputError(f"{name} is missing from a run; give it, or give that run the status collapsed or failed")
        known = np.isfinite(demand)
        blank |= ~known
        ratios = np.maximum(ratios, np.where(known, demand, 0)[:, None] / [limit or np.inf for limit in limits])
    # A collapse says nothing about a component that no other run damages, such as one that the model does not have.
    if (ratios >= 1).any():
        ratios[blank] = np.where([state in component.states for state in DAMAGE_STATES], np.inf, 0)
    if component.collapse:
        ratios[collapsed] = np.inf
    return ratios


def damage_states(runs: pd.DataFrame, damage: DamageModel) -> pd.DataFrame:
    """Return each run's damage state (0 to 4) for each component and for the system, at the median capacities.

    Where capacities are uncertain, further columns hold the probability of reaching each state: see `reached`.
    A run whose `status` is collapsed is complete damage of the system, and of the components marked `collapse`.
    """
    collapsed = (runs.status == "collapsed").to_numpy() if "status" in runs else np.zeros(len(runs), dtype=bool)
    return _states(partial(_ratios, runs, collapsed=collapsed), collapsed, damage).set_index(runs.index)


def _states(ratios_of: RatiosOf, collapsed: NDArray[np.bool_], damage: DamageModel) -> pd.DataFrame:
    numbers = np.arange(1, len(DAMAGE_STATES) + 1, dtype=np.int8)
    states, probabilities, system = {}, {}, numbers[-1] * collapsed
    in_series: list[list[Array]] = [[np.where(collapsed, np.inf, -np.inf)] for _ in DAMAGE_STATES]
    for component in damage.components:
        ratios = ratios_of(component)
        states[component.name] = (numbers * (ratios >= 1)).max(axis=1)
        system = np.maximum(system, np.minimum(states[component.name], component.counts_up_to))
        if damage.uncertain:
            for number, state, score in zip(
                numbers, DAMAGE_STATES, scores(ratios, component.dispersion).T, strict=True
            ):
                if any(component.dispersion) and state in component.states:
                    probabilities[f"{component.name}:{state}"] = ndtr(score)
                if number <= component.counts_up_to:
                    in_series[number - 1].append(score)
    if damage.uncertain:
        for state, members in zip(DAMAGE_STATES, in_series, strict=True):
            probabilities[f"{SYSTEM}:{state}"] = any_reached(np.column_stack(members), damage.correlation)
    return pd.DataFrame(states | {SYSTEM: system} | probabilities)


def reached(states: pd.DataFrame, component: str, state: str) -> pd.Series:
    """Return whether each run reaches a state or, where capacities are uncertain, the probability that it does."""
    column = f"{component}:{state}"
    return states[column] if column in states else states[component] > DAMAGE_STATES.index(state)


def ratio_column(component: str, state: str) -> str:
    return f"{component}:{state}:ratio"


def capacity_ratios(runs: pd.DataFrame, damage: DamageModel) -> pd.DataFrame:
    """Return, for each run and curve, the largest demand over its median capacity. The state is reached at 1.

    A run that counts as complete damage because it collapsed has an infinite ratio.
    """
    collapsed = (runs.status == "collapsed").to_numpy()
    return _ratio_columns(partial(_ratios, runs, collapsed=collapsed), collapsed, damage).set_index(runs.index)


def _ratio_columns(ratios_of: RatiosOf, collapsed: NDArray[np.bool_], damage: DamageModel) -> pd.DataFrame:
    system = np.where(collapsed[:, None], np.inf, np.zeros(len(DAMAGE_STATES)))
    by_name = {SYSTEM: system}
    for component in damage.components:
        ratios = ratios_of(component)
        by_name[component.name] = np.maximum.accumulate(ratios[:, ::-1], axis=1)[:, ::-1]
        counted = slice(component.counts_up_to)
        system[:, counted] = np.maximum(system[:, counted], by_name[component.name][:, counted])
    columns = {ratio_column(name, state): by_name[name][:, DAMAGE_STATES.index(state)] for name, state in damage.curves}
    with np.errstate(over="ignore"):
        return pd.DataFrame(columns).astype(np.float32)


def by_state(states: pd.DataFrame, component: str) -> tuple[Array, Array]:
    """Return each run's probability of reaching each state, and its capacity ratios, both with shape (runs, states).

    A state without a capacity is reached with the next worse one.
    """
    found = np.zeros((2, len(states), len(DAMAGE_STATES)))
    for at, state in enumerate(DAMAGE_STATES):
        if (column := ratio_column(component, state)) in states:
            found[:, :, at] = reached(states, component, state), states[column]
    probability, ratios = np.maximum.accumulate(found[..., ::-1], axis=-1)[..., ::-1]
    return probability, ratios


def collapsed_runs(states: pd.DataFrame) -> NDArray[np.bool_]:
    return np.isinf(states[ratio_column(SYSTEM, DAMAGE_STATES[-1])].to_numpy())


def with_other_capacities(states: pd.DataFrame, damage: DamageModel, factors: Mapping[str, float]) -> pd.DataFrame:
    """Return the states that the same runs have under the dispersions of `damage`, from their capacity ratios.

    The median capacities of the components in `factors` are multiplied by their factors.
    """
    ratios = {part.name: by_state(states, part.name)[1] / factors.get(part.name, 1) for part in damage.components}
    given = (lambda part: ratios[part.name]), collapsed_runs(states), damage
    return pd.concat([states[RUN].reset_index(drop=True), _states(*given), _ratio_columns(*given)], axis=1)


def run_states(demands: pd.DataFrame, damage: DamageModel) -> pd.DataFrame:
    """Return the states and the capacity ratios of each run of a demand table that did not fail."""
    runs = demands[demands.status != "failed"].reset_index(drop=True)
    labels = runs[["case", "bridge", "record", "im_g"]]
    return pd.concat([labels, damage_states(runs, damage), capacity_ratios(runs, damage)], axis=1)


def count_damage(states: pd.DataFrame, damage: DamageModel) -> pd.DataFrame:
    """Return how many of the `n` runs reach each state, for each component and level.

    If the capacities are uncertain, or the runs have a site's weights, the count is the expected number.
    """
    levels, level, runs = np.unique(states.im_g, return_inverse=True, return_counts=True)
    weights = states[WEIGHT].to_numpy() if WEIGHT in states else np.ones(len(states))
    parts, total = [], np.bincount(level, weights)
    for component, state in damage.curves:
        exceed: NDArray[Any] = np.bincount(level, weights * reached(states, component, state), len(levels))
        if WEIGHT in states:
            exceed = runs * (exceed / total).round(12)
        elif not damage.uncertain:
            exceed = exceed.astype(int)
        parts.append(exceed)
    components, names = np.repeat(damage.curves, len(levels), axis=0).T
    counts = {"im_g": np.tile(levels, len(parts)), "n": np.tile(runs, len(parts)), "exceed": np.concatenate(parts)}
    return pd.DataFrame({"component": components, "state": names, **counts})


def with_failures(counts: pd.DataFrame, runs: pd.DataFrame, levels: Sequence[float]) -> pd.DataFrame:
    """Return the counts with `failed_share`: the share of the `runs` at or nearest to each level that failed.

    A level at which every run failed has no counts, and gets a row with `n` of 0.
    """
    logs = np.log(levels)
    nearest = np.searchsorted((logs[1:] + logs[:-1]) / 2, np.log(runs.im_g))
    shares = (runs.status == "failed").groupby(nearest).mean()
    failed = pd.DataFrame({"im_g": levels, "failed_share": np.interp(logs, logs[shares.index], shares)})
    table = counts[["component", "state"]].drop_duplicates().merge(failed, how="cross").merge(counts, how="left")
    table = table.fillna({"n": 0, "exceed": 0}).astype(counts.dtypes[["n", "exceed"]].to_dict())
    return table[[*counts.columns, "failed_share"]]


def lowest_capacities(damage: DamageModel, runs: pd.DataFrame) -> dict[str, float]:
    """Return the lowest median capacity of each demand that a component reads, in the demand's own unit."""
    lowest: dict[str, float] = {}
    for component in damage.components:
        unit = float(np.min(bearing_thickness(runs))) if component.shear_strain else 1.0
        for name, limits in component.limits.items():
            lowest[name] = min(lowest.get(name, np.inf), unit * min(filter(None, limits)))
    return lowest
