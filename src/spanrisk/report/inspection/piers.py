"""Each pier by itself: its pushovers and its sections' moment and curvature, with the study's limit states on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spanrisk.config.components import STATES, Capacity
from spanrisk.engines.cases import Engine, Settings
from spanrisk.engines.histories import push
from spanrisk.engines.kinematics import Array
from spanrisk.engines.traces import DIRECTIONS, named, readings, signals_of
from spanrisk.models import Description
from spanrisk.models.columns.curves import section_curve
from spanrisk.models.described.assembly import assemble
from spanrisk.models.described.pier import CURVATURES
from spanrisk.models.frame import HELD, ElementOutput, Frame, Gauge, Link, Node, Point, Probe, Signal, Spring, X, Y, Z
from spanrisk.models.sections import first_yield
from spanrisk.report.inspection.layout import Layout, kind_of, support_of
from spanrisk.units import GRAVITY

STEPS = 150
MOST_DRIFT = 0.15
BEYOND = 1.15  # a curve is drawn this far past the column's last limit
CLAMP = 1e10  # kN m/rad


class Mark(NamedTuple):
    """Where a component reaches a state, or the text of another event."""

    component: str
    state: str
    x: float
    y: float


@dataclass(frozen=True)
class Curve:
    """`note` says why it ends early, or what sets its end."""

    label: str
    x: Array
    y: Array
    marks: list[Mark]
    note: str = ""


@dataclass(frozen=True)
class Pier:
    """Piers that are alike, and equally loaded. `load` is a column's mean."""

    names: list[str]
    load: float
    pushovers: list[Curve]
    sections: dict[str, list[Curve]]


def _own_probes(frame: Frame, nodes: set[int], beams: list[int]) -> dict[str, list[Probe]]:
    """Of each gauge, those that read only these nodes and beams, with the beams numbered afresh."""

    def is_own(term: Link | ElementOutput) -> bool:
        if isinstance(term, Link):
            return {term.start.node, term.end.node} <= nodes
        return term.kind != "spring" and term.element in beams

    def renumbered(signals: tuple[Signal, ...]) -> tuple[Signal, ...]:
        return tuple(
            tuple((t if isinstance(t, Link) else t._replace(element=beams.index(t.element)), w) for t, w in signal)
            for signal in signals
        )

    found: dict[str, list[Probe]] = {}
    for name, gauge in frame.gauges.items():
        for probe in gauge.all_probes:
            if all(is_own(term) for signal in signals_of([probe]) for term, _ in signal):
                wear = probe.wear and probe.wear._replace(signals=renumbered(probe.wear.signals))
                found.setdefault(name, []).append(probe._replace(signals=renumbered(probe.signals), wear=wear))
    return found


def alone(layout: Layout, name: str, loads: Sequence[float]) -> tuple[Frame, dict[str, list[Probe]]]:
    """A pier on its foundation under its dead load, and its probes. `loads` are those of the bridge's fibre beams.

    Its top cannot turn in plan. One that is built in cannot lean along the bridge either.
    """
    frame, columns = layout.frame, layout.columns[name]
    beams = columns + [i for i, beam in enumerate(frame.fibre_beams) if beam.name == f"cap, {name}"]
    tops = [frame.fibre_beams[index].ends[1].node for index in columns]
    own = {index for index, node in enumerate(frame.nodes) if support_of(node.name) == name} | set(tops)
    nodes = [node if index in own else Node(node.position, fixed=HELD) for index, node in enumerate(frame.nodes)]
    for top in set(tops):
        load = sum(loads[index] for index, each in zip(columns, tops, strict=True) if each == top)
        nodes[top] = replace(nodes[top], fixed=(5,), lift=GRAVITY * nodes[top].mass[Z] - load)
    springs = [spring for spring in frame.springs if {spring.link.start.node, spring.link.end.node} <= own]
    if layout.is_built_in(name):
        nodes.append(Node(nodes[tops[0]].position, fixed=HELD))
        springs.append(Spring(Link(Point(len(nodes) - 1), Point(tops[0]), 4, layout.skew), CLAMP))
    elastic = tuple(beam for beam in frame.elastic_beams if support_of(beam.name) == name)
    fibre = tuple(frame.fibre_beams[index] for index in beams)
    pier = Frame(tuple(nodes), elastic, fibre, tuple(springs), {}, Gauge(), frame.damping)
    return pier, _own_probes(frame, own, beams)


