"""How far a build has come, and how long it has to go."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from spanrisk.jobs import Build, Task
from spanrisk.progress import BatchProgress, duration, progress_file, read_progress

# Rough seconds on one core, used only until this build has shown its own pace.
CASE_S = {"fast": 0.05, "opensees": 6.0}
JOB_S = 1.0


@dataclass(frozen=True)
class Status:
    doing: str
    share: float  # of the time, from 0 to 1
    left_s: float | None  # unknown until a user's solver has finished a case

    @property
    def left(self) -> str:
        return "" if self.left_s is None else f"about {duration(max(self.left_s, 1))} left"


def _count(stage: str, done: int, total: int) -> str:
    return f"{stage}: {done:,} of {total:,} analyses"


def _written_at(task: Task) -> float | None:
    try:
        return progress_file(task.logs[0]).stat().st_mtime if task.stage else None
    except (OSError, IndexError):
        return None


class Tracker:
    """Is told of each job that starts and ends. It reads the batches' progress from files, so it works on a cluster."""

    def __init__(self, build: Build, cores: int, clock: Callable[[], float] = time.monotonic) -> None:
        self.build, self.cores, self.clock = build, cores, clock
        self.began: float | None = None
        self.finished: list[Task] = []
        self.failed: dict[int, Task] = {}
        self._waiting: dict[int, Task] = {}
        self._running: dict[int, float] = {}
        self._old_dates: dict[int, float | None] = {}  # a job that waits in a queue still has the file of its last run
        self._totals: dict[str, int] = {}  # a plan only estimates the size of a stage
        self._seconds: dict[str, float] = {}  # that finished jobs took, by stage; "" for jobs that are no batch
        self._units: Counter[str] = Counter()  # their cases, or their number
        self._share = 0.0
        self._lock = threading.Lock()

    def start(self, job: int) -> None:
        with self._lock:
            if self.began is None:
                self.began, self._waiting = self.clock(), dict(self.build.planned)
            self.failed.pop(job, None)
            if job in self._waiting:
                self._running[job], self._old_dates[job] = self.clock(), _written_at(self._waiting[job])

    def fail(self, job: int) -> None:
        with self._lock:
            self._running.pop(job, None)
            if job in self._waiting:
                self.failed[job] = self._waiting[job]

    def finish(self, job: int) -> list[str]:
        """Returns a line to keep on the screen if this ends a stage."""
        with self._lock:
            if (task := self._waiting.pop(job, None)) is None:
                return []
            self.finished.append(task)
            seconds, report = self.clock() - self._running.pop(job, self.clock()), self._report(task)
            if report or not task.stage:
                self._seconds[task.stage] = self._seconds.get(task.stage, 0) + (report.seconds if report else seconds)
                self._units[task.stage] += report.done if report else 1
            if not report or any(other.stage == task.stage for other in self._waiting.values()):
                return []
            return [f"{_count(task.stage, report.total, report.total)} done"]

    def _report(self, task: Task) -> BatchProgress | None:
        report = read_progress(progress_file(task.logs[0])) if task.stage and task.logs else None
        if report:
            self._totals[task.stage] = report.total
        return report

    def _pace(self, task: Task, reports: list[tuple[Task, BatchProgress]]) -> float | None:
        """Seconds for a case: in this stage if it has begun, or else in those of the same solver."""
        alike = {other.stage for other in self.build.planned.values() if other.solver == task.solver}
        for stages in ({task.stage}, alike):
            running = [report for other, report in reports if other.stage in stages and report.done > report.known]
            if cases := sum(self._units[stage] for stage in stages) + sum(
                report.done - report.known for report in running
            ):
                seconds = sum(self._seconds.get(stage, 0) for stage in stages) + sum(
                    report.seconds for report in running
                )
                return seconds / cases
        return CASE_S.get(task.solver)

    def status(self) -> Status | None:
        """None until the first job starts."""
        with self._lock:
            if self.began is None:
                return None
            begun = [job for job in self._running if _written_at(self._waiting[job]) != self._old_dates[job]]
            reports = {job: report for job in begun if (report := self._report(self._waiting[job]))}
            reported = [(self._waiting[job], report) for job, report in reports.items()]
            stages = {task.stage: task for task in self._waiting.values() if task.stage}
            paces = {stage: self._pace(task, reported) for stage, task in stages.items()}
            job_s = (self._seconds.get("", 0) + JOB_S) / (self._units[""] + 1)

            cases_left = dict.fromkeys(stages, 0.0)
            batch_s = [0.0]
            for job, task in self._waiting.items():
                if task.stage:
                    size = self._totals.get(task.stage, task.stage_cases) / task.batches
                    cases = reports[job].size - reports[job].done if job in reports else size
                    cases_left[task.stage] += cases
                    batch_s.append(cases * (paces[task.stage] or 0))
            others = len(self._waiting) - (len(batch_s) - 1)
            lanes = max(self.cores, len(reports))
            # The small jobs mostly follow one another, so more than two cores do little for them.
            left = max(sum(batch_s) / lanes, *batch_s) + others * job_s / min(lanes, 2)
            known = None not in paces.values()
            if known:
                elapsed = self.clock() - self.began
                self._share = max(self._share, elapsed / max(elapsed + left, 1e-9))
            return Status(self._doing(cases_left), self._share, left if known else None)

    def _doing(self, cases_left: dict[str, float]) -> str:
        running = [self._waiting[job] for job in self._running]
        if batch := next((task for task in running if task.stage), None):
            total = self._totals.get(batch.stage, batch.stage_cases)
            doing = _count(batch.stage, max(total - round(cases_left[batch.stage]), 0), total)
        else:
            doing = f"step {min(len(self.finished) + 1, len(self.build.planned))} of {len(self.build.planned)}"
            doing += f": {running[0].rule.removeprefix('seismic_').replace('_', ' ')}" if running else ""
        return f"{doing} ({len(self.failed)} failed)" if self.failed else doing
