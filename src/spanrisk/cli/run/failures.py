"""Tell the user why the jobs of a build failed. Each cause is shown once, and only from the attempt that it ended."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from spanrisk.cli.run import schedulers
from spanrisk.cli.run.schedulers import Cause
from spanrisk.jobs import Task, logged
from spanrisk.report.terminal import short_path

EXIT_STATUS = re.compile(r"exit status (\d+)|died with <Signals.\w+: (\d+)>")
# Snakemake leaves out the number of job 0.
MISSING_OUTPUT = re.compile(r"Job (\d*) ?completed successfully, but some output files are missing")
# These errors only repeat what the error of a job says.
REPEATED_ERROR = re.compile(
    r"Exiting because a job execution failed|At least one job did not complete|Exception in run_|Error in group"
)


def _version(log: Path) -> tuple[int, int] | None:
    """Return values that change when the log is written. The time alone is not enough, as clocks of nodes differ."""
    try:
        status = log.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _size(log: Path) -> int:
    return version[1] if (version := _version(log)) else 0


@dataclass
class Attempt:
    """One attempt to run a job, and what is known of its end."""

    task: Task
    number: int
    on_cluster: bool
    request: str  # the memory and time that it asked for, in words
    old_versions: dict[Path, tuple[int, int] | None] = field(default_factory=dict)
    old_sizes: dict[Path, int] = field(default_factory=dict)  # LSF adds every attempt to the same log
    failed: bool = False
    reported: Cause | None = None  # by the scheduler, or by Snakemake's check of the output
    error: str = ""  # Snakemake's error for a local job
    scheduler_logs: tuple[Path, ...] = ()

    def own_logs(self) -> list[Path]:
        """Return the rule's logs in which this attempt wrote something."""
        return [log for log in self.task.logs if _size(log) and _version(log) != self.old_versions.get(log)]

    def new_scheduler_logs(self) -> list[Path]:
        """Return the scheduler's logs in which this attempt wrote something."""
        return [log for log in self.scheduler_logs if _size(log) > self.old_sizes.get(log, 0)]

    def scheduler_text(self) -> str:
        """Return what this attempt wrote in the scheduler's logs."""
        try:
            parts = [log.read_bytes()[self.old_sizes.get(log, 0) :] for log in self.new_scheduler_logs()]
        except OSError:
            return ""
        return b"\n".join(parts).decode(errors="replace")


def _exit_status(text: str, rule: str) -> Cause | None:
    ended = EXIT_STATUS.search(text)
    if not ended:
        return None
    status = int(ended[1] or 128 + int(ended[2]))
    message = f"{rule} ended with status {status}"
    if status == 137:
        message += "; it was killed, perhaps for lack of memory"
    return Cause(message, f"{message}.")


def _missing_output(attempt: Attempt) -> Cause:
    rule = attempt.task.rule
    text = f"A job of {rule} was reported as finished, but its output is missing."
    if attempt.on_cluster:
        cure = (
            "The job may have been killed, or never started: look it up in the scheduler's records. Check that the "
            "compute nodes can write to this folder, and that the disk is not full. If the files appear later, the "
            "shared file system is slow: raise --latency-wait."
        )
    else:
        cure = "Check that the disk is not full, and that nothing else deletes files in the results folder."
    return Cause(text, text, cure)


def _causes(attempt: Attempt) -> list[Cause]:
    """Return all that is known of why this attempt failed: the scheduler's report, and then what the logs say."""
    rule = attempt.task.rule
    causes = [attempt.reported] if attempt.reported else []
    if messages := logged(attempt.own_logs(), "ERROR", "CRITICAL"):
        return causes + [Cause(message, message) for message in messages]
    if attempt.reported and attempt.reported.cure:
        return causes
    text = attempt.scheduler_text()
    causes += filter(None, [schedulers.read_log(text, rule), _exit_status(attempt.error or text, rule)])
    if causes:
        return causes
    message = attempt.error or f"A job of {rule} failed, and gave no message."
    if attempt.on_cluster:
        return [
            Cause(message, message, "Look it up in the scheduler's records: it may have run out of time or memory.")
        ]
    return [Cause(message, message)]


def _is_plain_mistake(attempt: Attempt) -> bool:
    """Return True if a local job ended with a message for the user, to which its log would add nothing."""
    logs = attempt.own_logs()
    return bool(logged(logs, "ERROR")) and not attempt.on_cluster and not logged(logs, "CRITICAL")


