"""A user's own solver, as a Python function or as a command."""

import filecmp
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from ctypes.util import find_library
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from spanrisk.assessment.cases import values_of
from spanrisk.assessment.solvers import reads
from spanrisk.assessment.solvers.analysis import demand_table
from spanrisk.assessment.solvers.builtin import Motions, Progress, Run
from spanrisk.assessment.solvers.exchange import case_columns, checked, export_cases, read_runs, record_files, status_of
from spanrisk.assessment.solvers.own_case import Answer, OwnCase, Parameters, load, solve
from spanrisk.assessment.solvers.sources import find_code, solver_files
from spanrisk.config.solver import Solver
from spanrisk.engines.opensees.worker import OUTSIDE_SIGNALS, SolverCrash, SolverKilled, Worker
from spanrisk.errors import InputError
from spanrisk.inputs.tables import column_key
from spanrisk.models.protocol import BridgeModel
from spanrisk.notes import Note, warn

log = logging.getLogger(__name__)


# Analyses that are stored under an earlier number may have seen a changed record, or have read what was not noted.
WATCH_VERSION = 2


def _ending(status: int) -> str:
    """Return how a process ended, from its exit status."""
    if status >= 0:
        return f"ended with status {status}"
    return f"ended with the signal {signal.Signals(-status).name} ({signal.strsignal(-status)})"


def _listed_variables(config: Solver) -> dict[str, str]:
    return {reads.VARIABLE + name: reads.checksum_of(reads.VARIABLE + name) for name in config.environment}


@dataclass
class Function:
    """Calls `file.py:name` for each case, in a child process. An exception, an exit or a crash fails the run."""

    config: Solver
    needed: Sequence[str] = ()
    _has_failed: bool = field(default=False, init=False)
    _reads: dict[str, str] = field(default_factory=dict, init=False)
    _earlier_reads: dict[str, str] = field(default_factory=dict, init=False)  # These come from ended processes.

    def files(self) -> list[Path]:
        return solver_files(self.config)

    def settings(self) -> Any:
        name = Path(str(self.config.function)).name
        return ["function", name, self.config.keep_state, _listed_variables(self.config), WATCH_VERSION]

    def reads(self) -> dict[str, str]:
        return self._earlier_reads | self._reads

    def run(self, table: pd.DataFrame, motions: Motions, model: BridgeModel, progress: Progress) -> Iterator[list[Run]]:
        copied, worker = case_columns(table), Worker(own_solver=True)
        seen: set[str] = set()
        try:
            for position, row in enumerate(table.to_dict("records")):
                place = f"{self.config.function}, case {row['case']}"
                values = values_of(row, model)
                case = OwnCase(model.bridge(values), motions[row["record"]], row["scale"], Parameters(values))
                answer = self._answer(worker, case, place)
                if answer.failure:
                    self._note_failure(f"{place} ({row['record']} at {row['im_g']:g} g)", answer)
                    answer = Answer({"status": "failed"})
                run = self._unpack(answer, copied, place, is_first=not seen)
                if run.status not in seen:  # A wrong name or unit is reported now, and not after the whole batch.
                    checked(demand_table(table[position : position + 1], [run]), self.needed, lambda _: place)  # noqa: B023
                seen.add(run.status)
                yield [run]
                progress(1)
            worker.finish()
        finally:
            worker.close()

    def _answer(self, worker: Worker, case: OwnCase, place: str) -> Answer:
        if worker.process is None:
            self._start(worker)
        try:
            answer, self._reads = worker.call(solve, case)
        except (SolverCrash, SolverKilled) as error:
            if -error.status in OUTSIDE_SIGNALS:
                # This is no fault of the case. The job ends in the same way, and is tried again with more memory.
                if error.status != -signal.SIGINT:
                    log.error("%s %s, perhaps for lack of memory", place, _ending(error.status))
                signal.raise_signal(-error.status)
            return Answer(failure=f"its process {_ending(error.status)}")
        if answer.mistake:
            raise InputError(f"{place}: {answer.mistake}")
        return answer

    def _start(self, worker: Worker) -> None:
        self._earlier_reads, self._reads = self.reads(), {}
        function, search_path = str(self.config.function), [str(Path(folder).absolute()) for folder in sys.path]
        try:
            mistake = worker.call(load, function, search_path, _imports_opensees(self.config), self.config.keep_state)
        except SolverCrash as error:
            mistake = f"importing {function.rpartition(':')[0]} failed: its process {_ending(error.status)}"
        if mistake:
            raise InputError(mistake)

    def _note_failure(self, place: str, answer: Answer) -> None:
        text = f"{place} failed: {answer.failure}"
        if not self._has_failed:
            warn(Note("solver_failed", text))
        log.info("%s\n%s", text, answer.details)
        self._has_failed = True

    def _unpack(self, answer: Answer, copied: set[str], place: str, *, is_first: bool) -> Run:
        if answer.values is None:
            raise InputError(f"{place}: return a dict of {', '.join(self.needed)}, not {answer.details}")
        demands, needed = {}, set(map(column_key, self.needed))
        for name, value in answer.values.items():
            if (key := column_key(name)) in needed or key not in copied:
                if isinstance(value, float):
                    demands[name] = value
                elif key in needed:
                    raise InputError(f"{place}: {name} must be one number, such as its peak")
                elif is_first:
                    warn(Note("unread_demand", f"the solver's {name} is left out, as it is not one number"))
        return Run(status_of(answer.values.get("status", "ok"), place), "own", demands)


