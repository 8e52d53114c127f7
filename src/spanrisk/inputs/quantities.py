"""Units as people write them: in a heading, in a row under it, or after a number."""

import re
import unicodedata

from spanrisk.inputs.units import unit_named

# At the end of a heading, these are more often a direction, a name, or the end of a period or a damping ratio.
MORE_OFTEN_NAMES = ("y", "a", "s", "n", "t", "m2", "m4", "mn", "pa", "lb", "no", "#", "count", "records", "ratio")
BRACKET = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
NUMBER_AND_UNIT = re.compile(r"([-+\u2212]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,].{0,11})")


def split_unit(heading: str) -> tuple[str, str | None]:
    """A heading without its unit, and the unit: of "PGA (g)", "PGA/g", "pga_g" or "PGA in g"."""
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    for match in reversed(list(BRACKET.finditer(text))):
        kept, _, last = match[1].rpartition(",")
        if unit := unit_named(last):
            return f"{text[: match.start()]}{f'({kept})' if kept else ''}{text[match.end() :]}".strip(), unit
    for match in re.finditer(r" in |[/_, ]|(?=%$)", text):
        name, rest = text[: match.start()].rstrip(" ,"), text[match.end() :]
        doubtful = rest.lower() in MORE_OFTEN_NAMES and match[0] != "/"
        doubtful |= not match[0] and name[-1:].isdigit()
        if name and not doubtful and not re.match(r"[^(\[]*[)\]]", rest) and (unit := unit_named(rest)):
            return name, unit
    return text, None


def split_number(cell: str) -> tuple[str, str | None]:
    """A cell without the unit that follows its number, and the unit: of "63%" or "0.2 g"."""
    match = NUMBER_AND_UNIT.fullmatch(unicodedata.normalize("NFKC", cell))
    unit = unit_named(match[2]) if match else None
    return (match[1], unit) if match and unit else (cell, None)


def is_unit_row(cells: list[str]) -> bool:
    """Whether a row holds units alone. Its first cell may say so, and a unit that we do not know needs brackets."""
    filled = [cell for cell in cells if cell]
    if filled and re.fullmatch(r"(units?|单位)\W*", filled[0], re.IGNORECASE):
        return True
    return bool(filled) and all(unit_named(cell) or BRACKET.fullmatch(cell) for cell in filled)
