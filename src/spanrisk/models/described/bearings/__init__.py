"""The types of bearing. Every module here is imported automatically, so a new `type` needs no registration."""

import importlib
import pkgutil

from spanrisk.models.described.bearings.base import Bearing

__all__ = ["Bearing"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
