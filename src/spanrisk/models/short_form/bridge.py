"""The parameters of a simply supported T-girder bridge: the paper's 13 factors, and its layout."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from spanrisk.errors import InputError
from spanrisk.inputs.schema import Mistakes


@dataclass(frozen=True)
class Factor:
    """A quantity that a study may vary.

    `low` and `high` are its levels in Table 1 of the paper, and `limits` is the range of plausible values.
    """

    name: str
    symbol: str
    label: str
    unit: str
    column: str
    low: float
    high: float
    limits: tuple[float, float]

    @property
    def centre(self) -> float:
        return round((self.low + self.high) / 2, 12)


FACTORS = {
    factor.name: factor
    for factor in (
        Factor("span", "x1", "Span", "m", "span_m", 20, 40, (8, 60)),
        Factor("pier_height", "x2", "Pier height", "m", "pier_height_m", 6, 12, (2, 40)),
        Factor("deck_width", "x3", "Deck width", "m", "deck_width_m", 8.5, 13.5, (4, 35)),
        Factor("pier_diameter", "x4", "Pier diameter", "m", "pier_diameter_m", 1.2, 2.0, (0.6, 4)),
        Factor("joint_gap", "x5", "Expansion joint", "m", "joint_gap_m", 0.04, 0.08, (0.005, 1)),
        Factor("rebar_ratio", "x6", "Longitudinal steel", "%", "rebar_ratio_pct", 1, 2, (0.2, 6)),
        Factor("stirrup_ratio", "x7", "Stirrup ratio", "%", "stirrup_ratio_pct", 0.4, 0.8, (0.05, 3)),
        Factor("rebar_yield", "x8", "Rebar grade", "MPa", "rebar_yield_mpa", 335, 400, (200, 700)),
        Factor("stirrup_yield", "x9", "Stirrup grade", "MPa", "stirrup_yield_mpa", 300, 335, (200, 700)),
        Factor("concrete_strength", "x10", "Concrete grade", "MPa", "concrete_strength_mpa", 30, 40, (15, 60)),
        Factor("concrete_modulus", "x11", "Concrete modulus", "MPa", "concrete_modulus_mpa", 3e4, 3.25e4, (2e4, 5e4)),
        Factor("pounding_stiffness", "x12", "Pounding stiffness", "EA/L", "pounding_stiffness", 0.4, 0.6, (0.01, 2)),
        Factor("mass_factor", "x13", "Deck mass factor", "-", "mass_factor", 0.9, 1.1, (0.3, 3)),
    )
}

# These are the unit and the plausible range of every number that describes a bridge.
LIMITS: dict[str, tuple[str, float, float]] = {
    **{factor.name: (factor.unit, *factor.limits) for factor in FACTORS.values()},
    "spans": ("spans", 2, 12),
    "columns": ("columns a bent", 1, 5),
    "bearing_count": ("bearings under a span's end", 2, 40),
    "bearing_length": ("m", 0.1, 1.5),
    "bearing_width": ("m", 0.1, 1.5),
    "bearing_thickness": ("m", 0.01, 0.4),
    "bearing_shear_modulus": ("MPa", 0.3, 3),
    "friction": ("-", 0.01, 1),
    "damping": ("fraction of critical", 0.005, 0.2),
}
COUNTS = ("spans", "columns", "bearing_count")


def check_value(name: str, value: object) -> None:
    """Raise InputError if a value is not plausible for a bridge. The usual cause is a wrong unit."""
    unit, low, high = LIMITS[name]
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a number (unit: {unit}), not {value!r}")
    if not low <= float(value) <= high:
        raise InputError(f"{name} = {value:g} is outside {low:g} to {high:g} (unit: {unit}); check the unit")
    if name in COUNTS and value != round(value):
        raise InputError(f"{name} must be a whole number, not {value:g}")


@dataclass(frozen=True, kw_only=True)
class Bridge:
    """One bridge, in the units of `LIMITS`. The defaults are the centre of the paper's design.

    `concrete_strength` is the cube strength (30 for C30). `bearing_count` defaults to one bearing a girder.
    `bearing_thickness` is that of the rubber alone: the catalogue height, with its steel plates, gives capacities
    8 to 16% too high. `backfill` yields as the Caltrans guideline has it, or stays elastic as in the paper.
    """

    span: float = 30.0
    pier_height: float = 9.0
    deck_width: float = 11.0
    pier_diameter: float = 1.6
    joint_gap: float = 0.06
    rebar_ratio: float = 1.5
    stirrup_ratio: float = 0.6
    rebar_yield: float = 367.5
    stirrup_yield: float = 317.5
    concrete_strength: float = 35.0
    concrete_modulus: float = 31250.0
    pounding_stiffness: float = 0.5
    mass_factor: float = 1.0

    spans: int = 3
    columns: int = 2
    bearing_type: Literal["linear", "sliding"] = "linear"
    bearing_count: int | None = None
    bearing_length: float = 0.2
    bearing_width: float = 0.25
    bearing_thickness: float = 0.042
    bearing_shear_modulus: float = 1.2
    friction: float = 0.15
    damping: float = 0.05
    backfill: Literal["yielding", "elastic"] = "yielding"

    def __post_init__(self) -> None:
        mistakes = Mistakes()
        for name in LIMITS:
            value = getattr(self, name)
            if name == "bearing_count" and value is None:
                continue
            try:
                check_value(name, value)
                object.__setattr__(self, name, int(value) if name in COUNTS else float(value))
            except InputError as error:
                mistakes.add("", str(error))
        if self.bearing_type not in ("linear", "sliding"):
            mistakes.add("", f"bearing_type must be linear or sliding, not {self.bearing_type!r}")
        if self.backfill not in ("yielding", "elastic"):
            mistakes.add("", f"backfill must be yielding or elastic, not {self.backfill!r}")
        mistakes.raise_any()
