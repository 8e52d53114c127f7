"""Record signals at every step of one analysis, under an earthquake or in a static pushover."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from spanrisk.engines.cases import Engine, Settings, Status
from spanrisk.engines.dispatch import DEFAULT_SETTINGS, is_fast
from spanrisk.engines.kinematics import Array, link_forms
from spanrisk.engines.matrices import assemble
from spanrisk.engines.opensees import analysis
from spanrisk.engines.opensees.worker import WORKER
from spanrisk.models.frame import HELD, Frame, Gauge, Link, Node, Point, Probe, Signal, Spring

RAM = 1e4  # The stiffness of the spring that pushes the frame (the ram), divided by the stiffness of the frame.


@dataclass(frozen=True)
class History:
    """The value of each signal under gravity alone, and then after each step.

    If the status is not `ok`, the history ends early.
    """

    status: Status
    signals: dict[str, Array]


def follow(
    frame: Frame,
    ground: Array,
    signals: Mapping[str, Signal],
    *,
    engine: Engine = "fast",
    settings: Settings = DEFAULT_SETTINGS,
    static: bool = False,
) -> History:
    """Analyse a frame under ground accelerations, and return the history of each named signal.

    `ground` is in m/s2, with one row for each time step from zero. In a static analysis, the accelerations only load
    the masses with forces.
    """
    frame = replace(frame, gauges={name: Gauge(probes=(Probe((signal,)),)) for name, signal in signals.items()})
    if is_fast(engine):
        from spanrisk.engines.fast.runner import run_frame  # Numba is slow to import.

        response, trace = run_frame(frame, ground, settings, static)
    else:
        response, trace = WORKER.call(analysis.run_frame, frame, ground, settings, static)
    return History(response.status, dict(zip(signals, trace.T, strict=True)))


def push(
    frame: Frame,
    point: Point,
    axis: int,
    displacements: ArrayLike,
    signals: Mapping[str, Signal] | None = None,
    *,
    turn: float = 0.0,
    engine: Engine = "fast",
) -> History:
    """Run a static pushover: apply gravity, and then move a point through `displacements` along a horizontal axis.

    The returned history holds `signals`, the `displacement` of the point, and the `force` on it. Its first value is the
    state before the push. A stiff spring pushes the point, so the point falls short of its target by at most 0.02%. Use
    small displacement steps. The fast engine's tangent is in single precision, so use OpenSeesPy for a frame with a
    part that is made almost rigid.
    """
    matrices, place, base = assemble(frame), frame.position(point), len(frame.nodes)
    dofs, factors = link_forms([Link(point, point, axis, turn)])
    load = np.zeros(len(matrices.equations))
    load[dofs[0, 6:]] = factors[0, 0, 6:]
    load = load[matrices.equations >= 0]
    stiffness = RAM / float(load @ np.linalg.solve(matrices.dense(matrices.stiffness.initial), load))

    # The ram is an extra node of unit mass, with one spring to the ground and one to the point. The ground acceleration
    # loads that node.
    nodes = [replace(node, mass=(0.0, 0.0, node.mass[2], 0.0, 0.0, 0.0)) for node in frame.nodes]
    nodes += [Node(place, fixed=HELD), Node(place, (1.0, 1.0, 0.0, 0.0, 0.0, 0.0), HELD[2:])]
    tie = Link(point, Point(base + 1), axis, turn)
    springs = [Spring(Link(Point(base), Point(base + 1), each, turn), stiffness) for each in (0, 1)]
    with_ram = replace(
        frame, nodes=tuple(nodes), springs=(*frame.springs, *springs, Spring(tie, stiffness)), drift=Gauge()
    )
    direction = np.array([np.cos(turn + axis * np.pi / 2), np.sin(turn + axis * np.pi / 2), 0.0])
    ground = -stiffness * np.outer(np.append(0.0, displacements), direction)
    own: dict[str, Signal] = {
        "displacement": ((Link(Point(base), point, axis, turn), 1.0),),
        "force": ((tie, stiffness),),
    }
    return follow(with_ram, ground, {**own, **(signals or {})}, engine=engine, static=True)
