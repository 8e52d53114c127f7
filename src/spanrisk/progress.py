"""Progress and time left for a stage whose batches are separate processes, perhaps on separate machines."""

import hashlib
import json
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from spanrisk.jobs import is_watched
from spanrisk.outputs import write_json

PRINT_INTERVAL_S = 20.0
WRITE_INTERVAL_S = 1.0
SUFFIX = ".progress.json"


class BatchProgress(NamedTuple):
    """The progress of one batch of analyses.

    Attributes:
        done: The number of finished cases, including those that were in the store.
        size: The number of cases in the batch.
        seconds: The time for which the batch has run.
        known: The number of cases that were already in the store.
        total: The number of cases in the whole stage.
        build: A key that all batches of one build share.
        running_until: The time after which the batch is assumed to have died, if it has written nothing more.
    """

    done: int
    size: int
    seconds: float
    known: int
    total: int
    build: str = ""
    running_until: float = 0.0


def progress_file(log: str | Path) -> Path:
    """Return the file in which the job with this log writes its progress."""
    return Path(log).with_suffix(SUFFIX)


def read_progress(file: Path) -> BatchProgress | None:
    """Return a batch's progress, or None if the file cannot be read, which must never stop a build."""
    try:
        return BatchProgress(**json.loads(file.read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def build_key(inputs: Iterable[str], settings: object) -> str:
    """Return a key that only batches with the same input files and settings share."""
    state = repr(([Path(file).stat().st_mtime_ns for file in inputs], settings))
    return hashlib.sha256(state.encode()).hexdigest()[:12]


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


class StageProgress:
    """A counter of the cases of one job. Call it with the number of cases that have just finished.

    It writes the count beside the job's log, where `spanrisk run` reads it. Under plain Snakemake nothing watches those
    files, so each batch reads the files of the others and prints the progress of the stage.
    """

    def __init__(
        self, stage: str, total: int, size: int, log: str | Path, build: str, clock: Callable[[], float] = time.time
    ) -> None:
        self.stage, self.total, self.size, self.build, self.clock = stage, total, size, build, clock
        self.file, self.done, self.known = progress_file(log), 0, 0
        self.started = self.printed = self.written = clock()
        self._write(self.started)

    def __call__(self, finished: int) -> None:
        self.done += finished
        now, ended = self.clock(), self.done >= self.size
        if ended or now - self.written >= WRITE_INTERVAL_S:
            self._write(now)
        if self.done and not is_watched() and (ended or now - self.printed >= PRINT_INTERVAL_S):
            self._print(now)

    def counter(self, stage: str, known: int) -> Callable[[int], None]:
        """Count `known` cases that were in the store, and return a function that counts the other cases.

        `size` may be an estimate, so the count stays below it until `finish` is called.
        """
        self.known += (known := min(known, self.size - 1 - self.done))
        self.done += known
        return lambda finished: self(min(finished, self.size - 1 - self.done))

    def finish(self) -> None:
        self(self.size - self.done)

    def _write(self, now: float) -> None:
        silence, self.written = now - self.written, now
        running_until = now + 2 * max(silence, PRINT_INTERVAL_S) if self.done < self.size else 0
        counts = self.done, self.size, now - self.started, self.known, self.total
        write_json(BatchProgress(*counts, self.build, running_until)._asdict(), self.file)

    def _print(self, now: float) -> None:
        self.printed = now
        found = filter(None, map(read_progress, self.file.parent.glob(f"*{SUFFIX}")))
        batches = [batch for batch in found if batch.build == self.build]
        done = min(sum(batch.done for batch in batches), self.total)
        running = [batch for batch in batches if batch.running_until > now]
        pace = sum((batch.done - batch.known) / max(batch.seconds, 1e-3) for batch in running)
        left = f", about {duration((self.total - done) / pace)} left" if done < self.total and pace else ""
        print(f"{self.stage}: {done:,} of {self.total:,} analyses ({done / self.total:.0%}){left}", file=sys.stderr)
