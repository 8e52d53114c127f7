"""The check that analyses a sample of cases again: the fast engine's in OpenSeesPy, or an archive's afresh."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spanrisk.assessment.agreement import ENGINES, ROUNDING, Agreement, agreement
from spanrisk.assessment.cases import KEYS, THICKNESS, THICKNESS_COLUMNS, demand_columns
from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.assessment.solvers.builtin import BuiltIn, Motions
from spanrisk.assessment.study import BridgeStudy
from spanrisk.config.components import DamageModel
from spanrisk.errors import InputError
from spanrisk.models import Bridge

SCALE_CHANGES = (1, 0.9998, 0.9999, 1.0001, 1.0002)
# For each check: what it compares, the cure if they disagree, and how closely they must agree.
CHECKS = {
    "cross_check": ("the fast engine and OpenSeesPy", "set seismic.engine: opensees", ENGINES),
    "archive_check": (
        "the archive and a fresh run",
        "the model has changed, so the archive must be made again",
        ROUNDING,
    ),
}


class CheckedCases(NamedTuple):
    """Some cases of one bridge's study, with the demands of their first and of their second analysis, row by row."""

    study: BridgeStudy
    cases: pd.DataFrame
    first: pd.DataFrame
    second: pd.DataFrame


def first_demands(sample: pd.DataFrame, read: Callable[[str, list[int]], pd.DataFrame]) -> pd.DataFrame:
    """Return the demands that the sampled cases had in their stages. `read` gives a stage's rows with these cases."""
    stages = sample.groupby("stage", sort=False).stage_case
    found = pd.concat(read(stage, cases.tolist()).assign(stage=stage) for stage, cases in stages)
    return sample[["stage", "stage_case"]].rename(columns={"stage_case": "case"}).merge(found, how="left")


def scale_sensitivity(study: BridgeStudy, cases: pd.DataFrame, motions: Motions) -> pd.DataFrame:
    """Return the largest relative change of each demand of each case, under records up to 0.02% weaker or stronger.

    Pounding can make a response chaotic. The change is then large, and no two solvers can be expected to agree.
    """
    scaled = pd.concat(cases.assign(scale=change * cases.scale) for change in SCALE_CHANGES)
    runs = analyse(scaled, motions, study.model, BuiltIn("fast", study.numerics.model_dump()))
    names = demand_columns(runs)
    plain, *others = runs[names].to_numpy(float).reshape(len(SCALE_CHANGES), len(cases), -1)
    change = np.abs(np.array(others) - plain).max(axis=0) / np.where(plain > 0, plain, np.inf)
    return pd.DataFrame(change, index=cases.index, columns=names)


def compare(check: str, parts: Sequence[CheckedCases], motions: Motions) -> Agreement:
    """Return how well the two analyses agree, over the cases of one bridge or of several.

    The cases of several bridges are judged as one sample, because a case or two of each could never fail. A demand
    that a bridge lacks is zero on both sides, and so is not compared. A component takes the limits of the first bridge
    that has it.
    """
    if not parts:
        return Agreement(
            pd.DataFrame(columns=["stage"]), pd.DataFrame({"quantity": ["none"], "cases": 0, "passed": False})
        )
    demands = list(dict.fromkeys(name for part in parts for name in demand_columns(part.second)))
    lacking: dict[str, Any] = dict.fromkeys(demands, 0.0)
    if any(THICKNESS in part.first for part in parts):
        lacking[THICKNESS] = Bridge.bearing_thickness

    def pooled(tables: list[pd.DataFrame]) -> pd.DataFrame:
        filled = (table.assign(**{name: lacking[name] for name in lacking if name not in table}) for table in tables)
        return pd.concat(filled, ignore_index=True).filter(
            ["stage", *KEYS, *THICKNESS_COLUMNS, "status", "engine", *demands]
        )

    def sensitivity(rows: pd.Index) -> pd.DataFrame:
        found, start = [], 0
        for part in parts:
            cases = part.cases.set_axis(range(start, start + len(part.cases)))  # These are its rows in the pool.
            start += len(cases)
            if len(chosen := cases[cases.index.isin(rows)]):
                found.append(scale_sensitivity(part.study, chosen, motions))
        return pd.concat(found).reindex(columns=demands).fillna(0.0)

    components = {each.name: each for part in reversed(parts) for each in part.study.damage.components}
    first, second = pooled([part.first for part in parts]), pooled([part.second for part in parts])
    return agreement(first, second, DamageModel(components=list(components.values())), CHECKS[check][2], sensitivity)


def require_agreement(check: str, summary: pd.DataFrame, evidence: str = "") -> str:
    """Return a sentence that says that the check passed. Raises InputError, with `evidence` in it, if it did not."""
    subject, cure, _ = CHECKS[check]
    if not summary.cases.any():
        raise InputError(
            f"{subject} could not be compared, so the check has not passed: every case that it drew failed, or was not "
            "solved by the fast engine. Correct the cause of the failures, or raise seismic.cross_check to draw more "
            "cases"
        )
    if not summary.passed.all():
        failed = summary[~summary.passed].to_string(index=False, float_format="{:.3g}".format)
        raise InputError(f"{subject} disagree; {cure}. {evidence}\n{failed}")
    return f"On {summary.cases[0]} cases, {subject} agree."
