"""Detect the changes that a plain input file of a rule cannot show, so that the workflow's dry run is correct."""

import hashlib
import json
import re
import time
from collections.abc import Iterable, Mapping
from pathlib import Path

from spanrisk.assessment.solvers.reads import checksum_of, file_checksum
from spanrisk.outputs import write_json, write_text

# Snakemake reads these as a wildcard or a path variable, in any input.
MARKUP = re.compile(r"[{}<>]")


def plain_files(paths: Iterable[str | Path]) -> list[str]:
    """Return those of the user's files that a rule can list as input. Snakemake refuses one dated in the future."""

    def is_in_future(path: str | Path) -> bool:
        return Path(path).exists() and Path(path).stat().st_mtime > time.time()

    return [str(path) for path in paths if not MARKUP.search(str(path)) and not is_in_future(path)]


def contents(paths: Iterable[str | Path]) -> str:
    """Return one checksum of these files, for a rule's `params`. A file's date does not show that it was replaced."""
    return hashlib.sha256(repr([(str(path), file_checksum(path)) for path in paths]).encode()).hexdigest()


def failed_attempts(file: str | Path) -> int:
    """Return how often a job has ended with failed runs. As one of its `params`, this makes the next build rerun it."""
    try:
        return int(Path(file).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return 0


def note_failed_attempt(file: str | Path) -> None:
    """Count one more attempt that left failed runs. The count stays when an attempt succeeds, so nothing reruns."""
    write_text(f"{failed_attempts(file) + 1}\n", file)


def note_reads(folder: str | Path, reads: Mapping[str, str]) -> None:
    """Note the checksum that each file had when the solver was first seen to read it."""
    for path, checksum in reads.items():
        note = Path(folder, hashlib.sha256(path.encode(errors="replace")).hexdigest()[:16] + ".json")
        if not note.exists():
            write_json([path, checksum], note)


def edited_reads(folder: str | Path) -> dict[str, str]:
    """Return the present checksum of each noted file that has changed. An edit changes the result; a build does not."""
    notes = [json.loads(note.read_bytes()) for note in sorted(Path(folder).glob("[0-9a-f]*.json"))]
    return {path: now for path, first in notes if (now := checksum_of(path)) != first}
