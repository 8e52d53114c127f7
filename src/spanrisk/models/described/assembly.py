"""Assemble a described bridge: build its frame, and the default damage components of its parts."""

import functools
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

from spanrisk.inputs.schema import Mistakes
from spanrisk.models.described.bearings.base import STIFF, Bearing, Lump
from spanrisk.models.described.builder import BearingRow, Builder, Columns, moved
from spanrisk.models.described.deck import Box
from spanrisk.models.described.description import Description
from spanrisk.models.described.girder import Girder, add_girder
from spanrisk.models.described.hinges import check_hinges
from spanrisk.models.described.reading import AT_ROWS
from spanrisk.models.described.supports import Support, SupportRow, Unit, rows_of, units_of
from spanrisk.models.frame import HELD, Frame, Link, Node, Point, X, Y, Z
from spanrisk.units import GRAVITY

WORDS = ("along", "across")
MOST_ECCENTRICITY = 1 / 6  # That of the dead load on a pier, as a fraction of its columns' side along the bridge.
LEAST_REACTION = 0.02  # The smallest reaction allowed, as a fraction of the weight of the adjacent span.


@dataclass(frozen=True)
class Assembled:
    """The frame of a described bridge, and its default components.

    `loads` gives the deck's weight on each row of bearings in kN, and `columns` gives the columns of each pier. Both
    are keyed by name.
    """

    frame: Frame
    components: tuple[dict[str, Any], ...]
    loads: dict[str, float]
    columns: dict[str, Columns]


def _add_next_unit(row: BearingRow, bearing: Bearing, station: float, masses: tuple[float, float]) -> None:
    """Add the next unit of a viaduct to the end pier at `station`, as a mirror image of this row of bearings.

    It is a mass on the same bearings, with `masses` t along and across the bridge. Its damage is not measured.
    """
    builder, share, label = row.builder, 1 / len(row.seats), f"next unit, {row.name}"
    unmeasured = replace(builder, probes=defaultdict(list), components={})
    for seat in row.seats:
        place = (builder.nodes[seat].position[X] + station - row.station, builder.nodes[seat].position[Y], row.level)
        mass = (share * masses[X], share * masses[Y], share * row.load / GRAVITY, 0.0, 0.0, 0.0)
        node = builder.node(Node(place, mass, HELD[3:], name=label))
        links = builder.link(seat, node, place, X), builder.link(seat, node, place, Y)
        lump = Lump(unmeasured, label, links, share * (bearing.count or row.count), share * row.load)
        bearing.horizontal(lump)
        lump.elastic(Z, STIFF)


def _held_masses(bridge: Description, unit: range, loads: list[float], row: int) -> tuple[float, float]:
    """Return the mass in t that a row of bearings holds, along and across the bridge.

    The rows of the unit that hold a direction share its whole mass, in proportion to their loads.
    """

    def held(axis: int) -> float:
        holders = [at for at in unit if (bearing := bridge.bearings[at]) is None or axis in bearing.holds]
        total = sum(loads[at] for at in unit) / GRAVITY
        return total * loads[row] / sum(loads[at] for at in holders) if row in holders else 0.0

    return held(X), held(Y)


def _is_held(bridge: Description, row: int, axis: int) -> bool:
    """Return True if more than the friction of PTFE holds the deck at a row, in a horizontal direction."""
    bearing, dampers = bridge.bearings[row], bridge.dampers[row]
    restrained = (bridge.restrainers, bridge.shear_keys)[axis][row] or (dampers and dampers.direction == WORDS[axis])
    return bearing is None or axis in bearing.holds or bool(restrained)


def _check_mechanisms(bridge: Description, rows: list[SupportRow], units: list[Unit], mistakes: Mistakes) -> None:
    """Record a mistake for each length of the deck that nothing ties to a pier or an abutment, in either direction."""
    stations = [support.station for support in bridge.supports if not support.is_hinge]
    for axis, word in enumerate(WORDS):
        groups = [[units[0]]]  # The units of a group hold each other at their hinges.
        for before, after in pairwise(units):
            hinges = [row for row in (before.carries[1], after.carries[0]) if row is not None]
            if hinges and _is_held(bridge, hinges[0], axis):
                groups[-1].append(after)
            else:
                groups.append([after])
        for group in groups:
            places = [row for unit in group for row in unit.rows if not rows[row].support.is_hinge]
            if not any(_is_held(bridge, row, axis) for row in places):
                first, last = bisect_right(stations, group[0].ends[0]), bisect_left(stations, group[-1].ends[1])
                spans = f"span {last}" if last == first else f"spans {first} to {last}"
                message = f"nothing holds {spans} {word} the bridge, which is a mechanism; make a row fixed or rubber"
                mistakes.add("bearings", message)


def _check_uplift(bridge: Description, rows: list[SupportRow], loads: list[float], mistakes: Mistakes) -> None:
    """Raise InputError, with the earlier mistakes too, if the deck lifts off a support under dead load."""
    deck = bridge.deck
    weight, stations = GRAVITY * deck.mass(deck.shape), list(accumulate(deck.spans))
    for row, load in zip(rows, loads, strict=True):
        if load < LEAST_REACTION * weight * deck.spans[bisect_left(stations, row.support.station)]:
            problem = f"the deck lifts off {row.support.name} under its own weight"
            if any(bridge.hinges):
                mistakes.add("hinges", f"{problem}; check the spans, and the lengths of the cantilevers")
            else:
                mistakes.add("deck.spans", f"{problem}; the spans are too unequal")
            raise mistakes


