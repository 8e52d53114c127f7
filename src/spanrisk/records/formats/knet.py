"""The ASCII format of K-NET and KiK-net, which holds raw counts and a scale factor."""

import re

from spanrisk.errors import InputError
from spanrisk.records.channel import Channel
from spanrisk.records.formats.fields import field, line_end, number_field, samples
from spanrisk.records.formats.given import Given

# The sensor whose names end in 1 is in the borehole.
KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
BOREHOLE = ", borehole"


def recognises(head: str) -> bool:
    return (
        re.search(r"(?ims)^ *Origin Time .*^ *Station Code.*^ *(Sampling Freq|Scale Factor|Memo\.)", head) is not None
    )


def read(text: str, where: str, given: Given) -> list[Channel]:
    memo = re.search(r"(?im)^ *Memo\.", text)
    if memo is None:
        raise InputError(f"{where}: the file is truncated inside its header", "download it again")
    header = text[: memo.start()]
    rate = number_field(r"Sampling Freq\(Hz\)\s*#", header, "sampling frequency", where)
    duration = number_field(r"Duration Time\(s\)\s*#", header, "duration", where)
    full_scale = number_field(r"Scale Factor\s*#", header, "scale factor", where)
    full_counts = number_field(r"Scale Factor.*/ *#", header, "scale factor", where)
    if min(rate, full_counts) <= 0:
        raise InputError(f"{where}: the sampling frequency and the scale factor must be positive", "mend the header")
    dt = given.step(1 / rate, where)
    counts = samples(text, (line_end(text, memo.end()), len(text)), round(min(duration * rate, 1e12)), dt, where)
    if (counts != counts[0]).any():
        counts -= counts.mean()  # This removes the recorder's offset, as the header's peak does too.
    scale = full_scale / full_counts * given.field_to_g(field(r"Scale Factor.*\((.*)\)", header), where)
    direction = field(r"^ *Dir\.(.*)", header)
    component = KIKNET.get(direction, direction)
    recording = field(r"Origin Time(.*)", header) + ", " + field(r"Station Code(.*)", header)
    recording += BOREHOLE if component.endswith("1") else ""
    return [
        Channel(component, dt, counts * scale, where, "KiK-net" if direction in KIKNET else "K-NET", recording, True)
    ]
