"""The fast engine's laws against OpenSeesPy's, under random strain histories."""

import numba
import numpy as np
import pytest

from spanrisk.engines.fast import materials, springs
from spanrisk.engines.fast.lanes import LANES, fill, load, store
from spanrisk.engines.fast.packing import lane_array
from spanrisk.engines.loader import load_opensees
from spanrisk.engines.opensees.commands import Commands
from spanrisk.models import Bridge
from spanrisk.models.frame import Link, Point, Spring
from spanrisk.models.short_form import parts

COLUMN = parts.bent(Bridge()).column
LINK = Link(Point(0), Point(1), 0)


@numba.njit
def concrete_step(law, history, accept, previous, strain):
    materials.crush(law, 0, history, 0, accept, previous)
    materials.crack(law, 0, history, 0, accept, previous)
    return materials.concrete(law, 0, history, 0, accept, strain)[:2]


@numba.njit
def steel_step(law, history, accept, previous, strain):
    share, excursion = materials.steel_branch(law, 0, history, 0, accept, strain)
    log_power, power = materials.steel_power(law, 0, share, excursion)
    log_bend, inverse = materials.steel_sum(log_power, power)
    return materials.steel_stress(law, 0, history, 0, materials.exp2(log_bend), inverse)


@numba.njit
def spring_step(law, history, accept, previous, strain):
    return springs.spring(law, 0, history, 0, accept, fill(0.0) > 0.0, strain)


@numba.njit
def follow(step, law, history, strains, stresses, tangents):
    """Each strain is reached after a wrong trial, which must leave no trace."""
    previous, yes, no = fill(0.0), fill(1.0) > 0.0, fill(0.0) > 0.0
    for index in range(len(strains)):
        strain = load(strains, index)
        step(law, history, yes, previous, -3.0 * strain)
        stress, tangent = step(law, history, no, previous, strain)
        store(stresses, index, stress)
        store(tangents, index, tangent)
        previous = strain


def histories(peak, bias):
    """Growing cycles of random size and speed, with small reversals on top; one for each lane."""
    rng = np.random.default_rng(7)
    time = np.linspace(0, 1, 600)[:, None]
    cycles = np.sin(np.cumsum(rng.uniform(-0.05, 0.25, (600, LANES)), axis=0) + rng.uniform(0, 6, LANES))
    return (peak * np.geomspace(0.01, 1, LANES) * time * (cycles + bias)).astype(np.float32) + np.float32(1e-7)


@pytest.mark.parametrize(
    ("law", "step", "peak", "bias"),
    [
        (COLUMN.core.material, concrete_step, 0.03, -0.3),
        (COLUMN.cover.material, concrete_step, 0.01, 0.0),
        (COLUMN.bars.material, steel_step, 0.06, 0.3),
        (Spring(LINK, 2e4, strength=300.0), spring_step, 0.3, 0.2),
        (Spring(LINK, 2e4, gap=0.05), spring_step, 0.3, 0.0),
        (Spring(LINK, 2e4, 300.0, gap=1e-5), spring_step, 0.3, 0.0),
        (Spring(LINK, 2e4, 300.0, gap=0.02, breaks_at=0.06), spring_step, 0.3, 0.0),
    ],
    ids=["core", "cover", "steel", "sliding", "gap", "backfill", "breaking"],
)
@pytest.mark.slow
def test_law_matches_opensees(law, step, peak, bias):
    strains = histories(peak, bias)
    values = springs.spring_constants(law) if isinstance(law, Spring) else materials.constants(law)
    constants = np.repeat(np.array(values, dtype=np.float32)[:, None], LANES, axis=1)
    stresses, tangents = np.empty_like(strains), np.empty_like(strains)
    follow(step, constants, lane_array(materials.STEEL_ROWS), strains, stresses, tangents)

    ops = load_opensees()
    expected = np.empty((2, *strains.shape))
    for lane in range(LANES):
        ops.wipe()
        commands = Commands()
        commands.add("testUniaxialMaterial", commands.material(law))
        commands.run(ops)
        for index, strain in enumerate(strains[:, lane].tolist()):
            ops.setStrain(strain)
            expected[:, index, lane] = ops.getStress(), ops.getTangent()
    assert np.abs(stresses - expected[0]).max() < 3e-5 * np.abs(expected[0]).max()
    # At a corner either tangent is right.
    assert np.mean(np.abs(tangents - expected[1]) < 1e-3 * values[0]) > 0.995
