"""The demands of a stage, from the source that its study names: a solver, an archive, or the user's tables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from spanrisk.assessment.solvers import exchange
from spanrisk.assessment.solvers.analysis import Solver, analyse, demand_table, with_cases
from spanrisk.assessment.solvers.archive import read_stage
from spanrisk.assessment.solvers.builtin import BuiltIn, Motions, Progress
from spanrisk.assessment.solvers.own import Command, Function
from spanrisk.assessment.study import BridgeStudy
from spanrisk.errors import InputError

TABLE_SUFFIXES = ("csv", "xlsx", "txt")


def demand_source(study: BridgeStudy, stage: str) -> str:
    """Return `archive`, `tables`, or the name of the solver that analyses a stage."""
    return "archive" if study.archive and stage != "archive_check" else study.solvers[stage]


def demand_files(study: BridgeStudy, stage: str) -> list[Path]:
    """Return the user's files from which the demands of a stage are read. A stage that is analysed has none."""
    source, files = demand_source(study, stage), []
    if source == "archive":
        files = [Path(str(study.archive), name) for name in ("manifest.json", f"{stage}.parquet")]
    elif source == "tables" and study.solver:
        files = [Path(str(study.solver.tables), f"{stage}.{suffix}") for suffix in TABLE_SUFFIXES]
    return [file for file in files if file.is_file()]


def _read_users_table(
    study: BridgeStudy, stage: str, cases: pd.DataFrame, records: pd.DataFrame, exported: str
) -> pd.DataFrame:
    files, needed = demand_files(study, stage), study.damage.demands
    if len(files) > 1:
        raise InputError(f"{' and '.join(map(str, files))} both hold the demands of {stage}; keep one")
    if not files:
        wanted = Path(str(study.solver and study.solver.tables), f"{stage}.csv")
        raise InputError(
            f"analyse the {len(cases):,} cases of {exported or f'{stage}, which spanrisk run exports'}, "
            f"save their demands as {wanted}, and build again"
        )
    runs, place = exchange.read_runs(files[0], cases, records, needed)
    return exchange.checked(demand_table(cases, runs), needed, place)


def stage_demands(
    study: BridgeStudy,
    stage: str,
    cases: pd.DataFrame,
    records: pd.DataFrame,
    analysed: Callable[[], pd.DataFrame],
    exported: str = "",
) -> pd.DataFrame:
    """Return the demand table of a stage, with the demands of a user's solver checked.

    `analysed` gives the solver's results for `cases`, and is called only if the stage has a solver. `exported` is the
    file of cases that a user who brings tables must analyse.
    """
    source = demand_source(study, stage)
    if cases.empty:  # This is a round that the tolerance did not need.
        return with_cases(demand_table(cases, []), cases)
    if source == "archive":
        numerics = study.numerics.model_dump(mode="json")
        demands = read_stage(str(study.archive), stage, cases, records, numerics, study.model.description)
    elif source == "tables":
        demands = _read_users_table(study, stage, cases, records, exported)
    else:
        demands = analysed()
        if study.solver:
            demands = exchange.checked(
                demands, study.damage.demands, lambda row: f"the solver, case {row + 1} of {stage}"
            )
    if study.solver:
        exchange.warn_of_unread(demands, study.damage.demands)
    return with_cases(demands, cases)


@dataclass
class StageSolver:
    """Analyses the cases of one study's stages. Calling it with a stage and its cases returns their demand table.

    Attributes:
        store: The folder that keeps analyses, or None.
        progress: Is given a stage and the number of its cases that the store holds. It returns the function that
            counts the other cases as they finish.
        exported_records: The folder of the records as CSV. Only a user's command needs it, and `scratch`.
        scratch: The folder in which a user's command works.
        reads: The checksums of the files that a user's solver was seen to read.
    """

    study: BridgeStudy
    records: pd.DataFrame
    motions: Motions
    store: str | Path | None = None
    progress: Callable[[str, int], Progress] = lambda stage, known: lambda finished: None
    exported_records: Path = Path()
    scratch: Path = Path()
    reads: dict[str, str] = field(default_factory=dict, init=False)
    _solvers: dict[str, Solver] = field(default_factory=dict, init=False)

    def _make_solver(self, kind: str) -> Solver:
        study = self.study
        if not study.solver:
            return BuiltIn("fast" if kind == "fast" else "opensees", study.numerics.model_dump())
        if kind == "function":
            return Function(study.solver, study.damage.demands)
        return Command(study.solver, self.records, self.exported_records, self.scratch, study.damage.demands)

    def analyse(self, stage: str, cases: pd.DataFrame) -> pd.DataFrame:
        """Return the solver's results for these cases. The check of an archive takes none from the store."""
        if (kind := self.study.solvers[stage]) not in self._solvers:
            self._solvers[kind] = self._make_solver(kind)
        demands = analyse(
            cases,
            self.motions,
            self.study.model,
            self._solvers[kind],
            store=None if stage == "archive_check" else self.store,
            progress=lambda known: self.progress(stage, known),
        )
        self.reads |= demands.attrs.pop("reads")
        return demands

    def __call__(self, stage: str, cases: pd.DataFrame) -> pd.DataFrame:
        return stage_demands(self.study, stage, cases, self.records, lambda: self.analyse(stage, cases))
