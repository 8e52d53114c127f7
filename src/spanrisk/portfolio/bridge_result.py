"""The study of one named bridge, and all that a ranking needs to know of it."""

import contextlib
import hashlib
import json
import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import demand_columns
from spanrisk.assessment.cross_check import CheckedCases
from spanrisk.assessment.curves import Curves, fit_curves
from spanrisk.assessment.damage import DamageCounts, ratio_column, reached
from spanrisk.assessment.demands import count_runs
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.sampling import factor_values, sample_cases
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.stages import Pipeline
from spanrisk.assessment.study import BridgeStudy
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.fragility.probit import Array
from spanrisk.notes import Note, collect_notes
from spanrisk.outputs import plain_numbers, write_parquet, write_text
from spanrisk.portfolio.loss_curves import LossCurves
from spanrisk.portfolio.losses import BridgeLosses, LossBasis, assess_at_site, loss_goal
from spanrisk.portfolio.variants import Data, own_study

FORMAT_VERSION = 2
TABLES = ("curves", "runs", "damage", "population")  # These attributes are not in bridge.json.


@dataclass
class BridgeResult:
    """The result of one named bridge. If it failed, `error` says why, and the other attributes may be empty.

    It is filled in two steps. `analyse_named_bridge` runs the analyses, and `fit_bridge` runs none.

    Attributes:
        study: The settings of its `BridgeStudy`.
        lacking: The factors and components of the shared study for which this bridge has no part.
        values: The values of the bridge, with each factor at the middle of its range.
        counts: How its runs ended.
        loss_curves: Its curves, completed for every damage state.
        losses: Its losses, if it has a hazard.
        site_key: A checksum of its hazard.
        notes: The other notes of its analyses.
        severity: See `_severity`.
        runs: Its cases with their demands.
        damage: The damage of its runs, real or predicted.
        population: The random factors of its sampled bridges.
    """

    study: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    lacking: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    factors: dict[str, list[float]] = field(default_factory=dict)
    spans: int | None = None
    records: int = 0
    counts: dict[str, Any] = field(default_factory=dict)
    loss_curves: LossCurves = field(default_factory=LossCurves)
    losses: BridgeLosses | None = None
    site_key: str = ""
    notes: list[Note] = field(default_factory=list)
    severity: list[Any] = field(default_factory=list)
    curves: Curves = field(default_factory=lambda: Curves(pd.DataFrame()))
    runs: pd.DataFrame = field(default_factory=pd.DataFrame)
    damage: DamageCounts | None = None
    population: pd.DataFrame = field(default_factory=pd.DataFrame)

    def _write(self, file: Path) -> None:
        data = {key: value for key, value in vars(self).items() if key not in TABLES}
        data |= {"notes": list(map(vars, self.notes)), "losses": self.losses and self.losses.to_data()}
        data["loss_curves"] = {"by_name": self.loss_curves.by_name, "notes": list(map(vars, self.loss_curves.notes))}
        text = json.dumps({"format_version": FORMAT_VERSION, **data}, ensure_ascii=False, allow_nan=False)
        write_text(text + "\n", file)

    @classmethod
    def _read(cls, file: Path) -> "BridgeResult":
        data = json.loads(file.read_bytes())
        if data.pop("format_version") != FORMAT_VERSION:
            raise InputError(f"{file} was written by another version of spanrisk", "delete it, and build again")
        for holder in (data, data["loss_curves"]):
            holder["notes"] = [Note(**note) for note in holder["notes"]]
        data["losses"] = data["losses"] and BridgeLosses.from_data(data["losses"])
        return cls(**data | {"loss_curves": LossCurves(**data["loss_curves"])})

    def write_analyses(self, folder: Path) -> None:
        """Write the first step's results: analyses.json, runs.parquet, and the tables of the folder damage."""
        self._write(folder / "analyses.json")
        write_parquet(self.runs, folder / "runs.parquet")
        (folder / "damage").mkdir(parents=True, exist_ok=True)
        tables = {name: getattr(self.damage, name, None) for name in ("counts", "states", "errors")}
        for name, table in (tables | {"population": self.population.reset_index()}).items():
            if table is not None:
                write_parquet(table, folder / f"damage/{name}.parquet")

    @classmethod
    def read_analyses(cls, folder: Path) -> "BridgeResult":
        result = cls._read(folder / "analyses.json")
        result.runs = pd.read_parquet(folder / "runs.parquet")
        if not result.error:
            tables = {file.stem: pd.read_parquet(file) for file in (folder / "damage").glob("*.parquet")}
            result.population, result.damage = tables.pop("population").set_index("bridge"), DamageCounts(**tables)
        return result

    def write(self, folder: Path) -> None:
        """Write what a ranking needs: curves.json, and the rest as bridge.json."""
        self.curves.write(folder / "curves.json")
        self._write(folder / "bridge.json")

    @classmethod
    def read(cls, folder: Path) -> "BridgeResult":
        return replace(cls._read(folder / "bridge.json"), curves=Curves.read(folder / "curves.json"))

    def needs_another_attempt(self, *, has_own_solver: bool) -> bool:
        """Return True if a run failed, or if the bridge failed under a user's solver, whose fault may not recur."""
        return bool(self.counts.get("failed") or (self.error and has_own_solver))

    def checked_cases(self, name: str, size: int, second: Callable[..., pd.DataFrame]) -> CheckedCases:
        """Return a sample of the runs. `second` is given the study and the sample's cases, and analyses them again."""
        study, totals = BridgeStudy.from_settings(self.study), {name: len(self.runs)}
        runs = sample_cases(totals, lambda _, rows: self.runs.iloc[rows], size, seed=study.seed, purpose="cross_check")
        cases = runs.drop(columns=["status", "engine", *self.counts["demands"]])
        return CheckedCases(study, cases, runs.assign(case=runs.stage_case), second(study, cases))


