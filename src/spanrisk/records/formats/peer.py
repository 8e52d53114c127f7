"""The PEER AT2 format, with all versions of its header. One file may hold several such records."""

import re
from itertools import pairwise

from spanrisk.records.channel import Channel
from spanrisk.records.formats import columns
from spanrisk.records.formats.fields import NUMBER, NUMBER_LINE, TEXT_LINE, field, line_end, samples
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.header import Header
from spanrisk.records.formats.layout import text_layout
from spanrisk.records.formats.refusals import NotARecord, not_acceleration
from spanrisk.records.names import is_component, split_name, stem

SIZE = re.compile(
    rf"(?im)NPTS *[=:]\s*(\d{{1,12}})[\s,;]*DT *[=:]\s*({NUMBER})(?!,?\d)(?![.\d]* *ms)"
    rf"|^[ \t]*(\d{{1,12}})[ \t,]+({NUMBER})[ \t,]+NPTS[ ,]+DT"
)
QUANTITY = re.compile(r"(?im)^\W*(acc|vel|disp)\w* +(time|in )[^\n]*")
FIRST_SAMPLE = re.compile(r"(?im)^[ \t]*[-+]?(?:\.?\d|nan\b)|\Z")


def recognises(head: str) -> bool:
    return SIZE.search(head) is not None


def read(text: str, where: str, given: Given) -> list[Channel]:
    first = next(SIZE.finditer(text))
    data = _data_start(text, first)
    several = text.count("NPTS") > 1 and SIZE.search(text, data) is not None
    if not several and _has_columns(text, data, int(first[1] or first[3])):
        return columns.read(text_layout(text, where), where, given)
    sizes = list(SIZE.finditer(text)) if several else [first]
    starts = [0]
    for size, following in pairwise(sizes):
        title = TEXT_LINE.search(text, _data_start(text, size), following.start())
        starts.append(title.start() if title else following.start())
    channels, refusals = [], []
    for size, start, stop in zip(sizes, starts, [*starts[1:], len(text)], strict=True):
        try:
            channels.append(_channel(text, size, (start, stop), where, given))
        except NotARecord as refusal:
            refusals.append(refusal)
    if not channels:
        raise refusals[0]
    return channels


def _data_start(text: str, size: re.Match[str]) -> int:
    """Return the position at which the samples start, after any lines of words below the count and the step.

    A line that has a sample among its words is a damaged row of samples, so it is not skipped.
    """
    start = line_end(text, size.end())
    first = next(FIRST_SAMPLE.finditer(text, start)).start()
    return start if re.search(r"\d\.\d{4}", text[start:first]) else first


def _has_columns(text: str, start: int, npts: int) -> bool:
    """Return True if the file is a plain table with a row for each sample, under a PEER line of count and step."""
    row = text[start : line_end(text, start)]
    rows = text.count("\n", start) - text.count("\n\n", start) + 1
    return rows >= npts and (len(row.split()) > 1 or not NUMBER_LINE.match(row))


def _channel(text: str, size: re.Match[str], span: tuple[int, int], where: str, given: Given) -> Channel:
    data = _data_start(text, size)
    above = text[span[0] : size.start()]
    header = Header.of(text[span[0] : data], text.count("\n", 0, span[0]) + 1)
    quantity = QUANTITY.search(above)
    if quantity and quantity[1].lower() != "acc":
        raise not_acceleration(where, quantity[0])
    unit, unclear_lines = Header.of(quantity[0]).unit() if quantity else (None, [])
    if unit is None:
        unit, unclear_lines = header.unit()
    columns.check_quantity(header, where, given, is_acceleration=bool(quantity or unit))
    dt = given.step(float(size[2] or size[4]), where)
    scale = given.to_g(unit, where, unclear_lines)
    values = samples(text, (data, span[1]), int(size[1] or size[3]), dt, where)
    recording, component = _describe(above[: quantity.start()] if quantity else "")
    if not is_component(component):
        in_name = split_name(stem(where))[1] if recording else columns.lone_component(header, where, given)
        component = in_name or component or stem(where)
    return Channel(component, dt, values * scale, where, "PEER AT2", recording, header.uncorrected)


def _describe(header: str) -> tuple[str, str]:
    """Return the recording and the component from a line of the form `event, date, station, component`.

    The line may end with the owner's name in brackets.
    """
    line = field(r"H1 for rotation:(.*)", header) or " ".join(header.strip().split("\n")[-1].split())
    recording, _, component = re.sub(r"\([^(),]*\)?$", "", line).strip(" ,").rpartition(",")
    return recording.strip(), field(r"^ *(\w+) component, azimuth", header) or component.strip()
