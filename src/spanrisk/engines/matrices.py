"""The mass and stiffness of one frame, as sparse matrices over its free degrees of freedom."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanrisk.engines.kinematics import Array, Forms, Integers, beam_forms, link_forms
from spanrisk.models.frame import Damper, FibreBeam, Frame, Link, Point, Slider, Spring
from spanrisk.models.sections import Section

UP = (0.0, 0.0, 1.0)
DENSE = 200  # Up to this number of equations, a dense eigensolver is faster than a sparse one.


class Entries(NamedTuple):
    """A sparse matrix, sorted by row and then by column. `values` may have an extra first axis for several matrices."""

    rows: Integers
    columns: Integers
    values: Array


class Stiffness(NamedTuple):
    """The entries of four stiffness matrices.

    `linear` is the part that stays linear throughout the analysis, and `initial` is the stiffness at rest. `effective`
    is the effective stiffness that `Frame` defines, and `damped` is the part of it that has Rayleigh damping.
    """

    linear: Array
    initial: Array
    effective: Array
    damped: Array


@dataclass(frozen=True)
class Matrices:
    """The assembled matrices of a frame.

    `equations` gives the equation number of each of the six degrees of freedom of every node, or -1 if it is fixed.
    Every stiffness matrix has its entries at `rows` and `columns`. `beams` holds the deformations of the fibre beams.
    """

    equations: Integers
    mass: Array
    rows: Integers
    columns: Integers
    stiffness: Stiffness
    beams: Forms
    lengths: Array

    def dense(self, values: Array) -> Array:
        matrix = np.zeros((len(self.mass),) * 2)
        matrix[self.rows, self.columns] = values
        return matrix

    def modes(self, stiffness: Array) -> tuple[Array, Array]:
        """Return the periods in s, longest first, and the mode shapes as columns, scaled to unit modal mass."""
        heavy = np.flatnonzero(self.mass)
        root = np.sqrt(self.mass[heavy])
        deflections = np.linalg.inv(self.dense(stiffness))[:, heavy] * root
        values, vectors = np.linalg.eigh(root[:, None] * deflections[heavy])
        return 2 * np.pi * np.sqrt(np.abs(values[::-1])), (deflections @ vectors / values)[:, ::-1]

    def first_effective_period(self) -> float:
        """Return the longest period in s, computed with the effective stiffness."""
        size, root = len(self.mass), np.sqrt(self.mass)
        if size <= DENSE:
            forces = np.diag(root)[:, self.mass > 0]
            flexibility = forces.T @ np.linalg.solve(self.dense(self.stiffness.effective), forces)
            return float(2 * np.pi * np.sqrt(np.linalg.eigvalsh(flexibility)[-1]))
        from scipy.sparse import csc_array, linalg  # This module is slow to import.

        factors = linalg.splu(csc_array((self.stiffness.effective, (self.rows, self.columns))))
        operator = linalg.LinearOperator((size, size), lambda x: root * factors.solve(root * x), dtype=float)
        start = 2 + np.sin(np.arange(size) ** 2.0)  # The starting vector has no symmetry, so it contains every mode.
        return float(2 * np.pi * np.sqrt(linalg.eigsh(operator, 1, v0=start, tol=1e-10)[0][0]))


def summed(rows: Integers, columns: Integers, values: Array) -> Entries:
    """Return a matrix in which entries at the same position are added. Entries in row or column -1 are dropped."""
    kept = (rows >= 0) & (columns >= 0)
    width = int(columns.max(initial=0)) + 1
    places, where = np.unique((rows * width + columns)[kept], return_inverse=True)
    sums = [np.bincount(where, layer[kept], len(places)) for layer in np.atleast_2d(values)]
    return Entries(places // width, places % width, np.array(sums, dtype=float).reshape(*values.shape[:-1], -1))


def spring_links(spring: Spring | Slider | Damper) -> tuple[Link, ...]:
    return spring.links if isinstance(spring, Slider) else (spring.link,)


@functools.lru_cache(maxsize=64)
def _rigidities(section: Section) -> Array:
    """Return the uncracked EA, EI about z and EI about y of a section."""
    total = np.zeros(3)
    for patch in section.patches:
        y, z, area = patch.fibres
        total += patch.material.modulus * np.array([area.sum(), area @ y**2, area @ z**2])
    return total


def _basic_stiffness(length: Array, rigidities: Array, shear_rigidity: Array, moments: Array) -> Array:
    """Return the 8 x 8 stiffness matrix of each beam, for the deformations of `beam_forms`.

    `moments` holds the integrals of 1, x and x**2 along a beam of unit length.
    """
    (ea, ei_z, ei_y, gj), (total, first, second) = rigidities.T, moments.T
    factors = np.zeros((len(length), 8, 8))
    factors[:, 0, 0] = factors[:, 7, 7] = 1 / total
    for at, ei in ((1, ei_z), (3, ei_y)):
        shear = ei / (shear_rigidity * length**2)
        near, both, far = second - 2 * first + total + shear, second - first + shear, second + shear
        factors[:, at : at + 2, at : at + 2] = (np.array([[far, -both], [-both, near]]) / (near * far - both**2)).T
    rigidity = np.array([ea, ei_z, ei_z, ei_y, ei_y, ea, ea, gj]).T[..., None]
    # Rounding gives an ordinary elastic beam its exact coefficients of 4 and 2.
    return factors.round(12) * rigidity / length[:, None, None]


def _moments(beam: FibreBeam) -> list[float]:
    return [sum(w * x**power for x, w in zip(beam.positions, beam.weights, strict=True)) for power in range(3)]


def _spring_stiffnesses(spring: Spring | Slider | Damper) -> tuple[float, ...]:
    """Return the stiffness that a spring adds to each of the four matrices of `Stiffness`.

    An open gap adds none, and a damper adds none because it carries no static force.
    """
    if isinstance(spring, Damper):
        return 0.0, 0.0, 0.0, 0.0
    at_rest = spring.stiffness_at_rest if isinstance(spring, Spring) else spring.stiffness
    linear, effective = isinstance(spring, Spring) and spring.is_linear, spring.effective * at_rest
    return at_rest if linear else 0.0, at_rest, effective, effective if spring.damped else 0.0


def assemble(frame: Frame) -> Matrices:
    """Return the mass and stiffness matrices of a frame."""
    free = np.ones((len(frame.nodes), 6), dtype=bool)
    for row, node in zip(free, frame.nodes, strict=True):
        row[list(node.fixed)] = False
    equations = np.where(free.ravel(), np.cumsum(free) - 1, -1)

    decks, fibres = frame.elastic_beams, frame.fibre_beams
    ends = [(Point(beam.nodes[0]), Point(beam.nodes[1])) for beam in decks] + [beam.ends for beam in fibres]
    beams, lengths = beam_forms(frame, ends, [UP] * len(decks) + [beam.local_z for beam in fibres])
    properties: list[tuple[float, ...]]
    properties = [(beam.ea, beam.ei_z, beam.ei_y, beam.gj, np.inf, 1, 1 / 2, 1 / 3, 1) for beam in decks]
    properties += [(*_rigidities(b.section), b.section.gj, b.shear_rigidity, *_moments(b), b.effective) for b in fibres]
    table = np.array(properties).reshape(-1, 9)
    basic = _basic_stiffness(lengths, table[:, :4], table[:, 4], table[:, 5:8])
    linear = basic.copy()
    linear[len(decks) :, :7] = 0.0  # Only the torsion of a fibre beam stays linear.
    linear, initial = (beams.factors.transpose(0, 2, 1) @ each @ beams.factors for each in (linear, basic))
    effective = table[:, 8, None, None] * initial

    acting = [
        (link, shares) for s in frame.springs if any(shares := _spring_stiffnesses(s)) for link in spring_links(s)
    ]
    links = link_forms([link for link, _ in acting])
    sizes = np.array([shares for _, shares in acting]).reshape(-1, 4).T[..., None, None]
    of_springs = sizes * links.factors.transpose(0, 2, 1) * links.factors

    blocks = np.concatenate([[linear, initial, effective, effective], of_springs], axis=1)
    places = equations[np.vstack([beams.dofs, links.dofs])]
    element, i, j = np.nonzero(blocks[1])
    rows, columns, values = summed(places[element, i], places[element, j], blocks[:, element, i, j])
    return Matrices(
        equations=equations,
        mass=np.array([node.mass for node in frame.nodes], dtype=float)[free],
        rows=rows,
        columns=columns,
        stiffness=Stiffness(*values),
        beams=Forms(beams.dofs[len(decks) :], beams.factors[len(decks) :]),
        lengths=lengths[len(decks) :],
    )
