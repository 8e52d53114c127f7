"""Check the user's unit and time step against a header that does not determine them, but excludes some values."""

import math
from collections.abc import Sequence

from spanrisk.records.channel import Channel
from spanrisk.records.formats.given import OPTIONS, Contradicted, Given
from spanrisk.records.formats.header import Header
from spanrisk.records.formats.units import in_g

USUAL_UNITS = ("g", "gal", "m/s2")
# A header rounds its peak, and may give it before a small correction of the baseline.
SAME_PEAK, SIMILAR_PEAK = 0.02, 0.1


def check_given_values(header: Header, channels: Sequence[Channel], where: str, given: Given) -> None:
    """Raise Contradicted if the channels were read with a unit or step from the user that the header rules out."""
    if "time step" in given.used:
        steps = header.stated_steps()
        if steps and not any(math.isclose(step, channels[0].dt_s, rel_tol=0.01) for _, step in steps):
            stated = " or ".join(f"{step:g} s ({line.quoted})" for line, step in steps)
            raise _contradicted(where, "time step", stated, f"{channels[0].dt_s:g} s")
    unit = given.unit or given.default_unit
    if "unit" in given.used and unit:
        units = header.stated_units()
        if units and not any(math.isclose(_size(other), _size(unit)) for _, other in units):
            raise _contradicted(where, "unit", " or ".join(f"{other} ({line.quoted})" for line, other in units), unit)
        _check_peaks(header, channels, unit, where)


def _check_peaks(header: Header, channels: Sequence[Channel], unit: str, where: str) -> None:
    """Refuse the user's unit if the samples match the header's peak only in another unit.

    A peak that fits no unit proves nothing, because the record may have been scaled since the header was written.
    """
    peaks = header.stated_peaks()

    def fits(peak_g: float, unit_of_samples: str, tolerance: float) -> bool:
        ratio = _size(unit_of_samples) / _size(unit)
        return any(math.isclose(channel.pga_g * ratio, peak_g, rel_tol=tolerance) for channel in channels)

    if any(fits(value * _size(peak_unit), unit, SIMILAR_PEAK) for _, value, peak_unit in peaks):
        return
    for line, value, peak_unit in peaks:
        for other in (peak_unit, *USUAL_UNITS):
            if fits(value * _size(peak_unit), other, SAME_PEAK):
                raise _contradicted(where, "unit", f"{other} (as the peak in {line.quoted} shows)", unit)


def _size(unit: str) -> float:
    return in_g(unit) or math.nan


def _contradicted(where: str, what: str, stated: str, given: str) -> Contradicted:
    return Contradicted(
        f"{where}: its {what} is {stated}, not the {given} given",
        f"give the right {what} ({OPTIONS[what]} in seismic.records or the grouping table), or correct the header",
    )
