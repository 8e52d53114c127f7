"""Parse the spans of a bridge as a drawing gives them, such as 3x30+40, for both configs and inventories."""

import re
import unicodedata
from collections.abc import Callable

from spanrisk.inputs.quantities import last_unit, quantity_in, split_number

MAX_REPEATED = 1000
TIMES = re.compile(r"[x*\u00d7@]", re.IGNORECASE)
# Chinese drawings write four spans of 30 m as 4-30. The same text can be a range, or two spans.
DASHED = re.compile(r"(\d{1,3})\s*[-\u2013\u2014]\s*(\d[^-\u2013\u2014/]*)")
MOST_DASHED_SPANS, LEAST_DASHED_RATIO = 9, 2.5
SHORTEST_USUAL_SPAN = 8  # m


def parse_spans(text: str, lengths: Callable[[str], list[float]] | None = None, *, stated: bool = False) -> list[float]:
    """Return the length of each span in metres. Raises ValueError if the text is not a layout, or is ambiguous.

    A unit at the very end applies to every span that has none, unless a heading has `stated` their unit. `lengths`
    reads the text between two separators, for a caller whose numbers have another unit or decimal mark. By default,
    a comma separates two spans.
    """
    plain = unicodedata.normalize("NFKC", text.replace("\uff0c", ";")).strip()
    plain = re.sub(r"[\[【]", "(", re.sub(r"[\]】]", ")", plain))
    unit = last_unit(plain)
    if unit and re.search(rf"\)\s*{re.escape(unit)}$", plain):
        plain = plain.removesuffix(unit).rstrip()
    elif stated:
        unit = ""
    decimals = None if lengths else re.search(r"\d,(\d)(?![\d.]|\s*[x*\u00d7])", plain)
    if decimals and int(decimals[1]) < SHORTEST_USUAL_SPAN:
        raise ValueError(f"the comma in {text} may be a decimal mark; write decimals with a point, and spans with +")
    separator = r"[+;、]|/(?!\d+\s*(?:\"|in))|,\s|,(?=\d+\s*[x*\u00d7])" + ("" if lengths else "|,")

    def read(term: str) -> list[float]:
        term += f" {unit}" if unit and term[-1:].isdigit() else ""
        return lengths(term) if lengths else [quantity_in(term, "m")]

    return _layout(plain, re.compile(separator, re.IGNORECASE), read)


def is_dashed(text: str) -> bool:
    """Return True if the text gives three or more spans in the form 4-30, which a reader may mean otherwise."""
    terms = re.split(r"[+;、,()]", unicodedata.normalize("NFKC", text))
    return any((match := DASHED.fullmatch(term.strip())) and int(match[1]) > 2 for term in terms)


def _split_outside_brackets(text: str, separator: re.Pattern[str]) -> list[str]:
    parts, start = [], 0
    for match in separator.finditer(text):
        if text.count("(", 0, match.start()) == text.count(")", 0, match.start()):
            parts.append(text[start : match.start()].strip())
            start = match.end()
    return [*parts, text[start:].strip()]


def _layout(text: str, separator: re.Pattern[str], read: Callable[[str], list[float]]) -> list[float]:
    if text.count("(") != text.count(")") or text.count("(") > 50 or len(text) > 2000:
        raise ValueError(f"{text[:40]!r} is not a layout of spans; check its brackets, and write it as 3x30+40")
    spans: list[float] = []
    for term in _split_outside_brackets(text, separator):
        count, rest = _repeated(term, read)
        others: list[float] = []
        if rest.startswith("(") and rest.endswith(")"):
            group = _layout(rest[1:-1], separator, read)
        elif count > 1 and TIMES.search(rest):
            group = _layout(rest, separator, read)
        else:
            first, *others = read(rest)
            group = [first]
        if len(spans) + count * len(group) > MAX_REPEATED:
            raise ValueError(f"{text[:40]!r} has over {MAX_REPEATED:,} spans; model a long viaduct in parts")
        spans += group * count + others
    return spans


def _repeated(term: str, read: Callable[[str], list[float]]) -> tuple[int, str]:
    """Return how many times a term repeats, and the text of the part that it repeats."""
    first, *others = _split_outside_brackets(term, TIMES)
    if others and first.isdecimal():
        rest = "x".join(others)
        if rest.isdecimal() and int(rest) < SHORTEST_USUAL_SPAN <= int(first):
            raise ValueError(
                f"{term} may be {first} spans of {rest} m, or {rest} spans of {first} m; "
                f"write {first}x{rest} m or {rest}x{first} m"
            )
        return int(first), rest
    if len(others) == 1 and others[0].isdecimal() and (first.endswith(")") or split_number(first)[1]):
        return int(others[0]), first
    if dashed := DASHED.fullmatch(term):
        count, length = int(dashed[1]), dashed[2]
        could_be_a_span = count >= SHORTEST_USUAL_SPAN and read(length)[0] < LEAST_DASHED_RATIO * count
        if count > MOST_DASHED_SPANS or could_be_a_span:
            raise ValueError(
                f"{term} is ambiguous: it may be a range, two spans, or {count} equal spans; "
                f"write {count}+{length} for two spans, or {count}x{length} for {count} spans"
            )
        return count, length
    return 1, term
