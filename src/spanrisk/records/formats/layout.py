"""Find the block of numbers in a text file or a workbook, the headings above it, and the text around it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.inputs.grids import DELIMITERS, Row, text_rows, workbook_rows
from spanrisk.inputs.numbers import is_number, marks_of, parse_column
from spanrisk.records.channel import MAX_POINTS
from spanrisk.records.formats.blocks import Block, find_block, is_numeric
from spanrisk.records.formats.fields import ACCELERATION, TIME, check_last_number
from spanrisk.records.formats.header import Header, Line
from spanrisk.records.formats.lists import list_refusal
from spanrisk.records.formats.refusals import NotARecord, Unsupported
from spanrisk.records.formats.units import find_unit
from spanrisk.records.names import is_direction

SAMPLE_ROWS = 300
MAX_COLUMNS = 64
MAX_VALUES = 4_000_000
MIN_WRAPPED_COLUMNS = 4
# Fixed-width columns may have no space before a minus sign.
TOUCHING = re.compile(r"(\.\d++(?:[eE][-+]\d++)?)(?=-\d*\.\d)")
Array = NDArray[np.float64]


@dataclass(frozen=True)
class Layout:
    """The header and the columns of numbers of a plain file.

    `headings` has an entry for each column, which is empty if the file gives none. `lines` has each row's line number.
    """

    header: Header
    headings: list[str]
    columns: list[Array]
    lines: list[int]


def text_layout(text: str, where: str, *, refuse_lists: bool = False) -> Layout:
    written = text.split("\n", MAX_POINTS + 2 * SAMPLE_ROWS)
    if '"' in text:  # An unmatched quote in a title would join the following lines into one cell.
        text = "\n".join(line.replace('"', "") if line.count('"') % 2 else line for line in written)
    text = TOUCHING.sub(r"\1 ", text)
    head = text[: 200 * SAMPLE_ROWS]
    tried = {mark: _without_remarks(list(islice(text_rows(head, mark, where), SAMPLE_ROWS))) for mark in DELIMITERS}
    delimiter = max(tried, key=lambda mark: _numeric_rows(tried[mark]))
    if not _is_series(tried[delimiter]):
        raise Unsupported(
            where, hint=_first_word_among_numbers(tried[delimiter]) or _first_word_among_numbers(tried[","])
        )
    width = max(len(cells) for _, cells in [row for row in tried[delimiter] if is_numeric(row[1])][-20:])
    lines = text.count("\n") - text.count("\n\n")
    _check_width(width, where)
    if lines > MAX_POINTS + SAMPLE_ROWS or lines * width > MAX_VALUES:
        raise InputError(
            f"{where}: over the limit of {MAX_POINTS:,} rows or {MAX_VALUES:,} values",
            "cut the record to the earthquake",
        )
    rows = _without_remarks(list(text_rows(text, delimiter, where)))
    block = find_block(rows, where)
    if refuse_lists and (refusal := list_refusal(block, where)):
        raise refusal
    if is_numeric(rows[-1][1]):
        check_last_number([cells[-1] for _, cells in rows[-9:]], text, where)
    return _layout(block, lambda row: written[row[0] - 1] if row[0] < len(written) else " ".join(row[1]), where)


def workbook_layout(data: bytes, where: str, *, refuse_lists: bool = False) -> Layout:
    sheets = {name: _without_remarks(rows) for name, rows in workbook_rows(data, where).items()}
    names = [name for name, rows in sheets.items() if _is_series(rows[:SAMPLE_ROWS])]
    if refuse_lists and names:
        refusals = [list_refusal(find_block(sheets[name], where), where) for name in names]
        if all(refusals) and refusals[0]:
            raise refusals[0]
    if len(names) > 1:
        raise InputError(f"{where}: the sheets {', '.join(names)} all hold numbers", "keep one record a file")
    if not names:
        raise Unsupported(where)
    return _layout(find_block(sheets[names[0]], where), lambda row: " ".join(row[1]), where)


def _without_remarks(rows: list[Row]) -> list[Row]:
    """Drop the columns of words from a table whose headings include time and an acceleration, or components."""
    for start, (_, header) in enumerate(rows[:SAMPLE_ROWS]):
        timed = [bool(TIME.match(cell)) for cell in header]
        if len(header) <= 2 or is_numeric(header):
            continue
        named = [is_direction(cell) for cell in header]
        timed = timed if any(timed) or sum(named) < 2 else named
        wanted = [
            any(timed) and bool(n or ACCELERATION.search(c) or find_unit(c)) for c, n in zip(header, named, strict=True)
        ]
        if any(wanted):
            sample = [cells for _, cells in rows[start + 1 : start + 20]]
            numeric = {i for cells in sample for i, cell in enumerate(cells) if is_number(cell)}
            filled = {i for cells in sample for i, cell in enumerate(cells[: len(header)]) if cell}
            words = {i for i in filled - numeric if not (wanted[i] or timed[i])}
            under = all(any(marks[i] for i in numeric if i < len(header)) for marks in (wanted, timed))
            under &= all(any(map(is_number, cells)) for cells in sample[1:])
            if words and under and max(map(len, sample)) <= len(header) and not any(map(is_number, header)):
                kept = [(line, [c for i, c in enumerate(cells) if i not in words]) for line, cells in rows[start:]]
                return rows[:start] + [row for row in kept if any(row[1])]
    return rows


def _check_width(width: int, where: str) -> None:
    if width > MAX_COLUMNS:
        raise NotARecord(f"{where}: over the limit of {MAX_COLUMNS} columns", "put one sample on each row")


def _numeric_rows(rows: list[Row]) -> int:
    return sum(is_numeric(cells) for _, cells in rows)


def _is_series(rows: list[Row]) -> bool:
    """Return True if most of the last rows are numbers, or if a long run of such rows comes before a footer."""
    return _numeric_rows(rows[-20:]) > len(rows[-20:]) / 2 or any(
        _numeric_rows(rows[start : start + 20]) == 20 for start in range(0, len(rows), 10)
    )


def _first_word_among_numbers(rows: list[Row]) -> str:
    for line, cells in rows[len(rows) // 2 :]:
        words = [cell for cell in cells if cell and not is_number(cell)]
        if words and len(words) < len(cells):
            return f"{words[0][:30]!r} in line {line} is not a plain number"
    return ""


def _layout(block: Block, written: Callable[[Row], str], where: str) -> Layout:
    header = Header(Line(row[0], written(row)) for row in block.above + block.remarks[:SAMPLE_ROWS])
    if block.size:
        header = Header([*(line for line, _ in header.lines), block.size])
    body, width = block.body, block.width
    lines = [line for line, _ in body]
    _check_width(width, where)
    # The first columns of a sheet may be empty.
    blank = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in body)
    headings = _headings([cells for _, cells in block.above if re.search(r"[^\W_]", "".join(cells))], width)[blank:]
    count = header.count()
    labelled = all(TIME.match(h) or ACCELERATION.search(h) or find_unit(h) or is_direction(h) for h in headings)
    counted = bool(count and width > 1 and not labelled and count[0] == sum(len(cells) - blank for _, cells in body))
    may_wrap = counted or (width - blank >= MIN_WRAPPED_COLUMNS and not labelled)
    for line, cells in body[:-1] if may_wrap and len(body[-1][1]) < width else body:
        if len(cells) != width:
            cure = "mend it, or start it with # if it is not data"
            cause = "the file may be truncated: " if line == lines[-1] else ""
            raise InputError(f"{where}, line {line}: {len(cells)} values where other lines have {width}", cause + cure)
    cells = [cell for _, row in body for cell in row[blank:]]
    width -= blank
    values = parse_column(cells, lambda i: f"{where}, line {lines[i // width]}", cache(lambda: marks_of([cells])))
    grid = values[: len(values) // width * width].reshape(-1, width)
    if may_wrap and len(values) % 2 == width % 2 == 0 and (np.diff(values[::2]) > 0).mean() > 0.99:
        headings, grid, lines = ["", ""], values.reshape(-1, 2), np.repeat(lines, width // 2).tolist()
    elif counted or (may_wrap and _is_wrapped(grid, where, headed=any(headings))):
        headings, grid, lines = [""], values[:, None], np.repeat(lines, width).tolist()
    elif len(values) % width:
        raise InputError(
            f"{where}, line {lines[-1]}: the last row is incomplete", "the file is truncated: delete the row"
        )
    grid = _without_padding(grid)
    _check_count(header, len(grid), block, where)
    return Layout(header, headings, list(grid.T), lines)


def _without_padding(grid: Array) -> Array:
    """Return the grid without its final rows of zeros, if its first column is time."""
    filled = int(np.flatnonzero(grid.any(axis=1)).max(initial=-1)) + 1
    return grid[:filled] if grid.shape[1] > 1 and filled > 20 and (np.diff(grid[:filled, 0]) > 0).all() else grid


def _check_count(header: Header, found: int, block: Block, where: str) -> None:
    """Raise InputError if the number of samples differs from the count in the header.

    The count may leave out the sample at time 0, or the zeros that fill the last row.
    """
    if (count := header.count()) and not -1 <= found - count[0] <= block.width:
        cause = "the file is truncated, with" if found < count[0] else "holds"
        raise InputError(
            f"{where}: {cause} {found} samples where {count[1].quoted} states {count[0]}",
            "download it again, or mend that count",
        )


def _headings(above: list[list[str]], width: int) -> list[str]:
    """Return the headings from the last row above the numbers, or from the last two if the last holds only units."""
    rows = []
    for cells in above[-2:]:
        if len(cells) != width:  # The headings may be separated by spaces, or by another delimiter than the numbers.
            text = re.sub(r"\s+(?=[(\[])", "", " ".join(cells).lstrip("#%/ "))
            cells = re.split(r"[\s,;]+", text)
        rows.append([cell.lstrip("#% ") for cell in cells] if len(cells) == width else None)
    if not rows or rows[-1] is None or re.search(r"[=:]", rows[-1][0]) or is_numeric(rows[-1]):
        return [""] * width
    if any(re.search(r"^[=:]|[=:]$", cell) for cell in rows[-1]):  # A line such as "dt = 0.02" is not three headings.
        return [""] * width
    units = all(re.fullmatch(r"(?i)[(\[].*|s|sec|ms|g|gal|\w+/s.*|[cm]?m|-?", cell) for cell in rows[-1])
    if units and len(rows) == 2 and rows[0]:
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(rows[0], rows[-1], strict=True)]
    return rows[-1]


def _is_wrapped(grid: Array, where: str, *, headed: bool) -> bool:
    """Return True if one trace runs along the rows, as in an AT2 file without its header.

    The test relies on a trace being smooth in time.
    """
    if len(grid) < 2 or (np.diff(grid[:, 0]) > 0).mean() > 0.9:
        return False
    along, down = np.abs(np.diff(grid.ravel())).mean(), np.abs(np.diff(grid, axis=0)).mean()
    # The headings may be a title with one word for each column, or may name columns that resemble each other.
    if headed:
        steps = np.abs(np.diff(grid, axis=1)).mean(), np.abs(grid[1:, 0] - grid[:-1, -1]).mean()
        return bool(along < 0.8 * down and steps[1] < 1.5 * steps[0])
    if min(along, down) > 0.8 * max(along, down):
        raise InputError(
            f"{where}: cannot tell whether the {grid.shape[1]} columns are components or one trace",
            "head each column, as in Acc1 Acc2 ..., or put one sample on each row",
        )
    return bool(along < down)
