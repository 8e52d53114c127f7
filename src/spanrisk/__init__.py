"""Response-surface reliability and seismic fragility of bridges."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spanrisk.api import Assessment, assess
    from spanrisk.notes import Note

__all__ = ["Assessment", "Note", "__version__", "assess"]
__version__ = "0.3.0"

_MODULES = {"Assessment": "api", "assess": "api", "Note": "notes"}


def __getattr__(name: str) -> Any:
    """Import the pipeline only when it is asked for, so that the commands start quickly."""
    if name not in _MODULES:
        raise AttributeError(f"module 'spanrisk' has no attribute {name!r}")
    return getattr(importlib.import_module(f"spanrisk.{_MODULES[name]}"), name)
