"""Read the channels in the files of a folder or an archive, count their samples, and collect their faults."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from spanrisk.errors import InputError
from spanrisk.records.channel import Channel
from spanrisk.records.folders import Folders
from spanrisk.records.formats import Given, parse
from spanrisk.records.grouping import entries
from spanrisk.records.sources import Files, is_collection

MAX_SAMPLES = 40_000_000


class FileReader:
    def __init__(self, source: Path, files: Files) -> None:
        self.source, self.files = source, files
        self.folder = source if is_collection(source) else source.parent
        self.folders = Folders(files, self.folder.resolve().name)
        self.faults: list[str] = []
        self.samples = 0

    def channels(self, file: str, given: Given, *, refuse_lists: bool = False) -> list[Channel]:
        found = parse(self.files[file](), f"{self.folder}/{file}", given, refuse_lists=refuse_lists)
        return self.folders.apply(file, found)

    def cause(self, error: InputError, file: str) -> str:
        """Return the problem that an error reports about a file, without the file's name and the cure."""
        return error.problem.removeprefix(f"{self.folder}/{file}").lstrip(":, ")

    def find(self, reference: str, given: Given, where: str) -> Channel:
        """Return the channel that a table calls `file` or `file#2`. The folder is optional, and case is ignored."""
        wanted = reference.replace("\\", "/").removeprefix("./")
        numbered = None if wanted in self.files else re.fullmatch(r"(.+?) *# *(\d{1,4})", wanted)
        wanted, number = (numbered[1], int(numbered[2])) if numbered else (wanted, 0)
        ending = f"/{wanted}".casefold()
        found = [wanted] if wanted in self.files else [f for f in self.files if f"/{f}".casefold().endswith(ending)]
        # An unpacked copy is preferred to the same file inside an archive.
        found = [file for file in found if ".zip/" not in file.lower()] or found
        if len(found) != 1:
            count = f"{len(found)} files" if found else "no file"
            raise InputError(f"{where}: {self.source} holds {count} named {wanted!r}; give its path from there")
        options = entries(found[0], self.channels(found[0], given), self.folders)
        if number > len(options) or (number == 0 and len(options) > 1):
            listed = ", ".join(f"{entry.reference} ({entry.channel.name})" for entry in options)
            raise InputError(f"{where}: {reference!r} is not one channel; choose from {listed}")
        return options[max(number - 1, 0)].channel

    def count(self, samples: int) -> None:
        self.samples += samples
        if self.samples > MAX_SAMPLES:
            raise InputError(f"{self.source}: over the limit of {MAX_SAMPLES:,} samples in all; use fewer records")

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.append(str(error))
