import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from spanrisk.errors import InputError
from spanrisk.papers.composite import solver
from spanrisk.papers.composite.model import CompositeBridge, Mesh, Truck, Wheel, nodal_shares, stations
from spanrisk.papers.composite.solver import PushoverError, push

GIRDER = CompositeBridge(girders=1, width=2.6, hardening=0.0002)
ABREAST = Truck().wheels([(15, -1.8, 1), (15, 1.8, 1)])
COARSE = Mesh(element_length=6, integration_points=3, step=0.08)

# The paper's Table 1, as (width, top, bottom) in depths below the top of the slab.
PLATES = [(0.33, 0.25, 0.275), (0.01, 0.275, 1.37), (0.46, 1.37, 1.42)]
BARS = 13 * math.pi * 0.019**2 / 4
DEAD_MOMENT = 9.80665 * (2.5 * 2.6 * 0.25 + 7.85 * 0.0422) * 30**2 / 8


def plastic_moment(cube, steel, rebar):
    """By a rectangular stress block, 0.81 of the neutral axis deep, with all steel yielded."""

    def forces(axis):
        block = min(0.81 * axis, 0.25)
        parts = [(-0.8 * cube * 2.6 * block, block / 2)]
        parts += [(rebar * BARS * math.tanh(1e3 * (depth - axis)), depth) for depth in (0.04, 0.21)]
        for width, top, bottom in PLATES:
            cut = min(max(axis, top), bottom)
            parts += [
                (-steel * width * (cut - top), (top + cut) / 2),
                (steel * width * (bottom - cut), (cut + bottom) / 2),
            ]
        return np.array(parts)

    parts = forces(brentq(lambda axis: forces(axis)[:, 0].sum(), 0.01, 1.4))
    return 1000 * parts[:, 0] @ parts[:, 1]


@pytest.mark.parametrize("strengths", [(33.5, 263.2, 287.5), (48.5, 189.5, 345), (33.5, 336.9, 230)])
def test_one_girder_carries_its_plastic_collapse_load(strengths):
    names = ("concrete_strength", "steel_yield", "rebar_yield")
    result = push(replace(GIRDER, **dict(zip(names, strengths, strict=True))), [Wheel(15, 0, 1)], Mesh(step=0.02))
    assert result.failure == "crushing"
    assert result.capacity_kn == pytest.approx((plastic_moment(*strengths) - DEAD_MOMENT) * 4 / 30, rel=0.02)


def test_one_girder_under_a_truck_follows_the_influence_line():
    moment_per_kn = (145 * 7.5 + (145 + 35) * (7.5 - 4.3 / 2)) / 325
    result = push(GIRDER, Truck(gauge=0).wheels([(15, 0, 1)]), Mesh())
    assert result.capacity_kn == pytest.approx(
        (plastic_moment(33.5, 263.2, 287.5) - DEAD_MOMENT) / moment_per_kn, rel=0.02
    )


def test_first_stiffness_is_the_transformed_sections():
    concrete = 2 * 0.8 * 33.5e3 / 0.002
    plates = [(concrete * 2.6, 0, 0.25), *((2e8 * width, top, bottom) for width, top, bottom in PLATES)]
    area, first, second = (
        sum(k * (bottom**n - top**n) / n for k, top, bottom in plates)
        + 2e8 * BARS * (0.04 ** (n - 1) + 0.21 ** (n - 1))
        for n in (1, 2, 3)
    )
    result = push(GIRDER, [Wheel(15, 0, 1)], Mesh(step=0.005))
    # Under the dead load the concrete's parabola has already lost a little of its slope.
    assert result.load_kn[1] / result.deflection_m[1] == pytest.approx(
        48 * (second - first**2 / area) / 30**3, rel=0.03
    )


def test_seven_equally_loaded_girders_carry_seven_times_one():
    deck = replace(GIRDER, girders=7, width=18.2)
    wheels = [Wheel(15, y, 1 / 7) for y in deck.girder_lines]
    one = push(GIRDER, [Wheel(15, 0, 1)], COARSE).capacity_kn
    assert push(deck, wheels, COARSE).capacity_kn == pytest.approx(7 * one, rel=1e-3)


@pytest.mark.slow
def test_the_slab_shares_load_between_girders_and_the_answer_is_converged():
    bridge = CompositeBridge()
    capacity = push(bridge, ABREAST, Mesh()).capacity_kn
    one = push(replace(bridge, girders=1, width=2.6), Truck(gauge=0).wheels([(15, 0, 1)]), Mesh()).capacity_kn
    assert 3.1 * one < capacity < 7 * one  # by the lever rule alone, the middle girder takes 1 / 3.06 of the load
    fine = Mesh(element_length=1.5, layer_refinement=2, integration_points=5, step=0.02)
    assert capacity == pytest.approx(push(bridge, ABREAST, fine).capacity_kn, rel=0.005)


def test_a_mirrored_layout_has_the_same_capacity():
    left, right = (push(CompositeBridge(), Truck().wheels([place]), COARSE) for place in [(12, -5, 1), (18, 5, -1)])
    assert left.capacity_kn == pytest.approx(right.capacity_kn, rel=1e-3)


def test_the_deflection_limit_counts_the_dead_load():
    result = push(replace(GIRDER, deflection_limit=0.003), [Wheel(15, 0, 1)], Mesh(step=0.005))
    rigidity = result.load_kn[1] / result.deflection_m[1] * 30**3 / 48
    assert result.failure == "deflection"
    assert result.deflection_m[-1] == pytest.approx(0.09 - 5 * DEAD_MOMENT * 30**2 / 48 / rigidity, rel=0.03)


def test_a_girder_too_weak_for_its_own_weight_says_so():
    assert plastic_moment(33.5, 15, 15) < DEAD_MOMENT / 2
    result = push(replace(GIRDER, steel_yield=15, rebar_yield=15, hardening=0.002), [Wheel(15, 0, 1)], COARSE)
    assert (result.failure, result.capacity_kn) == ("self-weight", 0)


def test_an_unfinished_analysis_gives_no_capacity(monkeypatch):
    monkeypatch.setattr(solver, "MAX_STEPS", 3)
    with pytest.raises(PushoverError):
        push(GIRDER, [Wheel(15, 0, 1)], Mesh(step=0.005))


@pytest.mark.parametrize("seed", range(5))
def test_nodal_loads_are_statically_equivalent_to_the_wheels(seed):
    rng, bridge = np.random.default_rng(seed), CompositeBridge()
    wheels = Truck().wheels([(rng.uniform(5, 25), rng.uniform(-6, 6), heading) for heading in (1, -1)])
    x = stations(bridge, wheels, 3.0)
    shares = nodal_shares(bridge, wheels, x)
    assert shares.sum() == pytest.approx(1)
    assert x @ shares.sum(axis=1) == pytest.approx(sum(wheel.x * wheel.share for wheel in wheels))
    assert shares.sum(axis=0) @ bridge.girder_lines == pytest.approx(sum(wheel.y * wheel.share for wheel in wheels))


def test_a_wheel_off_the_deck_is_refused():
    with pytest.raises(InputError, match="off the grillage"):
        push(CompositeBridge(), Truck().wheels([(2, 0, 1)]), COARSE)


def test_rigid_cross_frames_make_seven_girders_act_as_one():
    wheels, deck = Truck(gauge=0).wheels([(15, 0, 1)]), replace(GIRDER, girders=7, width=18.2, cross_frames_knm=1e7)
    assert push(deck, wheels, COARSE).capacity_kn == pytest.approx(
        7 * push(GIRDER, wheels, COARSE).capacity_kn, rel=0.01
    )
