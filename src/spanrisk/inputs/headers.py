"""Find a table of numbers by headings that the user names. It may have titles, merged headings and remarks."""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from spanrisk.errors import InputError
from spanrisk.inputs.grids import Row
from spanrisk.inputs.numbers import Exact, Uncalculated, is_number
from spanrisk.inputs.quantities import is_unit_row, split_number, split_unit
from spanrisk.inputs.tables import UNIT_LABELS, Table, column_key, find_header
from spanrisk.inputs.units import unit_named
from spanrisk.inputs.workbooks import unmerged

MAX_HEADER_ROWS = 4
SUMMARY = re.compile(
    r"(geo(metric)?_?)?mean|median|average|avg|std(_?dev)?|stdev|sd|standard_deviation|cov|max(imum)?|min(imum)?|total"
    r"|sum|p(05|16|50|84|95)|\d+(th)?_(percentile|fractile)|平均值?|均值|中位[数值]|标准差|方差|变异系数|最[大小]值|合计"
)


def is_value(cell: str) -> bool:
    return isinstance(cell, Exact | Uncalculated) or is_number(cell) or is_number(split_number(cell)[0])


def is_summary(text: str) -> bool:
    """Return True if a heading or a row's label names a statistic, such as the mean."""
    return bool(SUMMARY.fullmatch(column_key(split_unit(text)[0])) or re.match(r"(16|50|84) ?(%|th)", text))


def matching(name: str, headings: Sequence[Sequence[str]]) -> list[int]:
    """Return the columns whose headings best match a user's name. Each heading is a list with its text in each row.

    The name may be the heading, the heading without its unit, some of its words, or a pattern with `*`.
    """

    def words(text: str) -> str:
        return f" {' '.join(re.findall(r'[a-z]+|[0-9]+|[^a-z0-9_]', column_key(text)))} "

    def bare(text: str) -> str:
        return column_key(split_unit(text)[0])

    tests: list[Callable[[str], bool]] = [
        lambda text: column_key(text) == column_key(name),
        lambda text: bare(text) == bare(name),
        lambda text: words(bare(name)) in words(text),
    ]
    if "*" in name:
        tests = [lambda text: fnmatchcase(text.casefold(), name.casefold())]
    # pandas renames repeated headings to PGA, PGA.1, PGA.2.
    firsts = {part for parts in headings for part in parts}
    texts = [
        [
            stem if (stem := re.sub(r"\.\d+$", "", text)) in firsts else text
            for text in (*parts, " ".join(parts))
            if text
        ]
        for parts in headings
    ]
    for test in tests if column_key(name) or "*" in name else ():
        if found := [column for column, options in enumerate(texts) if any(map(test, options))]:
            return found
    return []


@dataclass
class Block:
    """A header and the rows under it. Each column's heading is a list of its rows; `found` are the columns sought."""

    where: str
    headings: list[list[str]]
    units: list[str]
    found: list[int]
    rows: list[Row]
    titles: list[list[str]] = field(default_factory=list)

    def name(self, column: int) -> str:
        return " ".join(self.headings[column])

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def raise_header(self) -> None:
        """Add the last title to the header as its top row. Each of its cells spans the columns up to the next."""
        above = _spread(self.titles.pop(), len(self.headings))
        self.headings = [[top, *own] if top and own else own for top, own in zip(above, self.headings, strict=True)]

    def table(self, column: int, cells: Sequence[str] | None = None, *, marks: Sequence[int] = ()) -> Table:
        """Return a table of one column, whose key is "the column".

        The columns listed in `marks` are included too, because they may show which decimal mark is used.
        """
        parts = self.headings[column]
        unit = self.units[column] or next(filter(None, (split_unit(part)[1] for part in reversed(parts))), "")
        columns = {"the column": self.cells(column) if cells is None else cells}
        columns |= {str(other): self.cells(other) for other in marks}
        lines = [line for line, _ in self.rows]
        titles = [" ".join(title) for title in self.titles]
        return Table(self.where, lines, dict(columns), {"the column": self.name(column)}, {"the column": unit}, titles)


def find_block(rows: list[Row], where: str, find: Callable[[list[str]], list[int]]) -> Block | None:
    """Return the table under the row in which `find` selects columns with numbers below them, or None."""

    @functools.cache
    def columns_and_body(top: int) -> tuple[list[int], int]:
        """Return the columns that a row names, and the position of their first number, which is 0 if there is none."""
        cells = rows[top][1]
        found = find(cells) if sum(map(bool, cells)) > 1 else []
        below = range(top + 1, min(top + MAX_HEADER_ROWS + 1, len(rows))) if found else ()
        return found, next((at for at in below if any(map(is_value, rows[at][1][found[0] : found[0] + 1]))), 0)

    def fit(top: int) -> bool:
        """Return True if this is the last row above the numbers that names the column. A title may name it too."""
        first = columns_and_body(top)[1]
        return first > 0 and not any(columns_and_body(lower)[1] for lower in range(top + 1, first))

    top, best = find_header(rows, fit)
    if not best:
        return None
    found, first = columns_and_body(top)
    header = [cells for _, cells in rows[top:first]]
    unit_rows = [cells for cells in header[1:] if is_unit_row(cells)]
    named = [cells for cells in header if cells not in unit_rows]
    # Numbers can be headings only under a merged heading. Otherwise they are a row of data whose wanted value is
    # missing.
    while len(named) > 1 and any(map(is_value, named[-1])) and sum(map(bool, named[-1])) <= sum(map(bool, named[0])):
        header.remove(named.pop())
        first -= 1
    width = max(map(len, header))
    grid = [_spread(cells, width) for cells in named[:-1]] + [named[-1] + [""] * (width - len(named[-1]))]
    headings = [[_tidy(cells[column], column) for cells in grid if cells[column]] for column in range(width)]
    units = [*(unit_rows[0] if unit_rows else ()), *[""] * width][:width]
    units = ["" if column_key(unit) in UNIT_LABELS else unit_named(unit) or unit for unit in units]
    body = [(line, unmerged(cells, rows[first - 1][0], width)) for line, cells in rows[first:] if cells not in header]
    return Block(where, headings, units, found, body, [cells for _, cells in rows[:top]])


def _tidy(cell: str, column: int) -> str:
    """Return a heading in plain characters. The first one loses a leading #, which marks the line as a comment."""
    heading = " ".join(unicodedata.normalize("NFKC", cell).split())
    return heading if column else heading.removeprefix("# ")


def _spread(cells: list[str], width: int) -> list[str]:
    spread = [*cells, *[""] * width][:width]
    for column in range(1, width):
        spread[column] = spread[column] or spread[column - 1]
    return spread


def check_width(block: Block) -> list[str]:
    """Refuse a line of text with more values than headings. In a workbook they are notes, which get a warning."""
    for line, cells in block.rows:
        if len(cells) > len(block.headings) and any(map(is_value, cells)):
            if any(isinstance(cell, Exact) for cell in cells):
                return [f"cells to the right of the last heading, as in line {line}, are not read"]
            raise InputError(
                f"{block.where}, line {line}: {len(cells)} values under {len(block.headings)} headings; "
                "give each column a heading, and if numbers hold commas, separate the columns with semicolons"
            )
    return []
