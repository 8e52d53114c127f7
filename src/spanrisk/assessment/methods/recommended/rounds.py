"""The stages of the recommended method: the cases of each round, and the damage in the IDA that they predict."""

from collections.abc import Mapping, Sequence

import pandas as pd
from threadpoolctl import threadpool_limits

from spanrisk.assessment.damage import DamageCounts, with_failures
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import Round, cases_of, gathered
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import Array
from spanrisk.assessment.methods.recommended.loss_accuracy import LossAccuracy, LossGoal
from spanrisk.assessment.methods.recommended.selection import select_runs
from spanrisk.assessment.study import BridgeStudy


class Prediction:
    """The IDA that is predicted from some rounds, with the error of its curves or, with a `goal`, of its loss."""

    # The number of threads would change the last digits, and so sometimes the choice of a case.
    @threadpool_limits.wrap(1)
    def __init__(
        self,
        study: BridgeStudy,
        rounds: Sequence[Round],
        population: pd.DataFrame,
        records: pd.DataFrame,
        spectra: Mapping[str, Array],
        goal: LossGoal | None = None,
    ) -> None:
        self.study, self.rounds, self.population, self.records = study, len(rounds), population, records
        self.runs, settings = gathered(rounds, records), study.recommended
        self.emulation = emulation = emulate_ida(study, self.runs, population, records, spectra)
        self.accuracy = LossAccuracy(emulation, goal, settings) if goal else Accuracy(emulation, settings)

    def next_cases(self) -> pd.DataFrame:
        """Return the cases of the next round. A round that only a tolerance adds has none, if that is already met."""
        settings = self.study.recommended
        is_added = sum(settings.sizes[: self.rounds + 1]) > settings.analyses
        size = 0 if is_added and self.accuracy.is_met else settings.sizes[self.rounds]
        return cases_of(select_runs(self.accuracy, size, seed=self.study.seed), self.population, self.records)

    def damage(self) -> DamageCounts:
        """Return the damage in the predicted IDA, and the method's errors."""
        counts = with_failures(self.emulation.counts, self.runs, self.study.levels)
        counts["measure"] = self.study.intensity.full_label
        return DamageCounts(counts, self.emulation.states, self.accuracy.table())
