"""The store of all analyses that have been run. Each is kept under a hash of everything that decides its result.

The store is a cache, and any part of it may be deleted at any time. It takes no lock: a job writes one file under a
name that no other job has, and replaces it whole as its work goes on. A file that is cut short fails gzip's checksum
and is ignored.

    v1/<solver>/<motions>-<random>.json.gz

`solver` is a hash of the solver, its settings and the bridge's fixed values. `motions` has one bit set for each motion
in the file, so that a job opens only the files that can hold its cases. A file holds {"reads": {path: SHA-256},
"runs": {key: [status, engine, {demand: value}]}}, where `reads` is all that the solver was seen to read.
"""

import contextlib
import gzip
import hashlib
import json
import logging
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from spanrisk.assessment.solvers.builtin import Run
from spanrisk.notes import Note, warn
from spanrisk.outputs import atomic

log = logging.getLogger(__name__)
FORMAT_VERSION = 1
MOTION_BITS = 256
SAVING_SHARE = 0.01  # A job spends at most this share of its time on saving results while it runs.


def digest(*parts: Any) -> str:
    """Return the first 128 bits of the SHA-256 of plain data, in hexadecimal."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def _mask(motions: Iterable[str]) -> int:
    return sum({1 << int(checksum[:8], 16) % MOTION_BITS for checksum in motions})


class Store:
    """The part of the store at `root` that belongs to one solver. With no `root`, it holds and keeps nothing."""

    def __init__(self, root: str | Path | None, solver: str) -> None:
        self.folder = None if root is None else Path(root, f"v{FORMAT_VERSION}", solver)

    def _files(self, mask: int) -> Iterator[Path]:
        with contextlib.suppress(OSError):  # There is no store yet, or it is being deleted.
            for file in sorted(self.folder.iterdir()) if self.folder else ():
                with contextlib.suppress(ValueError):  # The name of an unfinished file starts with a dot.
                    if int(file.name.partition("-")[0], 16) & mask:
                        yield file

    def find(
        self, keys: Iterable[str], motions: Iterable[str], current: Callable[[Mapping[str, str]], bool] = lambda _: True
    ) -> dict[str, Run]:
        """Return the stored runs among `keys`.

        `motions` holds the checksums of their motions. A file is used only if `current` returns True for its `reads`.
        """
        wanted = set(keys)
        found: dict[str, Run] = {}
        for file in self._files(_mask(motions)):
            try:
                stored = json.loads(gzip.decompress(file.read_bytes()))
                runs = {key: Run(*stored["runs"][key]) for key in wanted.intersection(stored["runs"])}
                if runs and current(stored["reads"]):
                    found |= runs
                    wanted -= runs.keys()
            except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
                log.info("%s cannot be read, and is passed over", file)
            if not wanted:
                break
        return found

    @contextlib.contextmanager
    def writer(
        self, motions: Iterable[str], reads: Callable[[], Mapping[str, str] | None] = dict
    ) -> Iterator[Callable[[Mapping[str, Run]], None]]:
        """Yield a function that stores runs by key. They are saved as they come, and at the end, even after an error.

        `reads` returns the files that the solver has read, or None if the solver has changed while the job ran.
        """
        file = self.folder and self.folder / f"{_mask(motions):x}-{uuid.uuid4().hex}.json.gz"
        kept: dict[str, Run] = {}
        saved, due = 0, 0.0

        def save() -> None:
            nonlocal file, saved, due
            started = time.monotonic()
            if file is None or saved == len(kept) or (files := reads()) is None:
                return
            data = gzip.compress(json.dumps({"reads": files, "runs": kept}).encode(), compresslevel=1)
            try:
                with atomic(file) as partial:
                    partial.write_bytes(data)
                saved = len(kept)
            except FileNotFoundError:  # The store has just been deleted. The next save creates it again.
                pass
            except OSError as error:
                problem = f"{error.strerror}, so analyses are not kept"
                warn(Note("store_not_written", problem, "set seismic.store", str(file.parents[2])))
                file = None
            due = started + (time.monotonic() - started) / SAVING_SHARE

        def keep(runs: Mapping[str, Run]) -> None:
            # A failed run is not stored, because the cause may be the machine, such as a licence or its memory.
            kept.update({key: run for key, run in runs.items() if run.status != "failed"})
            if time.monotonic() >= due:
                save()

        try:
            yield keep
        finally:
            save()
