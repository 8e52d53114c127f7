"""The stages of the recommended method: the cases of each round, and the damage in the IDA that they predict."""

from collections.abc import Mapping, Sequence

import pandas as pd

from spanrisk.assessment.damage import DamageCounts, with_failures
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import Round, cases_of, gathered
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import Array
from spanrisk.assessment.methods.recommended.selection import select_runs
from spanrisk.assessment.study import BridgeStudy


def next_round_cases(
    study: BridgeStudy,
    rounds: Sequence[Round],
    population: pd.DataFrame,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
) -> pd.DataFrame:
    """Return the cases of the round that follows these. After a round without cases, no later round has any."""
    if rounds[-1][0].empty:
        return rounds[-1][0]
    emulation = emulate_ida(study, gathered(rounds, records), population, records, spectra)
    return cases_of(select_runs(emulation, study.recommended, len(rounds) + 1, seed=study.seed), population, records)


def count_emulated_damage(
    study: BridgeStudy, runs: Round, population: pd.DataFrame, records: pd.DataFrame, spectra: Mapping[str, Array]
) -> DamageCounts:
    """Return the damage in the predicted IDA, and the error of the curves that follow from it."""
    emulation = emulate_ida(study, gathered([runs], records), population, records, spectra)
    counts = with_failures(emulation.counts, runs[1], study.levels).assign(measure=study.intensity.full_label)
    return DamageCounts(counts, emulation.states, Accuracy(emulation).table(study.recommended))
