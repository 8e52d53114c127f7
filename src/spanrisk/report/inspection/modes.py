"""Periods, the mass that each mode moves, and the modes' shapes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from spanrisk.engines.kinematics import Array
from spanrisk.engines.matrices import Matrices
from spanrisk.engines.traces import DIRECTIONS
from spanrisk.models.frame import Point
from spanrisk.report.inspection.layout import Layout, kind_of

FIRST, MOST = 6, 12  # modes that are always listed; and with the later ones that move most mass
NOTABLE = 0.05  # of the mass
SIZE = (500, 190)  # pixels, of an elevation over a plan
SWING = 15  # pixels that the largest movement is drawn as


@dataclass(frozen=True)
class Modes:
    """`shares` is the effective mass along x, y and z, over all that is free to move so. `shapes` is by node."""

    periods: Array
    shares: Array
    shapes: Array

    @property
    def governing(self) -> list[int]:
        """For each direction, the mode that moves most mass."""
        return list(self.shares.argmax(axis=0))

    def moved(self, index: int) -> dict[str, float]:
        """A mode's notable shares, by direction."""
        return {word: share for word, share in zip(DIRECTIONS, self.shares[index], strict=True) if share > NOTABLE}

    @property
    def listed(self) -> list[int]:
        largest = self.shares.max(axis=1)
        notable = [index for index in np.argsort(-largest) if largest[index] > NOTABLE]
        return sorted(list(dict.fromkeys([*range(min(FIRST, len(largest))), *self.governing, *notable]))[:MOST])


def modes(matrices: Matrices, stiffness: Array) -> Modes:
    periods, vectors = matrices.modes(stiffness)
    free = matrices.equations >= 0
    moving = matrices.mass[:, None] * (np.flatnonzero(free)[:, None] % 6 == np.arange(3))
    shapes = np.zeros((len(periods), len(free)))
    shapes[:, free] = vectors.T
    return Modes(periods, (vectors.T @ moving) ** 2 / moving.sum(axis=0), shapes.reshape(len(periods), -1, 6))


def _members(layout: Layout) -> tuple[list[list[Point]], list[list[Point]]]:
    """Lines of points: those seen in elevation, and in plan."""
    frame, lean = layout.frame, math.tan(layout.skew)
    columns = [list(frame.fibre_beams[index].ends) for indices in layout.columns.values() for index in indices]
    side, plan = list(columns), []
    for unit in layout.units:
        right, left = ([Point(node, y, -y * lean) for node in unit] for y in (-layout.width / 2, layout.width / 2))
        side += [[point._replace(along=0.0) for point in edge] for edge in (right, left)]
        plan.append([*right, *left[::-1], right[0]])
    plan += [[frame.fibre_beams[index].ends[1] for index in indices] for indices in layout.columns.values()]
    for node in (index for index, node in enumerate(frame.nodes) if kind_of(node.name) == "abutment"):
        side.append([Point(node, up=up) for up in (-layout.depth, layout.depth)])
        plan.append([Point(node, y, -y * lean) for y in (-0.7 * layout.width, 0.7 * layout.width)])
    return side, plan + columns


def shape_lines(layout: Layout, shape: Array) -> tuple[list[Any], list[Any]]:
    """The bridge at rest and in a mode, as lines of x and y in pixels. Heights and widths are not to scale."""
    frame, views = layout.frame, _members(layout)

    def movement(point: Point) -> Array:
        return shape[point.node, :3] + np.cross(shape[point.node, 3:], point.arm)

    places = [[np.array([frame.position(point) for point in line]) for line in view] for view in views]
    moves = [[np.array([movement(point) for point in line]) for line in view] for view in views]
    every, moved = (np.vstack([line for view in each for line in view]) for each in (places, moves))
    swing = SWING / (moved.flat[np.abs(moved).argmax()] or 1.0)
    low, high = every.min(axis=0), every.max(axis=0)
    along = (SIZE[0] - 2 * SWING - 70) / (high[0] - low[0])
    rest, displaced = [], []
    for view, (axis, top, room) in enumerate(((2, SWING + 4, 62), (1, 124, 48))):
        scale = room / max(high[axis] - low[axis], 1.0)
        for place, move in zip(places[view], moves[view], strict=True):
            x, y = 64 + SWING + along * (place[:, 0] - low[0]), top + scale * (high[axis] - place[:, axis])
            rest.append((x, y))
            displaced.append((x + swing * move[:, 0], y - swing * move[:, axis]))
    return rest, displaced
