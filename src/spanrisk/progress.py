"""Progress and time left for a stage whose batches are separate processes, perhaps on separate machines."""

import contextlib
import hashlib
import json
import logging
import os
import re
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from spanrisk.jobs import is_watched
from spanrisk.outputs import write_json

INTERVAL_S = 20.0  # between lines on the terminal
NOTE_INTERVAL_S = 1.0  # between notes in the log
NOTE = "%d of this batch's %d analyses done in %.2f s, %d of them kept from before; the stage has %d"
NOTE_PATTERN = re.compile(re.sub(r"%d|%\.2f", r"([0-9.]+)", NOTE) + "\r?\n")


class Note(NamedTuple):
    """How far a batch has come."""

    done: int
    size: int
    seconds: float
    known: int
    total: int


def read_note(log: Path) -> Note | None:
    """The last note in the log of a batch."""
    try:
        with log.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - 20_000, 0))
            done, size, seconds, known, total = NOTE_PATTERN.findall(file.read().decode(errors="replace"))[-1]
    except (OSError, IndexError):
        return None
    return Note(int(done), int(size), float(seconds), int(known), int(total))


def ledger(folder: str | Path, inputs: Iterable[str], settings: object) -> Path:
    """A folder that only batches with the same input files and settings share."""
    state = repr(([Path(file).stat().st_mtime_ns for file in inputs], settings))
    return Path(folder, hashlib.sha256(state.encode()).hexdigest()[:12])


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


class StageProgress:
    """Call it with the number of cases just finished. `known` cases need no analysis, and count as done at once.

    It notes the count in the job's log, where `spanrisk run` reads it. Under Snakemake alone, nothing watches the
    logs: there the batches share their counts through the ledger, and print the stage's.
    """

    def __init__(
        self,
        stage: str,
        total: int,
        folder: Path,
        batch: int,
        size: int,
        clock: Callable[[], float] = time.time,
        *,
        known: int = 0,
    ) -> None:
        self.stage, self.total, self.size, self.clock = stage, total, size, clock
        self.file = folder / f"{batch}.json"
        self.done = self.known = known
        self.started = self.reported = clock()
        self._note(self.started)

    def __call__(self, finished: int) -> None:
        self.done += finished
        now, ended = self.clock(), self.done >= self.size
        if ended or now - self.noted >= NOTE_INTERVAL_S:
            self._note(now)
        if self.done and not is_watched() and (ended or now - self.reported >= INTERVAL_S):
            self._print(now)

    def resumed(self, known: int) -> Callable[[int], None]:
        """For `analyse`, in a job that calls it in rounds, and whose `size` is a guess. It ends with `finish`."""
        self.known += (known := min(known, self.size - 1 - self.done))
        self.done += known
        return lambda finished: self(min(finished, self.size - 1 - self.done))

    def finish(self) -> None:
        self(self.size - self.done)

    def _note(self, now: float) -> None:
        self.noted = now
        logging.getLogger("spanrisk").info(NOTE, self.done, self.size, now - self.started, self.known, self.total)

    def _print(self, now: float) -> None:
        quiet, self.reported = now - self.reported, now
        pace = (self.done - self.known) / max(now - self.started, 1e-3)
        running_until = now + 2 * max(quiet, INTERVAL_S) if self.done < self.size else 0
        write_json({"done": self.done, "pace": pace, "running_until": running_until}, self.file)
        done = self.done
        for file in self.file.parent.glob("[0-9]*.json"):
            if file != self.file:
                with contextlib.suppress(OSError, ValueError):  # a progress note is never worth failing a batch for
                    other = json.loads(file.read_bytes())
                    done += other["done"]
                    pace += other["pace"] * (other["running_until"] > now)
        left = f", about {duration((self.total - done) / pace)} left" if done < self.total and pace else ""
        print(f"{self.stage}: {done:,} of {self.total:,} analyses ({done / self.total:.0%}){left}", file=sys.stderr)
