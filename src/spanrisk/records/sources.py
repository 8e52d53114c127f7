"""List the files of a folder or a zip archive, including nested archives, within limits of size and number.

Nothing is unpacked to disk.
"""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from spanrisk.errors import InputError
from spanrisk.inputs.text import MEGABYTE, check_bytes, decode, read_bytes
from spanrisk.records.formats import MAX_FILE_BYTES
from spanrisk.records.names import natural_order

MAX_FILES = 5000
MAX_TOTAL_BYTES = 1000 * MEGABYTE
MAX_COMPRESSION = 200  # Real records compress by a factor of 3 to 10.
MAX_DEPTH = 3  # This limits the nesting of archives. A CESMD download has two levels.
NOT_A_ZIP = (zipfile.BadZipFile, UnicodeDecodeError, NotImplementedError)
UTF8_NAME, ENCRYPTED = 0x800, 0x1

Files = dict[str, Callable[[], bytes]]


def record_files(source: str | Path) -> list[Path]:
    """Return the files on disk that `read_records` may read.

    Args:
        source: A folder, a zip archive or another single file.

    Returns:
        The file itself, or the sorted files of the folder and its subfolders. Hidden files are left out.

    Raises:
        InputError: If the source does not exist, or holds more than `MAX_FILES` files.
    """
    source = Path(source)
    if source.is_file():
        return [source]
    if not source.is_dir():
        raise InputError(f"{source}: no such folder or zip archive; check the path")
    files = []
    for folder, folders, names in os.walk(source):
        folders[:] = [name for name in folders if not _hidden(name)]
        files += [path for name in names if not _hidden(name) and (path := Path(folder, name)).is_file()]
        _check_count(source, len(files))
    return sorted(files)


def is_collection(path: Path) -> bool:
    """Return True if the path is a folder or a zip archive. A workbook is zipped too, but counts as one file."""
    if not path.is_file():
        return path.is_dir()
    try:
        with zipfile.ZipFile(path) as archive:
            return "[Content_Types].xml" not in archive.namelist()
    except NOT_A_ZIP:
        return path.suffix.lower() == ".zip"


@contextmanager
def open_source(source: Path) -> Iterator[Files]:
    """Yield a mapping from each file's name, in natural order, to a function that reads the file.

    In these names, an archive inside the source appears as a folder.
    """
    paths = record_files(source)
    with ExitStack() as stack:
        found = _FileCollector(source, stack)
        if source.is_dir():
            for path in paths:
                found.add(path.relative_to(source).as_posix(), path.stat().st_size, partial(read_bytes, path), 0)
        elif is_collection(source):
            check_bytes(str(source), source.stat().st_size, MAX_TOTAL_BYTES)
            found.add_archive(source, "", 1)
        else:
            found.files[source.name] = partial(read_bytes, source, MAX_FILE_BYTES)
        yield _ordered(found.files)


class _FileCollector:
    """A collector of files. It counts files and bytes over all levels, so nesting cannot multiply the limits."""

    def __init__(self, source: Path, stack: ExitStack) -> None:
        self.source, self.stack = source, stack
        self.files: Files = {}
        self.count = self.size = 0

    def add(self, name: str, size: int, read: Callable[[int], bytes], depth: int) -> None:
        self.count, self.size = self.count + 1, self.size + size
        _check_count(self.source, self.count)
        check_bytes(f"{self.source}, unpacked", self.size, MAX_TOTAL_BYTES)
        if not name.lower().endswith(".zip"):
            self.files[name] = partial(read, MAX_FILE_BYTES)
        elif depth < MAX_DEPTH:
            self.add_archive(io.BytesIO(read(MAX_TOTAL_BYTES)), f"{name}/", depth + 1)
        else:
            raise InputError(
                f"{self.source}/{name}: over the limit of {MAX_DEPTH} archives within each other; unpack it"
            )

    def add_archive(self, file: Path | io.BytesIO, prefix: str, depth: int) -> None:
        try:
            archive = self.stack.enter_context(zipfile.ZipFile(file))
        except NOT_A_ZIP:
            where = f"{self.source}/{prefix}".removesuffix("/")
            raise InputError(f"{where}: not a whole zip archive; if it is a download, fetch it again") from None
        checksums: dict[str, int] = {}
        for item in archive.infolist():
            name = prefix + _name(item)
            if item.is_dir() or any(map(_hidden, name.split("/"))):
                continue
            _check_member(f"{self.source}/{name}", item)
            if checksums.setdefault(name, item.CRC) != item.CRC:
                raise InputError(f"{self.source}: holds two different files named {name}; unpack it and rename one")
            self.add(name, item.file_size, partial(_unpack, archive, item, f"{self.source}/{name}"), depth)


def _ordered(files: Files) -> Files:
    return {name: files[name] for name in sorted(files, key=lambda name: (natural_order(name), name))}


def _hidden(name: str) -> bool:
    return (name.startswith((".", "~$")) and name != "..") or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def _name(item: zipfile.ZipInfo) -> str:
    """Return the decoded name of an archive's member. Chinese Windows uses GBK and macOS UTF-8, with no flag."""
    name = item.filename
    if not item.flag_bits & UTF8_NAME and not name.isascii():
        name = decode(item.orig_filename.encode("cp437"), name)
    return name.replace("\\", "/").removeprefix("./")


def _check_count(source: Path, count: int) -> None:
    if count > MAX_FILES:
        raise InputError(f"{source}: over the limit of {MAX_FILES:,} files; give a folder that holds only the records")


def _check_member(where: str, item: zipfile.ZipInfo) -> None:
    if item.flag_bits & ENCRYPTED or item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{where}: encrypted, or packed by an unusual method; unpack the archive and give the folder")
    if item.file_size > max(MEGABYTE, MAX_COMPRESSION * item.compress_size):
        raise InputError(
            f"{where}: would grow over {MAX_COMPRESSION} times when unpacked, which no record does; remove it"
        )


def _unpack(archive: zipfile.ZipFile, item: zipfile.ZipInfo, where: str, max_bytes: int) -> bytes:
    check_bytes(where, item.file_size, max_bytes)
    try:
        with archive.open(item) as member:
            return member.read(item.file_size + 1)  # The read is limited, because the stated size may be false.
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{where}: damaged in the archive ({error})", "download it again") from None
