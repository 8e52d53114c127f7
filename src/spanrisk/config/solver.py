"""The `seismic.solver` section."""

import shlex
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from spanrisk.inputs.schema import Section


class Solver(Section):
    """A solver of your own, in place of the built-in engines. Give one of `function`, `command` and `tables`."""

    function: str | None = None
    """`file.py:name` of a function that takes a `Case` and returns a mapping of its demands."""
    command: list[str] | None = None
    """A command, run without a shell for each batch. It reads the table `{cases}` and writes the table `{demands}`."""
    tables: str | None = None
    """A folder in which you put a demand table for each stage, named as `ida.csv`."""
    files: list[str] = Field(default=[])
    """Other files or folders of your solver, so that editing them reruns it. What Python imports is found unaided."""
    environment: list[str] = Field(default=[])
    """Environment variables that a program or compiled code reads, so that changing one reruns your solver."""
    keep_state: bool = False
    """Let the cases of a `function` share the data in its module's variables, such as a cache. A case can then change
    the result of the next."""

    @field_validator("command", mode="before")
    @classmethod
    def _split_command(cls, command: Any) -> Any:
        if isinstance(command, list):
            return [str(word) if isinstance(word, int | float) else word for word in command]
        return shlex.split(command) if isinstance(command, str) else command

    @field_validator("function")
    @classmethod
    def _file_and_name(cls, function: str | None) -> str | None:
        file, _, name = (function or "").rpartition(":")
        if function is not None and not (file.endswith(".py") and name.isidentifier()):
            raise ValueError(f"write function as file.py:name, not {function!r}")
        return function

    @field_validator("command")
    @classmethod
    def _both_tables(cls, command: list[str] | None) -> list[str] | None:
        if command is not None and not all(key in " ".join(command) for key in ("{cases}", "{demands}")):
            raise ValueError("command must hold {cases} and {demands}, which stand for the two tables")
        return command

    @model_validator(mode="after")
    def _exactly_one_source(self) -> Self:
        if sum(way is not None for way in (self.function, self.command, self.tables)) != 1:
            raise ValueError("give exactly one of function, command and tables")
        return self
