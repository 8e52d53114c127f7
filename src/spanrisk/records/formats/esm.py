"""The DYNA ASCII format of the Engineering Strong Motion database and of ITACA."""

import re

from spanrisk.records.channel import Channel
from spanrisk.records.formats.fields import field, number_field, samples
from spanrisk.records.formats.given import Given
from spanrisk.records.formats.refusals import not_acceleration
from spanrisk.records.names import stem

DATA = re.compile(r"(?im)^[ \t]*([-+]?[\d.]+(e[-+]?\d+)?|nan)[ \t]*$|\Z")


def recognises(head: str) -> bool:
    return re.search(r"(?im)^ *(SAMPLING_INTERVAL_S|EVENT_DATE_YYYYMMDD) *:", head) is not None


def read(text: str, where: str, given: Given) -> list[Channel]:
    start = next(DATA.finditer(text)).start()
    header = text[:start]

    def value(key: str) -> str:
        return field(rf"^ *{key} *:(.*)", header)

    kind = value("DATA_TYPE")
    if re.search(r"(?i)spectr", kind):
        raise not_acceleration(where, "spectrum")
    if re.search(r"(?i)vel|disp", kind):
        raise not_acceleration(where, kind)
    npts = int(number_field(r"^ *NDATA *: *#", header, "NDATA", where))
    dt = given.step(number_field(r"^ *SAMPLING_INTERVAL_S *: *#", header, "SAMPLING_INTERVAL_S", where), where)
    values = samples(text, (start, len(text)), npts, dt, where) * given.field_to_g(value("UNITS"), where)
    stream = value("STREAM") or value("COMPONENT") or stem(where)
    instrument = stream[:-1] if len(stream) == 3 else ""
    station = ".".join([value("NETWORK"), value("STATION_CODE"), value("LOCATION"), instrument])
    recording = f"{value('EVENT_DATE_YYYYMMDD')} {value('EVENT_TIME_HHMMSS')}, {station}"
    raw = value("PROCESSING").lower().startswith("none") or re.search(r"(?i)unprocessed|uncorrected", kind)
    uncorrected = bool(raw) or "NOT REMOVED" in value("BASELINE_CORRECTION").upper()
    return [Channel(stream, dt, values, where, "ESM", recording, uncorrected)]