def _pushover(
    layout: Layout,
    pier: tuple[Frame, dict[str, list[Probe]]],
    axis: int,
    reach: float,
    components: Sequence[Capacity],
    engine: Engine,
) -> tuple[Curve, Array]:
    """And, at each of its points, the curvature at the base of the first column."""
    frame, probes = pier
    tops = [beam.ends[1] for beam in frame.fibre_beams if kind_of(beam.name) == "column"]
    point = Point((middle := tops[len(tops) // 2]).node, up=middle.up)
    signals = named(signal for each in probes.values() for signal in signals_of(each))
    signals["curvature"] = ((ElementOutput("section", 0, 2 - axis), 1.0),)
    targets = reach * np.linspace(0, 1, STEPS + 1)[1:] ** 1.5
    history = push(frame, point, axis, targets, signals, turn=layout.skew, engine=engine)
    x, y = history.signals["displacement"], history.signals["force"]
    if len(x) < 2:
        return Curve(DIRECTIONS[axis], np.zeros(1), np.zeros(1), [], "did not converge"), np.zeros(1)
    demands = {name: readings(each, history.signals) for name, each in probes.items()}
    marks, end = [], x[-1]
    for component in components:
        for index, state in enumerate(STATES):
            limits = {
                name: limit for name, row in component.limits.items() if (limit := row[index]) and name in demands
            }
            if limits and (used := np.max([demands[name] / limits[name] for name in limits], axis=0))[-1] >= 1:
                at = float(np.interp(1.0, used, x))
                marks.append(Mark(component.name, state, at, float(np.interp(at, x, y))))
                end = min(end, BEYOND * at) if component.collapse and state == STATES[-1] else end
    kept = (x <= end) & np.logical_and.accumulate(y > -0.01 * y.max())
    note = "did not converge further" if history.status != "ok" and kept.all() else ""
    curve = Curve(DIRECTIONS[axis], x[kept], y[kept], [mark for mark in marks if mark.x <= x[kept][-1]], note)
    return curve, np.abs(history.signals["curvature"][kept])


def _short_sections(frame: Frame, load: float, pushed: Curve, curvatures: Array) -> dict[str, list[Curve]]:
    """The short form's limits are drifts, so each is marked at the curvature that it brings to the column's base."""
    sections = {}
    for kind, section in {kind_of(beam.name): beam.section for beam in frame.fibre_beams}.items():
        axial, marks = (load, pushed.marks) if kind == "column" else (0.0, [])
        yielding = first_yield(section, axial)[0]
        places = [(*mark[:2], float(np.interp(mark.x, pushed.x, curvatures))) for mark in marks]
        places = places or [("", "yield", yielding)]
        curve = section_curve(section, axial)
        x = np.linspace(0, 1, 61) ** 2 * min(max(BEYOND * places[-1][2], 8 * yielding), curve.curvature[-1])
        y = np.interp(x, np.append(0, curve.curvature), np.append(0, curve.moment))
        marks = [Mark(*place, float(np.interp(place[2], x, y))) for place in places if place[2] <= x[-1]]
        sections[kind] = [Curve("", x, y, marks)]
    return sections


def _described_sections(layout: Layout, name: str, refinement: int, components: Sequence[Capacity]) -> list[Curve]:
    assert isinstance(layout.bridge, Description)
    model, curves = assemble(layout.bridge, refinement).columns[name].model, []
    bendings = {"": model.along} if layout.is_round(name) else {"along": model.along, "across": model.across}
    for label, bending in bendings.items():
        units, marks = dict(zip(CURVATURES, bending.limits, strict=True)), []
        for component in components:
            for index, state in enumerate(STATES):
                rows = {demand: row for demand, row in component.limits.items() if demand in units}
                at = min((units[d] * limit for d, row in rows.items() if (limit := row[index])), default=np.inf)
                if at <= bending.ultimate:
                    moment = float(np.interp(at, bending.curvatures, bending.moments))
                    marks.append(Mark(component.name, state, at, moment))
        curves.append(Curve(label, bending.curvatures, bending.moments, marks, f"ends at {bending.governs}"))
    return curves


def piers(
    layout: Layout, loads: Sequence[float], components: Sequence[Capacity], settings: Settings, engine: Engine = "fast"
) -> list[Pier]:
    """`loads` are the dead loads of the frame's fibre beams."""
    bridge, found = layout.bridge, dict[object, Pier]()
    for index, (name, columns) in enumerate(layout.columns.items()):
        load = float(np.mean([loads[column] for column in columns]))
        key = (
            f"{load:.3g}",
            *((bridge.piers[index], bridge.foundations[index]) if isinstance(bridge, Description) else ()),
        )
        if key in found:
            found[key].names.append(name)
            continue
        pier, reach = alone(layout, name, loads), min(settings.collapse_drift, MOST_DRIFT) * layout.height(name)
        pushed = [_pushover(layout, pier, axis, reach, components, engine) for axis in (X, Y)]
        if isinstance(bridge, Description):
            sections = {"column": _described_sections(layout, name, settings.fibre_refinement, components)}
        else:
            sections = _short_sections(pier[0], load, *pushed[X])
        found[key] = Pier([name], load, [curve for curve, _ in pushed], sections)
    return list(found.values())
