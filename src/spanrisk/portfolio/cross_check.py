"""The fast engine against OpenSeesPy, on one sample that is spread over the named bridges."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from spanrisk.assessment.agreement import Agreement, agreement
from spanrisk.assessment.cases import KEYS, THICKNESS, demand_columns
from spanrisk.assessment.sampling import generator
from spanrisk.config.components import DamageModel
from spanrisk.models import Bridge
from spanrisk.portfolio.bridge_result import BridgeResult, Solve


def solved_again(
    name: str, result: BridgeResult, runs: pd.DataFrame, solve: Solve, size: int, *, seed: int
) -> pd.DataFrame:
    """A sample of one bridge's runs, and then the same by `solve`; the column `again` tells them apart."""
    rows = generator(seed, f"cross_check {name}").choice(len(runs), min(size, len(runs)), replace=False)
    sample = runs.iloc[np.sort(rows)].reset_index(drop=True)
    first = sample.filter([*KEYS, THICKNESS, "status", "engine", *result.demands])
    again = solve(sample.drop(columns=["status", "engine", *result.demands]))
    return pd.concat([first.assign(again=False), again.assign(again=True)], ignore_index=True)


def pooled_agreement(samples: Mapping[str, pd.DataFrame], damages: Sequence[DamageModel]) -> Agreement:
    """Judged as one sample, as a case or two of each bridge could never fail.

    A demand that a bridge lacks is zero on both sides, and so is not compared. A component takes the limits of the
    first bridge that has it.
    """
    tables = {name: table.drop(columns="again") for name, table in samples.items()}
    demands = dict.fromkeys((demand for table in tables.values() for demand in demand_columns(table)), 0.0)
    lacking = demands | {THICKNESS: Bridge.bearing_thickness}
    both = pd.concat(
        table.assign(**{key: value for key, value in lacking.items() if key not in table}, stage=name)
        for name, table in tables.items()
    )
    again = np.concatenate([table.again for table in samples.values()])
    components = {part.name: part for damage in reversed(damages) for part in damage.components}
    found = agreement(both[~again], both[again], DamageModel(components=list(components.values())))
    return Agreement(
        found.cases.drop(columns="bridge", errors="ignore").rename(columns={"stage": "bridge"}), found.summary
    )
