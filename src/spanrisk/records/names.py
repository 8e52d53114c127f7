"""Find the recording and the component in the names of files and channels."""

import re
from pathlib import PurePath

DOWN = r"dwn|down|dn"
ALONG, ACROSS = "[顺纵]桥向", "横桥向"
CHINESE_VERTICAL = r"[竖豎z]方?向|(?:[竖豎垂]直|[铅鉛][垂直]|上下)(?:方?向)?"
CHINESE_HORIZONTAL = rf"{ALONG}|{ACROSS}|[主次纵横xy]方?向|(?:[东東]西|南北|水平)(?:方?向)?"
VERTICAL = rf"up|u[-/]?d|{DOWN}|vertical|ve?rt?|[bhesc][hnlg]z|{CHINESE_VERTICAL}|[vzu]"
HORIZONTAL = (
    r"north-south|east-west|e[-/]?w|n[-/]?s|[ns]\d\d[ew]|[bhesc][hnlg][en123]|h[12]?|f[np]|s[np]|ln|tr|long|trans?"
    rf"|east|north|west|south|longitudinal|transverse|horizontal|{CHINESE_HORIZONTAL}|[enswltxy]"
)
WORD = rf"(?:{VERTICAL}|{HORIZONTAL})[12]?"
# A SEED channel code may be followed by the location code of its sensor, as in BHZ.00 or BHZ00.
SEED, LOCATION = r"(?:[bhes][hn]|[bh][lg])[enz123]", r"[._]?(?:\d\d|--)"
SEED_IN_NAME = re.compile(rf"(?i)(?<![a-z0-9]){SEED}(?={LOCATION}(?![a-z0-9]))")
# The most reliable pattern comes first: a separate word (Chinese words need no separator), then a word joined to the
# station's code, then an azimuth.
IN_NAME = (
    re.compile(rf"(?i)(?:{CHINESE_VERTICAL}|{CHINESE_HORIZONTAL})(?:[12]$)?|(?<![a-z0-9])(?:{WORD})(?![a-z0-9])"),
    re.compile(r"(?i)(?:up|dwn|ud|ver|ew|ns|[ns]\d\d[ew]|(?<=\d)[enwvzltxy])$"),
    re.compile(r"(?:(?<!\d)\d\d?|[0-3]\d\d)$"),
)
SEPARATORS = " ._-"
RIGHT_ANGLES = ("000", "090", "180", "270", "360")
DECIMAL = r"\d+[.,p]\d+"
SCALE_WORD = (
    r"(?:s\.?f\.?|scal(?:e|ed|ing)(?:[ _-]?(?:factor|by|to))?|factor|调幅系?数?|(?:缩放|放大|比例)系?数?)[ _=-]*"
)
# This matches a scale factor, a target intensity or a time step, as in SF_1.250, x1.25, 0.3g or dt0.01.
SCALE = re.compile(
    rf"(?i)[(\[]?(?:(?:{SCALE_WORD}|(?:pga|sa|dt)[ _=-]*|[x\u00d7]){DECIMAL}[xgs]?"
    rf"|(?<![a-z\d.])(?:{DECIMAL}[xg倍]|\d+gal))(?![a-z\d])[)\]]?"
)
# These endings could also be a station or an azimuth, as in SF090. They count only after a component.
NOTE_AT_END = re.compile(
    rf"(?i)(?:[ ._(\[-]+(?:{SCALE_WORD}\d+(?:[_-]\d+)?|(?:un)?scaled|matched|at2|copy|副本)[)\]]?"
    rf"|[ _(\[-]+(?:[a-z]+[ _=]?)??\d\d?[.,p]\d+[)\]]?| ?\(\d\))$"
)
# PEER's names hold the record's number, the event, and the station with its component. The letters that tell the events
# of one place apart, as in RSN230_MAMMOTH.L_L-CVK090 or RSN4480_L-AQUILA_FA030, are not components.
PEER_EVENT = re.compile(
    r"(?i)(?<![a-z0-9])RSN\d+_(?:[a-z][-.])?[a-z][a-z0-9]{2,}(?:[-.][a-z0-9]+)*?(?:\.[a-z]+)?_(?:[a-z]-(?=\w{3}))?"
)
EVENT_LETTERS = re.compile(r"(?i)(?<=[a-z]\.)([a-z])_\1-(?=\w{3})")


def is_vertical(component: str) -> bool:
    return re.fullmatch(rf"(?i)[-+]?({VERTICAL})\d?|(up|down|vert\w*)\W.*", _without_location(component)) is not None


def is_downward(component: str) -> bool:
    return re.match(rf"(?i)({DOWN})(?![a-z])|-", component) is not None


def is_direction(text: str) -> bool:
    """Return True if the text names a component in letters."""
    return re.fullmatch(rf"(?i){WORD}|[-+][vz]", _without_location(text)) is not None


def is_component(text: str) -> bool:
    """Return True if the text names a component in letters or by its azimuth."""
    return is_direction(text) or re.fullmatch(r"\d{1,3}(\.\d*)?", text) is not None


def is_horizontal(component: str) -> bool:
    """Return True if the name can only mean a horizontal component.

    SEED's third axis may point in any direction, and a number may be a serial number, so both give False.
    """
    return is_direction(component) and not is_vertical(component) and not _without_location(component).endswith("3")


