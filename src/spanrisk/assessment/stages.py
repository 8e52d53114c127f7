"""The stages of one bridge's study, chained in memory.

Each stage is one function. A rule of the workflow calls one of them and writes its file, and `Pipeline` calls them in
turn. It serves `spanrisk.assess`, each bridge of a ranking, and the other readings of the seismic paper.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from spanrisk.assessment.curves import Curves, fit_curves
from spanrisk.assessment.damage import DamageCounts
from spanrisk.assessment.demands import count_runs
from spanrisk.assessment.methods import ida, screening, simulation, surfaces
from spanrisk.assessment.methods.recommended import design
from spanrisk.assessment.methods.recommended.features import Array, log_spectra
from spanrisk.assessment.methods.recommended.loss_accuracy import LossGoal
from spanrisk.assessment.methods.recommended.rounds import Prediction
from spanrisk.assessment.sampling import sample_population
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.records import GroundMotion

Solve = Callable[[str, pd.DataFrame], pd.DataFrame]  # From a stage's name and its case table to its demand table.


@dataclass
class Pipeline:
    """Runs the stages that a result needs. No stage is analysed twice.

    Attributes:
        records: The index of the study's records, which says what each is used for.
        goal: The annual loss for which the recommended method chooses its analyses, if it has a `loss_tolerance`.
        cases: The case table of each stage that has been analysed.
        demands: The demand table of each such stage. A stage that is in it from the start is not analysed.
    """

    study: BridgeStudy
    records: pd.DataFrame
    motions: Mapping[str, GroundMotion]
    solve: Solve
    cases: dict[str, pd.DataFrame] = field(default_factory=dict)
    demands: dict[str, pd.DataFrame] = field(default_factory=dict)
    goal: LossGoal | None = None

    def _analyse(self, stage: str, cases: pd.DataFrame) -> pd.DataFrame:
        """Return the demands of a stage. Raises InputError if too many of its runs failed."""
        if stage not in self.demands:
            self.cases[stage], self.demands[stage] = cases, self.solve(stage, cases)
            if stage not in self.study.rounds:
                self._check_failures(stage)
        return self.demands[stage]

    def _check_failures(self, stage: str) -> None:
        """Warn if some runs of an analysed stage failed, and raise InputError if too many did."""
        count_runs(stage, self.demands[stage], self.study.solvers[stage], self.study.max_failed_share)

    @cached_property
    def factor_ranking(self) -> pd.DataFrame:
        """Each factor's share of each demand, from the screening."""
        bridges, cases = screening.screening_cases(self.study, self.records)
        return screening.rank_factors(self.study, bridges, self._analyse("screening", cases))

    @cached_property
    def kept(self) -> Ranges:
        """The ranges of the factors that stay random."""
        return screening.select_factors(self.study, self.factor_ranking if self.study.kept is None else None)

    @cached_property
    def population(self) -> pd.DataFrame:
        return sample_population(self.study, self.kept)

    @cached_property
    def spectra(self) -> Mapping[str, Array]:
        return log_spectra({name: self.motions[name] for name in self.records.record[self.records.analysis]})

    def surfaces(self, method: str) -> pd.DataFrame:
        """Return the coefficients of the response surfaces of the improved or the traditional method."""
        bridges, cases = surfaces.surface_cases(self.study, method, self.kept, self.records)
        return surfaces.fit_demand_surfaces(self.study, method, self.kept, bridges, self._analyse(method, cases))[1]

    def _predict(self, done: list[design.Round]) -> Prediction:
        return Prediction(self.study, done, self.population, self.records, self.spectra, self.goal)

    def predicted_ida(self) -> Prediction:
        """Analyse the rounds of the recommended method, and return the IDA that they predict."""
        study, done, last = self.study, list[design.Round](), None
        for stage in study.rounds or ["recommended"]:
            if not done or study.archive:
                cases = design.planned_cases(study, stage, self.kept, self.population, self.records)
            else:
                last = self._predict(done)
                cases = last.next_cases()
            if cases.empty:
                break
            done.append((cases, self._analyse(stage, cases)))
        if study.rounds:
            self.cases["recommended"], self.demands["recommended"] = design.join_rounds(done, self.records)
            self._check_failures("recommended")
        return last if last and last.rounds == len(done) else self._predict(done)

    def damage(self, method: str) -> DamageCounts:
        """Return the counts of damage by one method."""
        study, population, records = self.study, self.population, self.records
        if method == "ida":
            return ida.count_analysed_damage(study, self._analyse("ida", ida.ida_cases(study, population, records)))
        if method == "recommended":
            return self.predicted_ida().damage()
        fitted = self.surfaces(method)
        return simulation.count_simulated_damage(study, method, self.kept, fitted, self.demands[method], population)

    def curves(self, method: str) -> Curves:
        """Return the fragility curves by one method, with their intervals and notes."""
        return fit_curves(method, self.damage(method), seed=self.study.seed)
