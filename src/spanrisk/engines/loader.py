"""Import OpenSeesPy, even on a machine that has no BLAS library installed."""

import contextlib
import ctypes
import functools
import importlib
import importlib.util
from pathlib import Path
from typing import Any

# The OpenSeesPy 3.7 wheel includes these libraries, but its extension module does not find them. They are listed in
# dependency order.
BUNDLED = ("libquadmath.so.0", "libgfortran.so.4", "libgomp.so.1", "libblas.so.3", "liblapack.so.3")


@functools.cache
def load_opensees() -> Any:
    """Return the `openseespy.opensees` module."""
    spec = importlib.util.find_spec("openseespylinux")
    if spec is not None and spec.origin is not None:
        for name in BUNDLED:
            with contextlib.suppress(OSError):  # Later wheels include other versions, and find them without help.
                ctypes.CDLL(str(Path(spec.origin).parent / "lib" / name), mode=ctypes.RTLD_GLOBAL)
    return importlib.import_module("openseespy.opensees")
