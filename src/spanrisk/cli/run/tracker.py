"""The progress of a build, and an estimate of the time that is left."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from spanrisk.jobs import Build, Task
from spanrisk.progress import BatchProgress, duration, progress_file, read_progress

# Approximate times in seconds on one core. They are used only until this build has measured its own.
CASE_S = {"fast": 0.05, "opensees": 6.0}
JOB_S = 1.0


@dataclass(frozen=True)
class Status:
    """What a build is doing, and how much of it is left."""

    doing: str
    share: float  # the share of the estimated total time that has passed, from 0 to 1
    left_s: float | None  # unknown until a user's solver has finished a case

    @property
    def left(self) -> str:
        return "" if self.left_s is None else f"about {duration(max(self.left_s, 1))} left"


def _count(task: Task, done: int, total: int) -> str:
    if task.is_rough:
        return f"{task.stage}: {done / total:.0%} of the analyses"
    return f"{task.stage}: {done:,} of {total:,} analyses"


def _written_at(task: Task) -> float | None:
    """Return the time at which a batch last wrote its progress file, or None if there is no such file."""
    try:
        return progress_file(task.logs[0]).stat().st_mtime if task.stage else None
    except (OSError, IndexError):
        return None


class Tracker:
    """A record of the jobs that have started and ended.

    It reads the progress of batches from files, so it also works on a cluster.
    """

    def __init__(self, build: Build, cores: int, clock: Callable[[], float] = time.monotonic) -> None:
        self.build, self.cores, self.clock = build, cores, clock
        self.began: float | None = None
        self.finished: list[Task] = []
        self.failed: dict[int, Task] = {}
        self._waiting: dict[int, Task] = {}
        self._running: dict[int, float] = {}
        # A job that waits in a queue still has the progress file of its last run. Its date is kept here.
        self._old_dates: dict[int, float | None] = {}
        self._totals: dict[str, int] = {}  # the true number of cases of each stage, which the plan only estimates
        # the time of finished jobs by stage, with "" for jobs that are not batches
        self._seconds: dict[str, float] = {}
        self._units: Counter[str] = Counter()  # the number of cases in those batches, or the number of those other jobs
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
        """Note that a job has finished, and return a line to print if it was the last batch of its stage."""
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
            return [f"{_count(task, report.total, report.total)} done"]

    def _report(self, task: Task) -> BatchProgress | None:
        report = read_progress(progress_file(task.logs[0])) if task.stage and task.logs else None
        if report:
            self._totals[task.stage] = report.total
        return report

    def _seconds_per_case(self, task: Task, reports: list[tuple[Task, BatchProgress]]) -> float | None:
        """Return the seconds per case, measured in this stage if it has begun, or else in stages with its solver."""
        same_solver = {other.stage for other in self.build.planned.values() if other.solver == task.solver}
        for stages in ({task.stage}, same_solver):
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
        """Return the current status, or None if no job has started yet."""
        with self._lock:
            if self.began is None:
                return None
            begun = [job for job in self._running if _written_at(self._waiting[job]) != self._old_dates[job]]
            reports = {job: report for job in begun if (report := self._report(self._waiting[job]))}
            reported = [(self._waiting[job], report) for job, report in reports.items()]
            stages = {task.stage: task for task in self._waiting.values() if task.stage}
            case_seconds = {stage: self._seconds_per_case(task, reported) for stage, task in stages.items()}
            job_s = (self._seconds.get("", 0) + JOB_S) / (self._units[""] + 1)

            cases_left = dict.fromkeys(stages, 0.0)
            batch_s = [0.0]
            for job, task in self._waiting.items():
                if task.stage:
                    size = self._totals.get(task.stage, task.stage_cases) / task.batches
                    cases = reports[job].size - reports[job].done if job in reports else size
                    cases_left[task.stage] += cases
                    batch_s.append(cases * (case_seconds[task.stage] or 0))
            others = len(self._waiting) - (len(batch_s) - 1)
            parallel_jobs = max(self.cores, len(reports))
            # The small jobs mostly depend on one another, so more than two cores hardly speed them up.
            left = max(sum(batch_s) / parallel_jobs, *batch_s) + others * job_s / min(parallel_jobs, 2)
            known = None not in case_seconds.values()
            if known:
                elapsed = self.clock() - self.began
                self._share = max(self._share, elapsed / max(elapsed + left, 1e-9))
            return Status(self._doing(cases_left), self._share, left if known else None)

    def _doing(self, cases_left: dict[str, float]) -> str:
        running = [self._waiting[job] for job in self._running]
        if batch := next((task for task in running if task.stage), None):
            total = self._totals.get(batch.stage, batch.stage_cases)
            doing = _count(batch, max(total - round(cases_left[batch.stage]), 0), total)
        else:
            doing = f"step {min(len(self.finished) + 1, len(self.build.planned))} of {len(self.build.planned)}"
            doing += f": {running[0].rule.removeprefix('seismic_').replace('_', ' ')}" if running else ""
        return f"{doing} ({len(self.failed)} failed)" if self.failed else doing
