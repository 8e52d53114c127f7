"""The logs, notes and errors of the workflow's scripts, and the description of a build for `spanrisk run`."""

import json
import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType, TracebackType
from typing import Any

from spanrisk.errors import InputError
from spanrisk.language import ENGLISH, set_language
from spanrisk.notes import Note, send_notes_to
from spanrisk.outputs import write_json

__all__ = ["BUILD", "WATCHED", "Task", "gather_notes", "is_watched", "logged", "start_job"]

WATCHED = "SPANRISK_WATCHED"
NOTES = ".notes"
NOTES_FORMAT_VERSION = 1
ENTRY = re.compile(r"^\d{4}-\d\d-\d\d [\d:,]+ ([A-Z]+) ", re.MULTILINE)


@dataclass(frozen=True)
class Task:
    """A job of the build. A batch of analyses also has a stage, a solver and its stage's size."""

    rule: str
    outputs: tuple[Path, ...] = ()
    logs: tuple[Path, ...] = ()
    stage: str = ""
    solver: str = ""
    stage_cases: int = 0
    batches: int = 1
    is_rough: bool = False  # This is True if `stage_cases` is only a guess, which should not be shown.


@dataclass
class Build:
    """The jobs of a build. The Snakefile fills this in, and `spanrisk run` reads it in the same process."""

    results: Path | None = None
    tasks: Callable[[], Iterable[Task]] = tuple  # every job that the targets depend on, up to date or not
    planned: dict[int, Task] = field(default_factory=dict)  # the jobs that will run, by Snakemake's job number
    language: str = ENGLISH


BUILD = Build()


def is_watched() -> bool:
    """Return True if `spanrisk run` shows this job's log to the user, so that the job need not print anything."""
    return WATCHED in os.environ


def _interrupt_once(number: int, frame: FrameType | None) -> None:
    """Raise KeyboardInterrupt for the first SIGINT only.

    The signal comes from the terminal and again from `spanrisk run`. The second one must not interrupt the cleanup.
    """
    signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


def _keep_notes(log: Path, inputs: Iterable[str], outputs: Iterable[str]) -> None:
    """Keep this job's notes in the run's folder .notes, beside the names of the files that it reads and writes."""
    logs = next(folder for folder in log.parents if folder.name == "logs")
    file = logs.with_name(NOTES) / log.relative_to(logs).with_suffix(".json")
    job = {"format_version": NOTES_FORMAT_VERSION, "inputs": list(inputs), "outputs": list(outputs)}
    notes: list[Note] = []

    def keep(*new: Note) -> None:
        notes.extend(new)
        write_json(job | {"notes": list(map(vars, notes))}, file)

    keep()
    send_notes_to(keep)


def gather_notes(results: Path, files: Iterable[str | Path]) -> list[Note]:
    """Return the notes of the jobs that made these files and all their inputs, with later stages first.

    The notes of a job whose files are no longer used, such as a batch of an earlier config, are left out.
    """
    makers: dict[Path, dict[str, Any]] = {}
    for file in sorted((results / NOTES).rglob("[!.]*.json"), key=lambda file: file.stat().st_mtime_ns):
        job = json.loads(file.read_bytes())
        makers |= {Path(output).absolute(): job for output in job["outputs"]}
    waiting, notes = [Path(file).absolute() for file in files], []
    for file in waiting:
        if job := makers.get(file):
            notes += [Note(**note) for note in job.pop("notes", ())]
            waiting += [Path(name).absolute() for name in job.pop("inputs", ())]
    return list(dict.fromkeys(notes))


def start_job(snakemake: Any) -> tuple[Any, Any, Any]:
    """Set up a script's log, notes and language, and return its inputs, outputs and params.

    Warnings go to the user too. A user's mistake ends the job without a traceback.
    """
    set_language(getattr(snakemake.params, "language", ENGLISH))
    log = Path(snakemake.log[0])
    log.parent.mkdir(parents=True, exist_ok=True)
    _keep_notes(log, snakemake.input, snakemake.output)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    terminal.setFormatter(logging.Formatter("spanrisk: %(message)s"))
    file = logging.FileHandler(log, mode="w", encoding="utf-8", errors="backslashreplace")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger = logging.getLogger("spanrisk")
    logger.handlers = [file] if is_watched() else [terminal, file]
    logger.setLevel(logging.INFO)
    logger.propagate = False

    def report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        while traceback and traceback.tb_frame.f_code.co_filename.endswith(("runpy>", "runpy.py", "forking.py")):
            traceback = traceback.tb_next  # Skip the frames that only started the script.
        if isinstance(error, KeyboardInterrupt):
            logger.info("interrupted")
        elif isinstance(error, InputError):
            logger.error("%s", error)
        else:
            logger.critical("%s", error, exc_info=(kind, error, traceback))

    sys.excepthook = report
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, _interrupt_once)
    return snakemake.input, snakemake.output, snakemake.params


def logged(logs: Iterable[Path], *levels: str) -> list[str]:
    """Return the messages of these levels in the jobs' logs. A user's mistake is an ERROR, and a bug is CRITICAL."""
    messages = []
    for log in logs:
        try:
            _, *parts = ENTRY.split(log.read_text(encoding="utf-8", errors="replace"))
        except OSError:  # the job has not run, or its log was deleted
            continue
        messages += [text.rstrip() for kind, text in zip(parts[::2], parts[1::2], strict=True) if kind in levels]
    return list(dict.fromkeys(messages))
