"""Parse numbers that may have decimal commas, grouped thousands or Fortran exponents."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError, NotANumber

PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<group>[., '\u2019])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d*)?")
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may mean 1234 or 1.234.
MISSING = frozenset({"", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "null", "none"})


class Exact(str):
    """A cell that a spreadsheet stored as a number, so its point is always a decimal point.

    `unit` is the one that its format shows. A percentage has the unit "-", because 63% is stored as 0.63.
    """

    unit: str | None = None


class Uncalculated(str):
    """A spreadsheet's formula whose result is not stored in the file."""


def check_calculated(cell: str) -> None:
    """Raise ValueError if the cell is a formula without a result."""
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"the formula {cell[:40]} has no stored result", "open the workbook in a spreadsheet program and save it"
        )


def _tidy(cell: str) -> str:
    if cell.isascii():
        return cell.strip()
    return "".join(c if c in "¹²³" else unicodedata.normalize("NFKC", c) for c in cell).replace("\u2212", "-").strip()


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return bool(PLAIN.fullmatch(cell) or GROUPED.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> str:
    """Return the marks that some cell clearly uses as its decimal mark: "", ".", "," or ",."."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, Exact) and is_number(cell := _tidy(cell)) and not EITHER.fullmatch(cell):
            grouped = GROUPED.fullmatch(cell)
            marks |= {mark for mark in ".," if mark in cell and not (grouped and grouped["group"] == mark)}
    return "".join(sorted(marks))


def parse_number(cell: str, marks: str) -> float:
    """Return the value of a cell in a file whose decimal marks are `marks`, or raise ValueError with the reason."""
    if isinstance(cell, Exact):
        return float(cell)
    check_calculated(cell)
    text = _tidy(cell)
    if EITHER.fullmatch(text):
        mark = text[-4]
        if len(marks) == 2 or (not marks and mark == ","):
            raise InputError(
                f"{text!r} could be {text.replace(mark, '')} or {text.replace(mark, '.')}0", "write either"
            )
        return float(text.replace(mark, "." if marks in ("", mark) else ""))
    if grouped := GROUPED.fullmatch(text):
        return float(text.replace(grouped["group"], "").replace(",", "."))
    if PLAIN.fullmatch(text):
        return float(text.replace(",", ".").lower().replace("d", "e"))
    if not text:
        raise InputError("the value is missing", "fill it in (the file may be truncated)")
    raise NotANumber(f"{text[:40]!r} is not a number", "write a plain number, with no unit")


def parse_column(
    cells: Sequence[str], place: Callable[[int], str], marks: Callable[[], str], *, missing: bool = False
) -> NDArray[np.float64]:
    """Return the finite numbers in the cells. With `missing`, an empty cell or a NaN gives NaN.

    `place` names a cell in a message. `marks` gives the file's decimal marks, and is called only when needed.
    """
    try:
        values = np.array([cell or "nan" for cell in cells] if missing else cells, dtype=float)
        plain = "_" not in "".join(cells) and not (np.isinf(values) if missing else ~np.isfinite(values)).any()
        if plain and (not any(map(EITHER.fullmatch, cells)) or "," not in marks()):
            return values
    except ValueError:
        pass
    values, known = np.full(len(cells), np.nan), marks()
    for row, cell in enumerate(cells):
        if missing and cell.strip().lower() in MISSING:
            continue
        try:
            values[row] = parse_number(cell, known)
        except InputError as error:
            raise type(error)(f"{place(row)}: {error.problem}", error.cure) from None
        if not np.isfinite(values[row]):
            raise InputError(f"{place(row)}: {cell[:40]!r} is too large a number")
    return values


def marks_of(columns: Iterable[Sequence[str]]) -> str:
    """Return the decimal marks of a table. For speed, a table without any comma gives "." at once."""
    columns = list(columns)
    if not any("," in "".join(column) for column in columns):
        return "."
    return decimal_marks(cell for column in columns for cell in column)
