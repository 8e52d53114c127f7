"""A simply supported steel-concrete girder bridge under two trucks, as a grillage of plain data."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spanrisk.config.composite import AXLE_SPACING_M, GAUGE_M, SPAN_M, WIDTH_M, Deck, Grillage, Layout
from spanrisk.errors import InputError
from spanrisk.units import GRAVITY, MPA

Material = Literal["concrete", "steel", "rebar"]
CONCRETE_DENSITY = 2.5  # t/m3
STEEL_DENSITY = 7.85
STEEL_MODULUS = 200_000 * MPA
PEAK_STRAIN = 0.002  # The parabola of the parabola-rectangle law ends at this strain.
_DECK, _GRILLAGE = Deck(), Grillage()


@dataclass(frozen=True)
class Layer:
    """A fibre of a section, as wide as its plate. `level` (m) is measured upward from the top of the slab."""

    material: Material
    level: float
    area: float


@dataclass(frozen=True, kw_only=True)
class CompositeBridge:
    """The geometry and materials of the bridge, with lengths in m and strengths in MPa.

    The defaults are the paper's Table 1, its mean strengths and our assumptions.
    """

    span: float = SPAN_M
    width: float = WIDTH_M
    slab_thickness: float = 0.25
    girder_depth: float = 1.17
    web_thickness: float = 0.01
    top_flange: tuple[float, float] = (0.33, 0.025)
    bottom_flange: tuple[float, float] = (0.46, 0.05)
    bar_diameter: float = 0.019
    concrete_strength: float = 33.5
    steel_yield: float = 263.2
    rebar_yield: float = 287.5

    girders: int = _DECK.girders
    bar_spacing: float = _DECK.bar_spacing_m
    bar_cover: float = _DECK.bar_cover_m
    cylinder_to_cube: float = _DECK.cylinder_to_cube
    crushing_strain: float = _DECK.crushing_strain
    deflection_limit: float = _DECK.deflection_limit
    hardening: float = _DECK.hardening
    torsion_share: float = _DECK.torsion_share
    cross_frames_knm: float = _DECK.cross_frames_knm

    @property
    def spacing(self) -> float:
        return self.width / self.girders

    @property
    def girder_lines(self) -> NDArray[np.float64]:
        """Return the transverse position (m) of each girder, from the bridge's centre line."""
        return (np.arange(self.girders) - (self.girders - 1) / 2) * self.spacing

    @property
    def plates(self) -> list[tuple[float, float, float]]:
        """Return the width, top level and thickness (m) of the top flange, the web and the bottom flange."""
        web = self.girder_depth - self.top_flange[1] - self.bottom_flange[1]
        top = -self.slab_thickness
        return [
            (self.top_flange[0], top, self.top_flange[1]),
            (self.web_thickness, top - self.top_flange[1], web),
            (self.bottom_flange[0], top - self.top_flange[1] - web, self.bottom_flange[1]),
        ]

    @property
    def cylinder_strength(self) -> float:
        """Return the concrete's cylinder strength, in kN/m2."""
        return self.cylinder_to_cube * self.concrete_strength * MPA

    @property
    def dead_load(self) -> float:
        """Return the weight of one girder and its share of the slab, in kN/m."""
        steel = sum(width * thickness for width, _, thickness in self.plates)
        return GRAVITY * (STEEL_DENSITY * steel + CONCRETE_DENSITY * self.spacing * self.slab_thickness)

    def slab_torsion(self, width: float) -> float:
        """Return the torsional rigidity GJ (kN m2) of a strip of cracked slab.

        In a grillage, each direction gets J = b t^3 / 6, which is half the value for an isolated plate.
        """
        shear_modulus = 2 * self.cylinder_strength / PEAK_STRAIN / 2.4  # Poisson's ratio is 0.2.
        return self.torsion_share * shear_modulus * width * self.slab_thickness**3 / 6

    def slab_layers(self, width: float, refinement: int = 1) -> list[Layer]:
        """Return the fibres of a strip of slab that has a mat of bars at each face.

        The layers are thinner toward the faces, because the compression block lies there.
        """
        edges = self.slab_thickness * (np.cos(np.linspace(0, np.pi, 8 * refinement + 1)) - 1) / 2
        bars = math.pi * self.bar_diameter**2 / 4 * width / self.bar_spacing
        return [
            *(Layer("concrete", (top + bottom) / 2, width * (top - bottom)) for top, bottom in pairwise(edges)),
            Layer("rebar", -self.bar_cover, bars),
            Layer("rebar", self.bar_cover - self.slab_thickness, bars),
        ]

    def girder_layers(self, refinement: int = 1) -> list[Layer]:
        """Return the fibres of one steel girder and its share of the slab, in full composite action."""
        layers = self.slab_layers(self.spacing, refinement)
        for (width, top, thickness), coarse in zip(self.plates, (1, 6, 1), strict=True):
            count = coarse * refinement
            step = thickness / count
            layers += [Layer("steel", top - (i + 0.5) * step, width * step) for i in range(count)]
        return layers


