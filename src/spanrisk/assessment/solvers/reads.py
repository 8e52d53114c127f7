"""Record what a user's Python solver reads: files, the files that it looks for, folders, and environment variables.

Run as a program, this module runs a script and writes what the script read to a report:

    python -P reads.py REPORT.json SCRIPT.py [ARGUMENTS]

At the start, REPORT.json must hold a list of the folders to ignore. The module imports only the standard library, so
that it changes nothing for the script.
"""

import contextlib
import fnmatch
import functools
import glob
import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import FrameType
from typing import Any, ClassVar

SYSTEM = ("/proc", "/sys", "/dev", "/etc", "/usr", "/run")
# A key is a file's path, or one of these prefixes followed by a variable's name or by a pattern of file names.
VARIABLE, PATTERN = "environment variable:", "files named:"
NOT_INPUTS = re.compile(r"\..*|__pycache__|results")  # These change with every build.
JOB_VARIABLES = re.compile(r"(SLURM|PBS|LSB|SPANRISK|SNAKEMAKE)_.*|.*_THREADS|TMP|TMPDIR|TEMP|TEMPDIR|PWD|HOSTNAME")
STANDARD_LIBRARY = str(Path(os.__file__).parent)
CHANGES = ("os.remove", "os.mkdir", "os.rmdir", "os.rename", "shutil.rmtree")


