"""Deterministic analyses of the grillage: layouts, sensitivities and convergence."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import pandas as pd

from spanrisk.config.composite import CROSS_FRAMES_KNM, Composite
from spanrisk.papers.composite.model import bridge_of, mesh_of, wheels_of
from spanrisk.papers.composite.problem import REFERENCE_LOAD_KN, STRENGTHS, random_vector
from spanrisk.papers.composite.solver import Pushover, push


def capacity_model(settings: Composite) -> Callable[[Sequence[float]], float]:
    """Return a function that gives the capacity (kN) under the first layout, from the three strengths (MPa).

    The function caches its results, so a repeated point is analysed only once.
    """
    bridge, wheels, mesh = bridge_of(settings.deck), wheels_of(settings.layouts[0]), mesh_of(settings.grillage)

    @cache
    def capacity(concrete: float, steel: float, rebar: float) -> float:
        sample = replace(bridge, concrete_strength=concrete, steel_yield=steel, rebar_yield=rebar)
        return push(sample, wheels, mesh).capacity_kn

    return lambda strengths: capacity(*map(float, strengths))


def push_layouts(settings: Composite) -> list[Pushover]:
    """Return the pushover of the mean bridge under each layout.

    The steps are smaller than the capacity needs, so that the load-deflection curves are smooth.
    """
    mesh = replace(mesh_of(settings.grillage), step=settings.grillage.step_m / 3)
    return [push(bridge_of(settings.deck), wheels_of(layout), mesh) for layout in settings.layouts]


def curves(pushovers: list[Pushover]) -> pd.DataFrame:
    """Return the load-deflection curves of all layouts in one table."""
    return pd.concat(
        pd.DataFrame({"layout": number, "deflection_m": result.deflection_m, "load_kn": result.load_kn})
        for number, result in enumerate(pushovers, start=1)
    )


def capacities(settings: Composite, pushovers: list[Pushover]) -> pd.DataFrame:
    """Return Table 3: the capacity, the deflection and the failure mode under each layout."""
    return pd.DataFrame(
        {
            "layout": number,
            "description": layout.name,
            "load_factor": result.capacity_kn / REFERENCE_LOAD_KN,
            "capacity_kn": result.capacity_kn,
            "deflection_m": result.deflection_m[-1],
            "failure": result.failure,
        }
        for number, (layout, result) in enumerate(zip(settings.layouts, pushovers, strict=True), start=1)
    )


def sensitivities(settings: Composite) -> pd.DataFrame:
    """Return the capacity with each of the six variables one standard deviation below and above its mean."""
    bridge, wheels, mesh = bridge_of(settings.deck), wheels_of(settings.layouts[0]), mesh_of(settings.grillage)
    moments = [variable.moments() for variable in random_vector(settings.spread_from).variables]
    covs = {strength.name: std / mean for strength, (mean, std) in zip(STRENGTHS, moments, strict=False)}
    rows = []
    for name, cov in (covs | dict(settings.dimension_cov)).items():
        low, high = (
            push(replace(bridge, **{name: getattr(bridge, name) * factor}), wheels, mesh).capacity_kn
            for factor in (1 - cov, 1 + cov)
        )
        rows.append((name, cov, low, high, (high - low) / 2, (high - low) / (high + low) / cov))
    frame = pd.DataFrame(rows, columns=["variable", "cov", "low_kn", "high_kn", "effect_kn", "elasticity"])
    return frame.assign(rank=frame.effect_kn.abs().rank(ascending=False, method="first").astype(int))


def variations(settings: Composite) -> pd.DataFrame:
    """Return the change in the first layout's capacity for each finer mesh and each alternative assumption."""
    bridge, wheels, mesh = bridge_of(settings.deck), wheels_of(settings.layouts[0]), mesh_of(settings.grillage)
    meshes = {
        "Elements half as long": replace(mesh, element_length=mesh.element_length / 2),
        "Twice the layers": replace(mesh, layer_refinement=2 * mesh.layer_refinement),
        "Twice the sections an element": replace(mesh, integration_points=2 * mesh.integration_points),
        "Half the step": replace(mesh, step=mesh.step / 2),
    }
    bridges = {
        "Two more girders": replace(bridge, girders=bridge.girders + 2),
        "Bars at half the spacing": replace(bridge, bar_spacing=bridge.bar_spacing / 2),
        "Slab as strong as the cube": replace(bridge, cylinder_to_cube=1.0),
        "Uncracked torsion": replace(bridge, torsion_share=1.0),
        "Uncracked torsion and the cube strength": replace(bridge, torsion_share=1.0, cylinder_to_cube=1.0),
        "Cross frames": replace(bridge, cross_frames_knm=CROSS_FRAMES_KNM),
        "Next to no torsion": replace(bridge, torsion_share=0.001),
        "A tenth of the hardening": replace(bridge, hardening=bridge.hardening / 10),
        "Deflection limit of span/100": replace(bridge, deflection_limit=0.01),
    }
    cases = [
        ("as built", "No change", bridge, mesh),
        *(("mesh", name, bridge, other) for name, other in meshes.items()),
        *(("assumption", name, other, mesh) for name, other in bridges.items()),
    ]
    rows = []
    for kind, name, model, model_mesh in cases:
        result = push(model, wheels, model_mesh)
        rows.append((kind, name, result.capacity_kn, result.deflection_m[-1], result.failure))
    frame = pd.DataFrame(rows, columns=["kind", "change", "capacity_kn", "deflection_m", "failure"])
    return frame.assign(capacity_change_pct=100 * (frame.capacity_kn / frame.capacity_kn[0] - 1))
