"""The study of one named bridge, and all that a ranking needs to know of it."""

import contextlib
import json
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import demand_columns
from spanrisk.assessment.cross_check import CheckedCases
from spanrisk.assessment.curves import Curves, fit_curves
from spanrisk.assessment.damage import ratio_column, reached
from spanrisk.assessment.demands import count_runs
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.sampling import sample_cases
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.stages import Pipeline
from spanrisk.assessment.study import BridgeStudy
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.notes import Note, collect_notes
from spanrisk.outputs import plain_numbers, write_parquet, write_text
from spanrisk.portfolio.loss_curves import loss_curves
from spanrisk.portfolio.variants import Data, own_study

FORMAT_VERSION = 1


@dataclass
class BridgeResult:
    """The result of one named bridge. If it failed, `error` says why, and the other attributes may be empty.

    Attributes:
        study: The settings of its `BridgeStudy`.
        lacking: The factors and components of the shared study for which this bridge has no part.
        values: The values of the bridge, with each factor at the middle of its range.
        counts: How its runs ended.
        loss_curves: A median, a dispersion and a ceiling for each state, of the whole bridge and of each component.
        loss_notes: The notes on those curves that stand in for a missing fit.
        notes: The other notes of its analyses.
        severity: See `_severity`.
        runs: Its cases with their demands.
    """

    study: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    lacking: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    factors: dict[str, list[float]] = field(default_factory=dict)
    spans: int | None = None
    records: int = 0
    counts: dict[str, Any] = field(default_factory=dict)
    loss_curves: dict[str, list[Any]] = field(default_factory=dict)
    loss_notes: list[Note] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    severity: list[Any] = field(default_factory=list)
    curves: Curves = field(default_factory=lambda: Curves(pd.DataFrame()))
    runs: pd.DataFrame = field(default_factory=pd.DataFrame)

    def write(self, folder: Path) -> None:
        """Write curves.json, runs.parquet, and all the rest as bridge.json."""
        self.curves.write(folder / "curves.json")
        write_parquet(self.runs, folder / "runs.parquet")
        data = {key: value for key, value in vars(self).items() if key not in ("curves", "runs")}
        data |= {key: list(map(vars, data[key])) for key in ("loss_notes", "notes")}
        text = json.dumps({"format_version": FORMAT_VERSION, **data}, ensure_ascii=False, allow_nan=False)
        write_text(text + "\n", folder / "bridge.json")

    @classmethod
    def read(cls, folder: Path, *, with_runs: bool = False) -> "BridgeResult":
        data = json.loads((folder / "bridge.json").read_bytes())
        if data.pop("format_version") != FORMAT_VERSION:
            raise InputError(f"{folder} was written by a later version of spanrisk", "delete it, and build again")
        data |= {key: [Note(**note) for note in data[key]] for key in ("loss_notes", "notes")}
        runs = pd.read_parquet(folder / "runs.parquet") if with_runs else pd.DataFrame()
        return cls(**data, curves=Curves.read(folder / "curves.json"), runs=runs)

    def checked_cases(self, name: str, size: int, second: Callable[..., pd.DataFrame]) -> CheckedCases:
        """Return a sample of the runs. `second` is given the study and the sample's cases, and analyses them again."""
        study, totals = BridgeStudy.from_settings(self.study), {name: len(self.runs)}
        runs = sample_cases(totals, lambda _, rows: self.runs.iloc[rows], size, seed=study.seed, purpose="cross_check")
        cases = runs.drop(columns=["status", "engine", *self.counts["demands"]])
        return CheckedCases(study, cases, runs.assign(case=runs.stage_case), second(study, cases))


def _severity(states: pd.DataFrame) -> list[Any]:
    """Return, by level, the share of the runs that reach each state of the system, and how near they come on average.

    The nearness is r / (1 + r) for a capacity ratio r, so it stays finite for a collapse.
    """
    columns = [reached(states, SYSTEM, state).astype(float) for state in DAMAGE_STATES]
    columns += [1 - 1 / (1 + states[ratio_column(SYSTEM, state)].astype(float)) for state in DAMAGE_STATES]
    return plain_numbers(pd.concat(columns, axis=1).groupby(states.im_g).mean().to_numpy())


def _keep_runs(result: BridgeResult, pipeline: Pipeline) -> None:
    """Keep the runs that have been made. Raises InputError if too many of them failed."""
    study = pipeline.study
    stages = [stage for stage in study.rounds or study.methods if len(pipeline.demands.get(stage, ()))]
    if stages:
        cases, demands = (
            pd.concat([tables[stage] for stage in stages], ignore_index=True)
            for tables in (pipeline.cases, pipeline.demands)
        )
        result.runs = cases.join(demands[demands.columns.difference(cases.columns, sort=False)])
        with collect_notes():  # The notes on the curves already report the failed runs.
            counts = count_runs("bridges", demands, study.solvers[study.best_method], np.inf)
            result.counts = counts.to_dict("records")[0] | {"demands": demand_columns(demands)}
            count_runs(study.best_method, demands, "", study.max_failed_share)


def assess_bridge(pipeline: Pipeline, result: BridgeResult) -> BridgeResult:
    """Run the stages of one bridge's study, and fill in its `result`."""
    study = pipeline.study
    result.study, result.records = study.settings(), int(pipeline.records.analysis.sum())
    result.values, result.spans = study.model.all_values(), study.model.span_count()
    result.factors = dict(pipeline.kept)
    try:
        damage = pipeline.damage(study.best_method)
    finally:  # If too many runs failed, that is the cause of any other error.
        _keep_runs(result, pipeline)
    assert damage.states is not None
    result.curves, result.severity = fit_curves(study.best_method, damage, seed=study.seed), _severity(damage.states)
    curves, result.loss_notes = loss_curves(damage.counts, result.curves.mle, study.damage)
    result.loss_curves = {name: plain_numbers(each) for name, each in curves.items()}
    return result


@contextlib.contextmanager
def contained(result: BridgeResult) -> Iterator[None]:
    """Keep a bridge's error and its notes in its `result`, so that the other bridges go on.

    Lack of memory, a full disk and other errors of the machine are not the bridge's fault. They fail the job, so that
    it is tried again.
    """
    with collect_notes() as notes:
        try:
            yield
        except (MemoryError, OSError):
            raise
        except (Exception, SystemExit) as error:
            logging.getLogger(__name__).info("the bridge failed", exc_info=True)
            text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            causes = [note for note in notes if note.code == "solver_failed"][:1]
            result.error = ". ".join([*causes, " ".join(text.split())])
    result.notes = [note for note in dict.fromkeys(notes) if note.code != "failed_runs"]


def assess_named_bridge(
    shared: Data, changes: Data, seed: int, solver_for: Callable[[BridgeStudy], StageSolver]
) -> BridgeResult:
    """Return the result of the bridge that has these `changes` to the `shared` settings. Its mistakes raise nothing."""
    result = BridgeResult()
    with contained(result):
        own = own_study(shared, changes)
        result.lacking, solver = own.lacking, solver_for(resolve_study(Seismic(**own.data), seed))
        assess_bridge(Pipeline(solver.study, solver.records, solver.motions, solver), result)
    return result
