"""Plain columns of numbers: an optional time column, and a column for each component."""

import math
import re
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.inputs.units import with_symbols
from spanrisk.notes import Note
from spanrisk.records.channel import Channel
from spanrisk.records.formats.fields import ACCELERATION, TIME, even_step, field
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.header import Header
from spanrisk.records.formats.layout import Layout
from spanrisk.records.formats.refusals import (
    MAX_SPECTRUM_CROSSINGS,
    MIN_JUDGED,
    OTHER_QUANTITY,
    SPECTRUM,
    not_acceleration,
)
from spanrisk.records.formats.units import OTHER_UNIT, find_unit, in_g, unit_matches
from spanrisk.records.names import is_component, is_direction, is_vertical, split_name, stem

SECONDS = re.compile(r"(s|se[cg]s?|seconds?|秒)?\.?")
Array = NDArray[np.float64]
Column = tuple[str, Array]


def read(layout: Layout, where: str, given: Given) -> list[Channel]:
    header = layout.header
    columns = list(zip(layout.headings, layout.columns, strict=True))
    _refuse_spectrum(columns, header, where)
    time, columns = _split_time(columns, where, given)
    columns = _accelerations(columns, header, where, given)
    if any(len(values) > MIN_JUDGED and (np.diff(values) > 0).all() for _, values in columns):
        raise InputError(f"{where}: a column only rises, as time does", "put time first, and then the accelerations")
    stated, unclear_lines = header.step()
    if time is not None:
        step = even_step(time, lambda row: f"{where}, line {layout.lines[row]}")
        if stated and not math.isclose(stated, step, rel_tol=0.01):
            raise InputError(
                f"{where}: the header gives a time step of {stated:g} s, and the column of time {step:g} s",
                "mend the one that is wrong",
            )
        stated = step
    dt = given.step(stated, where, unclear_lines)
    headings = [heading for heading, _ in columns]
    units, unclear_lines = _units(headings, header)
    channels = []
    for name, unit, (_, values) in zip(_names(headings, header, where, given), units, columns, strict=True):
        scale = given.to_g(unit, where, unclear_lines)
        channels.append(Channel(name, dt, values * scale, where, "columns", uncorrected=header.uncorrected))
        if values.min() >= 0 or values.max() <= 0:
            cure = "check that it is an acceleration"
            given.remarks.append(Note("one_sign", f"channel {name} never changes sign", cure, where))
    return channels


def check_quantity(header: Header, where: str, given: Given, *, is_acceleration: bool) -> None:
    """Refuse a file whose header or name says velocity or displacement, unless its samples are accelerations.

    `is_acceleration` is True if the samples have their own label or unit of acceleration.
    """
    named = ACCELERATION.search(header.text)
    if other := header.other_quantity():
        kind, line, is_statement = other
        if not is_acceleration and (is_statement or not named):
            raise not_acceleration(where, kind, f"If it does hold accelerations, delete {line.quoted}")
        given.warn_unclear(where, [line.quoted], "the quantity", "the samples are read as accelerations")
    path = PurePosixPath(where.replace("\\", "/"))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", path.name)
    if not (is_acceleration or named or ACCELERATION.search(name)):
        match = OTHER_QUANTITY.search(name) or OTHER_QUANTITY.fullmatch(path.parent.name)
        if match and not match[3]:
            raise not_acceleration(where, match[0], f"If it does hold accelerations, take {match[0]!r} out of its path")


def lone_component(header: Header, where: str, given: Given) -> str:
    """Return the component of a file's only channel, from a header line, the file's name or a title."""
    stated, unclear_lines = header.directions(1)
    in_name, in_prose = split_name(stem(where))[1], header.direction_in_prose()
    name = stated[0] if stated else in_prose[0] if in_prose and not is_direction(in_name) else in_name
    if in_prose and is_vertical(in_prose[0]) == is_vertical(name) and not stated:
        name = in_name if in_name and is_vertical(in_name) == is_vertical(name) else name
    elif in_prose and not stated:
        unclear_lines.append(in_prose[1].quoted)
    given.warn_unclear(where, unclear_lines, "the direction", f"the channel is taken as {_kind(name)}")
    return name