@dataclass(frozen=True)
class Wheel:
    """A wheel at `x` from the first support and `y` from the centre line, with its share of the total load."""

    x: float
    y: float
    share: float


@dataclass(frozen=True)
class Truck:
    """A truck's axles from front to rear, at `offsets` (m) ahead of its reference point, with relative `weights`."""

    offsets: tuple[float, ...] = (AXLE_SPACING_M, 0.0, -AXLE_SPACING_M)
    weights: tuple[float, ...] = (35.0, 145.0, 145.0)
    gauge: float = GAUGE_M

    def wheels(self, places: list[tuple[float, float, int]]) -> list[Wheel]:
        """Return the wheels of identical trucks at `places`. The wheels' shares of the load add up to one.

        Each place is (x, y, heading), where the heading is +1 or -1.
        """
        total = 2 * len(places) * sum(self.weights)
        return [
            Wheel(x + heading * offset, y + side * self.gauge / 2, weight / total)
            for x, y, heading in places
            for offset, weight in zip(self.offsets, self.weights, strict=True)
            for side in (-1, 1)
        ]


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Numerical settings: the longest girder element, a multiplier on layers, and the deflection step (m)."""

    element_length: float = _GRILLAGE.element_length_m
    layer_refinement: int = _GRILLAGE.layer_refinement
    integration_points: int = _GRILLAGE.integration_points
    step: float = _GRILLAGE.step_m


def bridge_of(deck: Deck) -> CompositeBridge:
    return CompositeBridge(**{key.removesuffix("_m"): value for key, value in deck})


def mesh_of(grillage: Grillage) -> Mesh:
    return Mesh(**{key.removesuffix("_m"): value for key, value in grillage})


def wheels_of(layout: Layout) -> list[Wheel]:
    return Truck().wheels(list(layout.trucks))


def check_on_deck(bridge: CompositeBridge, wheels: list[Wheel]) -> None:
    """Raise InputError if a wheel does not stand between the supports and between the outer girders."""
    outer_girder = bridge.girder_lines[-1]
    for wheel in wheels:
        if not (0 < wheel.x < bridge.span and abs(wheel.y) <= outer_girder + 1e-8):
            raise InputError(
                f"a wheel at x = {wheel.x:g} m, y = {wheel.y:g} m is off the grillage; move its truck so that "
                f"x is between 0 and {bridge.span:g} m and y between {-outer_girder:g} and {outer_girder:g} m"
            )


def stations(bridge: CompositeBridge, wheels: list[Wheel], element_length: float) -> NDArray[np.float64]:
    """Return the longitudinal positions (m) of the slab strips.

    There is a strip at each support and at every axle, and enough between them to keep to `element_length`.
    """
    fixed = [0.0]
    for x in sorted(wheel.x for wheel in wheels):
        # A very short element would make the stiffness matrix ill-conditioned.
        if min(x - fixed[-1], bridge.span - x) > 0.05:
            fixed.append(x)
    pieces = [
        np.linspace(start, end, math.ceil((end - start) / element_length - 1e-9) + 1)[1:]
        for start, end in pairwise([*fixed, bridge.span])
    ]
    return np.concatenate([[0.0], *pieces])


def nodal_shares(bridge: CompositeBridge, wheels: list[Wheel], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the share of the load at each node by the lever rule, with shape (stations, girders)."""
    check_on_deck(bridge, wheels)
    shares = np.zeros((len(x), bridge.girders))
    for wheel in wheels:
        longitudinal = [np.interp(wheel.x, x, hat) for hat in np.eye(len(x))]
        transverse = [np.interp(wheel.y, bridge.girder_lines, hat) for hat in np.eye(bridge.girders)]
        shares += wheel.share * np.outer(longitudinal, transverse)
    return shares
