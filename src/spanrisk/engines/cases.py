"""What goes into an engine and what comes out."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.models import AnyBridge
from spanrisk.records import GroundMotion
from spanrisk.units import GRAVITY

# Those of the paper's bridge. A described bridge has those of its parts.
DEMANDS = (
    "bearing_long_m",
    "bearing_trans_m",
    "pier_long_ductility",
    "pier_trans_ductility",
    "abutment_long_m",
    "abutment_trans_m",
)
Engine = Literal["fast", "opensees"]
Status = Literal["ok", "collapsed", "failed"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Numerical settings, the same for both engines."""

    time_step_s: float = 0.005
    fibre_refinement: int = 1
    collapse_drift: float = 0.08

    def __post_init__(self) -> None:
        if not 1e-4 <= self.time_step_s <= 0.02:
            raise InputError(f"time_step_s = {self.time_step_s:g} is outside 0.0001 to 0.02 s")
        if self.fibre_refinement not in range(1, 5):
            raise InputError(f"fibre_refinement must be 1, 2, 3 or 4, not {self.fibre_refinement}")
        if not self.collapse_drift > 0:
            raise InputError(f"collapse_drift must be positive, not {self.collapse_drift:g}")


@dataclass(frozen=True)
class Case:
    """One bridge under one motion, all three components of which are multiplied by `scale`."""

    bridge: AnyBridge
    motion: GroundMotion
    scale: float


@dataclass(frozen=True)
class Response:
    """Peak demands of one case, and the engine that produced them.

    A `collapsed` run stopped when a pier passed the collapse drift, and holds the peaks up to then.
    A `failed` run did not converge, and its demands are NaN.
    """

    status: Status
    demands: dict[str, float]
    engine: Engine


def failure(names: Iterable[str], engine: Engine) -> Response:
    return Response("failed", dict.fromkeys(names, math.nan), engine)


def resample(motion: GroundMotion, time_step_s: float) -> NDArray[np.float64]:
    """Ground accelerations in m/s2, interpolated linearly, with one row for each time step from zero."""
    times = time_step_s * np.arange(max(round(motion.duration_s / time_step_s), 1) + 1)
    recorded = motion.dt_s * np.arange(motion.acceleration_g.shape[1])
    return GRAVITY * np.column_stack([np.interp(times, recorded, row) for row in motion.acceleration_g])
