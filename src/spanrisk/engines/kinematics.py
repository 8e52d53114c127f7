"""Element deformations as linear combinations of the displacements of two nodes, each with six degrees of freedom."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanrisk.models.frame import Frame, Link, Point, Vector

Array = NDArray[np.float64]
Integers = NDArray[np.int64]


class Forms(NamedTuple):
    """The 12 degrees of freedom of each element, and their coefficients in each of its deformations."""

    dofs: Integers
    factors: Array


def spans(starts: Any, stops: Any) -> tuple[Integers, Integers]:
    """Return all pairs (i, j) with starts[i] <= j < stops[i], as one array of i and one of j."""
    counts = stops - starts
    i = np.repeat(np.arange(len(counts)), counts)
    return i, np.arange(len(i)) + (stops - np.cumsum(counts))[i]


def _cross(a: Array, b: Array) -> Array:
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def _at_nodes(ends: Sequence[tuple[Point, Point]], factors: Array) -> Forms:
    """Convert coefficients on the displacements of element ends to coefficients on the displacements of their nodes.

    `factors` has shape (elements, deformations, 2 ends, 6).
    """
    points = np.array([(*start, *end) for start, end in ends], dtype=float).reshape(-1, 2, 4)
    factors[..., 3:] += _cross(points[:, None, :, [2, 1, 3]], factors[..., :3])
    factors[np.abs(factors) < 1e-12] = 0.0  # Round-off from rotated axes would change the sparsity pattern.
    dofs = 6 * points[:, :, :1].astype(int) + np.arange(6)
    return Forms(dofs.reshape(-1, 12), factors.reshape(*factors.shape[:2], 12))


def link_forms(links: Sequence[Link]) -> Forms:
    """Return the deformation of each link in terms of the displacements of its two nodes."""
    axis, turn = np.array([link[2:] for link in links], dtype=float).reshape(-1, 2).T
    cos, sin, which = np.cos(turn), np.sin(turn), axis.astype(int) % 3
    direction = np.stack([np.choose(which, [cos, -sin, 0]), np.choose(which, [sin, cos, 0]), which == 2], axis=-1)
    factors = np.hstack([direction * (axis[:, None] < 3), direction * (axis[:, None] >= 3)])
    return _at_nodes([link[:2] for link in links], np.stack([-factors, factors], axis=1)[:, None])


def beam_forms(frame: Frame, ends: Sequence[tuple[Point, Point]], local_z: Sequence[Vector]) -> tuple[Forms, Array]:
    """Return the deformations of beams in terms of their nodal displacements, and the lengths of the beams.

    The eight deformations are the extension, the two end rotations about z (measured from the chord), the two about y,
    the sway along y, the sway along z, and the twist.
    """
    places = np.array([(*frame.position(start), *frame.position(end)) for start, end in ends]).reshape(-1, 2, 3)
    chord = places[:, 1] - places[:, 0]
    length = np.linalg.norm(chord, axis=1, keepdims=True)
    x, z = chord / length, np.array(local_z).reshape(-1, 3)
    y = _cross(z, x)
    factors = np.zeros((len(ends), 8, 2, 6))
    factors[:, :7, 1, :3] = np.stack([x, -y / length, -y / length, z / length, z / length, y, z], axis=1)
    factors[:, 7, 1, 3:] = x
    factors[:, :, 0] = -factors[:, :, 1]
    factors[:, 1, 0, 3:] = factors[:, 2, 1, 3:] = z
    factors[:, 3, 0, 3:] = factors[:, 4, 1, 3:] = y
    return _at_nodes(ends, factors), length[:, 0]
