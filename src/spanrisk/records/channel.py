"""A channel is one recorded acceleration trace. This module checks channels and combines them into a motion."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.notes import Note
from spanrisk.records.motion import GroundMotion
from spanrisk.records.names import is_downward, is_vertical

STAND_IN_RATIO = 0.65
MIN_POINTS = 2
MAX_POINTS = 1_000_000
MAX_DURATION_S = 1800.0
STEP_RANGE_S = (1e-4, 0.1)
MAX_PGA_G = 10.0  # This is more than twice the largest PGA ever recorded.

Direction = Literal["along", "across"]
DIRECTIONS: dict[Direction, tuple[str, ...]] = {
    "along": ("longitudinal", "x", "顺桥向", "纵桥向", "纵向"),
    "across": ("transverse", "y", "横桥向", "横向"),
}


@dataclass(frozen=True, eq=False)
class Channel:
    """The acceleration trace of one component of a recording. It is checked when it is created.

    Attributes:
        name: The name of the component, as its file gives it.
        dt_s: The time step, in seconds.
        acceleration_g: The accelerations in g, with shape (samples,).
        file: The file's name, for messages.
        format: The name of the file's format.
        recording: The event and the station, which all channels of one recording share. It is empty if the file does
            not give them.
        uncorrected: True if the file holds raw data.
        warnings: Warnings about the file, such as a header line that seems to state something but was not understood.
        named_by_folder: True if `name` comes from the folders. No part of the file's name is then a component.
    """

    name: str
    dt_s: float
    acceleration_g: NDArray[np.float64]
    file: str
    format: str
    recording: str = ""
    uncorrected: bool = False
    warnings: tuple[Note, ...] = ()
    named_by_folder: bool = False

    def __post_init__(self) -> None:
        where = f"{self.file}, channel {self.name}"
        check_size(where, self.npts, self.dt_s)
        if not (finite := np.isfinite(self.acceleration_g)).all():
            raise InputError(f"{where}: sample {finite.argmin() + 1} is NaN or infinite", "mend or replace the record")
        if np.ptp(self.acceleration_g) == 0:
            kind = "constant" if self.acceleration_g[0] else "all zero"
            raise InputError(f"{where}: the trace is {kind}", "remove it, or replace the record")
        if self.pga_g > MAX_PGA_G:
            raise InputError(
                f"{where}: a peak of {self.pga_g:.4g} g is over {MAX_PGA_G:g} g",
                "check the unit that is given or stated",
            )

    @property
    def npts(self) -> int:
        return len(self.acceleration_g)

    @property
    def pga_g(self) -> float:
        return float(np.abs(self.acceleration_g).max())

    @property
    def vertical(self) -> bool:
        return is_vertical(self.name)


def check_size(where: str, npts: int, dt_s: float) -> None:
    """Raise InputError if the number of samples, the time step or the duration is outside its limits."""
    low, high = STEP_RANGE_S
    if not low <= dt_s <= high:
        raise InputError(f"{where}: a time step of {dt_s:g} s is outside {low:g} to {high:g} s", "check its unit")
    if npts < MIN_POINTS:
        raise InputError(f"{where}: {npts} samples are too few for a record", "the file may be truncated")
    if npts > MAX_POINTS or (npts - 1) * dt_s > MAX_DURATION_S:
        raise InputError(
            f"{where}: {npts:,} samples over {npts * dt_s:,.0f} s pass the limit of {MAX_POINTS:,} samples "
            f"or {MAX_DURATION_S:,.0f} s",
            "cut the record to the earthquake",
        )


def to_direction(text: str, where: str) -> Direction:
    """Return `along` or `across` for the word that a user wrote for the direction."""
    for direction, others in DIRECTIONS.items():
        if text.strip().lower() in (direction, *others):
            return direction
    raise InputError(f"{where}: {text!r} is not a direction; write along or across")


def combine(name: str, along: Channel | None, across: Channel | None, vertical: Channel | None = None) -> GroundMotion:
    """Return the ground motion made from channels that start at the same time.

    The channels are interpolated to the smallest of their time steps, and the shorter ones are padded with zeros.

    Args:
        name: The name of the motion.
        along: The longitudinal component, or None if the ground does not move in that direction.
        across: The transverse component, or None if the ground does not move in that direction.
        vertical: The vertical component. If it is None, the horizontal with the larger peak is used in its place,
            multiplied by `STAND_IN_RATIO`.

    Returns:
        A motion whose accelerations are in g, with shape (3, samples).

    Raises:
        InputError: If there is no horizontal component, or the motion is too long.
    """
    if not (along or across):
        raise InputError(f"{name}: a record needs a horizontal component")
    rows = {row: channel for row, channel in enumerate([along, across, vertical]) if channel}
    channels = list(rows.values())
    dt = min(channel.dt_s for channel in channels)
    count = max(round((channel.npts - 1) * channel.dt_s / dt) for channel in channels) + 1
    check_size(name, count, dt)
    ground = np.zeros((3, count))
    for row, channel in rows.items():
        samples = np.arange(channel.npts) * (channel.dt_s / dt)
        ground[row] = np.interp(np.arange(count), samples, channel.acceleration_g, right=0)
    if vertical is None:
        ground[2] = STAND_IN_RATIO * ground[max(rows, key=lambda row: rows[row].pga_g)]
    elif is_downward(vertical.name):
        ground[2] *= -1
    return GroundMotion(
        name,
        dt,
        ground,
        stand_in_vertical=vertical is None,
        uncorrected=any(channel.uncorrected for channel in channels),
        source=channels[0].recording,
        warnings=tuple(dict.fromkeys(warning for channel in channels for warning in channel.warnings)),
    )


def directed(
    name: str, horizontals: list[Channel], direction: Direction | None, vertical: Channel | None = None
) -> GroundMotion:
    """Return the motion made from two horizontal channels, or from one that acts in `direction`."""
    if len(horizontals) == 2:
        return combine(name, horizontals[0], horizontals[1], vertical)
    (single,) = horizontals
    return combine(name, single if direction == "along" else None, single if direction == "across" else None, vertical)
