"""Compile the integrator once for each machine and version of the source."""

import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import llvmlite.binding as llvm
import numba
from filelock import FileLock

from spanrisk.engines.fast.integrator import march
from spanrisk.engines.fast.lanes import LANES, OPTIONS


def cache_folder() -> Path:
    """Return the folder of the compiled code. Its name is a hash of this package's source files and of the CPU.

    The name covers all source files because Numba notices changes only in the file of the compiled function itself. It
    covers the CPU because the nodes of a cluster share a home folder, but not always an instruction set.
    """
    cpu = (numba.config.CPU_NAME, numba.config.CPU_FEATURES, LANES, llvm.get_host_cpu_name())
    digest = hashlib.sha256(
        repr((*cpu, llvm.get_host_cpu_features().flatten(), numba.__version__, sys.version)).encode()
    )
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(root) / "spanrisk" / digest.hexdigest()[:16]


@functools.cache
def _compiled(signature: Any) -> Any:
    with contextlib.ExitStack() as stack:
        folder = cache_folder()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder / "lock"))  # When jobs start together, only one of them compiles.
        except (OSError, NotImplementedError):  # The home folder is read-only, or the file system has no locks.
            return numba.njit(signature, **OPTIONS)(march)
        stack.callback(setattr, numba.config, "CACHE_DIR", numba.config.CACHE_DIR)
        numba.config.CACHE_DIR = str(folder)
        return numba.njit(signature, cache=True, **OPTIONS)(march)


def compiled_march(*arguments: Any) -> Callable[..., None]:
    """Return `integrator.march` compiled for arguments of these types.

    The returned function does not check the types of its arguments, because that check is slow.
    """
    signature = numba.typeof(arguments).types
    return cast(Callable[..., None], _compiled(signature).get_overload(signature))
