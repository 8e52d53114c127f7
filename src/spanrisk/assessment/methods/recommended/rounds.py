"""The stages of the recommended method: the cases of each round, and the damage in the IDA that they predict."""

from collections.abc import Mapping, Sequence

import pandas as pd

from spanrisk.assessment.damage import DamageCounts, with_failures
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import gathered
from spanrisk.assessment.methods.recommended.emulation import Emulation, emulate_ida
from spanrisk.assessment.methods.recommended.features import Array
from spanrisk.assessment.methods.recommended.selection import further_cases
from spanrisk.assessment.study import BridgeStudy

Round = tuple[pd.DataFrame, pd.DataFrame]  # A case table, and its demand table.


def emulate_rounds(
    study: BridgeStudy,
    rounds: Sequence[Round],
    population: pd.DataFrame,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
) -> Emulation:
    """Return the IDA of the population, as predicted from the analyses of these rounds."""
    records = records[records.analysis]
    return emulate_ida(gathered(rounds, records), population, records, spectra, study.levels, study.damage, study.model)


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
    emulation, number = emulate_rounds(study, rounds, population, records, spectra), len(rounds) + 1
    return further_cases(emulation, population, records[records.analysis], study.recommended, number, seed=study.seed)


def count_emulated_damage(
    study: BridgeStudy, runs: Round, population: pd.DataFrame, records: pd.DataFrame, spectra: Mapping[str, Array]
) -> DamageCounts:
    """Return the damage in the predicted IDA, and the error of the curves that follow from it."""
    emulation = emulate_rounds(study, [runs], population, records, spectra)
    counts = with_failures(emulation.counts, runs[1], study.levels).assign(measure=study.intensity.full_label)
    return DamageCounts(counts, emulation.states, Accuracy(emulation).table(study.recommended))