def bridge_order(component: str) -> int:
    """Return a sorting key that puts a longitudinal component first and a transverse component last."""
    return bool(re.fullmatch(f"{ACROSS}|across", component)) - bool(re.fullmatch(f"{ALONG}|along", component))


def _without_location(component: str) -> str:
    """Return the component's name without its SEED location code."""
    return re.sub(rf"(?i)^({SEED}){LOCATION}$", r"\1", component)


def stem(file: str) -> str:
    """Return a file's name without its folder and extension. An extension that is a component (K-NET) is kept."""
    path = PurePath(file)
    kept = re.fullmatch(rf"(?i)\.((ew|ns|ud)\d?|[xyzenu]|\d{{3}}|{SEED})", path.suffix)
    return path.name if kept else path.stem


def split_name(name: str) -> tuple[str, str]:
    """Return the recording and the component in a name such as `ELC-UP`, `NIS090`, `kobe_x_acc` or `NIS090_SF_1.25`.

    The component is empty if the name holds none.
    """
    name = re.sub(r"(?i)[ ._-]acc(el(eration)?)?$", "", name)
    match = SEED_IN_NAME.search(name) or _find_component(_blank_scale(name))
    if match is None:
        return name, ""
    return (name[: match.start()].rstrip(SEPARATORS) + name[match.end() :]).strip(SEPARATORS), match[0]


def without_scale(name: str) -> str:
    """Return a name without its scale factor, which may differ between the components of one record."""
    blanked = _blank_scale(name)
    return "".join(letter for letter, kept in zip(name, blanked, strict=False) if kept != "\0")


def _blank(match: re.Match[str]) -> str:
    """Return NULs in place of a match, so that the rest of the name keeps its positions."""
    return "\0" * len(match[0])


def _blank_scale(name: str) -> str:
    """Return a name with its scale factor and similar notes blanked, or cut off if they end the name."""
    name = SCALE.sub(_blank, name)
    if name.endswith("\0"):
        name = re.sub(r"(?i)[ ._-]acc(el(eration)?)?$", "", name.rstrip(SEPARATORS + "\0"))
    if note := NOTE_AT_END.search(name):
        before = _blank_scale(name[: note.start()])
        match = _find_component(before)
        if match and match.end() == len(before) and _is_clear(match[0]):
            return before
    return name


def _is_clear(component: str) -> bool:
    """Return False for a number of one or two digits, which may well be a serial number."""
    return not component.isdecimal() or len(component) == 3


def _find_component(name: str) -> re.Match[str] | None:
    """Return the place of the component in a name that holds no scale factor."""
    event = PEER_EVENT.search(name)
    if event is None:
        return _best_match(EVENT_LETTERS.sub(_blank, name))
    after_event = "\0" * event.end() + name[event.end() :]
    last = _best_match(after_event)
    # PEER's component ends the station's field. The user may have added more fields.
    station = after_event.partition("_")[0]
    if (own := _final_component(station)) and (station == station.upper() or last is None):
        return last if last and _overrules(last[0], own[0]) else own
    if last and _is_clear(last[0]):
        return last
    early = _final_component(name[: event.end() - 1])  # The name may have no event, as in RSN6_ELC-UP_final.
    return early if early and name[early.start() - 1] != "." else last


def _final_component(name: str) -> re.Match[str] | None:
    match = _best_match(name)
    return match if match and match.end() == len(name) and _is_clear(match[0]) else None


def _overrules(later: str, own: str) -> bool:
    """Return True if a later field holds the component, as in `TCU101_E`, and False for `ELC090_V2` or `L1_002`."""
    if later.isdecimal():
        return later in RIGHT_ANGLES
    return later.isalpha() or is_horizontal(later) or (own.isdecimal() and own not in RIGHT_ANGLES)


def _best_match(name: str) -> re.Match[str] | None:
    found = [matches[-1] for pattern in IN_NAME if (matches := list(pattern.finditer(name)))]
    if not found:
        return None
    match = next((match for match in found[:2] if match.end() == len(name)), found[0])
    last = found[-1]
    if last.end() == len(name) and len(last[0]) == 3 and match.end() < last.start() - 1:
        match = last  # The H of H-DLT262 is the event's letter.
    if match is last and last[0].isdecimal() and last[0] not in RIGHT_ANGLES and _is_numbered_vertical(found[0], last):
        return found[0]
    return match


def _is_numbered_vertical(word: re.Match[str], number: re.Match[str]) -> bool:
    """Return True for `vertical_GM12` or `Z_012`, whose number is a serial number and not an azimuth."""
    if not (is_vertical(word[0]) and word[0].isalpha()):
        return False
    return len(word[0]) > 1 or not word.string[word.end() : number.start()].strip(SEPARATORS)


def sequence_number(file: str) -> str:
    """Return the recording's number, such as `RSN953`, for a file of PEER's NGA-West2 database, and otherwise ""."""
    match = re.match(r"(?i)RSN\d+(?=_)", PurePath(file).name)
    return match[0].upper() if match else ""


def natural_order(name: str) -> list[str | int]:
    """Return a sorting key that puts RSN6 before RSN20."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", name.casefold()))]
