"""Find how much the factors that the screening keeps depend on its records."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import crossed
from spanrisk.assessment.methods.screening import rank_factors, select_factors
from spanrisk.assessment.motions import by_shape
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.stages import Solve
from spanrisk.assessment.study import BridgeStudy
from spanrisk.records import GroundMotion

DRAWS = 100


def screening_stability(
    study: BridgeStudy,
    design: pd.DataFrame,
    screened: pd.DataFrame,
    records: pd.DataFrame,
    motions: Mapping[str, GroundMotion],
    solve: Solve,
) -> pd.DataFrame:
    """Return, for each factor, whether each of several sets of records keeps it, and how often a random set does.

    `screened` is the screening's demand table. Its design is also analysed under the other records, which are divided
    into similar sets of the same size.
    """
    others, size = records[~records.screening], int(records.screening.sum())
    further = [solve("screening", crossed(design, others, [study.screening.level_g]))] if len(others) else []
    demands = pd.concat([screened, *further], ignore_index=True)

    def kept(names: Collection[str]) -> np.ndarray:
        ranking = rank_factors(study, design, demands[demands.record.isin(names)])
        return np.isin(list(study.ranges), list(select_factors(study, ranking)))

    ranked, count = [motion.name for motion in by_shape([motions[name] for name in others.record])], len(others) // size
    sets = {
        "screening_set": records.record[records.screening],
        **{f"like_set_{number + 1}": ranked[number::count] for number in range(count)},
        "all_records": records.record,
    }
    table = pd.DataFrame({name: np.where(kept(names), "kept", "") for name, names in sets.items()})
    table.insert(0, "factor", list(study.ranges))
    rng = generator(study.seed, "screening stability")
    table["random_sets_pct"] = 100 * np.mean([kept(rng.choice(records.record, size, False)) for _ in range(DRAWS)], 0)
    return table.sort_values("random_sets_pct", ascending=False, kind="stable")