def _kind(name: str) -> str:
    return "vertical" if is_vertical(name) else "horizontal"


def _rises(values: Array) -> bool:
    """Return True if the values rise as times do, even if one is faulty or they are rounded too coarsely."""
    steps = np.diff(values)
    return bool(len(steps) and (steps >= 0).mean() > 0.9 and (steps > 0).mean() > 0.2 and values[-1] >= values.mean())


def _refuse_spectrum(columns: list[Column], header: Header, where: str) -> None:
    """Raise NotARecord if the first heading or the shape of the values shows that the file is a spectrum.

    A spectrum is never negative, whereas a record oscillates about its mean.
    """
    has_axis = len(columns) > 1 and (_rises(columns[0][1]) or _rises(columns[0][1][::-1]))
    if has_axis and OTHER_QUANTITY.search(columns[0][0]):
        raise not_acceleration(where, columns[0][0])
    values = np.array([values for _, values in (columns[1:] if has_axis else columns)])
    if values.min() < 0 or not np.ptp(values):
        return
    crossings = np.count_nonzero(np.diff(values > values.mean(axis=1, keepdims=True)), axis=1).max()
    smooth = has_axis and values.shape[1] > MIN_JUDGED and crossings <= MAX_SPECTRUM_CROSSINGS
    if (smooth and 0 < values.min() < values.max() / 2) or SPECTRUM.search(f"{header.text} {stem(where)}"):
        raise not_acceleration(where, "spectrum", "No value in it is negative")


def _split_time(columns: list[Column], where: str, given: Given) -> tuple[Array | None, list[Column]]:
    """Return the times in seconds, or None, and the columns that hold neither times nor row numbers."""
    columns = sorted(columns, key=lambda column: not (TIME.match(column[0]) and _rises(column[1])))
    while len(columns) > 1 and _rises(columns[0][1]):
        heading, time = columns.pop(0)
        if TIME.match(heading) or (np.diff(time) != 1).any():
            rest = [(h, v) for h, v in columns if (np.diff(v) != 1).any() and (v != time).any()]
            milliseconds = re.search(r"(?i)(?<![a-z])(ms|msec|毫秒)(?![a-z])", heading)
            if not milliseconds and not SECONDS.fullmatch(_bracketed(heading)):
                given.warn_unclear(where, [f'the heading "{heading}"'], "the unit of time", "seconds are used")
            return time / 1000 if milliseconds else time, rest or columns
    return None, columns


def _units(headings: list[str], header: Header) -> tuple[list[str | None], list[str]]:
    """Return each column's unit, and the unclear lines. A column's heading overrides the rest of the header."""
    column_units = [_heading_unit(heading) for heading in headings]
    if not any(column_units):
        unit, unclear_lines = header.unit()
        unknown = [h for h in headings if re.search(r"[^\W\d]", _bracketed(h)) and is_direction(_component(h))]
        unknown = [f'the heading "{h}"' for h in unknown if not is_direction(_bracketed(h))]
        return [unit] * len(headings), unclear_lines if unit or unclear_lines else unknown[:1]
    rest = Header(
        line for line, text in header.lines if not any(with_symbols(h)[-3:] in text for h in filter(None, headings))
    )
    unit, unclear_lines = rest.unit()
    if unit and all(own and not math.isclose(in_g(own) or 0, in_g(unit) or 0) for own in column_units):
        unclear_lines += [line.quoted for line, _ in rest.lines if Header([line]).unit()[0]]
    return [own or unit for own in column_units], unclear_lines


def _bracketed(heading: str) -> str:
    """Return the text at the place of a heading's unit, such as `cm` for `x (cm)` and for `x/cm`."""
    text = with_symbols(heading)
    after_slash = "" if is_direction(heading) or OTHER_UNIT.fullmatch(text) else field(r"^[^/]*/(\S+)$", text)
    return field(r"[(\[] *(.*?) *[)\]]", text) or after_slash


