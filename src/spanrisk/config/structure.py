"""What a study's cases are cases of, as plain data that a rule can be given."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Literal

from pydantic import Field

from spanrisk.inputs.schema import Section
from spanrisk.models import Description, make_bridge
from spanrisk.models.short_form.bridge import COUNTS, FACTORS, LIMITS, Bridge

BRIDGE_KEYS = tuple(field.name for field in fields(Bridge))
VARIABLE_KEYS = tuple(name for name in LIMITS if name not in COUNTS)
Form = Literal["short", "described", "own"]


def _column(name: str) -> str:
    if name in FACTORS:
        return FACTORS[name].column
    return name + {"m": "_m", "MPa": "_mpa"}.get(LIMITS[name][0] if name in LIMITS else "", "")


# The column of each key of the short form, which carries its unit. A path or a user's name is its own column.
COLUMNS = {name: _column(name) for name in BRIDGE_KEYS}


class Structure(Section):
    """A bridge in its short or its long form, or none but the user's own. A case adds a value for each factor."""

    form: Form = "short"
    description: dict[str, Any] = Field(default={})
    """The long form of the bridge."""
    values: dict[str, Any] = Field(default={})
    """Fixed values, and the middle of each factor's range: by key of the short form, by path, or by the user's name."""
    free: list[str] = Field(default=[])
    """The names in `values` that are parameters of the user's solver, and no part of a bridge of ours."""
    counts: list[str] = Field(default=[])
    """The paths of factors that are counts. A design's middle or a draw is rounded for them."""
    also_by_name: list[str] = Field(default=[])
    """Factors of the short form that a user's solver may know by their names, and not by their columns."""
    random: list[str] = Field(default=[])
    """The names in `values` that are factors. The others are the same in every case."""

    def described(self, values: Mapping[str, Any] | None = None) -> Description:
        """The long form with these values at their paths, or else with each factor at the middle of its range."""
        ours = {path: value for path, value in (values or self.values).items() if path not in self.free}
        bridge = make_bridge(self.description, ours | {path: round(ours[path]) for path in self.counts})
        assert isinstance(bridge, Description)
        return bridge
