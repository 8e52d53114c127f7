"""Push a composite girder bridge to failure in OpenSeesPy.

Girders and slab strips are force-based fibre beams. Each is free to lengthen, so that none carries axial force and the
deck has no membrane action. The bridge fails when the slab first crushes over a girder, or at the deflection limit.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from spanrisk.engines.loader import load_opensees
from spanrisk.papers.composite.model import (
    PEAK_STRAIN,
    STEEL_MODULUS,
    CompositeBridge,
    Layer,
    Mesh,
    Wheel,
    nodal_shares,
    stations,
)
from spanrisk.units import MPA

MATERIALS = {"concrete": 1, "steel": 2, "rebar": 3}
IN_PLANE, GIRDER = 4, 1
MAX_STEPS = 2000
Failure = Literal["crushing", "deflection", "self-weight"]


class PushoverError(RuntimeError):
    """The analysis did not reach the failure criterion, so it gives no capacity."""


@dataclass(frozen=True, eq=False)
class Pushover:
    """The curve of total truck load against the largest midspan deflection that it causes. It ends at failure.

    If the bridge fails under its own weight, it carries no truck, and the curve has only the point (0, 0).
    """

    load_kn: NDArray[np.float64]
    deflection_m: NDArray[np.float64]
    failure: Failure

    @property
    def capacity_kn(self) -> float:
        return float(self.load_kn[-1])


def push(bridge: CompositeBridge, wheels: list[Wheel], mesh: Mesh) -> Pushover:
    """Apply the dead load, then raise the wheel loads together until the bridge fails."""
    # A force-based element does not always recover from a failed step, so the cure is to start again.
    for divisor in (1, 3):
        with suppress(PushoverError):
            return _push(bridge, wheels, replace(mesh, step=mesh.step / divisor))
    return _push(bridge, wheels, replace(mesh, step=mesh.step / 10))


def _push(bridge: CompositeBridge, wheels: list[Wheel], mesh: Mesh) -> Pushover:
    ops = load_opensees()
    x = stations(bridge, wheels, mesh.element_length)
    shares = nodal_shares(bridge, wheels, x)
    nodes = np.arange(1, shares.size + 1).reshape(shares.shape)
    widths = np.diff(np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]))
    girder_elements = _build(ops, bridge, mesh, x, widths, nodes)
    # Both ends are checked, because torsion in the strips makes a girder's moment jump at a node.
    ends = (1, mesh.integration_points)
    right = int(np.searchsorted(x, bridge.span / 2))
    part = (bridge.span / 2 - x[right - 1]) / (x[right] - x[right - 1])

    def midspan() -> NDArray[np.float64]:
        sag = [[-ops.nodeDisp(node, 3) for node in row] for row in nodes[right - 1 : right + 1].tolist()]
        return np.array([1 - part, part]) @ np.array(sag)

    def utilisation() -> tuple[float, float]:
        """Return the slab strain and the total deflection, each divided by its limit.

        Only the ends of the elements are checked, because the moment peaks there under nodal loads.
        """
        strain = min(ops.sectionDeformation(element, end, 1) for element in girder_elements for end in ends)
        return -strain / bridge.crushing_strain, float(midspan().max()) / (bridge.deflection_limit * bridge.span)

    _load(ops, 1, nodes, np.outer(widths, np.full(bridge.girders, bridge.dead_load)))
    # The steps of the dead load shrink with those of the truck load, so that a restart helps both stages.
    for _ in _steps(ops, min(0.5, 10 * mesh.step), lambda size: ("LoadControl", min(size, 1 - ops.getTime()))):
        if max(utilisation()) >= 1:
            return Pushover(np.zeros(1), np.zeros(1), "self-weight")
        if ops.getTime() > 1 - 1e-9:
            break
    ops.loadConst("-time", 0.0)
    at_rest = midspan()

    _load(ops, 2, nodes, shares)
    control = int(nodes.flat[np.argmax(shares * (x * (bridge.span - x))[:, None])])
    curve = [(0.0, 0.0, *utilisation())]
    for _ in _steps(ops, mesh.step, lambda size: ("DisplacementControl", control, 3, -size)):
        curve.append((ops.getTime(), float((midspan() - at_rest).max()), *utilisation()))
        if max(curve[-1][2:]) >= 1:
            break
    points = np.array(curve)
    last_step = points[-1] - points[-2]
    overshoot = [(points[-1, k] - 1) / last_step[k] if points[-1, k] >= 1 else -1 for k in (2, 3)]
    points[-1] -= max(overshoot) * last_step
    return Pushover(points[:, 0], points[:, 1], "crushing" if overshoot[0] >= overshoot[1] else "deflection")


def _steps(ops: Any, largest: float, integrator: Callable[[float], tuple[Any, ...]]) -> Iterator[None]:
    """Yield after every converged step, shrinking the step where Newton's method fails."""
    size = largest
    for _ in range(MAX_STEPS):
        ops.integrator(*integrator(size))
        if ops.analyze(1) == 0:
            yield
            size = min(2 * size, largest)
        elif (size := size / 4) < largest / 100:
            break
    raise PushoverError(f"the grillage did not converge beyond a load factor of {ops.getTime():g}")


