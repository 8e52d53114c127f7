"""A 3D frame as plain data: what both seismic engines solve. Axes: x along the bridge, y across, z up."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from spanrisk.models.sections import Section

X, Y, Z = range(3)
HELD = (0, 1, 2, 3, 4, 5)
Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Node:
    """`mass` is lumped on the three translations and three rotations; `fixed` lists those that are held.

    `lift` is an upward force that acts together with the node's weight.
    """

    position: Vector
    mass: tuple[float, ...] = (0.0,) * 6
    fixed: tuple[int, ...] = ()
    lift: float = 0.0
    name: str = ""


class Point(NamedTuple):
    """The end of a rigid arm that reaches from a node: `offset` across the bridge, `along` it and `up`."""

    node: int
    offset: float = 0.0
    along: float = 0.0
    up: float = 0.0

    @property
    def arm(self) -> Vector:
        return self.along, self.offset, self.up


class Link(NamedTuple):
    """The movement of `end` relative to `start`: along an axis (0 to 2), or about it (3 to 5).

    The axes are turned by `turn` radians about z. The two points of a spring's link coincide.
    """

    start: Point
    end: Point
    axis: int
    turn: float = 0.0


@dataclass(frozen=True)
class Spring:
    """An elastic, perfectly plastic spring.

    With a `gap`, it only pushes, once the gap has closed. Yielding widens the gap for good, and the spring is gone
    once it is pushed in by `breaks_at`.
    """

    link: Link
    stiffness: float
    strength: float = math.inf
    gap: float | None = None
    damped: bool = False
    breaks_at: float = math.inf
    effective: float = 1.0
    name: str = ""

    @property
    def is_linear(self) -> bool:
        return self.gap is None and math.isinf(self.strength)


@dataclass(frozen=True)
class Slider:
    """An elastic, perfectly plastic spring in the x and y of its link, whose resultant force is bounded."""

    link: Link
    stiffness: float
    strength: float
    damped: bool = False
    effective: float = 1.0
    name: str = ""

    @property
    def links(self) -> tuple[Link, Link]:
        return self.link._replace(axis=X), self.link._replace(axis=Y)


@dataclass(frozen=True)
class Damper:
    """A dashpot whose force is `coefficient` times its speed to the `exponent`, in series with a spring (Maxwell)."""

    link: Link
    stiffness: float
    coefficient: float
    exponent: float
    name: str = ""


@dataclass(frozen=True)
class ElasticBeam:
    """A horizontal Euler-Bernoulli beam. `ei_y` resists vertical bending and `ei_z` bending in plan."""

    nodes: tuple[int, int]
    ea: float
    ei_y: float
    ei_z: float
    gj: float
    name: str = ""


@dataclass(frozen=True)
class FibreBeam:
    """A force-based beam, with sections at `positions` that stand for `weights`; both are shares of its length.

    Its local z axis is the bridge's x axis, turned by `turn`. It stays elastic in shear and torsion.
    """

    ends: tuple[Point, Point]
    section: Section
    positions: tuple[float, ...]
    weights: tuple[float, ...]
    p_delta: bool
    shear_rigidity: float = math.inf
    turn: float = 0.0
    effective: float = 1.0
    name: str = ""

    @property
    def nodes(self) -> tuple[int, int]:
        return self.ends[0].node, self.ends[1].node

    @property
    def points(self) -> int:
        return len(self.positions)

    @property
    def local_z(self) -> Vector:
        return math.cos(self.turn), math.sin(self.turn), 0.0


class ElementOutput(NamedTuple):
    """Something inside the element of index `element`.

    A `spring` gives its force (a slider has two); it must not be a linear one, whose force follows from its link.
    A `beam` gives its axial force, two end moments about z, or two about y. A `section`, which is the `point` of a
    beam, gives its axial strain, or its curvature about z or y.
    """

    kind: Literal["spring", "beam", "section"]
    element: int
    component: int = 0
    point: int = 0


# A sum of links and readings, each times a weight.
Signal = tuple[tuple[Link | ElementOutput, float], ...]


class Probe(NamedTuple):
    """The peak of one signal's size, or of the resultant of two. `one_sided` counts only where the first is positive.

    It reads the peak's excess over `start`, over `unit`, and over the strength that `wear` leaves.
    """

    signals: tuple[Signal, ...]
    one_sided: bool = False
    start: float = 0.0
    unit: float = 1.0
    wear: "Wear | None" = None


class Wear(NamedTuple):
    """A strength that falls with the peak resultant of other signals, linearly between the given points."""

    signals: tuple[Signal, ...]
    peaks: tuple[float, ...]
    strengths: tuple[float, ...]


@dataclass(frozen=True)
class Gauge:
    """A demand: the largest reading of its `probes`, or absolute movement of its `links` over `unit`."""

    links: tuple[Link, ...] = ()
    unit: float = 1.0
    probes: tuple[Probe, ...] = ()

    @property
    def all_probes(self) -> tuple[Probe, ...]:
        return *(Probe((((link, 1 / self.unit),),)) for link in self.links), *self.probes


class Loop(NamedTuple):
    """A part's hysteresis. The units end the names of its columns."""

    deformation: Signal
    force: Signal
    units: tuple[str, str] = ("m", "kn")


@dataclass(frozen=True)
class Frame:
    """A structure and what to measure on it. A run collapses when the `drift` gauge passes a limit.

    Damping is Rayleigh's, on the mass and on the effective stiffness of beams and `damped` springs. That is the
    share `effective` of an element's initial stiffness: less than 1 for one that cracks or slides early.
    """

    nodes: tuple[Node, ...]
    elastic_beams: tuple[ElasticBeam, ...]
    fibre_beams: tuple[FibreBeam, ...]
    springs: tuple[Spring | Slider | Damper, ...]
    gauges: dict[str, Gauge]
    drift: Gauge
    damping: float
    loops: dict[str, Loop] = field(default_factory=dict)

    def position(self, point: Point) -> Vector:
        x, y, z = self.nodes[point.node].position
        return x + point.along, y + point.offset, z + point.up

    def rayleigh(self, first_period: float) -> tuple[float, float]:
        """Factors on mass and stiffness that give the damping ratio at the first period and a fifth of it."""
        low = 2 * math.pi / round(first_period, 5)  # an eigensolver's last digits differ from call to call
        high = 5 * low
        return 2 * self.damping * low * high / (low + high), 2 * self.damping / (low + high)