def _heading_unit(heading: str) -> str | None:
    """Return the unit at the end of a heading, or None. A number's unit, as in `scaled to 0.3 g`, is ignored."""
    heading = with_symbols(heading)
    inside = field(r"[(\[]([^()\[\]]*)[)\]]$", heading) or heading
    ends_as_unit = re.search(r"(g|gals?|[2s]|sec|g/10)$", inside) or in_g(inside)
    if re.search(r"\d ?[*x]? ?(gal|g|[cm]?m/s)", inside) or not ends_as_unit:
        return None
    return find_unit(inside)


def _names(headings: list[str], header: Header, where: str, given: Given) -> list[str]:
    names = [_component(heading) for heading in headings]
    if len(names) == 1:
        return names if is_component(names[0]) else [lone_component(header, where, given) or stem(where)]
    if not any(map(is_direction, names)):
        stated, unclear_lines = header.directions(len(names))
        if not stated and (prose := header.direction_in_prose()) and is_vertical(prose[0]):
            unclear_lines.append(prose[1].quoted)
        given.warn_unclear(where, unclear_lines, "the directions", "no column is taken as vertical")
        names = stated or names
    return [name or str(number) for number, name in enumerate(names, start=1)]


def _component(heading: str) -> str:
    """Return the component in a heading, such as `Z` for `Acc Z (g)`, `acc_z_g`, `Acc (Z)` or `az`."""
    name = re.sub(r"[(\[\uff08].*", "", heading)
    if units := unit_matches(name.lower()):
        name = name[: units[0].start()]
    name = name.strip(" _/")
    bare = re.sub(r"(?i)acc(el(eration)?)?|加速度|^a(?=[ _]?[xyz]$)", "", name).strip(" ._")
    bracketed = field(r"[(\[\uff08] *(\w+)", heading)
    bracketed = "" if bracketed == "s" else bracketed  # "(s)" means seconds, and not south.
    parts = (bare if is_direction(name) else "", bare.strip("-"), split_name(bare)[1], bracketed)
    return next(filter(is_direction, parts), name)


def _accelerations(columns: list[Column], header: Header, where: str, given: Given) -> list[Column]:
    """Return the acceleration columns, without the velocities and displacements.

    Those are recognised by their headings, or because they are the integral of an earlier column.
    """
    kept, others = [], []
    for position, (heading, values) in enumerate(columns):
        unit = OTHER_UNIT.fullmatch(_bracketed(heading))
        quantity = OTHER_QUANTITY.search(heading)
        if quantity and not ACCELERATION.search(heading) and len(columns) > 1:
            others.append(heading)
        elif unit:
            others.append("velocity" if unit[2] else "displacement")
        elif _heading_unit(heading) or not any(_integrates(values, rate) for _, rate in columns[:position]):
            kept.append((heading, values))
    if not kept:
        raise not_acceleration(where, others[0])
    labelled = any(_heading_unit(heading) for heading, _ in kept)
    if labelled:  # If some columns have a unit of acceleration, one with an unrelated heading is another quantity.
        kept = [(h, v) for h, v in kept if _heading_unit(h) or ACCELERATION.search(h) or is_component(_component(h))]
    if len(kept) == len(columns):
        check_quantity(header, where, given, is_acceleration=labelled or header.unit()[0] is not None)
    elif not others and not labelled:  # The first column could be a velocity, and the next its displacement.
        check_quantity(Header([]), where, given, is_acceleration=bool(ACCELERATION.search(header.text)))
    return kept


def _integrates(values: Array, rate: Array) -> bool:
    change, mean = np.diff(values), rate[1:] + rate[:-1]
    return bool(len(change) > MIN_JUDGED and change @ mean > 0.95 * np.linalg.norm(change) * np.linalg.norm(mean))
