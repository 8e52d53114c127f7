"""The parts of a bridge, sized from its parameters. docs/bridge-model.md gives the reason for each choice."""

import math
from dataclasses import dataclass, replace

from spanrisk.errors import InputError
from spanrisk.models.sections import POISSON, Mix, Section, circular_section, first_yield, square_section
from spanrisk.models.short_form.bridge import Bridge
from spanrisk.units import GRAVITY, MPA

DENSITY = 2.5  # t/m3
DECK_MODULUS = 3.45e4 * MPA  # C50 girders
GIRDER_SPACING = 2.25  # m, nominal
SLAB, WEB, BULB_AREA = 0.18, 0.2, 0.09  # m, m, m2
SURFACING, BARRIERS = 0.36, 1.5  # t/m2, t/m
SHAPE_FACTOR = 10.6
CAP_STEEL = 1.25  # The steel ratios of the cap beam, divided by those of the column.


@dataclass(frozen=True)
class Deck:
    """The section properties of the girders and slab of one span together. `mass` is in t/m."""

    girders: int
    depth: float
    ea: float
    ei_y: float
    ei_z: float
    gj: float
    mass: float


@dataclass(frozen=True)
class Bearings:
    """The total stiffnesses (kN/m) of the row of bearings under one end of a span, and its sliding force (kN)."""

    horizontal: float
    vertical: float
    strength: float


@dataclass(frozen=True)
class Abutment:
    """The backfill springs of an abutment. Each pair holds the longitudinal and then the transverse value."""

    wall_height: float
    stiffness: tuple[float, float]
    strength: tuple[float, float]


@dataclass(frozen=True)
class Bent:
    """A row of columns at `offsets` across the bridge. `top_mass` (t) and `axial_load` (kN) are for one column."""

    offsets: tuple[float, ...]
    column: Section
    cap: Section
    top_mass: float
    axial_load: float
    yield_drift: tuple[float, float]


def spread(width: float, count: int) -> tuple[float, ...]:
    """Return `count` evenly spaced offsets that have the same radius of gyration as a uniform row of this width."""
    spacing = width / math.sqrt(count**2 - 1) if count > 1 else 0.0
    return tuple(spacing * (index - (count - 1) / 2) for index in range(count))


def deck(bridge: Bridge) -> Deck:
    width = bridge.deck_width
    girders = max(2, round(width / GIRDER_SPACING))
    depth = 0.5 + 0.05 * bridge.span
    stem = depth - SLAB
    pieces = ((width * SLAB, depth - SLAB / 2), (girders * WEB * stem, stem / 2), (girders * BULB_AREA, 0.15))
    area = sum(piece for piece, _ in pieces)
    centroid = sum(piece * level for piece, level in pieces) / area
    own = (width * SLAB**3 + girders * WEB * stem**3) / 12
    vertical = own + sum(piece * (level - centroid) ** 2 for piece, level in pieces)
    torsion = (width * SLAB**3 + girders * stem * WEB**3) / 3
    # Girders resist twist mostly by bending in opposite directions. This is that warping stiffness, for a twist in the
    # shape of a half sine wave.
    warping = DECK_MODULUS * vertical * width**2 / 12 * (math.pi / bridge.span) ** 2
    return Deck(
        girders=girders,
        depth=depth,
        ea=DECK_MODULUS * area,
        ei_y=DECK_MODULUS * vertical,
        ei_z=DECK_MODULUS * area * width**2 / 12,
        gj=DECK_MODULUS / (2 + 2 * POISSON) * torsion + warping,
        mass=bridge.mass_factor * (DENSITY * area + SURFACING * width + BARRIERS),
    )


def bearings(bridge: Bridge) -> Bearings:
    """Return the properties of a row of bearings, by Equations 1-3 of the paper."""
    span = deck(bridge)
    area = (bridge.bearing_count or span.girders) * bridge.bearing_length * bridge.bearing_width
    horizontal = bridge.bearing_shear_modulus * MPA * area / bridge.bearing_thickness
    reaction = span.mass * bridge.span * GRAVITY / 2
    strength = bridge.friction * reaction if bridge.bearing_type == "sliding" else math.inf
    return Bearings(horizontal, 5.4 * SHAPE_FACTOR**2 * horizontal, strength)


def abutment(bridge: Bridge) -> Abutment:
    """Return the backfill springs, by the Caltrans model that the paper cites for its Equations 4-5.

    The height of the wall equals the depth of the deck.
    """
    height = deck(bridge).depth
    stiffness = 14350 * bridge.deck_width * height / 1.7
    strength = 239 * bridge.deck_width * height * height / 1.7 if bridge.backfill == "yielding" else math.inf
    # The factors are the wing wall's width, its effectiveness, and the second wall's contribution.
    wing = 1 / 3 * 2 / 3 * 4 / 3
    return Abutment(height, (stiffness, wing * stiffness), (strength, wing * strength))


def bent(bridge: Bridge, refinement: int = 1) -> Bent:
    """Return the sections, masses and yield displacements of a bent.

    Raises InputError if the columns do not fit under the deck, or cannot carry their dead load.
    """
    diameter, height, columns = bridge.pier_diameter, bridge.pier_height, bridge.columns
    offsets = spread(bridge.deck_width, columns)
    if columns > 1 and offsets[1] - offsets[0] <= diameter:
        raise InputError(
            f"{columns} columns of pier_diameter {diameter:g} m do not fit under a deck_width of "
            f"{bridge.deck_width:g} m; use fewer or thinner columns"
        )
    mix = Mix(
        cylinder_strength=0.8 * bridge.concrete_strength * MPA,
        modulus=bridge.concrete_modulus * MPA,
        rebar_ratio=bridge.rebar_ratio / 100,
        rebar_yield=bridge.rebar_yield * MPA,
        stirrup_ratio=bridge.stirrup_ratio / 100,
        stirrup_yield=bridge.stirrup_yield * MPA,
    )
    cap_mix = replace(mix, rebar_ratio=CAP_STEEL * mix.rebar_ratio, stirrup_ratio=CAP_STEEL * mix.stirrup_ratio)
    top_mass = DENSITY * diameter**2 * (bridge.deck_width / columns + math.pi / 4 * height / 2)
    axial_load = GRAVITY * (top_mass + deck(bridge).mass * bridge.span / columns)

    # The yield point uses a fixed, fine mesh, so that the definition of ductility does not depend on the mesh of the
    # analysis.
    try:
        curvature, moment = first_yield(circular_section(diameter, mix, 3), axial_load)
    except ValueError:
        raise InputError(
            f"a column of pier_diameter {diameter:g} m cannot carry its {axial_load:.0f} kN of dead load; "
            "use more or thicker columns"
        ) from None
    # `restraint` is the cap beam's rotational stiffness at the top of a column, divided by the column's EI / H. Both
    # are for cracked sections.
    restraint = 0.0
    if columns > 1:
        cap_curvature, cap_moment = first_yield(square_section(diameter, cap_mix, 3), 0.0)
        joint = 6 * cap_moment / cap_curvature / (offsets[1] - offsets[0]) * 2 * (columns - 1) / columns
        restraint = joint * height * curvature / moment
    cantilever = curvature * height**2 / 3
    return Bent(
        offsets=offsets,
        column=circular_section(diameter, mix, refinement),
        cap=square_section(diameter, cap_mix, refinement),
        top_mass=top_mass,
        axial_load=axial_load,
        yield_drift=(cantilever, cantilever * (4 + restraint) / (4 + 2 * restraint)),
    )