def _imports_opensees(config: Solver) -> bool:
    """Return True if the solver's code imports OpenSeesPy.

    OpenSeesPy 3.7 includes a BLAS library but does not find it, so a plain import fails on a machine without BLAS.
    """
    return "openseespylinux" in find_code(solver_files(config)).libraries


def _environment(config: Solver) -> dict[str, str] | None:
    """Return an environment in which a Python command finds OpenSeesPy's own BLAS, or None if it needs none."""
    if (config.command or [""])[0] != "python" or not _imports_opensees(config) or find_library("blas"):
        return None
    bundled = metadata.distribution("openseespylinux").locate_file("openseespylinux/lib")
    paths = filter(None, [os.environ.get("LD_LIBRARY_PATH"), str(bundled)])
    return {**os.environ, "LD_LIBRARY_PATH": os.pathsep.join(paths)}


@dataclass
class Command:
    """Runs a command on a batch. Its tables stay in a new folder under `scratch` only if something goes wrong."""

    config: Solver
    records: pd.DataFrame
    records_folder: Path
    scratch: Path
    needed: Sequence[str] = ()
    _reads: dict[str, str] = field(default_factory=dict, init=False)

    def files(self) -> list[Path]:
        return solver_files(self.config)

    def settings(self) -> Any:
        settings: list[Any] = ["command", self.config.command]
        if self.config.environment:
            settings.append(_listed_variables(self.config))
        return [*settings, WATCH_VERSION] if (self.config.command or [""])[0] == "python" else settings

    def reads(self) -> dict[str, str]:
        return self._reads

    def _words(self, cases_file: Path, demands_file: Path, report: Path) -> list[str]:
        command = self.config.command or []
        words = [word.replace("{cases}", str(cases_file)).replace("{demands}", str(demands_file)) for word in command]
        if words[0] != "python":
            return words
        if not words[1].endswith(".py"):
            return [sys.executable, "-B", *words[1:]]
        report.write_text(json.dumps([str(cases_file.parent)]), encoding="utf-8")
        return [sys.executable, "-B", "-P", reads.__file__, str(report), *words[1:]]

    def run(self, table: pd.DataFrame, motions: Motions, model: BridgeModel, progress: Progress) -> Iterator[list[Run]]:
        self.scratch.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(dir=self.scratch, prefix=f"from-case-{table.case.iloc[0]}-")).resolve()
        cases_file, demands_file, report = folder / "cases.csv", folder / "demands.csv", folder / "reads.json"
        # The command gets its own copies of the records, so that it cannot change those of another batch.
        copies, names = folder / "records", record_files(self.records)
        copies.mkdir()
        for record in set(table.record):
            shutil.copyfile(self.records_folder / names[record], copies / names[record])
        export_cases(table, self.records, copies, cases_file, model.also_by_name)
        words, environment = self._words(cases_file, demands_file, report), _environment(self.config)
        try:
            done = subprocess.run(
                words, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
            )
        except OSError as error:
            raise InputError(f"seismic.solver.command: cannot start {words[0]}: {error.strerror}") from None
        log.info("%s", done.stdout)
        if done.returncode or not demands_file.is_file():
            problem = _ending(done.returncode) if done.returncode else "wrote no table at {demands}"
            raise InputError(
                f"seismic.solver.command {problem}; its cases are in {cases_file}\n{done.stdout[-2000:]}".strip()
            )
        for record in sorted(set(table.record)):
            copy = copies / names[record]
            if copy.is_file() and not filecmp.cmp(copy, self.records_folder / names[record], shallow=False):
                raise InputError(
                    f"seismic.solver.command changed the record file {copy}, which later cases read too; "
                    "write a scaled record to another file"
                )
        if report.is_file() and isinstance(found := json.loads(report.read_bytes()), dict):
            self._reads |= found
        runs, place = read_runs(demands_file, table, self.records, self.needed)
        yield runs
        checked(demand_table(table, runs), self.needed, place)
        shutil.rmtree(folder)
        progress(len(runs))
