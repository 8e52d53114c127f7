"""A three-component ground motion, in the form that the solvers use."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spanrisk.notes import Note


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """The ground acceleration in three directions, at the times 0, dt, 2 dt and so on.

    Attributes:
        name: The name of the record.
        dt_s: The time step, in seconds.
        acceleration_g: The accelerations in g, with shape (3, samples). The rows act along the bridge, across it, and
            upward.
        stand_in_vertical: True if no vertical was given, so that a scaled horizontal is used in its place.
        uncorrected: True if a source file declares raw data.
        source: Where the motion came from.
        warnings: The warnings from reading its files. They are not stored with the motion.
    """

    name: str
    dt_s: float
    acceleration_g: NDArray[np.float64]
    stand_in_vertical: bool = False
    uncorrected: bool = False
    source: str = ""
    warnings: tuple[Note, ...] = ()

    @property
    def pga_g(self) -> float:
        """Return the peak acceleration of the stronger horizontal component, in g."""
        return float(np.abs(self.acceleration_g[:2]).max())

    @property
    def single_component(self) -> bool:
        """Return True if the ground moves in only one of the two horizontal directions."""
        return not self.acceleration_g[:2].any(axis=1).all()

    @property
    def duration_s(self) -> float:
        return (self.acceleration_g.shape[1] - 1) * self.dt_s

    @property
    def checksum(self) -> str:
        """Return the SHA-256 of the time step and the accelerations, rounded to 1e-7 to be the same on any CPU."""
        counts = np.rint(np.append(self.acceleration_g, self.dt_s) * 1e7).astype("<i8")
        return hashlib.sha256(counts.tobytes()).hexdigest()
