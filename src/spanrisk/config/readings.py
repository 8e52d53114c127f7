"""Other ways to read a paper, each as changes to its section of the config."""

from typing import Any, Self

from pydantic import Field, model_validator

from spanrisk.inputs.schema import Mistakes, Section, merged

OWN_READING = "As configured"


class Reading(Section):
    """Another way to read what the paper leaves open."""

    name: str = Field(min_length=1, max_length=80)
    """A short description."""
    changes: dict[str, Any] = Field(min_length=1)
    """Keys of the study's section, with the values that they take under this reading."""


class Paper(Section):
    """The section of a paper whose conclusions are also tried under other readings."""

    readings: list[Reading] = Field(default=[], max_length=20)

    def read_as(self, reading: Reading) -> Self:
        """Return these settings with the changes of one reading applied."""
        return self.model_validate(merged(self.model_dump(), reading.changes) | {"readings": []})

    @model_validator(mode="after")
    def _readings_apply(self) -> Self:
        mistakes, names = Mistakes(), [OWN_READING]
        # A default reading may not suit a user's settings. That is not the user's mistake, so it is not checked here,
        # and its rows will say "not run".
        shipped = type(self).model_fields["readings"].get_default(call_default_factory=True)
        for index, reading in enumerate(self.readings, 1):
            if reading.name in names:
                mistakes.add(f"readings.{index}.name", f"{reading.name!r} is taken; give each reading its own name")
            names.append(reading.name)
            if reading not in shipped:
                with mistakes.at("readings", index, "changes"):
                    self.read_as(reading)
        mistakes.raise_any()
        return self
