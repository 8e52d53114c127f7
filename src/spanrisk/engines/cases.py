"""The inputs and the results of an engine."""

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

# These are the demands of the seismic paper's bridge. The demands of a described bridge depend on its parts.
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
    """The numerical settings of an analysis, which are the same for both engines.

    Attributes:
        time_step_s: The time step of the integration, in s.
        fibre_refinement: A factor from 1 to 4 on the number of fibres in each direction of a section.
        collapse_drift: The drift ratio of a pier above which the analysis stops and counts as a collapse.
    """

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
    """One bridge under one ground motion. All three components of the motion are multiplied by `scale`."""

    bridge: AnyBridge
    motion: GroundMotion
    scale: float


@dataclass(frozen=True)
class Response:
    """The peak demands of one case, and the engine that computed them.

    If the status is `collapsed`, the analysis stopped when a pier exceeded the collapse drift, and the demands are the
    peaks up to that time. If it is `failed`, the analysis did not converge, and the demands are NaN.
    """

    status: Status
    demands: dict[str, float]
    engine: Engine


def failure(names: Iterable[str], engine: Engine) -> Response:
    """Return the response of an analysis that did not converge, with NaN for each named demand."""
    return Response("failed", dict.fromkeys(names, math.nan), engine)


def resample(motion: GroundMotion, time_step_s: float) -> NDArray[np.float64]:
    """Return the ground accelerations in m/s2, interpolated linearly, with one row for each time step from zero."""
    times = time_step_s * np.arange(max(round(motion.duration_s / time_step_s), 1) + 1)
    recorded = motion.dt_s * np.arange(motion.acceleration_g.shape[1])
    return GRAVITY * np.column_stack([np.interp(times, recorded, row) for row in motion.acceleration_g])
