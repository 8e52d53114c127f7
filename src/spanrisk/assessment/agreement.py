"""Compare two sets of demands for the same cases: those of two engines, or those of an archive and a fresh run."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from spanrisk.assessment.cases import THICKNESS, demand_columns
from spanrisk.assessment.damage import NEGLIGIBLE, damage_states, lowest_capacities
from spanrisk.config.components import SYSTEM, DamageModel

FULL_SAMPLE = 200
FALSE_ALARM = 0.005
ONSET = 0.1  # This is a share of the lowest capacity. See `_difference`.
# A difference counts as chaotic if it is at most this many times the change that a slightly scaled record causes.
CHAOS = 3
LEAST_SCALE = 1e-3  # This suits every built-in unit, and makes rounding errors near zero negligible.


@dataclass(frozen=True)
class Tolerance:
    """Bounds on each demand's relative difference, and the smallest share of cases with the same damage state."""

    median: float
    p95: float
    same_state: float


ENGINES = Tolerance(median=0.005, p95=0.03, same_state=0.98)
# Another CPU rounds differently, and pounding magnifies that in a few cases. A changed model changes most cases.
ROUNDING = Tolerance(median=1e-4, p95=0.03, same_state=0.98)


@dataclass(frozen=True)
class Agreement:
    """The result of a comparison. `cases` has a row for each case, and `summary` has a row for each criterion."""

    cases: pd.DataFrame
    summary: pd.DataFrame

    @property
    def passed(self) -> bool:
        return bool(self.summary.passed.all())


def _difference(tested: pd.Series, reference: pd.Series, capacity: float | None) -> tuple[pd.Series, pd.Series]:
    """Return the relative differences, and a mask of the cases in which both values are negligible.

    Some demands are negligible in some cases, as a slip is until it starts. Near that start, the relative error has no
    bound. The differences of such a demand are therefore divided by at least a tenth of its capacity or, if it has no
    capacity, a tenth of its largest value.
    """
    scale = capacity or reference[np.isfinite(reference)].to_numpy().max(initial=LEAST_SCALE)
    small, other = (values <= NEGLIGIBLE * scale for values in (tested, reference))
    denominator = np.maximum(reference, ONSET * scale * (small | other).any())
    return ((tested - reference) / denominator).mask(tested == reference, 0.0), small & other


def agreement(
    tested: pd.DataFrame,
    reference: pd.DataFrame,
    damage: DamageModel,
    tolerance: Tolerance = ENGINES,
    sensitivity: Callable[[pd.Index], pd.DataFrame] | None = None,
) -> Agreement:
    """Compare two demand tables row by row: every demand, and the state of the system and of each component.

    Cases that failed on either side, or that the fast engine passed to OpenSeesPy, are listed but not compared. A
    demand is also not compared where it is negligible on both sides, because many zeros would hide a fault in the other
    cases.

    With 200 cases or more, a criterion passes if it meets its target. A smaller sample cannot estimate a percentile,
    and one chaotic case is not a fault. Such a sample fails only if, with 99.5% confidence, more cases exceed the bound
    than the target allows.

    If a 95th percentile would fail, `sensitivity` is called with the rows that exceed its bound. It returns the
    relative change of their demands under a very slightly changed record. A difference of that size says nothing about
    the solvers, so it does not count against them in `passed`.
    """
    tested, reference = tested.reset_index(drop=True), reference.reset_index(drop=True)
    reference = reference.assign(**tested.filter([THICKNESS]))
    demands = [name for name in demand_columns(reference) if name in demand_columns(tested)]
    compared = (tested.status != "failed") & (reference.status != "failed")
    if tolerance is ENGINES and "engine" in tested:
        compared &= tested.engine != "opensees"
    total, rows = int(compared.sum()), []
    sizes: dict[str, pd.Series] = {}
    columns = {"reference_status": reference.status, "compared": compared}

    def judge(name: str, statistic: str, value: float, target: float, met: bool, past: pd.Series, share: float) -> None:
        count, found = len(past), int(past.sum())
        met = bool(met or 0 == count < total)
        plausible = 0 < count < FULL_SAMPLE and (found == 0 or bdtrc(found - 1, count, share) > FALSE_ALARM)
        rows.append((name, statistic, 100 * value, 100 * target, total, found, met, met or plausible, total - count))

    capacities = lowest_capacities(damage, tested)
    for demand in demands:
        actual, expected = tested[demand].astype(float), reference[demand].astype(float)
        difference, negligible = _difference(actual[compared], expected[compared], capacities.get(demand))
        columns |= {demand: actual, f"reference_{demand}": expected}
        columns[f"difference_{demand}_pct"] = 100 * difference[~negligible]
        size = sizes[demand] = difference[~negligible].abs().fillna(np.inf).clip(upper=1e6)
        for statistic, share, bound in (("median", 0.5, tolerance.median), ("95th percentile", 0.95, tolerance.p95)):
            value = size.quantile(share)
            judge(demand, f"{statistic} difference", value, bound, value < bound, size >= bound, 1 - share)
    first, second = (damage_states(table[compared], damage) for table in (tested, reference))
    states: dict[str, pd.Series] = {}
    least = tolerance.same_state
    for name in (SYSTEM, *(component.name for component in damage.components)):
        states |= {f"{name}_state": first[name].astype("Int8"), f"reference_{name}_state": second[name].astype("Int8")}
        other = (first[name] != second[name]).astype(bool)
        same = 1 - other.mean()
        judge(f"{name} damage state", "share the same", same, least, same >= least, other, 1 - least)
    headings = ["quantity", "statistic", "value_pct", "target_pct", "cases", "cases_past", "meets_target", "passed"]
    cases = pd.concat([tested.drop(columns=demands), pd.DataFrame(states | columns)], axis=1)
    summary = pd.DataFrame(rows, columns=[*headings, "cases_negligible"])
    tails = summary.statistic.str.startswith("95th")
    if sensitivity and not summary.passed[tails].all():
        past = pd.DataFrame(sizes).where(lambda size: size >= tolerance.p95).dropna(how="all")
        moved = sensitivity(past.index)
        cases["nudged_pct"] = 100 * moved.max(axis=1)
        chaotic = summary.quantity[tails].map((past <= CHAOS * moved[past.columns]).sum())
        summary["cases_past_chaotic"] = chaotic.astype("Int64")
        left = summary.cases_past[tails] - chaotic
        summary.loc[tails, "passed"] |= left <= 0.05 * (summary.cases - summary.cases_negligible - chaotic)[tails]
    return Agreement(cases, summary)
