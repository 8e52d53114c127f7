"""How much the choice that screening makes depends on its records."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import crossed
from spanrisk.assessment.methods.screening import contributions, select
from spanrisk.assessment.motions import by_shape
from spanrisk.assessment.sampling import generator
from spanrisk.config.seismic import Seismic
from spanrisk.papers.seismic.readings import solver_for
from spanrisk.records import GroundMotion

DRAWS = 100


def screening_stability(
    study: Seismic,
    design: pd.DataFrame,
    screened: pd.DataFrame,
    records: pd.DataFrame,
    motions: Mapping[str, GroundMotion],
    seed: int,
) -> pd.DataFrame:
    """A row for each factor: whether each of several sets of records keeps it, and how often a random set does.

    `screened` is the screening's demand table. Its design is run under the other records too, which are dealt into
    like sets of the same size.
    """
    others, size = records[~records.screening], int(records.screening.sum())
    further = [solver_for(study, motions)(crossed(design, others, [study.screening.level_g]))] if len(others) else []
    demands = pd.concat([screened, *further], ignore_index=True)

    def kept(names: Collection[str]) -> np.ndarray:
        ranking = contributions(design, demands[demands.record.isin(names)], study.ranges, study.demands_of_paper)
        return np.isin(list(study.ranges), select(ranking, study.ranges, study.screening.keep))

    ranked, count = [motion.name for motion in by_shape([motions[name] for name in others.record])], len(others) // size
    sets = {
        "screening_set": records.record[records.screening],
        **{f"like_set_{number + 1}": ranked[number::count] for number in range(count)},
        "all_records": records.record,
    }
    table = pd.DataFrame({name: np.where(kept(names), "kept", "") for name, names in sets.items()})
    table.insert(0, "factor", list(study.ranges))
    rng = generator(seed, "screening stability")
    table["random_sets_pct"] = 100 * np.mean([kept(rng.choice(records.record, size, False)) for _ in range(DRAWS)], 0)
    return table.sort_values("random_sets_pct", ascending=False, kind="stable")
