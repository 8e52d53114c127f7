"""Incremental dynamic analysis (IDA): every sampled bridge under every record at every level."""

import pandas as pd

from spanrisk.assessment.cases import crossed
from spanrisk.assessment.damage import DamageCounts, count_damage, run_states, with_failures
from spanrisk.assessment.study import BridgeStudy


def ida_cases(study: BridgeStudy, population: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Return the case table of the IDA."""
    return crossed(population, records[records.analysis], study.levels)


def count_analysed_damage(study: BridgeStudy, demands: pd.DataFrame) -> DamageCounts:
    """Return the damage states of the IDA's runs, and their counts."""
    states = run_states(demands, study.damage)
    counts = with_failures(count_damage(states, study.damage), demands, study.levels)
    return DamageCounts(counts.assign(measure=study.intensity.full_label), states)
