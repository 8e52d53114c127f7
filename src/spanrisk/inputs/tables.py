"""Tables with named columns, from CSV, text or xlsx."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.inputs.grids import DELIMITERS, Row, headed, is_workbook, text_rows, workbook_rows
from spanrisk.inputs.numbers import EITHER, Exact, Percent, marks_of, parse_column
from spanrisk.inputs.quantities import is_unit_row, split_number, split_unit
from spanrisk.inputs.text import MEGABYTE, check_readable, decode, read_bytes
from spanrisk.inputs.units import conversion, unit_named

HEADER_SEARCH_ROWS = 50
UNIT_LABELS = ("unit", "units", "单位")


def column_key(heading: str) -> str:
    """A heading in lower case with underscores: "PGA (g)" is `pga_g`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", heading).casefold()).strip("_")


@dataclass(frozen=True)
class Table:
    """Cells by column key, the line of the file that each row came from, and each column's heading as written.

    `titles` are the lines above the header, and `units` the cells of a row of units under it.
    """

    file: str
    lines: list[int]
    cells: dict[str, Sequence[str]]
    headings: dict[str, str]
    units: dict[str, str] = field(default_factory=dict)
    titles: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def place(self, row: int, column: str | None = None) -> str:
        """The start of a message about a row, counted from 0."""
        if column and " " in column:  # no key from a heading has a space, so this one was made up
            column = self.headings[column]
        return f"{self.file}, line {self.lines[row]}" + (f", column {column}" if column else "")

    def text(self, column: str) -> list[str]:
        """The cells of a column, empty if there is none, without the quote that guards text from a spreadsheet."""
        cells = self.cells.get(column, [""] * len(self))
        for row, cell in enumerate(cells):
            if not cell.isascii():
                check_readable(cell, self.place(row, column))
        return [cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else str(cell) for cell in cells]

    def numbers(self, column: str, *, missing: bool = False) -> NDArray[np.float64]:
        """Finite numbers. With `missing`, an empty cell, a NaN or an absent column gives NaN."""
        cells = self.cells.get(column, [""] * len(self))
        return parse_column(cells, lambda row: self.place(row, column), lambda: self.marks, missing=missing)

    def unit(self, column: str) -> str | None:
        """The unit that a column's heading, or the row of units, states."""
        heading, under = self.headings.get(column, ""), self.units.get(column, "")
        stated, second = split_unit(heading)[1], unit_named(under) or under.strip("()[] ") or None
        if stated and second and second not in (stated, "-"):
            raise InputError(f"{self.file}: the heading {heading!r} has the unit {under!r} under it; keep one unit")
        return stated or second

    def quantities(self, column: str, *, missing: bool = False) -> tuple[NDArray[np.float64], str | None]:
        """Numbers that may be followed by a unit, in the column's unit, and that unit. With none, 63% is 0.63."""
        unit = self.unit(column)
        pairs = [(cell, "-") if isinstance(cell, Percent) else split_number(cell) for cell in self.cells[column]]
        bare = [cell for cell, _ in pairs]
        values = parse_column(bare, lambda row: self.place(row, column), lambda: self.marks, missing=missing)
        dotted = np.array(
            [not isinstance(cell, Exact) and "." in cell and bool(EITHER.fullmatch(cell)) for cell in bare]
        )
        whole = np.array([cell.isdecimal() for cell in bare])
        if whole.any() and (whole | dotted | np.isnan(values)).all() and np.median(values[whole]) >= 100:
            self.require(~dotted, column, "may have a point between its thousands; write it without, or add a decimal")
        for row, (_, own) in enumerate(pairs):
            if own:
                unit = unit or (None if own in ("%", "-") else own)
                if (factor := conversion(own, unit)) is None:
                    raise InputError(f"{self.place(row, column)}: {self.cells[column][row]} is not in {unit}")
                values[row] *= factor
        return values, unit

    def integers(self, column: str) -> NDArray[np.int64]:
        values = self.numbers(column)
        self.require((values == np.rint(values)) & (np.abs(values) < 1e15), column, "must be a whole number")
        return values.astype(np.int64)

    def require(self, valid: NDArray[np.bool_], column: str, rule: str) -> None:
        """Refuse the first row that is not `valid`, with a rule such as "must be positive"."""
        if not valid.all():
            row = int(valid.argmin())
            raise InputError(f"{self.place(row, column)}: {self.cells[column][row]} {rule}")

    @cached_property
    def marks(self) -> str:
        """The decimal marks that the table uses."""
        columns = self.cells.values()
        if any("," in "".join(column) for column in columns):
            return marks_of([cell if cell[-1:].isdigit() else split_number(cell)[0] for cell in c] for c in columns)
        return "."


