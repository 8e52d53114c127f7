"""Choose between the time step and unit that the user gives and those that a file states."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from spanrisk.errors import InputError
from spanrisk.inputs.units import with_symbols
from spanrisk.notes import Note
from spanrisk.records.formats.refusals import not_acceleration
from spanrisk.records.formats.units import ACCELERATION_UNITS, OTHER_UNIT, find_unit, in_g

OPTIONS = {"time step": "--dt, or dt_s", "unit": "--unit, or unit"}


class Unstated(InputError):
    """Neither the file nor the user gives the step or the unit."""


class Contradicted(InputError):
    """The file and the user give different steps or units."""


@dataclass(frozen=True)
class Given:
    """The time step and unit that the user gave, and a log of how the readers used them.

    In the methods, `unclear_lines` are quoted header lines that seem to state the value but are not understood.

    Attributes:
        dt_s: A time step, in seconds, with which the file must agree.
        unit: A unit of acceleration with which the file must agree.
        default_dt_s: The time step, in seconds, for a file that states none.
        default_unit: The unit for a file that states none.
        provisional: True if the defaults are only placeholders for values that the user has not yet given.
        used: The keys of `OPTIONS` for which the current file took the user's value.
        remarks: The warnings for the user.
        filled: The keys of `OPTIONS` whose default was needed by some file.
        overruled: For a key of `OPTIONS`, a message about the first file that disagrees with its default.
    """

    dt_s: float | None = None
    unit: str | None = None
    default_dt_s: float | None = None
    default_unit: str | None = None
    provisional: bool = False
    used: set[str] = field(default_factory=set)
    remarks: list[Note] = field(default_factory=list)
    filled: set[str] = field(default_factory=set)
    overruled: dict[str, str] = field(default_factory=dict)

    def step(self, stated: float | None, where: str, unclear_lines: Sequence[str] = ()) -> float:
        given = self.default_dt_s if self.dt_s is None else self.dt_s
        step = given if stated is None else stated
        if step is None:
            raise _unstated(where, "time step", "give it in seconds", unclear_lines)
        if stated is None:
            self.used.add("time step")
            if self.dt_s is None:
                self.filled.add("time step")
        if given is not None and not math.isclose(step, given, rel_tol=1e-3):
            self._contradict(where, "time step", f"{step:g} s", f"{given:g} s", binding=self.dt_s is not None)
        self.warn_unclear(where, unclear_lines, "the time step", f"{step:g} s is used")
        return step

    def to_g(self, stated: str | None, where: str, unclear_lines: Sequence[str] = ()) -> float:
        """Return the factor that converts the file's unit to g."""
        text = self.unit or self.default_unit
        given = in_g(text) if text else None
        if text and not given and (self.unit or not stated):
            kind = "a unit of velocity or displacement" if OTHER_UNIT.fullmatch(text.lower()) else "not a known unit"
            raise InputError(f"{where}: {text!r} is {kind}", f"accelerations are in {', '.join(ACCELERATION_UNITS)}")
        scale = in_g(stated) if stated else given
        if scale is None:
            raise _unstated(where, "unit", "give g, cm/s2, m/s2 or a multiple such as '0.1 gal'", unclear_lines)
        if not stated:
            self.used.add("unit")
            if not self.unit:
                self.filled.add("unit")
        if text and not math.isclose(scale, given or 0):
            self._contradict(where, "unit", str(stated), text, binding=bool(self.unit))
        self.warn_unclear(where, unclear_lines, "the unit", f"{stated or text} is used")
        return scale

    def field_to_g(self, text: str, where: str) -> float:
        """Return the factor that converts to g from the unit in a header's unit field."""
        if other := OTHER_UNIT.fullmatch(with_symbols(text)):
            raise not_acceleration(where, "velocity" if other[2] else "displacement")
        unit = text.strip() if in_g(text) and text.strip()[0] in ".0123456789" else find_unit(text)
        return self.to_g(unit, where, [f'"{text.strip()}"'] if text.strip() and not unit else [])

    def warn_unclear(self, where: str, unclear_lines: Sequence[str], subject: str, outcome: str) -> None:
        self.remarks.extend(
            Note("unread_header", f"{line} seems to state {subject}, but is not understood", outcome, where)
            for line in unclear_lines
        )

    def _contradict(self, where: str, what: str, stated: str, given: str, *, binding: bool) -> None:
        conflict = f"{where}: its {what} is {stated}, not the {given} given"
        if binding:
            raise Contradicted(conflict, "leave that out")
        self.overruled.setdefault(what, conflict)


def _unstated(where: str, what: str, cure: str, unclear_lines: Sequence[str]) -> Unstated:
    quoted = " and ".join(unclear_lines[:3])
    cause = f"cannot understand the {what} in {quoted}" if unclear_lines else f"the file states no {what}"
    return Unstated(f"{where}: {cause}", f"{cure} ({OPTIONS[what]} in seismic.records or the grouping table)")