def _severity(states: pd.DataFrame, *, by_record: bool) -> list[Any]:
    """Return, by level, the share of the runs that reach each state of the system, and how near they come on average.

    The nearness is r / (1 + r) for a capacity ratio r, so it stays finite for a collapse. If the records have unequal
    rates, each needs rows of its own.
    """
    columns = [reached(states, SYSTEM, state).astype(float) for state in DAMAGE_STATES]
    columns += [1 - 1 / (1 + states[ratio_column(SYSTEM, state)].astype(float)) for state in DAMAGE_STATES]
    keys = [states.record, states.im_g] if by_record else states.im_g
    return plain_numbers(pd.concat(columns, axis=1).groupby(keys).mean().to_numpy())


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


def analyse_bridge(pipeline: Pipeline, result: BridgeResult) -> BridgeResult:
    """Run the stages of one bridge's study up to its damage, and fill in its `result`."""
    study = pipeline.study
    result.study, result.records = study.settings(), int(pipeline.records.analysis.sum())
    result.values, result.spans = study.model.all_values(), study.model.span_count()
    result.factors = dict(pipeline.kept)
    try:
        result.damage = pipeline.damage(study.best_method)
    finally:  # If too many runs failed, that is the cause of any other error.
        _keep_runs(result, pipeline)
    result.population = factor_values(pipeline.population, pipeline.kept)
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
    result.notes = [note for note in dict.fromkeys([*result.notes, *notes]) if note.code != "failed_runs"]


def analyse_named_bridge(
    shared: Data,
    changes: Data,
    seed: int,
    solver_for: Callable[[BridgeStudy], StageSolver],
    basis: LossBasis | None = None,
    log_spectra: Mapping[str, Array] | None = None,
) -> BridgeResult:
    """Return the analyses of the bridge with these `changes` to the `shared` settings. Its mistakes raise nothing.

    `basis` is read only if the settings have a tolerance on the loss. Giving the records' `log_spectra` saves time.
    """
    result = BridgeResult()
    with contained(result):
        own = own_study(shared, changes)
        result.lacking, solver = own.lacking, solver_for(resolve_study(Seismic(**own.data), seed))
        pipeline = Pipeline(solver.study, solver.records, solver.motions, solver, goal=loss_goal(solver.study, basis))
        if log_spectra:
            pipeline.spectra = log_spectra
        analyse_bridge(pipeline, result)
    return result


def fit_bridge(result: BridgeResult, basis: LossBasis | None) -> BridgeResult:
    """Fill in the curves of an analysed bridge and, if it has a site, its losses. Its mistakes raise nothing."""
    damage, result.damage = result.damage, None  # The states of all the bridges of an inventory would fill the memory.
    if result.error or damage is None or damage.states is None:
        return result
    with contained(result):
        study = BridgeStudy.from_settings(result.study)
        result.severity = _severity(damage.states, by_record=bool(basis and basis.site.by_period))
        if basis is None:
            result.curves = fit_curves(study.best_method, damage, seed=study.seed)
            result.loss_curves = LossCurves.of(damage.counts, result.curves.mle, study.damage)
        else:
            answer, site = assess_at_site(study, damage, (result.population, result.factors), basis), basis.site
            result.curves, result.loss_curves, result.losses = answer.curves, answer.loss_curves, answer.losses
            numbers = [[*curve.im, *curve.annual_rate] for curve in (site.curve, *site.by_period.values())]
            result.site_key = hashlib.sha256(json.dumps([list(site.by_period), numbers]).encode()).hexdigest()
    return result
