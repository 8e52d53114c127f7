"""Read the cells of an xlsx workbook as a spreadsheet program shows them."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree import ElementTree

from spanrisk.errors import InputError
from spanrisk.inputs.numbers import Exact, Uncalculated
from spanrisk.inputs.text import check_bytes
from spanrisk.inputs.units import unit_named

MAX_WORKBOOK_CELLS = 5_000_000
MAX_WORKBOOK_ROWS = 1_048_576
# These parts of a number format do not change the value: quoted text, an escaped character, padding, and [Red].
LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
RECALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')  # Libraries that cannot calculate formulas set this.


class Merge(NamedTuple):
    """A range of merged cells, with its value. Lines count from 1, and columns from 0."""

    first_line: int
    last_line: int
    columns: range
    value: str


class SheetRow(list[str]):
    """The cells of one row. A cell that a merged range covers is blank, and `merges` lists those ranges."""

    merges: tuple[Merge, ...] = ()


@dataclass
class _Layout:
    """The merged ranges and the formulas without a result, which openpyxl omits in its read-only mode."""

    merged: list[str] = field(default_factory=list)
    uncalculated: dict[str, str] = field(default_factory=dict)


def is_workbook(data: bytes, where: str) -> bool:
    """Return True if the bytes are an xlsx file. An older Office file is refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{where}: this is an old or a password-protected Office file", "save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def read_sheets(data: bytes, where: str, max_unpacked: int) -> dict[str, list[tuple[int, list[str]]]]:
    """Return the number and the cells of each row that is not blank, for each visible sheet that has such rows."""
    from openpyxl.reader.excel import ExcelReader

    sheets = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(f"{where}, unpacked", sum(item.file_size for item in archive.infolist()), max_unpacked)
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions, which are not read.
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
            reader.read()
            files = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
            never_opened = bool(RECALCULATE.search(reader.archive.read(reader.parser.workbook_part_name)))
            budget = iter(range(MAX_WORKBOOK_CELLS))
            for sheet in reader.wb.worksheets:
                if sheet.sheet_state == "visible":
                    layout = _layout(reader.archive.read(files[sheet.title]), never_opened)
                    sheets[sheet.title] = list(_rows(sheet, layout, budget, where))
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in the zip, zlib, XML or openpyxl layer.
        raise InputError(f"{where}: the workbook is damaged ({error})", "save it again, or as CSV") from None
    if not any(sheets.values()):
        raise InputError(f"{where}: the workbook is empty")
    return {name: rows for name, rows in sheets.items() if rows}


def _layout(xml: bytes, never_opened: bool) -> _Layout:
    """Read the layout of a sheet. In a workbook that no spreadsheet has opened, a formula's 0 is only a placeholder."""
    layout = _Layout()
    if not re.search(rb"[<:](mergeCell|f)[ >/]", xml):
        return layout
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            layout.merged.append(element.attrib["ref"])
        elif tag == "c" and (formula := element.find("{*}f")) is not None:
            result = element.findtext("{*}v") or ""
            if (not result and element.get("t") not in ("str", "inlineStr")) or (result == "0" and never_opened):
                layout.uncalculated[element.get("r", "")] = f"={formula.text or ''}"
        elif tag == "row":
            element.clear()
    return layout


def _rows(sheet: Any, layout: _Layout, budget: Iterator[int], where: str) -> Iterator[tuple[int, list[str]]]:
    from openpyxl.utils import range_boundaries

    starting = defaultdict(list)
    for left, top, right, bottom in map(range_boundaries, layout.merged):
        starting[top].append((bottom, range(left - 1, right)))
    merges: list[Merge] = []
    sheet.reset_dimensions()
    for line, row in enumerate(sheet.iter_rows(), start=1):
        if line > MAX_WORKBOOK_ROWS or any(next(budget, None) is None for _ in (*row, *merges)):
            raise InputError(f"{where}: over the limit of {MAX_WORKBOOK_CELLS:,} cells", "save it as CSV")
        cells = SheetRow(without_trailing_blanks(_cell(cell, layout) for cell in row))
        merges = [merge for merge in merges if merge.last_line >= line]
        for last_line, columns in starting.get(line, ()):
            if columns[0] < len(cells) and cells[columns[0]]:
                merges.append(Merge(line, last_line, columns, cells[columns[0]]))
        if cells:
            cells.merges = tuple(merges)
            yield line, cells


def _cell(cell: Any, layout: _Layout) -> str:
    if layout.uncalculated and (formula := layout.uncalculated.get(getattr(cell, "coordinate", ""))):
        return Uncalculated(formula)
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    number = Exact(value)
    if cell.number_format not in (None, "General"):
        number.unit = _shown_unit(cell.number_format)
    return number


def _shown_unit(number_format: str) -> str | None:
    """Return the unit that a format gives to the stored number. A percentage is stored as a plain ratio."""
    positive = re.match(r'("[^"]*"|\\.|[^;])*', number_format)
    shown = positive[0] if positive else ""
    if "%" in LITERAL.sub("", shown):
        return "-"
    text = "".join(quoted + escaped for quoted, escaped in LITERAL.findall(shown))
    unit = unit_named(text) if text.strip() else None
    return None if unit in ("-", "runs") else unit


def without_trailing_blanks(row: Iterable[str]) -> list[str]:
    """Return the cells without their outer spaces, up to the last one that is filled."""
    cells = [cell if isinstance(cell, Exact | Uncalculated) else cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_banner(cells: list[str]) -> bool:
    """Return True if the row's only text is merged across three or more columns, as a title or a footnote is."""
    wide = any(len(merge.columns) > 2 and merge.value in cells for merge in getattr(cells, "merges", ()))
    texts = [cell for cell in cells if cell] if wide else []
    return len(texts) == 1 and not unit_named(texts[0])


def unmerged(cells: list[str], header_line: int, width: int) -> list[str]:
    """Return a row of a table's body, with the value of each merged range in all the first `width` cells it covers."""
    merges = [merge for merge in getattr(cells, "merges", ()) if merge.first_line > header_line]
    if not merges or is_banner(cells):
        return cells
    filled = [*cells, *[""] * (width - len(cells))]
    for merge in merges:
        for column in range(merge.columns.start, min(merge.columns.stop, width)):
            filled[column] = merge.value
    return without_trailing_blanks(filled)
