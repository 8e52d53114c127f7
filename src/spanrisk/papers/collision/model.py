"""A free-standing hollow pier struck by a ship, as plain data."""

import math
from dataclasses import dataclass

from spanrisk.errors import InputError
from spanrisk.units import GRAVITY

# The area and the second moment of area of a solid section whose half-width is 1.
SHAPES = {"square": (4.0, 4 / 3), "round": (math.pi, math.pi / 4)}


@dataclass(frozen=True, kw_only=True)
class Pier:
    """A pier, in kN, m and t. The ship is a static horizontal `force` at `impact_height` above the fixed base."""

    height: float
    outer_half_width: float
    inner_half_width: float
    modulus: float
    density: float
    force: float
    impact_height: float
    section: str = "square"

    def __post_init__(self) -> None:
        if not 0 <= self.inner_half_width < self.outer_half_width:
            raise InputError(
                f"a pier with half-widths of {self.outer_half_width:g} m outside and {self.inner_half_width:g} m "
                "inside has no wall; check their means and coefficients of variation"
            )
        if not 0 < self.impact_height <= self.height:
            raise InputError(
                f"the impact at {self.impact_height:g} m misses a pier {self.height:g} m high; lower the impact height"
            )
        if self.modulus <= 0 or self.density < 0:
            raise InputError("a pier has a negative modulus or density; check their coefficients of variation")

    @property
    def area(self) -> float:
        return SHAPES[self.section][0] * (self.outer_half_width**2 - self.inner_half_width**2)

    @property
    def inertia(self) -> float:
        return SHAPES[self.section][1] * (self.outer_half_width**4 - self.inner_half_width**4)

    @property
    def weight_per_metre(self) -> float:
        return GRAVITY * self.density * self.area
