"""The interface through which the pipeline uses a bridge, whichever form the config gives it in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from spanrisk.inputs.schema import Section

Values = Mapping[str, Any]


class BridgeModel(Section):
    """A bridge whose values can be varied, as plain data that a rule can be given. A case sets each factor's value.

    Each form of `bridge` is a subclass. The methods here suit a model of which nothing is known but its values.
    """

    description: dict[str, Any] = Field(default={})
    """The long form of the bridge."""
    values: dict[str, Any] = Field(default={})
    """Fixed values, and the middle of each factor's range: by key of the short form, by path, or by the user's name."""
    free: list[str] = Field(default=[])
    """The names in `values` that are parameters of the user's solver, and no part of a built-in bridge."""
    random: list[str] = Field(default=[])
    """The names in `values` that are factors. The others are the same in every case."""
    also_by_name: list[str] = Field(default=[])
    """The factors that a user's solver may know by their names, as well as by their columns."""

    @property
    def columns(self) -> dict[str, str]:
        """Return the column of a case table that holds each value, by the value's name."""
        return {name: name for name in self.values}

    @property
    def defaults(self) -> dict[str, Any]:
        """Return the value that each name has unless the config gives another."""
        return {}

    @property
    def symbols(self) -> dict[str, str]:
        """Return the symbol that the seismic paper uses for each factor, if this is the paper's bridge."""
        return {}

    def bridge(self, values: Values | None = None) -> Any:
        """Return the bridge that has these values, or else the one with each factor at the middle of its range."""
        raise NotImplementedError

    def bridge_values(self, values: Values | None = None) -> dict[str, Any]:
        """Return those of the values that belong to the built-in bridge."""
        return {name: value for name, value in (values or self.values).items() if name not in self.free}

    def case_values(self) -> dict[str, Any]:
        """Return the value of every column of a case, with each factor at the middle of its range."""
        return dict(self.values)

    def all_values(self) -> dict[str, Any]:
        """Return every value of the bridge and of the user's solver as plain data, with the defaults filled in."""
        return {name: self.values[name] for name in self.free}

    def span_count(self) -> int | None:
        """Return the number of spans, or None if it is not known."""
        return None

    def default_components(self) -> list[dict[str, Any]] | None:
        """Return the components of the bridge's parts, or None if those of the seismic paper are the default."""
        return None

    def features(self, values: Values) -> list[float] | None:
        """Return three periods and other numbers that predict the demands, or None if no formula gives them."""
        return None

    def source_files(self) -> list[Path]:
        """Return the files that build this bridge but that the engines do not import, such as its kinds of part."""
        return []
