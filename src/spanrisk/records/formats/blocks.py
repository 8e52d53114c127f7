"""Find the rows of a plain file that hold its samples."""

import re
from collections import Counter
from dataclasses import dataclass

from spanrisk.inputs.grids import Row
from spanrisk.inputs.numbers import MISSING, is_number
from spanrisk.records.formats.fields import ACCELERATION
from spanrisk.records.formats.header import Line, count_and_step
from spanrisk.records.formats.refusals import Unsupported

SHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)$")
NOT_FINITE = {*MISSING, "inf", "-inf", "+inf"}
MAX_NUMBER_ROWS_IN_HEADER = 3
MIN_BLOCK_ROWS = 10


@dataclass(frozen=True)
class Block:
    """The rows of a plain file, divided into the header (`above`) and the samples (`body`).

    `remarks` holds the comments among the samples, and the footer. If the file gives the number of samples without a
    label, `size` restates it as a header line, with the time step if there is one.
    """

    above: list[Row]
    body: list[Row]
    remarks: list[Row]
    width: int
    size: Line | None


def is_numeric(cells: list[str]) -> bool:
    return all(is_number(cell) or cell.lower() in NOT_FINITE for cell in cells)


def find_block(rows: list[Row], where: str) -> Block:
    first = _first_sample(rows)
    last = next(i for i in range(len(rows), first, -1) if not _is_text(rows[i - 1][1]) or i == first + 1)
    body = [row for row in rows[first:last] if not _is_comment(row[1])]
    remarks = [row for row in rows[first:last] if _is_comment(row[1])] + rows[last:]
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    taken, size = _bare_size(body, width)
    body = body[taken:]
    _refuse_other_structure(rows[:first], body, width, where)
    return Block(rows[:first], body, remarks, width, size)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not SHEET_ERROR.match(cells[0])


def _is_text(cells: list[str]) -> bool:
    """Return True if a row holds words or a line of dashes, and False if it holds samples, even damaged ones."""
    cell = next(filter(None, cells))
    if cell[0].isdigit() or cell[0] in "-+.":
        return bool(re.match(r"[-+.]{3}", cell) or len(re.findall(r"[^\W\d]{3,}", " ".join(cells))) > 1)
    return not (is_numeric([cell]) or SHEET_ERROR.match(cell))


def _first_sample(rows: list[Row]) -> int:
    """Return the index of the first row of samples, skipping the few rows of numbers that a header may hold."""
    first = next(i for i, (_, cells) in enumerate(rows) if is_numeric(cells))
    for i in range(first + 1, min(first + MAX_NUMBER_ROWS_IN_HEADER + 1, len(rows))):
        text = " ".join(rows[i][1])
        wordy = len(re.findall(r"[^\W\d]+", text)) > 1 or ACCELERATION.search(text) or re.search(r"[=:]", text)
        if _is_text(rows[i][1]) and wordy and not _is_comment(rows[i][1]) and any(is_numeric(c) for _, c in rows[i:]):
            return i + _first_sample(rows[i:]) if len(rows) - i > MIN_BLOCK_ROWS and i < 300 else first
    return first - 1 if first and _is_damaged_row(rows[first - 1][1], len(rows[first][1])) else first


def _is_damaged_row(cells: list[str], width: int) -> bool:
    """Return True if the row above the numbers is a row of samples with a faulty cell, and not a heading."""
    words = [cell for cell in cells if not is_number(cell)]
    mixed = len(words) == 1 < len(cells) and re.fullmatch(r"[^=:#]*\d[^=:]*", words[0])
    return len(cells) == width and bool(mixed or any(map(SHEET_ERROR.match, words)))


def _bare_size(body: list[Row], width: int) -> tuple[int, Line | None]:
    """Return how many leading rows hold only the sample count, or the count and step, and a header line for them."""
    if len(body) < MIN_BLOCK_ROWS:
        return 0, None
    first, second = ([cell for cell in cells if cell] for _, cells in body[:2])
    for taken, cells in ((1, first), (2, first + second)):
        if len(cells) == 2 and (size := count_and_step(text := " ".join(cells).lower())):
            rest = body[taken:]
            counts = (len(rest), sum(len(row) for _, row in rest))
            times = [cell.replace(",", ".") for _, row in rest[:MIN_BLOCK_ROWS] for cell in row[:1] if is_number(cell)]
            timed = width == 2 and times == sorted(set(times), key=_value) and size[0] > _value(times[-1]) > 0
            if size[0] in counts or len(body[0][1]) != width or (timed and cells[0].isdigit()):
                return taken, Line(body[0][0], text)
    if len(first) == 1 and re.fullmatch(r"[1-9]\d{1,8}", first[0]):
        count, peak = int(first[0]), max(abs(_value(cells[-1].replace(",", "."))) for _, cells in body[1:])
        if width > 1 or abs(count - len(body)) <= 2 or count > 3 * peak:
            return 1, Line(body[0][0], f"NPTS {count}")
    return 0, None


def _value(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return 0.0


def _refuse_other_structure(above: list[Row], body: list[Row], width: int, where: str) -> None:
    """Raise Unsupported if the file has several headers, or a header of numbers.

    These are signs of another format. A single faulty row is only damage, and is not refused here.
    """
    titles = {next(filter(None, cells)) for _, cells in above}
    texts = [i for i, (_, cells) in enumerate(body) if not cells[0][-1:].isdigit() and _is_text(cells)]
    for i, following in zip(texts, [*texts[1:], 0], strict=False):
        if following == i + 1 or body[i][1][0] in titles:
            raise Unsupported(where, "several blocks of numbers", hint=f"another header starts in line {body[i][0]}")
    start = [cells for _, cells in body[: min(3 * MIN_BLOCK_ROWS, len(body) // 2)]]
    whole = [all(re.fullmatch(r"-?\d+", cell) for cell in cells) for cells in start]
    integers = width > 4 and all(whole[:2]) and not all(whole) and len({c for cells in start[:2] for c in cells}) > 4
    ragged = sum(len(cells) != width for cells in start) > 1 and all(len(c) == width for _, c in body[-10:-1])
    if integers or ragged:
        raise Unsupported(where, "a header of numbers")
