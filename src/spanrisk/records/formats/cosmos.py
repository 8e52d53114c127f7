"""The COSMOS format, version 1.20, with any number of channels."""

import re

from spanrisk.errors import InputError
from spanrisk.records.channel import Channel
from spanrisk.records.formats.fields import field, fixed_fields, line_end, samples
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.refusals import NotARecord, not_acceleration
from spanrisk.records.names import is_component

TITLE = re.compile(r"(?im)^(.{0,60})\(Format v\d+\.\d+ with +\d+ text lines\)")
DATA = re.compile(r"(?im)^ *(\d{1,12}) +[a-z][a-z .]* (?:pts|points)\b.*units *=(.*)")
END = re.compile(r"(?im)^ *End-of-data")
# These are positions in the integer and real headers, counted from 1 as in the format's description.
STAGE, AZIMUTH = 1, 54
RAW_STEP_S, STEP_MS = 34, 62
UPRIGHT = {400: "Up", 401: "Down", 402: "Vertical"}


def recognises(head: str) -> bool:
    return TITLE.search(head) is not None


def read(text: str, where: str, given: Given) -> list[Channel]:
    titles = list(TITLE.finditer(text))
    channels: list[Channel] = []
    for title, stop in zip(titles, [*(title.start() for title in titles[1:]), len(text)], strict=True):
        if not re.search(r"(?i)vel|disp|spectr", title[1]):
            channels.append(_channel(text, title.start(), stop, where, given, len(channels) + 1))
    if not channels:
        raise not_acceleration(where, titles[0][1])
    return channels


def _channel(text: str, start: int, stop: int, where: str, given: Given, count: int) -> Channel:
    place = f"{where}, channel {count}"
    data = DATA.search(text, start, stop)
    if data is None:
        raise InputError(f"{place}: the file is truncated inside its header", "download it again")
    if "count" in data[2].lower():
        raise NotARecord(f"{where}: the values are raw counts (volume 0)", "use the corrected (V2) file")
    header = text[start : data.start()]
    integers, reals = _header_values(header, "Integer", place), _header_values(header, "Real", place)
    corrected = integers.get(STAGE, 0) >= 2
    step = reals[STEP_MS] / 1000 if reals.get(STEP_MS, 0) > 0 else None
    if step is None and not corrected and reals.get(RAW_STEP_S, 0) > 0:
        step = reals[RAW_STEP_S]
    dt = given.step(step, place)
    end = END.search(text, data.end(), stop)
    span = line_end(text, data.end()), end.start() if end else stop
    values = samples(text, span, int(data[1]), dt, place, width=_width(data[2]))
    values *= given.field_to_g(re.split(r"(?i)format", data[2])[0].strip(" ,"), place)
    azimuth = integers.get(AZIMUTH, -1)
    names = (
        field(r"^ *Sta +Cha\w*:? *\S+ *: *(\S+)", header),
        UPRIGHT.get(int(azimuth), ""),
        field(r"<SCNL> *\w+\.(\w+)", header),
        f"{azimuth:g}" if 0 <= azimuth <= 360 else "",
    )
    name = next(filter(is_component, names), names[0] or str(count))
    parts = (r"\n(.*)", r"^ *Origin:(.*)", r"^ *Statn No:(.*)", r"Location:(.*)")
    recording = ", ".join(filter(None, (field(part, header) for part in parts)))
    return Channel(name, dt, values, where, "COSMOS", recording, not corrected)


def _width(text: str) -> int | None:
    return int(field(r"Format *= *\( *\d*(?:P,?\d*)?[IFEG](\d\d?)", text) or 0) or None


def _header_values(header: str, kind: str, where: str) -> dict[int, float]:
    match = re.search(rf"(?im)^ *(\d+) +{kind}[- ]header values.*\n((?:[-+.\deE \t]*\n)+)", header)
    if match:
        for cells in (match[2].split(), fixed_fields(match[2], _width(match[0]) or 15)):
            try:
                if len(cells) == int(match[1]):
                    return dict(enumerate(map(float, cells), start=1))
            except ValueError:
                continue
    raise InputError(f"{where}: the {kind.lower()} header is damaged", "download the file again")
