"""Restore the variables of a user's solver to their values after its import, so that one case cannot change the next.

Only data is restored: numbers, text, lists, dicts, sets, arrays, tables, and the attributes of the user's own objects.
Anything else, such as an open file, compiled code or a random generator, stays as the last case left it.
"""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from spanrisk.assessment.solvers.reads import STANDARD_LIBRARY

PACKAGE = str(Path(__file__).parents[2])
DATA = (int, float, complex, str, bytes, type(None), list, tuple, dict, set, np.ndarray, np.generic)


def _is_user_module(module: ModuleType | None) -> bool:
    file = str(getattr(module, "__dict__", {}).get("__file__") or "")
    is_installed = f"-packages{os.sep}" in file or file.startswith((STANDARD_LIBRARY, PACKAGE + os.sep))
    return file.endswith(".py") and not is_installed


def _is_table(value: Any) -> bool:
    return type(value).__module__.startswith("pandas") and type(value).__name__ in ("DataFrame", "Series")


class SolverState:
    """A snapshot of the working folder, the environment variables and the data in the user's modules."""

    def __init__(self) -> None:
        self._folder, self._environment, self._imported = Path.cwd(), dict(os.environ), set(sys.modules)
        self._modules = {name for name, module in sys.modules.items() if _is_user_module(module)}
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._namespaces = [vars(sys.modules[name]) for name in self._modules]
        waiting: list[Any] = list(self._namespaces)
        while waiting:
            if id(value := waiting.pop()) not in self._copies:
                waiting += self._keep(value)

    def _keep(self, value: Any) -> Iterable[Any]:
        """Copy one value if a case could change it in place, and return the values that it holds."""
        if isinstance(value, dict):
            self._copies[id(value)] = value, dict(value)
            return [each for name, each in value.items() if not str(name).startswith("__")]
        if isinstance(value, list | set):
            self._copies[id(value)] = value, list(value)
            return value
        if (type(value) is np.ndarray and value.flags.writeable) or _is_table(value):
            self._copies[id(value)] = value, value.copy()
            return ()
        if isinstance(value, type):
            return vars(value).values() if value.__module__ in self._modules else ()
        owner = value.__module__ if isinstance(value, FunctionType) else type(value).__module__
        if isinstance(value, SimpleNamespace) or owner in self._modules:
            return [getattr(value, "__dict__", None), getattr(value, "__defaults__", None)]
        return value if isinstance(value, tuple) else ()

    def restore(self) -> None:
        """Undo what a case did to the folder, the environment and the data."""
        os.chdir(self._folder)
        if dict(os.environ) != self._environment:
            os.environ.clear()
            os.environ.update(self._environment)
        for name in set(sys.modules) - self._imported:
            if _is_user_module(sys.modules[name]):  # The next case imports it again.
                del sys.modules[name]
        for value, copy in self._copies.values():
            self._restore(value, copy)

    def _restore(self, value: Any, copy: Any) -> None:
        if isinstance(value, dict):
            # A resource that a case started and stored in a module's variable, such as another program, is kept for the
            # next case.
            is_module = any(value is namespace for namespace in self._namespaces)
            started = {name: each for name, each in value.items() if is_module and not isinstance(each, DATA)}
            restored = copy | {name: each for name, each in started.items() if copy.get(name) is None}
            for name in value.keys() - restored.keys():
                del value[name]
            for name, each in restored.items():
                value[name] = self._copies[id(each)][1].copy() if _is_table(each) and id(each) in self._copies else each
        elif isinstance(value, set):
            value.clear()
            value.update(copy)
        elif isinstance(value, list):
            value[:] = copy
        elif isinstance(value, np.ndarray):
            value[...] = copy
