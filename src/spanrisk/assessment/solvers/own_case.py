"""Call a user's function for one case, in a process where it cannot harm the job or the cases that follow.

The functions here run in a child process of the job. Each case arrives as a copy, and a crash ends only the child.
"""

import importlib.util
import sys
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spanrisk.assessment.solvers.own_state import SolverState
from spanrisk.assessment.solvers.reads import Reads
from spanrisk.engines import Case
from spanrisk.engines.loader import load_opensees
from spanrisk.models.forms import NoBridgeError

MODULE = "spanrisk_own_solver"


class UnknownParameter(KeyError):
    """The solver asked for a parameter that the config does not give. This error would fail every run."""


class Parameters(dict[str, Any]):
    """A case's parameter values by name. As with the config's keys, the letter case of a name does not matter."""

    def __missing__(self, name: str) -> Any:
        for known, value in self.items():
            if known.lower() == str(name).lower():
                return value
        raise UnknownParameter(name)


@dataclass(frozen=True)
class OwnCase(Case):
    """The case that is passed to a user's function."""

    parameters: Parameters = field(default_factory=Parameters, hash=False)


class Answer(NamedTuple):
    """The result of one call of a user's function.

    `values` is None unless the function returned a mapping. A value that is not a single number is stored as text.
    `failure` says why this run failed, and `mistake` describes an input error that would make every run fail. `details`
    holds the traceback of a failure, or the type of a result that is not a mapping.
    """

    values: dict[str, float | str] | None = None
    failure: str = ""
    details: str = ""
    mistake: str = ""


@dataclass
class _Loaded:
    function: Callable[..., Any]
    reads: Reads
    state: SolverState | None  # None if the cases share their variables


_loaded: list[_Loaded] = []


def load(function: str, search_path: list[str], opensees: bool, keep_state: bool) -> str:
    """Import the function `file.py:name`. Return an error message, or an empty string if the import succeeded."""
    file, _, name = function.rpartition(":")
    # The solver may import other files from its own folder.
    sys.path[:] = [str(Path(file).resolve().parent), *search_path]
    # With cached bytecode, Python would miss an edit that is made within the same second and keeps the file's size.
    sys.dont_write_bytecode = True
    if opensees:
        load_opensees()
    spec = importlib.util.spec_from_file_location(MODULE, file)
    assert spec is not None and spec.loader is not None
    module = sys.modules[MODULE] = importlib.util.module_from_spec(spec)
    reads = Reads()
    try:
        with reads.watching():
            spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        return f"importing {file} failed: {_cause(error)}\n{_traceback(error)}"
    if not callable(getattr(module, name, None)):
        return f"{file} has no function {name}; correct seismic.solver.function"
    _loaded[:] = [_Loaded(getattr(module, name), reads, None if keep_state else SolverState())]
    return ""


def solve(case: OwnCase) -> tuple[Answer, dict[str, str]]:
    """Return the answer for one case, and the checksums of all that the solver has read so far."""
    (loaded,) = _loaded
    answer = _call(loaded, case)
    if loaded.state:
        loaded.state.restore()
    return answer, loaded.reads.checksums()


def _cause(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return f"it called sys.exit({'' if error.code is None else repr(error.code)})"
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


def _traceback(error: BaseException) -> str:
    frames = error.__traceback__.tb_next if error.__traceback__ else None
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _plain(value: Any) -> float | str:
    try:
        return np.nan if value is None else float(np.asarray(value).item())
    except (TypeError, ValueError):
        return str(value)[:100]


def _call(loaded: _Loaded, case: OwnCase) -> Answer:
    names = ", ".join(case.parameters) or "none"
    try:
        with loaded.reads.watching():
            result = loaded.function(case)
    except UnknownParameter as error:
        cure = "add it under seismic.factors or seismic.parameters"
        return Answer(mistake=f"the config gives no parameter {error}, only {names}; {cure}")
    except (Exception, SystemExit) as error:
        if isinstance(error, NoBridgeError):
            return Answer(mistake=str(error))
        return Answer(failure=_cause(error), details=_traceback(error))
    if not (isinstance(result, Mapping) or type(result).__name__ == "Series"):
        return Answer(details=type(result).__name__)
    return Answer({str(name): str(value) if name == "status" else _plain(value) for name, value in result.items()})
