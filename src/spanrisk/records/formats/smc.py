"""The SMC format of the US Geological Survey, whose accelerations are in cm/s2 by definition."""

import re

from spanrisk.errors import InputError
from spanrisk.records.channel import Channel
from spanrisk.records.formats.fields import NUMBER, field, samples
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.refusals import NotARecord, not_acceleration

TITLE = re.compile(
    r"(?im)\A(?:.*\n){0,3}? *([0-6]) +((?:un)?corrected accelerogram|velocity|displacement|response|fourier).*\n"
)
HEADERS = re.compile(rf"(?m)^((?:[ \t]*-?\d+(?![\d.])){{8}}\s*\n){{6}}((?:[ \t]*{NUMBER}(?![\d.])){{5}}\s*\n){{10}}")
# These are positions in the integer header followed by the real header, counted from 0.
TILT, AZIMUTH, POINTS, RATE = 12, 13, 16, 48 + 1
UNDEFINED = 1e38


def recognises(head: str) -> bool:
    return TITLE.match(head) is not None and bool(re.search(r"(?i)-32768|component *=", head))


def read(text: str, where: str, given: Given) -> list[Channel]:
    title = next(TITLE.finditer(text))
    if title[1] not in "12":
        raise not_acceleration(where, "spectrum" if title[1] in "56" else title[2])
    numbers = HEADERS.search(text, 0, 8000)
    if numbers is None:
        raise InputError(f"{where}: the header is truncated or damaged", "download the file again")
    header = [float(value) for value in re.findall(NUMBER, numbers[0])]
    if not 0 < header[RATE] < UNDEFINED:
        raise NotARecord(f"{where}: the time step is uneven, as digitised from film", "use the corrected file")
    dt = given.step(1 / header[RATE], where)
    start = next(re.compile(r"(?m)^[ \t]*[^|\s]|\Z").finditer(text, numbers.end())).start()
    values = samples(text, (start, len(text)), int(header[POINTS]), dt, where, width=10)
    words = text[title.end() : numbers.start()]
    name = field(r"component *= *?(\S+)", words) or {0: "up", 180: "down"}.get(
        int(header[TILT]), f"{header[AZIMUTH]:g}"
    )
    recording = field(r"^ *(\d{4} .*)", words) + ", " + field(r"station *=(.*?)(?:component|$)", words)
    return [Channel(name, dt, values * given.to_g("cm/s2", where), where, "USGS SMC", recording, title[1] == "1")]
