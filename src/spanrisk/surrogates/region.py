"""The part of the factor space that a design covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.designs import Coding

__all__ = ["DesignRegion"]

Array = NDArray[np.float64]
_SLACK = 1e-9  # This tolerance, in coded units, keeps every run of the design inside the region despite round-off.


@dataclass(frozen=True, eq=False)
class DesignRegion:
    """The points that are within every factor's tested range, and no farther from the centre than the farthest run.

    For a face-centred design this is the cube, and for a rotatable design it is nearly the sphere. For a Box-Behnken
    design it excludes the corners, where that design has no runs. `lower` and `upper` are in natural units.
    """

    names: tuple[str, ...]
    coding: Coding
    lower: Array
    upper: Array
    radius: float  # coded units

    @classmethod
    def around(cls, points: ArrayLike, names: Sequence[str], coding: Coding) -> Self:
        """Return the region that these runs cover. `points` has shape (runs, factors), in natural units."""
        runs = np.asarray(points, dtype=float)
        radius = float(np.linalg.norm(coding.to_coded(runs), axis=-1).max())
        return cls(tuple(names), coding, runs.min(axis=0), runs.max(axis=0), radius)

    def _beyond_range(self, x: Array) -> NDArray[np.bool_]:
        slack = _SLACK * self.coding.step
        return ~((x >= self.lower - slack) & (x <= self.upper + slack))

    def outside(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Return True for each point, given in natural units, at which a prediction would be an extrapolation."""
        x = np.asarray(points, dtype=float)
        too_far = np.linalg.norm(self.coding.to_coded(x), axis=-1) > self.radius + _SLACK
        return self._beyond_range(x).any(axis=-1) | too_far

    def why_outside(self, point: ArrayLike) -> str | None:
        """Return the reason why one point is outside the region, or None if it is inside."""
        x = np.asarray(point, dtype=float)
        if not self.outside(x):
            return None
        reasons = [
            f"{self.names[i]} = {x[i]:.4g} is beyond {self.lower[i]:.4g} to {self.upper[i]:.4g}"
            for i in np.flatnonzero(self._beyond_range(x))
        ]
        distance = np.linalg.norm(self.coding.to_coded(x))
        return "; ".join(reasons) or f"it is {distance:.3g} coded units out, and the farthest run {self.radius:.3g}"
