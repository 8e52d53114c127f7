"""A three-component ground motion, as the engines take it."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spanrisk.notes import Note


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """Accelerations in g at times 0, dt, 2 dt, ...; the rows act along the bridge, across it, and upward.

    `uncorrected` says that a source file declares raw data, and `source` says where the motion came from.
    `warnings` arose in reading its files, and are not stored with it.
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
        """Peak of the stronger horizontal component."""
        return float(np.abs(self.acceleration_g[:2]).max())

    @property
    def single_component(self) -> bool:
        """Whether the ground moves along the bridge only, or across it only."""
        return not self.acceleration_g[:2].any(axis=1).all()

    @property
    def duration_s(self) -> float:
        return (self.acceleration_g.shape[1] - 1) * self.dt_s

    @property
    def checksum(self) -> str:
        """SHA-256 of the step and the accelerations, rounded to 1e-7 g so that it does not depend on the CPU."""
        counts = np.rint(np.append(self.acceleration_g, self.dt_s) * 1e7).astype("<i8")
        return hashlib.sha256(counts.tobytes()).hexdigest()
