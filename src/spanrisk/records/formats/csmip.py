"""The CSMIP formats: volume 2 and evenly sampled volume 1, with any number of channels. RENADIC uses them too."""

import re

from spanrisk.errors import InputError
from spanrisk.records.channel import STEP_RANGE_S, Channel
from spanrisk.records.formats.fields import NUMBER, even_step, field, fixed_fields, line_end, number_field, samples
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.header import Header
from spanrisk.records.formats.refusals import NotARecord, Unsupported, not_acceleration
from spanrisk.records.formats.units import find_unit

BLOCK = re.compile(
    rf"(?im)^ *(?P<npts>\d{{1,12}}) +(?:points of (?P<kind>accel|veloc|displ)\w* data equally spaced at *"
    rf"(?P<dt>{NUMBER})|accelerogram points at *(?P<rate>[1-9]\d*\.?\d*) *pts/sec)(?P<rest>.*)"
)
END = re.compile(r"(?im)^ */&.*|^[ -]*end of data.*")
TITLE = re.compile(r"(?im)^ *((un)?corrected accelerogram|response and fourier amplitude spectra)")
# Older volume 1 files have five pairs of time and acceleration on each line. No header line looks like that.
PAIRS = re.compile(r"(?m)^(?:[ \t]*+-?\d*+\.\d{3,}?){10}[ \t]*$")
PAIR_WIDTH = 7
STEP_IN_REAL_HEADER = 52


def recognises(head: str) -> bool:
    return bool(BLOCK.search(head) or (TITLE.search(head) and re.search(r"(?i)chan +\d+:", head)))


def read(text: str, where: str, given: Given) -> list[Channel]:
    if re.match(r"(?i)\s*response", text):
        raise not_acceleration(where, "spectrum")
    *closed, rest = _sections(text)
    if not BLOCK.search(text):
        if not closed or TITLE.search(text, *rest):
            raise InputError(f"{where}: the file is truncated in channel {len(closed) + 1}", "download it again")
        spans = [span for span in closed if text[span[0] : span[1]].strip()]
        return [_paired_channel(text, span, where, given, count) for count, span in enumerate(spans, start=1)]
    last = BLOCK.findall(text, *rest)
    if TITLE.search(text, *rest) if closed else len(last) > 1:  # An excerpt of one block needs no closing line.
        raise InputError(f"{where}: the file is truncated in channel {len(closed) + 1}", "download it again")
    channels: list[Channel] = []
    for start, stop in closed or [rest]:
        blocks = list(BLOCK.finditer(text, start, stop))
        if not blocks and TITLE.search(text, start, stop):
            raise InputError(f"{where}, channel {len(channels) + 1}: the header is damaged", "download the file again")
        for block, end in zip(blocks, [*(block.start() for block in blocks[1:]), stop], strict=False):
            if (block["kind"] or "accel").lower() == "accel":
                header = text[start : blocks[0].start()]
                channels.append(_channel(text, header, block, end, where, given, len(channels) + 1))
    if not channels:
        raise not_acceleration(where, next(BLOCK.finditer(text))["kind"])
    return channels


def _sections(text: str) -> list[tuple[int, int]]:
    """Return the start and end of each section that has a closing line, and then of the text after the last one."""
    ends = list(END.finditer(text))
    return list(zip([0, *(end.end() for end in ends)], [*(end.start() for end in ends), len(text)], strict=True))


def _channel(text: str, header: str, block: re.Match[str], end: int, where: str, given: Given, count: int) -> Channel:
    place = f"{where}, channel {count}"
    dt = given.step(_precise_step(header, float(block["dt"])) if block["dt"] else 1 / float(block["rate"]), place)
    width = int(field(r"\(\d+[fe]([1-9]\d?)\.", block["rest"]) or 10)
    values = samples(text, (line_end(text, block.end()), end), int(block["npts"]), dt, place, width=width)
    unit, unclear_lines = (find_unit(block["rest"]), []) if find_unit(block["rest"]) else Header.of(block[0]).unit()
    values *= given.to_g(unit, place, [f'"{block[0].strip()}"'] if unclear_lines else [])
    # The first title is used, because a volume 2 header later names its uncorrected source.
    title = TITLE.search(header)
    raw = bool(title[2]) if title else not block["dt"]
    name, recording = _describe(header, count)
    return Channel(name, dt, values, where, "CSMIP V1" if raw else "CSMIP V2", recording, raw)


def _paired_channel(text: str, span: tuple[int, int], where: str, given: Given, count: int) -> Channel:
    place = f"{where}, channel {count}"
    start = PAIRS.search(text, *span)
    if start is None:
        raise Unsupported(where, "a layout like CSMIP's")
    header = text[span[0] : start.start()]
    npts = int(number_field(r"NO\. *OF +POINTS *[=:] *#", header, "number of points", place))
    pairs = samples(text, (start.start(), span[1]), 2 * npts, STEP_RANGE_S[0], place, width=PAIR_WIDTH)
    try:
        step = even_step(pairs[::2], lambda _: place)
    except InputError:
        raise NotARecord(
            f"{where}: the time step is uneven, as digitised from film", "use the corrected (V2) file"
        ) from None
    unit, unclear_lines = Header.of(header, text.count("\n", 0, span[0]) + 1).unit()
    values = pairs[1::2] * given.to_g(unit, place, unclear_lines)
    name, recording = _describe(header, count)
    return Channel(name, given.step(step, place), values, where, "CSMIP V1", recording, True)


def _describe(header: str, count: int) -> tuple[str, str]:
    """Return the channel's name, and a description of its recording that is the same in volumes 1 and 2."""
    station = field(r"^ *station (?:no|id)\.? *(\S+)", header)
    patterns = (r"^(.*?)(?:start|trigger) time", r"accelerogram(.*?)chan", r"^ *(\d+-\w+-\d+\.\d+)")
    record = next(filter(None, (field(pattern, header) for pattern in patterns)), "")
    return field(r"chan +\d+ *: *(\S+)", header) or str(count), f"{record}, station {station}" if record else ""


def _precise_step(header: str, printed: float) -> float:
    """Return the time step from the real numbers in the header's last 13 lines, if it agrees with `printed`.

    The step that is printed in the text is rounded to a millisecond, but the real numbers are not.
    """
    reals = fixed_fields("\n".join(header.rstrip().split("\n")[-13:]), 10)
    try:
        step = float(reals[STEP_IN_REAL_HEADER])
    except (IndexError, ValueError):
        return printed
    return step if abs(step - printed) <= 0.00051 else printed