def _summary(attempts: list[Attempt]) -> str:
    """Return how many jobs of one rule failed in the end, with the logs of one of them."""
    example = max(attempts, key=lambda attempt: bool(attempt.own_logs() or attempt.new_scheduler_logs()))
    jobs, subject = ("1 job", "It") if len(attempts) == 1 else (f"{len(attempts):,} jobs", "One of them")
    text = f"{jobs} of {example.task.rule} failed."
    if example.on_cluster and example.request:
        text += f" {subject} asked for {example.request} in attempt {example.number}, its last."
    for log in example.own_logs() + example.new_scheduler_logs():
        text += f"\n  See {short_path(log)}"
    return text


class Failures:
    """Collects Snakemake's errors during a build. Its methods return the messages that the user has not yet seen.

    Args:
        retries: How many more times Snakemake tries a job that failed.
        keep_going: Whether the build goes on after a job has failed for the last time.
    """

    def __init__(self, *, retries: int, keep_going: bool) -> None:
        self.retries, self.keep_going = retries, keep_going
        self._attempts: dict[int, Attempt] = {}
        self._errors: list[str] = []
        self._explained_errors: set[str] = set()
        self._shown: set[str] = set()

    def start(self, job: int, task: Task, *, on_cluster: bool, request: str = "") -> None:
        """Note that an attempt begins, and the state in which earlier attempts and builds left its logs."""
        previous = self._attempts.get(job)
        attempt = self._attempts[job] = Attempt(task, previous.number + 1 if previous else 1, on_cluster, request)
        # Snakemake deletes a job's old log when the job starts to run, which a job on a cluster may never do.
        if on_cluster:
            attempt.old_versions = {log: _version(log) for log in task.logs}
        if previous:
            attempt.old_sizes = {log: _size(log) for log in previous.scheduler_logs}

    def finish(self, job: int) -> None:
        """Forget a job that succeeded."""
        self._attempts.pop(job, None)

    def add_error(self, text: str) -> None:
        """Keep an error of Snakemake that names no job."""
        if not REPEATED_ERROR.search(text):
            self._errors.append(text)

    def fail(self, job: int, message: str, logs: list[str | None]) -> list[str]:
        """Note that a job failed, and return the messages to show now.

        Args:
            job: Snakemake's number of the job.
            message: What the executor said, which may be nothing.
            logs: The rule's logs, followed by those that the scheduler keeps.
        """
        attempt = self._attempts.get(job)
        if attempt is None or attempt.failed:
            return []
        attempt.scheduler_logs = tuple(Path(log).absolute() for log in logs[len(attempt.task.logs) :] if log)
        # For a local job and for an array of Slurm jobs, the cause comes in the error before this one.
        if not attempt.on_cluster:
            attempt.error = self._take_last_error()
        elif message.startswith("Part of failed array"):
            message = self._take_last_error() or message
        attempt.reported = schedulers.read_message(message, attempt.task.rule)
        return self._report(attempt)

    def fail_without_output(self, job: int) -> list[str]:
        """Note that a job was reported as finished but made no output, and return the messages to show now."""
        if (attempt := self._attempts.get(job)) is None:
            return []
        attempt.reported = _missing_output(attempt)
        return self._report(attempt)

    def final_messages(self) -> list[str]:
        """Return the causes that were not yet shown, and then one summary for each rule whose jobs failed."""
        failed: dict[str, list[Attempt]] = defaultdict(list)
        causes = []
        for attempt in self._attempts.values():
            if attempt.failed:
                causes += _causes(attempt)
                if self.keep_going or not _is_plain_mistake(attempt):
                    failed[attempt.task.rule].append(attempt)
        for error in self._errors:
            if error not in self._explained_errors:
                causes.append(schedulers.read_refusal(error) or Cause(error, error))
        if not causes:
            return ["the build was stopped; the same command goes on from here"]
        return self._unseen(causes) + [_summary(attempts) for attempts in failed.values()]

    def _take_last_error(self) -> str:
        self._explained_errors.update(self._errors[-1:])
        return self._errors[-1] if self._errors else ""

    def _report(self, attempt: Attempt) -> list[str]:
        """Return the messages that should not wait for the end of the build, which may be hours away."""
        attempt.failed = True
        if attempt.number <= self.retries:  # The logs are not read, because the next attempt may be replacing them.
            notice = f"A job of {attempt.task.rule} failed."
            messages = self._unseen([attempt.reported or Cause(notice, notice)])
            return [f"{message}\n  The job will be tried again." for message in messages]
        return self._unseen(_causes(attempt)) if self.keep_going else []

    def _unseen(self, causes: list[Cause]) -> list[str]:
        messages = []
        for cause in causes:
            if cause.key not in self._shown:
                self._shown.add(cause.key)
                messages.append(f"{cause.text}\n  {cause.cure}" if cause.cure else cause.text)
        return messages
