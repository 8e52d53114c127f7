"""The full-width marks that a Chinese keyboard types. They look like plain marks, but YAML reads them as text."""

from itertools import pairwise

MARKS = {
    "\uff1a": ("colon", "a plain colon and a space"),
    "\uff0c": ("comma", "a plain comma"),
    "\u3001": ("list comma", "a plain comma"),
    "\uff1b": ("semicolon", "a plain comma"),
    **dict.fromkeys("\u3002\uff0e", ("full stop", "a plain point")),
    **dict.fromkeys("\u3010\u3011\uff3b\uff3d", ("bracket", "plain [ ]")),
    **dict.fromkeys("\uff5b\uff5d", ("brace", "plain { }")),
    **dict.fromkeys("\u201c\u201d\u2018\u2019\uff02\uff07", ("quotation mark", "a straight one")),
    **dict.fromkeys("\uff0d\u2014\u2013\u2212", ("dash", "a plain hyphen")),
    "\uff03": ("number sign", "a plain #"),
    "\uff3f": ("underscore", "a plain one"),
    **dict.fromkeys(map(chr, range(0xFF10, 0xFF1A)), ("digit", "a plain one")),
    **dict.fromkeys(map(chr, [*range(0xFF21, 0xFF3B), *range(0xFF41, 0xFF5B)]), ("letter", "a plain one")),
}


def full_width_hint(text: str) -> str:
    """Return advice on replacing the full-width marks in `text`, to add to the end of a message.

    A mark that follows a Chinese word is intended, so it is ignored.
    """
    found = {MARKS[mark]: mark for before, mark in pairwise(f" {text}") if mark in MARKS and before.isascii()}
    return "".join(f"; replace the full-width {name} {mark} with {cure}" for (name, cure), mark in found.items())
