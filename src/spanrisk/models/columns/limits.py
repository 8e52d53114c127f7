"""The capacities of a column for sway in one direction: the curvature at each damage state, and the shear strength."""

from dataclasses import dataclass

import numpy as np

from spanrisk.models.columns.curves import Curve
from spanrisk.models.columns.drawing import Column
from spanrisk.models.columns.hinges import Hinge
from spanrisk.models.columns.materials import concrete_modulus, stirrup_breaking_strain
from spanrisk.models.columns.shear import curvature_ductilities, shear_strengths
from spanrisk.models.sections import Array, Steel
from spanrisk.units import MPA

SPALLING_STRAIN = 0.004
EXTENSIVE_SHARE = 0.75
CRUSHING_FACTOR = 1.5  # The energy balance underestimates the crushing strain by about this factor.
LEAST_BUCKLING_STRAIN = 0.01
# The nominal moment is reached when the compressed face or the farthest bar first reaches its strain here.
NOMINAL_STRAINS = (SPALLING_STRAIN, -0.015)

SOURCES = {
    "yielding": "A bar yields, or the face reaches a strain of 1.8 fc / Ec, as in CUMBIA (Montejo and Kowalsky 2007).",
    "spalling": "The face reaches a strain of 0.004: the serviceability limit for concrete in CUMBIA.",
    "extensive": (
        "Three quarters of the last limit: the share of ultimate rotation that EN 1998-3 takes for significant damage "
        "(as in the SeismoStruct manual), here applied to curvature."
    ),
    "ultimate": (
        "A bar buckles (the strain limit of Goodnight et al., as in CUMBIA_PY; for a rectangle, an assumption), or "
        "the core crushes (1.5 times Mander's strain, as in CUMBIA), whichever is first."
    ),
    "shear": "The revised UCSD model for assessment, as in CUMBIA (Montejo and Kowalsky 2007).",
}


@dataclass(frozen=True, eq=False)
class Bending:
    """The capacities of a column for sway in one direction. Curvatures are in 1/m, moments in kN m and shears in kN.

    The limit curvatures satisfy `yielding` <= `spalling` <= `extensive` <= `ultimate`. `governs` names the failure mode
    that sets `ultimate`. `curvatures` and `moments` give the moment-curvature curve from zero to `ultimate`. The shear
    strength is `np.interp(peak curvature / yielding, shear_ductilities, shear_strengths)`.
    """

    yielding: float
    spalling: float
    extensive: float
    ultimate: float
    governs: str
    curvatures: Array
    moments: Array
    shear_ductilities: tuple[float, ...]
    shear_strengths: tuple[float, ...]

    @property
    def limits(self) -> tuple[float, float, float, float]:
        return self.yielding, self.spalling, self.extensive, self.ultimate


def buckling_strain(column: Column, load: float) -> float:
    """Return the tensile strain after which a bar buckles when it is next compressed."""
    restraint = sum(column.stirrup_ratios) * column.stirrup_yield * MPA / Steel.modulus
    axial_load_ratio = load / (column.concrete_strength * MPA * column.area)
    return max(0.03 + 700 * restraint - 0.1 * axial_load_ratio, LEAST_BUCKLING_STRAIN)


def bending(column: Column, curve: Curve, axis: int, load: float, span: float, hinge: Hinge) -> Bending:
    """Return the capacities of a column for sway along `axis`.

    `span` is the shear span in m, which is the distance from the column's end to the point of zero moment.
    """
    face = column.sides[axis] / 2
    bar = column.bar_inset - face
    yielding = min(
        curve.reaching(bar, -column.rebar_yield * MPA / Steel.modulus),
        curve.reaching(face, 1.8 * column.concrete_strength * MPA / concrete_modulus(column)),
    )
    crushing = curve.reaching(column.core_sides[axis] / 2, CRUSHING_FACTOR * stirrup_breaking_strain(column))
    ends = {
        "bar buckling": curve.reaching(bar, -buckling_strain(column, load)),
        "core crushing": min(crushing, float(curve.curvature[-1])),
    }
    governs = min(ends, key=ends.__getitem__)
    ultimate = ends[governs]
    yielding = min(yielding, ultimate)
    spalling = min(max(curve.reaching(face, SPALLING_STRAIN), yielding), ultimate)

    nominal = min(*map(curve.reaching, (face, bar), NOMINAL_STRAINS), ultimate)
    first, full, last = np.interp([yielding, nominal, ultimate], curve.curvature, curve.moment).tolist()
    compressed = max(face + float(np.interp(nominal, curve.curvature, curve.strain)) / nominal, 0.0)
    bilinear = max(full / first, 1.0)  # This is the shear model's yield curvature divided by the first-yield curvature.
    before = curve.curvature < ultimate
    return Bending(
        yielding=yielding,
        spalling=spalling,
        extensive=max(EXTENSIVE_SHARE * ultimate, spalling),
        ultimate=ultimate,
        governs=governs,
        curvatures=np.concatenate([[0.0], curve.curvature[before], [ultimate]]),
        moments=np.concatenate([[0.0], curve.moment[before], [last]]),
        shear_ductilities=tuple(bilinear * each for each in curvature_ductilities(span, hinge)),
        shear_strengths=shear_strengths(column, axis, load, span, compressed),
    )
