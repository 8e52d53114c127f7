"""The base class of the config's sections, and the means to report all mistakes of a config at once."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from spanrisk.errors import InputError
from spanrisk.inputs.punctuation import full_width_hint

ANY_CASE = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
# Pydantic adds the branch of a union to an error's location. This matches those parts, which the user did not write.
BRANCH = re.compile(r".*\[.*\]|(constrained-)?(int|float|str|bool|none)|([A-Z][a-z]+)+")
WORDING = {
    "missing": "this key is required; add it",
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), "expected `key: value` pairs"),
    **dict.fromkeys(("list_type", "tuple_type"), "expected a list, as [a, b]"),
    **dict.fromkeys(("float_parsing", "float_type"), "expected a number, without its unit"),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), "expected a whole number"),
    **dict.fromkeys(("bool_parsing", "bool_type"), "expected true or false"),
    "string_type": "expected text",
}


def _join(*parts: object) -> str:
    return ".".join(str(part) for part in parts if part != "")


class Mistakes(InputError):
    """An error that collects mistakes by path. In a validator, paths are relative to the value being validated.

    mistakes = Mistakes()
    mistakes.add("range", "must rise")
    with mistakes.at("span"):
        check_value("span", span)
    mistakes.raise_any()
    """

    def __init__(self, source: str = "", found: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__()
        self.source, self.found = source, list(found)

    def add(self, path: str | int, message: str) -> None:
        if (hint := full_width_hint(message)) not in message:
            message += hint
        if (mistake := (str(path), message)) not in self.found:
            self.found.append(mistake)

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Record a ValueError from the block under `path`, and continue. It may be `Mistakes` or a ValidationError."""
        try:
            yield
        except ValueError as error:
            for place, message in _flatten(error):
                self.add(_join(*path, place), message)

    def raise_any(self) -> None:
        if self.found:
            raise self

    def __str__(self) -> str:
        text = "\n  ".join(f"{path}: {message}" if path else message for path, message in self.found)
        return f"{self.source}: {text}" if self.source else text


@dataclass(frozen=True, repr=False)
class _Refused:
    """A placeholder for the value of a refused key, so that pydantic reports the key with the wrong values."""

    message: str

    def __repr__(self) -> str:
        return self.message


def _place(location: tuple[str | int, ...], data: Any) -> str:
    """Return an error's path as the user wrote it, with list positions counted from 1.

    `data` is needed to distinguish a key from the tag of a union's branch.
    """
    parts = []
    for part in location:
        keys = {str(key).lower(): key for key in data} if isinstance(data, Mapping) else {}
        if str(part).lower() in keys:
            data = data[keys[str(part).lower()]]
        elif isinstance(part, int):
            data = data[part] if isinstance(data, list | tuple) and part < len(data) else None
            part += 1
        elif BRANCH.fullmatch(part) or part in [str(data[key]).lower() for key in keys.values()]:
            continue
        else:
            data = None
        parts.append(part)
    return _join(*parts)


def _flatten(error: BaseException, data: Any = None) -> Iterator[tuple[str, str]]:
    if isinstance(error, Mistakes):
        yield from error.found
    elif not isinstance(error, ValidationError):
        yield "", str(error)
    else:
        for fault in error.errors():
            given, cause = fault["input"], fault.get("ctx", {}).get("error")
            if isinstance(given, _Refused):
                yield _place(fault["loc"][:-1], data), given.message
            elif isinstance(cause, ValueError):
                yield from ((_join(_place(fault["loc"], data), path), text) for path, text in _flatten(cause))
            else:
                message = WORDING.get(fault["type"], fault["msg"].replace("Input should", "it should"))
                if given is None and fault["type"] != "missing":
                    message += ", and it has no value; give one, or delete the key"
                elif fault["type"] != "missing":
                    message += f", not {given!r:.60}"
                yield _place(fault["loc"], data), message


def input_error(error: ValueError, source: object = "", data: Any = None) -> Mistakes:
    """Return one error with every mistake of a ValidationError. `source` names the file, and `data` is its content."""
    mistakes = Mistakes(str(source))
    for path, message in _flatten(error, data):
        mistakes.add(path, message)
    return mistakes


def match_name(key: object, names: Iterable[str], kind: str = "key") -> str:
    """Return the entry of `names` that matches `key` in any letter case. Raise ValueError if there is none."""
    names = list(names)
    known = {name.lower(): name for name in names}
    if name := key if key in names else known.get(str(key).strip().lower()):
        return str(name)
    close = difflib.get_close_matches(str(key).lower(), known, n=1)
    cure = f"did you mean {known[close[0]]}?" if close else f"use one of {', '.join(names)}"
    raise ValueError(f"unknown {kind} {key!r}; {cure}")


def _respell(data: Any, names: Iterable[str], refuse: Callable[[str], None]) -> Any:
    if data is None:
        return {}
    if not isinstance(data, dict):
        return data
    names, matched = list(names), {}
    for key, value in data.items():
        try:
            if (name := match_name(key, names)) in matched:
                raise ValueError(f"{name} is given twice")
            matched[name] = value
        except ValueError as error:
            refuse(value.message if isinstance(value, _Refused) else str(error))
    return matched


def match_keys(data: Any, names: Iterable[str], mistakes: Mistakes | None = None) -> Any:
    """Return the mapping with its keys spelled as in `names`. A key with nothing under it gives an empty mapping.

    Unknown keys are raised together. With `mistakes`, they are noted there and left out, so that the caller can go on.
    """
    noted = Mistakes() if mistakes is None else mistakes
    matched = _respell(data, names, lambda message: noted.add("", message))
    if mistakes is None:
        noted.raise_any()
    return matched


def match_fields(data: Any, model: type[BaseModel]) -> Any:
    """Return the mapping with its keys spelled as the fields of a model that forbids extra keys.

    Unknown keys are kept as placeholders, so that pydantic reports them together with the wrong values.
    """
    refused: list[str] = []
    matched = _respell(data, model.model_fields, refused.append)
    return matched | {f"?{index}": _Refused(message) for index, message in enumerate(refused)} if refused else matched


def merged(base: Any, changes: Any) -> Any:
    """Return nested mappings with `changes` made to them. A key is matched in any letter case."""
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    spelled = {str(key).lower(): key for key in base}
    matched = {key if key in base else spelled.get(str(key).strip().lower(), key): new for key, new in changes.items()}
    return {**base, **{key: merged(base.get(key), new) for key, new in matched.items()}}


class Section(BaseModel):
    """A frozen section of the config that refuses unknown keys. A field's docstring goes into config/README.md."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        return match_fields(data, cls)