def _add_support(
    builder: Builder, bridge: Description, support: Support, girder: Girder, here: list[int], refinement: int
) -> tuple[int, ...]:
    """Add a support and the pounding at its joint, and return the nodes that carry its rows, which are `here`."""
    deck, name, station, at = bridge.deck, support.name, support.station, support.number
    facing = [girder.nodes[index] for index in here]
    if at is not None and at in deck.pier_supports:
        index = deck.pier_supports.index(at)
        load = sum(girder.loads[row] for row in here) * (2 if at in (0, len(deck.spans)) else 1)
        where: dict[str, Any] = {"name": name, "station": station, "deck_node": facing[0]}
        with (mistakes := Mistakes()).at("jackets", index + 1):
            parts = bridge.column(index), bridge.foundations[index], bridge.tie_beams[index]
        if (offset := girder.moments.get(here[0], 0.0) / load) > MOST_ECCENTRICITY * bridge.piers[index].sides[X]:
            message = (
                f"the two cantilevers of {name} do not balance: their load acts {offset:.2g} m from its centre. "
                "The model leaves that moment out, so the load must act within the middle third of the columns"
            )
            mistakes.add(f"hinges.{index + 1}", message)
        mistakes.raise_any()
        with mistakes.at("piers", index + 1):
            seats = bridge.piers[index].add(builder, deck, *parts, load=load, refinement=refinement, **where)
        mistakes.raise_any()
    else:
        abutment = None if at is None else bridge.abutments[1 if at else 0]
        (outward,) = support.outward
        seats = (abutment.add(builder, deck, name, station, outward, facing[0]) if abutment else girder.seats[here[0]],)
        facing = [*facing, *seats] if outward > 0 else [*seats, *facing]
    if (joint := bridge.joints[bridge.supports.index(support)]) and len(facing) == 2:
        joint.add_pounding(builder, deck, name, (facing[0], facing[1]), (station, deck.shape.centroid))
    return seats


@functools.lru_cache(maxsize=32)
def assemble(bridge: Description, refinement: int = 1) -> Assembled:
    """Return the frame and the default components of a described bridge.

    Raises InputError, with the path of each part that cannot be built or cannot carry its dead load.
    """
    check_hinges(bridge.deck, bridge.piers, bridge.hinges)
    deck, shape, supports = bridge.deck, bridge.deck.shape, bridge.supports
    builder, mistakes, rows = Builder(math.radians(deck.skew)), Mistakes(), rows_of(supports)
    lines = [
        support.station - outward * (bearing.setback if bearing and not support.is_hinge else 0.0)
        for (_, support, outward), bearing in zip(rows, bridge.bearings, strict=True)
    ]
    units = units_of(rows)
    girder = add_girder(builder, deck, units, lines)
    _check_mechanisms(bridge, rows, units, mistakes)
    _check_uplift(bridge, rows, girder.loads, mistakes)

    spacing = shape.soffit * (0.8 / (shape.bearings - 1) if isinstance(deck.section, Box) else 1 / shape.bearings)
    for support, joint in zip(supports, bridge.joints, strict=True):
        here = [index for index, row in enumerate(rows) if row.support == support]
        seats: tuple[int, ...] = ()
        with mistakes.at():
            seats = _add_support(builder, bridge, support, girder, here, refinement)
        level = deck.underside_at(support.station)
        if support.is_hinge:  # Its seat is a ledge at half the deck's depth.
            level = (level + shape.depth) / 2
        for index in here if seats else ():
            place = (lines[index], girder.loads[index], rows[index].outward, shape.soffit, shape.bearings, spacing)
            row = BearingRow(builder, rows[index].name, girder.nodes[index], seats, *place, level)
            for group in AT_ROWS:
                if part := getattr(bridge, group)[index]:
                    try:
                        part.add(row)
                    except ValueError as error:
                        mistakes.add(group, f"at {row.name}, {error}")
            if joint:
                joint.add_seat(row, at_hinge=support.is_hinge)
            is_end_pier = support.number in (0, len(deck.spans)) and support.number in deck.pier_supports
            if is_end_pier and (bearing := bridge.bearings[index]) and not mistakes.found:
                masses = _held_masses(bridge, units[-1 if index else 0].rows, girder.loads, index)
                _add_next_unit(row, bearing, support.station, masses)
    mistakes.raise_any()

    ground = next(index for index, node in enumerate(builder.nodes) if node.fixed == HELD)
    for node in girder.nodes:
        for axis, demand in ((X, "deck_long_m"), (Y, "deck_trans_m"), (5, "deck_rotation_rad")):
            builder.gauge(demand, moved(Link(Point(ground), Point(node), axis)))
    loads = {row.name: load for row, load in zip(rows, girder.loads, strict=True)}
    frame = builder.frame(bridge.damping)
    frame = replace(frame, gauges=dict(sorted(frame.gauges.items())))
    return Assembled(
        frame, tuple(builder.components[name] for name in sorted(builder.components)), loads, builder.columns
    )
