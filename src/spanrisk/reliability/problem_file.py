"""Read a user's reliability problem from a YAML or JSON file."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from spanrisk.designs import Coding
from spanrisk.errors import InputError
from spanrisk.inputs.documents import read_yaml
from spanrisk.reliability.formula import Formula
from spanrisk.reliability.problem import Array, Problem
from spanrisk.surrogates.region import DesignRegion
from spanrisk.variables import RandomVector, Variable

__all__ = ["read_problem"]

MAX_VARIABLES = 200
_KEYS = ("variables", "limit_state", "correlation", "design_region", "name", "description")
_KEY_SYNONYMS = {"sd": "std", "sigma": "std", "stddev": "std", "mu": "mean", "cv": "cov", "type": "distribution"}
_KEY_SYNONYMS |= {"min": "lower", "max": "upper", "a": "lower", "b": "upper", "rate": "mean (1 / rate)"}


def read_problem(path: str | Path) -> Problem:
    """Return the reliability problem that a file defines.

    Args:
        path: A YAML or JSON file with `variables` and `limit_state`, and optionally `correlation` and `design_region`.

    Raises:
        InputError: If the file does not define a valid problem. The message names the file and the place in it.
    """
    document = read_yaml(path)
    try:
        return _problem(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _problem(document: dict[str, Any]) -> Problem:
    fields = _normalise_keys(document, _KEYS, "")
    entries = fields.get("variables")
    if isinstance(entries, dict):  # The variables may be a mapping whose keys are their names.
        entries = [{"name": name} | entry if isinstance(entry, dict) else entry for name, entry in entries.items()]
    if not isinstance(entries, list) or not entries:
        raise InputError("give variables as a list, each like `- {name: R, distribution: normal, mean: 4, std: 1}`")
    if len(entries) > MAX_VARIABLES:
        raise InputError(f"there are {len(entries):,} variables; the limit is {MAX_VARIABLES}")
    variables = [_variable(entry, number) for number, entry in enumerate(entries, 1)]
    names = [variable.name for variable in variables]
    if not isinstance(text := fields.get("limit_state"), str):
        raise InputError("give limit_state as a formula of the variables, such as `limit_state: R - S`")
    vector = RandomVector(variables, _correlation(fields.get("correlation"), names))
    formula = Formula(text, names)
    if len(formula.unused) == len(names):
        raise InputError("limit_state uses none of the variables")
    return Problem(vector, formula, _region(fields.get("design_region")))


def _normalise_keys(mapping: dict[str, Any], known: Collection[str], place: str) -> dict[str, Any]:
    """Return the mapping with its keys in lower case. An unknown key is refused, because it is usually misspelt."""
    folded: dict[str, Any] = {}
    for key, value in mapping.items():
        name = re.sub(r"[\s-]+", "_", key.strip().lower())
        if name not in known:
            close = [_KEY_SYNONYMS[name]] if place and name in _KEY_SYNONYMS else []
            close += difflib.get_close_matches(name[:100], known, n=1)
            cure = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"{place}unknown key {key[:40]!r}; {cure}")
        if name in folded:
            raise InputError(f"{place}{name} is given twice; keep one")
        folded[name] = value
    return folded


def _variable(entry: Any, number: int) -> Variable:
    if not isinstance(entry, dict):
        raise InputError(f"variable {number}: expected keys such as name, distribution, mean and std")
    fields = _normalise_keys(entry, Variable.model_fields, f"variable {number}: ")
    place = f"variable {number}" + (f" ({fields['name'][:40]!r})" if isinstance(fields.get("name"), str) else "")
    if words := [key for key, value in fields.items() if isinstance(value, bool)]:
        cure = "put it in quotes" if words[0] == "name" else "give a number"
        raise InputError(f"{place}: {words[0]} reads as true or false; {cure}")
    try:
        return Variable(**fields)
    except ValidationError as error:
        first = error.errors()[0]
        key = f"{first['loc'][0]}: " if first["loc"] else ""
        raise InputError(f"{place}: {key}{first['msg'].removeprefix('Value error, ')}") from None


def _is_number(value: Any, largest: float = 1) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= largest


def _region(ranges: Any) -> DesignRegion | None:
    """Return the design region from the ranges in which a fitted formula is valid, or None if none are given."""
    if not ranges:
        return None
    advice = "give the lower and upper end of each range, such as `R: [200, 400]`"
    if not isinstance(ranges, dict):
        raise InputError(f"design_region: {advice}")
    for name, ends in ranges.items():
        is_pair = isinstance(ends, list) and len(ends) == 2 and all(_is_number(end, 1e100) for end in ends)
        if not (is_pair and ends[0] < ends[1]):
            raise InputError(f"design_region, {name[:40]!r}: {advice}")
    corners = np.array(list(ranges.values()), dtype=float).T
    return DesignRegion.around(corners, list(ranges), Coding.from_range(*corners))


def _correlation(rows: Any, names: list[str]) -> Array | None:
    """Return the correlation matrix from a full matrix or from pairs such as [R, S, 0.3], or None if there is none."""
    if rows is None or rows == []:
        return None
    advice = "give pairs such as `- [R, S, 0.3]`, or the full matrix, with coefficients between -1 and 1"
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"correlation: {advice}")
    if all(len(row) == len(rows) and all(map(_is_number, row)) for row in rows):
        return np.array(rows, dtype=float)
    matrix, seen = np.eye(len(names)), set()
    for number, row in enumerate(rows, 1):
        if len(row) != 3 or not (isinstance(row[0], str) and isinstance(row[1], str) and _is_number(row[2])):
            raise InputError(f"correlation, row {number}: {advice}")
        if unknown := [name for name in row[:2] if name not in names]:
            raise InputError(f"correlation, row {number}: {unknown[0][:40]!r} is not a variable")
        if row[0] == row[1] or frozenset(row[:2]) in seen:
            raise InputError(f"correlation, row {number}: name two different variables, and each pair once")
        seen.add(frozenset(row[:2]))
        i, j = names.index(row[0]), names.index(row[1])
        matrix[i, j] = matrix[j, i] = row[2]
    return matrix