@functools.lru_cache(maxsize=4096)
def _checksum(path: Path, *stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_checksum(path: str | Path) -> str:
    """Return the SHA-256 of a file, or an empty string if the file cannot be read."""
    try:
        found = Path(path).stat()
        return _checksum(Path(path).absolute(), found.st_mtime_ns, found.st_ctime_ns, found.st_size)
    except OSError:
        return ""


def _text_checksum(text: str | None) -> str:
    return "" if text is None else hashlib.sha256(text.encode(errors="replace")).hexdigest()


def checksum_of(key: str, folder: Path = Path()) -> str:
    """Return the checksum that a file, a pattern or a variable has now. A relative path starts from `folder`."""
    if key.startswith(VARIABLE):
        return _text_checksum(os.environ.get(key.removeprefix(VARIABLE)))
    if key.startswith(PATTERN):
        pattern = key.removeprefix(PATTERN)
        named = set(Path(pattern).parts)
        paths = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        inputs = [path for path in paths if not any(map(NOT_INPUTS.fullmatch, set(Path(path).parts) - named))]
        return _text_checksum("\n".join(sorted(inputs)))
    path = folder / key
    if os.path.isdir(path):  # noqa: PTH112  (Unlike Path.is_dir, it never raises.)
        return "folder"
    return file_checksum(path) if os.path.isfile(path) else ""  # noqa: PTH113


def unchanged(checksums: Mapping[str, str]) -> bool:
    """Return True if everything that a solver read is still as it was."""
    return all(checksum_of(key) == checksum for key, checksum in checksums.items())


def _solver_frame(listing: bool = False) -> FrameType | None:
    """Return the stack frame of the user's code that made the call, or None if an import or a library made it.

    With `listing`, None is also returned when a folder is listed to match a glob pattern, because the pattern itself is
    recorded.
    """
    frame: FrameType | None = sys._getframe(1)
    while frame:
        file, name = frame.f_code.co_filename, frame.f_code.co_name
        is_library = f"-packages{os.sep}" in file and file != __file__
        if is_library or "importlib" in file or (listing and (file.endswith("glob.py") or name == "_scandir")):
            return None
        if file != __file__ and not file.startswith((STANDARD_LIBRARY, "<frozen")):
            return frame
        frame = frame.f_back
    return None


class Reads:
    """A record of what is read inside `watching`, with the checksum that each item had when it was read.

    A file that the solver writes is a scratch file and not an input. So is a file that changed after this object was
    made, because an OpenSees recorder writes files without Python seeing it. Python's own files, installed libraries
    and caches are ignored.

    The first use of `watching` changes `os.stat` and `os.environ` permanently, so use this class only in a process that
    is dedicated to the solver.
    """

    _watching: ClassVar["Reads | None"] = None
    _hooked: ClassVar[bool] = False

    def __init__(self, *ignored: str | Path) -> None:
        self._read: dict[Path, str] = {}
        self._looked_at: dict[Path, str] = {}  # These paths count as inputs only while they stay unchanged.
        self._patterns: dict[str, str] = {}
        self._scratch_patterns: set[str] = set()
        self._variables: set[str] = set()
        # The instruction that last iterated over the environment. A copy of all variables is not a read of each.
        self._copying: tuple[object, int] | None = None
        self._written: set[Path] = set()
        self._here, self._since, self._environment = Path.cwd(), time.time_ns(), dict(os.environ)
        elsewhere = (sys.prefix, sys.base_prefix, Path(__file__).parents[2], Path.home() / ".cache", *SYSTEM, *ignored)
        folders = (Path(folder).absolute() for folder in elsewhere)
        self._ignored = tuple(f"{folder}{os.sep}" for folder in folders if not self._here.is_relative_to(folder))

    @staticmethod
    def _hook(event: str, arguments: tuple[Any, ...]) -> None:
        if watch := Reads._watching:
            Reads._watching = None  # Taking a checksum opens the file too.
            try:
                with contextlib.suppress(OSError, TypeError, ValueError):  # The solver's own call will report it.
                    watch._note(event, arguments)
            finally:
                Reads._watching = watch

    @staticmethod
    def _install() -> None:
        """Install the hooks that report reads.

        Python raises an audit event when a file is opened, but not when a file is looked for or an environment variable
        is read. The functions that do these are therefore wrapped.
        """

        def announcing(event: str, function: Callable[..., Any]) -> Callable[..., Any]:
            @functools.wraps(function)
            def announced(*arguments: Any, **options: Any) -> Any:
                if arguments and options.get("dir_fd") is None:
                    Reads._hook(event, arguments)
                return function(*arguments, **options)

            for supported in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
                if function in supported:
                    supported.add(announced)
            return announced

        sys.addaudithook(Reads._hook)
        os.stat, os.access = announcing("look", os.stat), announcing("look", os.access)
        environment: Any = type(os.environ)
        environment.__getitem__ = announcing("variable", environment.__getitem__)
        environment.__iter__ = announcing("all variables", environment.__iter__)
        Reads._hooked = True

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            flags = arguments[2]
            if flags & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
                self._written.add(_absolute(arguments[0]))
            else:
                self._note_file(_absolute(arguments[0]), opened=not flags & os.O_RDWR)
        elif event in ("look", "sqlite3.connect"):
            self._note_file(_absolute(arguments[0]), opened=False)
        elif event in CHANGES:
            self._written.update(map(_absolute, arguments[: 2 if event == "os.rename" else 1]))
        elif event in ("os.listdir", "os.scandir") and _solver_frame(listing=True):
            self._note_pattern(arguments[0] or ".", "*")
        elif event == "glob.glob/2" and _solver_frame():
            self._note_pattern(arguments[2] or ".", os.fsdecode(arguments[0]))
        elif event in ("pathlib.Path.glob", "pathlib.Path.rglob") and _solver_frame():
            self._note_pattern(arguments[0], f"**/{arguments[1]}" if event.endswith("rglob") else str(arguments[1]))
        elif event == "all variables" and (frame := _solver_frame()):
            self._copying = frame.f_code, frame.f_lasti
        elif event == "variable" and (frame := _solver_frame()):
            name = os.fsdecode(arguments[1])
            if self._copying != (frame.f_code, frame.f_lasti) and not JOB_VARIABLES.fullmatch(name):
                self._variables.add(name)

    def _is_ignored(self, path: str) -> bool:
        return path.startswith(self._ignored) or f"-packages{os.sep}" in path

    def _note_file(self, path: Path, *, opened: bool) -> None:
        if path.parent.name == "__pycache__":
            path = path.parents[1] / f"{path.name.partition('.')[0]}.py"
        if path in self._read or self._is_ignored(str(path)):
            return
        if path.is_dir():
            if self._here in path.parents and "results" not in path.relative_to(self._here).parts:
                self._looked_at.setdefault(path, checksum_of(str(path)))
        elif not path.is_file():
            self._looked_at.setdefault(path, "")
        elif self._since < path.stat().st_mtime_ns <= time.time_ns():
            self._written.add(path)
        else:
            (self._read if opened else self._looked_at).setdefault(path, file_checksum(path))

    def _note_pattern(self, folder: Any, pattern: str) -> None:
        whole = os.path.normpath(Path(glob.escape(str(_absolute(folder))), pattern))
        key = PATTERN + whole.removeprefix(glob.escape(f"{self._here}{os.sep}"))
        if key not in self._patterns and not self._is_ignored(whole):
            self._patterns[key] = checksum_of(key, self._here)

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Record what is read inside the `with` block."""
        if not Reads._hooked:
            Reads._install()
        Reads._watching = self
        try:
            yield
        finally:
            Reads._watching = None

    def checksums(self) -> dict[str, str]:
        """Return the checksums by key. A file inside the study's folder has a path relative to that folder."""
        for path, checksum in list(self._looked_at.items()):
            if path not in self._read and checksum_of(str(path)) != checksum:
                self._written.add(path)
                del self._looked_at[path]
        written = [str(path).removeprefix(f"{self._here}{os.sep}") for path in self._written]
        files = {
            path: checksum for path, checksum in (self._looked_at | self._read).items() if path not in self._written
        }
        found = {str(path).removeprefix(f"{self._here}{os.sep}"): checksum for path, checksum in files.items()}
        for key, checksum in self._patterns.items():
            if fnmatch.filter(written, key.removeprefix(PATTERN)) or checksum_of(key, self._here) != checksum:
                self._scratch_patterns.add(key)  # The pattern matches files that the solver itself writes.
            if key not in self._scratch_patterns:
                found[key] = checksum
        return found | {VARIABLE + name: _text_checksum(self._environment.get(name)) for name in self._variables}


def _absolute(path: Any) -> Path:
    return Path(os.path.normpath(Path(os.fsdecode(path)).absolute()))


def _run_script(report: str, script: str, *arguments: str) -> None:
    import runpy

    sys.argv = [script, *arguments]
    sys.path.insert(0, str(Path(script).resolve().parent))
    reads = Reads(*json.loads(Path(report).read_text(encoding="utf-8")))
    try:
        with reads.watching():
            runpy.run_path(script, run_name="__main__")
    finally:
        Path(report).write_text(json.dumps(reads.checksums()), encoding="utf-8")


if __name__ == "__main__":
    _run_script(*sys.argv[1:])
