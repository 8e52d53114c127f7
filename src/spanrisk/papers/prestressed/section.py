"""Strength and stress of the girder's section, by the formulas of the Chinese bridge code JTG D62-2004.

Forces are in kN, lengths in m and stresses in kN/m2. Every quantity but the girder may be an array.
"""

import numpy as np
from numpy.typing import NDArray

from spanrisk.config.prestressed import Girder
from spanrisk.units import MPA

__all__ = ["flexural_strength", "shear_strength", "top_stress"]

Array = NDArray[np.float64]


def _layers(girder: Girder) -> list[tuple[float, float, float]]:
    """Return the width, top depth and bottom depth (m) of the top flange, the web and the bottom flange."""
    web_end = girder.depth_m - girder.bottom_thickness_m
    return [
        (girder.flange_width_m, 0.0, girder.flange_thickness_m),
        (girder.web_m, girder.flange_thickness_m, web_end),
        (girder.bottom_width_m, web_end, girder.depth_m),
    ]


def _above(girder: Girder, depth: Array | float) -> list[Array]:
    """Return the area of the concrete above `depth`, and its first and second moments about the top."""
    area, first, second = np.zeros((3, *np.shape(depth)))
    for width, top, bottom in _layers(girder):
        end = np.minimum(np.maximum(depth, top), bottom)
        area = area + width * (end - top)
        first = first + width * (end**2 - top**2) / 2
        second = second + width * (end**3 - top**3) / 3
    return [area, first, second]


def flexural_strength(girder: Girder, concrete: Array, bars: Array, tendons: Array) -> Array:
    """Return the flexural strength (kN m): the moment of a rectangular stress block about the steel.

    `concrete` is a strength, and `bars` and `tendons` are areas. The depth of the block is limited, because at that
    limit the concrete crushes before the steel yields.
    """
    # A normally distributed strength can be sampled below zero.
    strength = girder.concrete_factor * np.maximum(concrete, 1e-6)
    tension = MPA * (girder.tendon_strength_mpa * tendons + girder.bar_strength_mpa * bars)
    depths = np.array([0.0, *(bottom for _, _, bottom in _layers(girder))])
    block = np.interp(tension / strength, _above(girder, depths)[0], depths)
    area, first, _ = _above(girder, np.minimum(block, girder.block_limit * girder.effective_depth_m))
    return strength * (area * girder.effective_depth_m - first)


def shear_strength(girder: Girder, concrete: Array, bars: Array, stirrups: Array, tendons: Array) -> Array:
    """Return the shear strength (kN) of a diagonal section: concrete and stirrups together, plus sloping tendons."""
    web_area = girder.support_web_m * girder.effective_depth_m
    steel_percent = np.minimum(100 * (bars + tendons) / web_area, 2.5)
    stirrup_ratio = stirrups / (girder.support_web_m * girder.stirrup_spacing_m)
    root_mpa = np.sqrt(np.maximum(concrete, 0) / MPA)  # The formula is empirical, and needs the strength in MPa.
    stress = 0.45 * MPA * np.sqrt((2 + 0.6 * steel_percent) * root_mpa * stirrup_ratio * girder.stirrup_strength_mpa)
    sloping = 0.75 * MPA * girder.tendon_strength_mpa * tendons * np.sin(np.radians(girder.tendon_slope_deg))
    return girder.shear_factor * stress * web_area + sloping


def top_stress(girder: Girder, moment: Array, prestress: Array, bars: Array, tendons: Array) -> Array:
    """Return the elastic compressive stress at the top of the transformed section, from sagging and prestress."""
    force, steel, level = prestress * tendons, bars + tendons, girder.effective_depth_m

    def plane_section(concrete_depth: Array | float, steel_factor: float) -> tuple[Array, Array]:
        """Return the top stress and its decrease per metre of depth, ignoring concrete below `concrete_depth`."""
        area, first, second = (
            part + steel_factor * steel * level**power for power, part in enumerate(_above(girder, concrete_depth))
        )
        centroid = first / area
        gradient = (moment - force * (level - centroid)) / (second - area * centroid**2)
        return force / area + gradient * centroid, gradient

    top, gradient = plane_section(girder.depth_m, girder.modular_ratio - 1)
    # Removing the concrete in tension and solving again is Newton's method, which converges in a few steps.
    for _ in range(12 if girder.cracked else 0):
        neutral_axis = np.where(gradient * girder.depth_m > top, top / np.maximum(gradient, 1e-9), girder.depth_m)
        top, gradient = plane_section(neutral_axis, girder.modular_ratio)
    return top
