"""Either form of `bridge`: the short one of the paper's bridge, or a description."""

import copy
from collections.abc import Mapping
from typing import Any, TypeAlias

from spanrisk.inputs.numbers import is_number
from spanrisk.inputs.quantities import quantity_in, split_quantity
from spanrisk.inputs.schema import Mistakes, match_keys, match_name
from spanrisk.models.described import paths
from spanrisk.models.described.assembly import assemble
from spanrisk.models.described.description import Description
from spanrisk.models.described.paths import Quantity
from spanrisk.models.described.reading import KEYS
from spanrisk.models.frame import Frame
from spanrisk.models.short_form.assembly import short_form_frame
from spanrisk.models.short_form.bridge import COUNTS, LIMITS, Bridge
from spanrisk.models.short_form.model import BRIDGE_KEYS

AnyBridge: TypeAlias = Bridge | Description


def is_described(data: Any) -> bool:
    """Whether `data` is in the long form."""
    parts = set(KEYS) - set(BRIDGE_KEYS)
    return isinstance(data, Mapping) and any(str(key).partition(".")[0].strip().lower() in parts for key in data)


def _short_value(name: str, value: Any) -> Any:
    """Return a value that is given as text, as on the command line, in the unit of its key."""
    if not isinstance(value, str):
        return value
    if name in LIMITS and is_number(split_quantity(value)[0]):
        try:
            return quantity_in(value, LIMITS[name][0])
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return value.strip().lower()


def make_bridge(data: Mapping[str, Any], changes: Mapping[str, Any] | None = None) -> AnyBridge:
    """The bridge that a config's `bridge` holds, with the value at each path of `changes` replaced.

    Raises one InputError that lists every mistake by its path.
    """
    if is_described(data) or (not data and is_described(changes)):
        return paths.changed(data, changes or {})
    mistakes = Mistakes()
    values = match_keys(dict(data), BRIDGE_KEYS, mistakes) | match_keys(dict(changes or {}), BRIDGE_KEYS, mistakes)
    with mistakes.at():
        bridge = Bridge(**{name: _short_value(name, value) for name, value in values.items()})
    mistakes.raise_any()
    return bridge


def quantity(data: Mapping[str, Any] | Description, path: str) -> Quantity:
    """The number at a path of `bridge`. Raises ValueError if it has none there."""
    if isinstance(data, Description) or is_described(data):
        return paths.quantity(data, path)
    name = match_name(path, LIMITS, "factor")
    return Quantity(name, *LIMITS[name], whole=name in COUNTS)


def build_frame(bridge: AnyBridge, fibre_refinement: int = 1) -> Frame:
    """The finite-element model of a bridge. Raises InputError if it cannot be built, or cannot stand."""
    if isinstance(bridge, Description):
        return assemble(bridge, fibre_refinement).frame
    return short_form_frame(bridge, fibre_refinement)


def demand_names(bridge: AnyBridge) -> tuple[str, ...]:
    """The keys of its responses' demands."""
    return tuple(build_frame(bridge).gauges)


def default_components(bridge: Description) -> list[dict[str, Any]]:
    """Those of its parts, as a config's `components` would give them."""
    return copy.deepcopy(list(assemble(bridge, 1).components))
