"""Static analysis of a struck pier in OpenSeesPy: elastic beams under self-weight and impact, with P-delta."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spanrisk.engines.loader import load_opensees
from spanrisk.errors import InputError
from spanrisk.papers.collision.model import Pier


@dataclass(frozen=True)
class PierResponse:
    """The largest compressive and tensile stresses (kN/m2) in the pier, and the displacement of its top (m)."""

    compression: float
    tension: float
    sway: float


def strike(pier: Pier, elements: int = 8) -> PierResponse:
    """Analyse the pier with `elements` beams, shared between the parts below and above the impact."""
    below = max(1, round(elements * pier.impact_height / pier.height))
    levels = np.linspace(0, pier.impact_height, below + 1).tolist()
    if pier.height - pier.impact_height > 1e-3:
        levels += np.linspace(pier.impact_height, pier.height, max(1, elements - below) + 1)[1:].tolist()
    beams = range(1, len(levels))
    area, inertia = pier.area, pier.inertia

    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node, level in enumerate(levels):
        ops.node(node, 0.0, level)
    ops.fix(0, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    for beam in beams:
        ops.element("elasticBeamColumn", beam, beam - 1, beam, area, float(pier.modulus), inertia, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    # With the weight at the nodes, P-delta uses each beam's mean axial force. With an element load, it would use the
    # force at one end.
    halves = (pier.weight_per_metre * np.diff(levels) / 2).tolist()
    for beam, (own, above) in zip(beams, pairwise([*halves, 0.0]), strict=True):
        ops.load(beam, 0.0, -own - above, 0.0)
    ops.load(below, float(pier.force), 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandSPD")  # This solver fails on the indefinite stiffness matrix of a buckled pier, as it should.
    ops.test("NormDispIncr", 1e-10, 10)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise InputError(f"the pier buckles under its own weight; check the units of {pier}")

    base_forces = (ops.eleResponse(beam, "localForce") for beam in beams)
    stresses = [
        ((axial + half) / area, abs(moment) * pier.outer_half_width / inertia)
        for (axial, _, moment, *_), half in zip(base_forces, halves, strict=True)
    ]
    return PierResponse(
        compression=max(bending + weight for weight, bending in stresses),
        tension=max(bending - weight for weight, bending in stresses),
        sway=ops.nodeDisp(beams[-1], 1),
    )
