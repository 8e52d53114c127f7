"""Bridges and their finite-element models as plain data. Nothing here calls a solver."""

from spanrisk.models.described.description import Description
from spanrisk.models.short_form.bridge import FACTORS, Bridge
from spanrisk.models.structures import AnyBridge as AnyBridge
from spanrisk.models.structures import (
    build_frame,
    default_components,
    demand_names,
    make_bridge,
)
from spanrisk.models.structures import is_described as is_described
from spanrisk.models.structures import quantity as quantity

__all__ = [
    "FACTORS",
    "Bridge",
    "Description",
    "build_frame",
    "default_components",
    "demand_names",
    "make_bridge",
]
