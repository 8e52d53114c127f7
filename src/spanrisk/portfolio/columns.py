"""What the headings of an inventory stand for."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from spanrisk.inputs.quantities import BRACKET
from spanrisk.inputs.tables import NOTES, column_key
from spanrisk.inputs.units import unit_factor, unit_named
from spanrisk.models.described.bearings import Bearing
from spanrisk.models.described.part import Part, limits
from spanrisk.models.described.paths import HOLDERS, parse
from spanrisk.models.described.reading import GROUPS, OPTIONAL, Whole, kinds
from spanrisk.models.short_form.bridge import COUNTS, LIMITS
from spanrisk.models.short_form.model import BRIDGE_KEYS, COLUMNS
from spanrisk.portfolio.cells import CellFormat

NAMES = ("name", "bridge_name", "桥名", "桥梁名称", "名称", "桥梁")
NUMBERS = ("id", "bridge_id", "编号", "桥梁编号")  # they name the bridges of a table without names
CURRENCIES = ("cny", "rmb", "yuan", "usd", "eur")
OWN = {
    "replacement_cost": ("cost", "replacement_value", "重置成本", "重建费用", "造价"),
    "hazard": ("hazard_file", "hazard_curve", "危险性曲线"),
    "hazard_site": ("site", "场地"),
    "longitude": ("lon", "lng", "经度"),
    "latitude": ("lat", "纬度"),
    "note": NOTES,
}
CHINESE = {
    "deck.spans": ("跨径", "跨径组合", "孔跨布置"),
    "deck.width": ("桥宽", "桥面宽度"),
    "piers.height": ("墩高",),
    "piers.diameter": ("墩径", "墩柱直径"),
    "piers.columns": ("墩柱数",),
    "bearings.type": ("支座类型",),
}


@dataclass(frozen=True)
class Column:
    """`key` is a path of the long form, a key of the short one, a user's parameter, or one of `OWN`."""

    kind: Literal["long", "short", "parameter", "own"]
    key: str
    cell_format: CellFormat


@functools.cache
def _long_readings() -> dict[str, CellFormat]:
    readings = {name: CellFormat(listed=True, switch=name in OPTIONAL) for name in GROUPS}
    holders: dict[str, type[Part]] = {"": Whole, **HOLDERS}
    for holder, model in holders.items():
        for key, field in ((key, field) for kind in kinds(model) for key, field in kind.model_fields.items()):
            path = f"{holder}.{key}".lstrip(".")
            reading = CellFormat(
                listed=holder in GROUPS or key in ("spans", "continuity"), switch=field.annotation is bool
            )
            if bounds := limits(field):
                unit, low, high = bounds
                if other := readings.get(path):  # another kind has it too
                    low, high = min(low, other.low), max(high, other.high)
                reading = replace(reading, unit=unit, low=low, high=high, whole=field.annotation in (int, int | None))
            readings[path] = reading
    return readings


@functools.cache
def _spellings() -> tuple[dict[str, str], dict[str, str]]:
    long = {column_key(path): path for path in _long_readings()}
    long |= {word: path for path, words in CHINESE.items() for word in words}
    return long, {key: key for key in BRIDGE_KEYS} | {column: key for key, column in COLUMNS.items()}


def _is_unit(word: str) -> bool:
    return unit_named(word) not in (None, "runs", "years", "-") or word.lower() in CURRENCIES


def _names(heading: str) -> list[tuple[str, str]]:
    """The ways to read a heading as a name and a unit: whole, without a bracket, or without its last word."""
    text = unicodedata.normalize("NFKC", heading).strip()
    ways = [(text, "")]
    if match := BRACKET.search(text):
        ways.insert(0, (text[: match.start()] + text[match.end() :], match[1].strip()))
    elif match := re.fullmatch(r"(.+?)\s*(?:[/,]| in )\s*(\S.*)", text):
        ways.insert(0, (match[1], match[2]))
    elif (match := re.fullmatch(r"(.+?)[_ ]+([^_ ]+)", text)) and _is_unit(match[2]):
        ways.insert(match[2] != "%", (match[1], match[2]))
    return ways


def _candidates(name: str, parameters: Collection[str]) -> list[Column]:
    (long, short), key, found = _spellings(), column_key(name), []
    found += [Column("parameter", known, CellFormat()) for known in parameters if column_key(known) == key]
    found += [Column("own", known, CellFormat()) for known, others in OWN.items() if key in (known, *others)]
    places = [word for word in key.split("_") if word.isdecimal()]
    if path := long.get("_".join(word for word in key.split("_") if not word.isdecimal())):
        reading = _long_readings()[path]
        found.append(
            Column(
                "long", str(parse(".".join([path, *places]))), replace(reading, listed=reading.listed and not places)
            )
        )
    elif (
        typed := re.fullmatch(rf"bearings_({'|'.join(Bearing.kinds())})_(.+)", key)
    ) and f"bearings_{typed[2]}" in long:
        path = long[f"bearings_{typed[2]}"]
        reading = replace(_long_readings()[path], listed=False)
        found.append(Column("long", str(parse(path)._replace(kind=typed[1])), reading))
    if "." not in name and (known := short.get(key)):
        unit, low, high = LIMITS.get(known, (None, 0, 0))
        found.append(Column("short", known, CellFormat(unit, low, high, known in COUNTS)))
    return found


def is_heading(heading: str, parameters: Collection[str]) -> bool:
    """Return True if the text names a column that an inventory can have."""
    try:
        return any(_candidates(name, parameters) for name, _ in _names(heading))
    except ValueError:  # It is a path with a mistake, which `columns_for` reports.
        return True


def columns_for(heading: str, stated: str, parameters: Collection[str]) -> list[Column]:
    """What a heading can stand for: nothing, one thing, or one in each form. `stated` is a unit written under it.

    Raises ValueError for one that is nearly a key, or has the wrong unit.
    """
    for name, unit in _names(heading):
        if found := _candidates(name, parameters):
            unit = unit or stated
            for column in found:
                if unit and column.cell_format.unit is not None:
                    unit_factor(unit, column.cell_format.unit)
            return [replace(column, cell_format=replace(column.cell_format, stated=unit)) for column in found]
    name = _names(heading)[0][0].strip()
    if "." in name.strip(".") and column_key(name.partition(".")[0]) in HOLDERS:
        parse(name)
    long, short = _spellings()
    known = {**{key: key for key in (*OWN, *parameters)}, **short, **long}
    if close := difflib.get_close_matches(column_key(name), known, n=1, cutoff=0.85):
        raise ValueError(f"did you mean {known[close[0]]}? If not, start the heading with # to have it passed over")
    return []