def read_table(
    path: str | Path,
    required: Sequence[str],
    *,
    aliases: Mapping[str, Sequence[str]] | None = None,
    recognise: Mapping[str, Callable[[str], object]] | None = None,
    units: bool = False,
    max_bytes: int = 10 * MEGABYTE,
    max_rows: int = 100_000,
) -> Table:
    """Read the table under the first row that names every `required` column.

    Column names are compared by `column_key`; `aliases` lists other keys for a column. The delimiter, the encoding
    and the decimal mark are found from the content. Title lines, blank rows and `#` comments are passed over.

    `recognise` tests each heading for a column that no key names. `units` allows a row of units under the header,
    for a caller who then reads the numbers with `Table.quantities`.
    """
    where = str(path)
    data = read_bytes(path, max_bytes)
    workbook = is_workbook(data, where)
    grids: Iterable[tuple[str, Iterator[Row]]]
    if workbook:
        grids = ((f"{where}, sheet {name}", iter(rows)) for name, rows in workbook_rows(data, where).items())
    else:
        text = decode(data, where)
        grids = ((where, headed(text_rows(text, delimiter, where), delimiter)) for delimiter in DELIMITERS)
    tables = []
    nearest: list[str] = []
    for place, rows in grids:
        titles: list[str] = []
        for _, cells in islice(rows, HEADER_SEARCH_ROWS):
            keys = _keys(cells, aliases or {}, recognise or {})
            if set(required) <= set(keys) and not _is_prose(keys, required, cells):
                tables.append(table_under(place, cells, keys, rows, max_rows, units=units, titles=titles))
                break
            titles.append(" ".join(cells))
            nearest = max(nearest, keys, key=lambda keys: len(set(keys) & set(required)))
        if tables and not workbook:
            break
    if len(tables) > 1:
        raise InputError(f"{tables[0].file} and {tables[1].file} both hold such a table; keep one sheet")
    if not tables:
        absent = [column for column in required if column not in nearest]
        raise InputError(
            f"{where}: found no column {', '.join(absent or required)}; "
            f"the table needs a header row that names {', '.join(required)}"
        )
    return tables[0]


def _keys(
    cells: list[str], aliases: Mapping[str, Sequence[str]], recognise: Mapping[str, Callable[[str], object]]
) -> list[str]:
    keys = [column_key(cell) for cell in cells]
    renamed = {other: name for name, others in aliases.items() if name not in keys for other in others}
    keys = [renamed.get(key, key) for key in keys]
    for name, test in recognise.items():
        if name not in keys:
            keys = [name if test(cell) else key for key, cell in zip(keys, cells, strict=True)]
    return keys


def _is_prose(keys: list[str], required: Sequence[str], cells: list[str]) -> bool:
    """A line that only seems to be the header, because it was split at the wrong delimiter."""
    return any(key in required and cell.endswith((",", ";")) for key, cell in zip(keys, cells, strict=True))


def table_under(
    where: str,
    header: list[str],
    keys: list[str],
    rows: Iterator[Row],
    max_rows: int,
    *,
    units: bool = False,
    titles: Sequence[str] = (),
) -> Table:
    """The table of the `rows` that follow a header, with a key for each heading."""
    if repeated := [key for key in keys if key and keys.count(key) > 1]:
        raise InputError(f"{where}: two columns stand for {repeated[0]}; keep one")
    lines: list[int] = []
    body: list[list[str]] = []
    stated: dict[str, str] = {}
    for line, cells in rows:
        if cells == header or cells[0].startswith("# ") or (len(cells) == 1 and cells[0].startswith(("#", "```"))):
            continue
        if len(cells) > len(keys):
            raise InputError(
                f"{where}, line {line}: {len(cells)} values under {len(keys)} headings; "
                "if numbers hold commas, separate the columns with semicolons"
            )
        if units and not body and not stated and is_unit_row(cells):
            stated = {key: cell for key, cell in zip(keys, cells, strict=False) if column_key(cell) not in UNIT_LABELS}
            continue
        if len(body) == max_rows:
            raise InputError(f"{where}: over the limit of {max_rows:,} rows")
        lines.append(line)
        body.append(cells + [""] * (len(keys) - len(cells)))
    if not body:
        raise InputError(f"{where}: the table has a header but no rows")
    columns: dict[str, Sequence[str]] = {key: [row[i] for row in body] for i, key in enumerate(keys) if key}
    return Table(where, lines, columns, dict(zip(keys, header, strict=True)), stated, titles)
