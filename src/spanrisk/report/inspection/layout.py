"""A frame read as a bridge again: its supports, piers and units of deck, by the names of its nodes and elements."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from spanrisk.models import AnyBridge, Description, build_frame
from spanrisk.models.frame import Frame
from spanrisk.models.short_form import parts


def support_of(name: str) -> str:
    """`pier 2`, of `bearings, pier 2 under span 3`. The deck has none."""
    found = re.search(r"(pier|abutment) \d+", name)
    return found[0] if found else ""


def kind_of(name: str) -> str:
    """`bearings`, of `bearings, pier 2`; `abutment`, of `abutment 1`."""
    return name.partition(",")[0].rstrip("0123456789 ")


@dataclass(frozen=True)
class Layout:
    """`stations` has each support's x, in order; `columns` each pier's fibre beams; `units` each unit's deck nodes.

    A frame has no outline, so the deck's comes from the bridge: `soffit` is the level of its underside.
    `sides` are those of a pier's columns, along and across the bridge.
    """

    bridge: AnyBridge
    frame: Frame
    stations: dict[str, float]
    columns: dict[str, list[int]]
    units: list[list[int]]
    sides: dict[str, tuple[float, float]]
    width: float
    depth: float
    soffit: float
    skew: float

    def height(self, pier: str) -> float:
        base, top = map(self.frame.position, self.frame.fibre_beams[self.columns[pier][0]].ends)
        return top[2] - base[2]

    def is_built_in(self, pier: str) -> bool:
        return self.frame.nodes[self.frame.fibre_beams[self.columns[pier][0]].ends[1].node].name == "deck"

    def is_round(self, pier: str) -> bool:
        bridge = self.bridge
        return not isinstance(bridge, Description) or bool(bridge.piers[list(self.columns).index(pier)].diameter)

    def area(self, pier: str) -> float:
        return math.prod(self.sides[pier]) * (math.pi / 4 if self.is_round(pier) else 1.0)

    def size(self, pier: str) -> str:
        along, across = self.sides[pier]
        return f"Ø{along:g} m" if self.is_round(pier) else f"{along:g} by {across:g} m"


def layout_of(bridge: AnyBridge, refinement: int = 1) -> Layout:
    frame = build_frame(bridge, refinement)
    columns, places = defaultdict(list), defaultdict(list)
    for index, beam in enumerate(frame.fibre_beams):
        if kind_of(beam.name) == "column":
            columns[support_of(beam.name)].append(index)
    for node in frame.nodes:
        if kind_of(node.name) in ("ground", "base"):
            places[support_of(node.name)].append(node.position[0])
    stations = dict(sorted(((name, float(np.mean(xs))) for name, xs in places.items()), key=lambda item: item[1]))
    units: list[list[int]] = []
    for start, end in (beam.nodes for beam in frame.elastic_beams if beam.name == "deck"):
        if not units or units[-1][-1] != start:
            units.append([start])
        units[-1].append(end)
    if isinstance(bridge, Description):
        sides = dict(zip(columns, (pier.sides for pier in bridge.piers), strict=True))
        outline = (bridge.deck.width, bridge.deck.shape.depth, 0.0, math.radians(bridge.deck.skew))
    else:
        sides = dict.fromkeys(columns, (bridge.pier_diameter, bridge.pier_diameter))
        outline = (bridge.deck_width, parts.deck(bridge).depth, bridge.pier_height, 0.0)
    return Layout(bridge, frame, stations, dict(columns), units, sides, *outline)
