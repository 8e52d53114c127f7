"""Find a unit of acceleration in the prose of a header. The units themselves are in `spanrisk.inputs.units`."""

import re

from spanrisk.inputs.units import LENGTHS, PER_SECOND_SQUARED, SIZES, conversion, unit_named, with_symbols

ACCELERATION_UNITS = [name for name in SIZES if conversion(name, "g")]
LENGTH = "|".join(LENGTHS)
# This matches a word that could be a unit. Chinese characters match only as a whole run, because 伽 (gal) also starts
# place names.
CANDIDATE = re.compile(
    rf"(?<![a-zμ])(?:(?:{LENGTH}) ?{PER_SECOND_SQUARED}|%?[a-z]+(?:/\d+)?)(?![a-z0-9/])|[\u4e00-\u9fff]+"
)
# This matches the unit of a displacement, or of a velocity if the second group matches.
OTHER_UNIT = re.compile(rf"({LENGTH})(/s(?:ec|eg)?)?")
FACTOR = r"(?<![\d.])(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"


def unit_matches(text: str) -> list[re.Match[str]]:
    """Return the places where a text names a unit of acceleration. The text must come from `with_symbols`."""
    return [match for match in CANDIDATE.finditer(text) if unit_named(match[0]) in ACCELERATION_UNITS]


def find_unit(text: str) -> str | None:
    """Return the first unit of acceleration that a text names, as the text spells it."""
    return next((match[0] for match in unit_matches(with_symbols(text))), None)


def in_g(unit: str) -> float | None:
    """Return the size in g of a unit such as `gal` or `0.1 cm/s2`, or None if it is not a unit of acceleration."""
    text, factor = with_symbols(unit), 1.0
    if multiple := re.match(rf"({FACTOR}) ?[*x\u00d7]? ?", text):
        text, factor = text[multiple.end() :], float(multiple[1])
    name = unit_named(text)
    if name is None and (matches := unit_matches(text)):
        # Words may stand around the unit, as in "gal (cm/s/s)". Another number there would change its size.
        other_words = re.sub("|".join(re.escape(match[0]) for match in matches), "", text)
        if not re.search(r"\d", other_words):
            name = unit_named(matches[0][0])
    size = conversion(name, "g")
    return size * factor if size and factor else None
