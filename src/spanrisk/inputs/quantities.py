"""Read a unit that is written in a heading, in a row under the heading, or after a number."""

import re
import unicodedata
from collections.abc import Iterable

from spanrisk.inputs.numbers import is_number, parse_number
from spanrisk.inputs.units import unit_factor, unit_named

# At the end of a heading, these are more often a direction, a name, or the end of a period or a damping ratio.
MORE_OFTEN_NAMES = ("y", "a", "s", "n", "t", "m2", "m4", "mn", "pa", "lb", "no", "#", "count", "records", "ratio")
BRACKET = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
NUMBER_AND_UNIT = re.compile(r"([-+\u2212]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,].{0,11})")
QUANTITY = re.compile(r"([-+\u2212]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,-].{0,30})")
FEET_AND_INCHES = re.compile(
    r"(?:(?P<feet>\d{1,4})\s*(?:['\u2019\u2032](?!['\u2032])|ft(?!\d$)\.?)\s*-?\s*)?(?P<inches>\d{1,3}(?:\.\d+)?(?![/\d]))?"
    r"(?:[- ]?(?P<above>\d{1,2})/(?P<below>2|4|8|16|32))?\s*(?P<mark>\"|''|\u201d|\u2032\u2032|in\.?|inch(?:es)?)?",
    re.IGNORECASE,
)


def split_unit(heading: str) -> tuple[str, str | None]:
    """Return a heading without its unit, and the unit or None, for "PGA (g)", "PGA/g", "pga_g" or "PGA in g"."""
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    for match in reversed(list(BRACKET.finditer(text))):
        parts = match[1].split(",")
        for position, part in reversed(list(enumerate(parts))):
            if unit := unit_named(re.sub(r"^\s*(in )?(units of )?(?=[^\s-])", "", part)):
                kept = ",".join(parts[:position] + parts[position + 1 :])
                return f"{text[: match.start()]}{f'({kept})' if kept else ''}{text[match.end() :]}".strip(), unit
    for match in re.finditer(r" in |[/_, ]|(?=%$)", text):
        name, rest = text[: match.start()].rstrip(" ,"), text[match.end() :]
        ambiguous = rest.lower() in MORE_OFTEN_NAMES and match[0] != "/"
        ambiguous |= name.lower() == "a"  # In a_g, the g is a subscript.
        ambiguous |= not match[0] and name[-1:].isdigit()
        if name and not ambiguous and not re.match(r"[^(\[]*[)\]]", rest) and (unit := unit_named(rest)):
            return name, unit
    return text, None


def split_number(cell: str) -> tuple[str, str | None]:
    """Return a cell such as "63%" or "0.2 g" without its unit, and the unit or None."""
    match = NUMBER_AND_UNIT.fullmatch(unicodedata.normalize("NFKC", cell))
    unit = unit_named(match[2]) if match else None
    return (match[1], unit) if match and unit else (cell, None)


def split_quantity(text: str) -> tuple[str, str]:
    """Return the number of a text such as "2.5 kip/ft", and whatever follows it.

    Feet and inches, as in 42'-6", and fractions of an inch, as in 1 1/2 in, are returned as a number of inches.
    """
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)).replace("\u2044", "/").strip()
    match = FEET_AND_INCHES.fullmatch(text)
    if match and (match["inches"] or match["above"]) and (match["feet"] or (match["above"] and match["mark"])):
        fraction = int(match["above"]) / int(match["below"]) if match["above"] else 0
        return f"{12 * int(match['feet'] or 0) + float(match['inches'] or 0) + fraction:.6f}", "in"
    match = QUANTITY.fullmatch(text)
    return (match[1], match[2]) if match and not is_number(text) else (text, "")


def quantity_in(text: str, unit: str) -> float:
    """Return the value of a text such as "120 ft" in `unit`, which is also the unit of a number alone.

    Raises ValueError, which names the unit to use, if the text is not a number or its unit does not fit.
    """
    number, given = split_quantity(text)
    if not is_number(number):
        cure = f"write one in {unit}, or follow it with its unit" if unit else "write a plain number"
        raise ValueError(f"{text[:40]!r} is not a number; {cure}")
    value = parse_number(number, "")
    return float(f"{value * unit_factor(given, unit):.12g}") if given else value


def last_unit(text: str) -> str:
    """Return the unit at the end of a text such as "22; 26 ft", which also holds for the numbers that have none."""
    if re.search(r"\d\s*(['\u2019\u2032]|ft\.?)[-\s\d./]*(\"|\u201d|in\.?)?\)?$", text):
        return "ft"
    match = re.search(r"(?<=[\d)])\s*([^\d\s()][^\s()]*)\)?$", text)
    return match[1] if match and unit_named(match[1]) else ""


def check_units_alike(values: Iterable[object]) -> None:
    """Raise ValueError if some numbers of a list have a unit and others none, as in [22, 26 ft]."""
    parts = [split_quantity(str(value)) for value in values]
    units = [unit for number, unit in parts if is_number(number)]
    if "" in units and (named := next((unit for unit in units if unit_named(unit)), "")):
        raise ValueError(f"only some of these numbers have a unit ({named}); write it after each one, or after none")


def is_unit_row(cells: list[str]) -> bool:
    """Return True if a row holds only units, or its first cell says "unit". An unknown unit needs brackets."""
    filled = [cell for cell in cells if cell]
    if filled and re.fullmatch(r"(units?|单位)\W*", filled[0], re.IGNORECASE):
        return True
    return bool(filled) and all(unit_named(cell) or BRACKET.fullmatch(cell) for cell in filled)