def _load(ops: Any, tag: int, nodes: NDArray[np.int_], downward: NDArray[np.float64]) -> None:
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)
    for node, force in zip(nodes.ravel().tolist(), downward.ravel().tolist(), strict=True):
        ops.load(node, 0.0, 0.0, -force, 0.0, 0.0, 0.0)


def _section(ops: Any, tag: int, layers: list[Layer], torsion: float, points: int) -> None:
    """Define a plane fibre section with elastic torsion.

    Its reference axis is the top of the slab, so the section's axial strain is the strain there.
    """
    ops.section("Fiber", 1000 + tag, "-noCentroid")
    for layer in layers:
        ops.fiber(float(layer.level), 0.0, float(layer.area), MATERIALS[layer.material])
    ops.uniaxialMaterial("Elastic", 1000 + tag, float(torsion))
    ops.section("Aggregator", tag, IN_PLANE, "My", 1000 + tag, "T", "-section", 1000 + tag)
    ops.beamIntegration("Lobatto", tag, tag, points)


def _build(
    ops: Any,
    bridge: CompositeBridge,
    mesh: Mesh,
    x: NDArray[np.float64],
    widths: NDArray[np.float64],
    nodes: NDArray[np.int_],
) -> list[int]:
    """Define the model and its solver, and return the girders' element tags."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")  # A step that fails is tried again, so its warnings would only mislead.
    ops.model("basic", "-ndm", 2, "-ndf", 3)  # Plane sections need half as many fibres as three-dimensional ones.
    strength = bridge.cylinder_strength
    ops.uniaxialMaterial("Concrete01", MATERIALS["concrete"], -strength, -PEAK_STRAIN, -strength, -1.0)
    ops.uniaxialMaterial("Steel01", MATERIALS["steel"], bridge.steel_yield * MPA, STEEL_MODULUS, bridge.hardening)
    ops.uniaxialMaterial("Steel01", MATERIALS["rebar"], bridge.rebar_yield * MPA, STEEL_MODULUS, bridge.hardening)
    # The in-plane stiffness is negligible but not zero, because the flexibility must be finite.
    ops.uniaxialMaterial("Elastic", IN_PLANE, 1e-3)
    points, refinement = mesh.integration_points, mesh.layer_refinement
    _section(ops, GIRDER, bridge.girder_layers(refinement), bridge.slab_torsion(bridge.spacing), points)
    for i, width in enumerate(widths):
        _section(ops, GIRDER + 1 + i, bridge.slab_layers(width, refinement), bridge.slab_torsion(width), points)

    ops.model("basic", "-ndm", 3, "-ndf", 6)
    tags, last = nodes.tolist(), len(x) - 1
    for i, j in product(range(len(x)), range(bridge.girders)):
        ops.node(tags[i][j], float(x[i]), float(bridge.girder_lines[j]), 0.0)
        ops.fix(tags[i][j], int(i == 0), int(j == 0), int(i in (0, last)), int(i == 0 and bridge.girders == 1), 0, 1)
    ops.geomTransf("Linear", 1, 0.0, -1.0, 0.0)  # Both transformations make the sections' y axis point up.
    ops.geomTransf("Linear", 2, 1.0, 0.0, 0.0)
    members = [(tags[i][j], tags[i + 1][j], 1, GIRDER) for i, j in product(range(last), range(bridge.girders))]
    girder_elements = list(range(1, len(members) + 1))
    members += [
        (tags[i][j], tags[i][j + 1], 2, GIRDER + 1 + i) for i, j in product(range(len(x)), range(bridge.girders - 1))
    ]
    for tag, member in enumerate(members, start=1):
        ops.element("forceBeamColumn", tag, *member, "-iter", 20, 1e-8)
    if bridge.cross_frames_knm:  # The cross frames are a beam beside each strip, which resists only vertical bending.
        for tag, (i, j) in enumerate(product(range(len(x)), range(bridge.girders - 1)), start=len(members) + 1):
            rigidity = float(bridge.cross_frames_knm * widths[i])
            ops.element("elasticBeamColumn", tag, tags[i][j], tags[i][j + 1], 1e-3, 1.0, 1.0, 1e-3, 1e-3, rigidity, 2)

    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-5, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    return girder_elements
