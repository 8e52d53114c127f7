"""The fibre section of a column. Its local z axis runs along the bridge, and its local y axis across the bridge."""

import functools
import math

import numpy as np

from spanrisk.models.columns.drawing import Column
from spanrisk.models.columns.materials import concrete_modulus
from spanrisk.models.sections import CRACKED_TORSION, POISSON, Array, Concrete, Patch, Section, Steel, disc, gauss, ring


@functools.cache
def _unit_disc(refinement: int) -> Array:
    return disc(1.0, refinement)


@functools.cache
def _unit_ring(count: int) -> Array:
    return ring(1.0, 1.0, count)


@functools.cache
def _unit_square(count: int) -> Array:
    points, weights = gauss(count)
    y, z = np.meshgrid(points, points)
    return np.array([y.ravel(), z.ravel(), np.outer(weights, weights).ravel()])


def _scaled(fibres: Array, y: float, z: float, area: float) -> Array:
    return fibres * np.array([[y], [z], [area]])


def _outline(deep: float, wide: float, area: float, per_side: int) -> Array:
    """Return fibres that spread `area` evenly along the perimeter of a rectangle."""
    points, weights = gauss(per_side)
    edge = np.ones(per_side)
    y = wide / 2 * np.concatenate([points, points, edge, -edge])
    z = deep / 2 * np.concatenate([edge, -edge, points, points])
    shares = np.concatenate([wide * weights, wide * weights, deep * weights, deep * weights]) / (2 * (deep + wide))
    return np.array([y, z, area * shares])


def fibre_section(column: Column, laws: tuple[Concrete, Concrete, Steel], refinement: int) -> Section:
    """Return the fibre section of a column.

    The bars are smeared around the section, so that all columns of the same shape have the same number of fibres.
    """
    (deep, wide), (core_deep, core_wide), inset = column.sides, column.core_sides, 2 * column.bar_inset
    net, shell = column.core_area - column.bar_area, column.area - column.core_area
    if column.diameter:
        core = _scaled(_unit_disc(refinement), core_deep / 2, core_deep / 2, net / math.pi)
        middle = math.sqrt((deep**2 + core_deep**2) / 8)
        cover = _scaled(_unit_ring(16 * refinement), middle, middle, shell)
        bars = _scaled(_unit_ring(12 * refinement), (deep - inset) / 2, (deep - inset) / 2, column.bar_area)
        torsion = math.pi * deep**4 / 32
    else:
        core = _scaled(_unit_square(6 * refinement), core_wide / 2, core_deep / 2, net)
        cover = _outline((deep + core_deep) / 2, (wide + core_wide) / 2, shell, 4 * refinement)
        bars = _outline(deep - inset, wide - inset, column.bar_area, 4 * refinement)
        thin, thick = sorted(column.sides)
        torsion = thick * thin**3 * (1 / 3 - 0.21 * thin / thick * (1 - (thin / thick) ** 4 / 12))
    gj = CRACKED_TORSION * concrete_modulus(column) / (2 + 2 * POISSON) * torsion
    confined, plain, steel = laws
    return Section(Patch(confined, core), Patch(plain, cover), Patch(steel, bars), wide, gj)
