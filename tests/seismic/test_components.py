"""Components as data: the config's forms, and damage against closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal, norm

from spanrisk.assessment.capacities import any_reached
from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import DamageCounts, count_damage, damage_states, reached, run_states
from spanrisk.assessment.exports import export_files
from spanrisk.config import load_config
from spanrisk.config.components import Component, damage_model
from spanrisk.config.seismic_parts import Intensity
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES

OWN = {"solver": {"function": "solver.py:analyse"}, "factors": [], "methods": ["ida"]}
COLUMN = {"name": "column", "demands": ["drift"], "limits": [1, 2, 4, 8]}
SEAT = {"name": "seat", "demands": ["slip_m"], "limits": [None, None, None, 0.5]}


def model(*entries, correlation=0.0):
    return damage_model([Component(**entry) for entry in entries], correlation=correlation)


def configured(**seismic):
    return {each.name: each for each in load_config(changes={"seismic": seismic}).seismic.damage.components}


def chances(states, component):
    return np.column_stack([reached(states, component, state) for state in DAMAGE_STATES])


def stripes(**laws):
    """400 records, evenly spread in a normal score, at six levels."""
    table = pd.DataFrame({"record": range(400), "score": norm.ppf((np.arange(400) + 0.5) / 400)})
    table = table.merge(pd.DataFrame({"im_g": [0.1, 0.2, 0.4, 0.8, 1.6, 3.2]}), how="cross")
    return table.assign(case=range(len(table)), bridge=1, status="ok", **laws)


def test_entries_change_add_to_and_remove_the_defaults():
    entries = [
        {"name": "Bearing", "dispersion": 0.3},
        {"name": "abutment", "remove": True},
        {"name": "seat", "demands": "bearing_long_m", "limits": [None, None, None, 0.5]},
    ]
    found = configured(components=entries, limit_states={"bearing_shear_strain": [1, 2, 3, 4]})
    assert list(found) == ["bearing", "pier", "seat"]
    assert found["bearing"].limits["bearing_trans_m"] == [1, 2, 3, 4] and found["bearing"].dispersion == [0.3] * 4
    assert found["bearing"].shear_strain and not found["seat"].shear_strain


def test_an_own_solvers_components_stand_alone_unless_limit_states_are_written():
    assert list(configured(**OWN, components=[COLUMN])) == ["column"]
    assert list(configured(**OWN, components=[COLUMN], limit_states={"pier_ductility": [1, 2, 3, 4]})) == [
        "pier",
        "column",
    ]
    assert list(configured(**OWN, components=[{"name": "pier", "dispersion": 0.2}])) == ["bearing", "pier", "abutment"]


@pytest.mark.parametrize(
    ("entries", "messages"),
    [
        (
            [COLUMN | {"limits": [2, None, 1, 3], "dispersion": 35}, SEAT | {"name": "System", "limits": [1, 2]}],
            ["1.limits: the limits must", "1.dispersion", "2.name", "2.limits: give four"],
        ),
        (
            [COLUMN, {"name": "peir", "dispersion": 0.2}, {"name": "key", "limits": [1, 2, 3, 4]}, COLUMN],
            ["1.demands: unknown demand 'drift'", "did you mean pier?", "needs both", "listed twice"],
        ),
        ([{"name": name, "limits": [25, 50, 100, 150]} for name in ("bearing", "abutment")], ["150%", "(unit: m)"]),
        ([{"name": name, "system": False} for name in ("bearing", "pier", "abutment")], ["none is left"]),
    ],
)
def test_all_mistakes_are_told_at_once(entries, messages):
    with pytest.raises(InputError) as caught:
        configured(components=entries)
    assert [message for message in messages if message not in str(caught.value)] == []


def test_lognormal_demand_and_capacity_give_the_root_sum_of_squares():
    damage = model(COLUMN | {"dispersion": 0.35})
    runs = stripes(drift=lambda t: 5 * t.im_g * np.exp(0.4 * t.score))
    fits = fit_curves("ida", DamageCounts(count_damage(run_states(runs, damage), damage))).fits
    assert fits.median_g.tolist() == pytest.approx([0.2, 0.4, 0.8, 1.6] * 4, rel=1e-3)
    assert fits.dispersion.tolist() == pytest.approx([np.hypot(0.4, 0.35)] * 16, rel=3e-3)


@pytest.mark.parametrize("correlation", [0, 0.01, 0.3, 0.7, 0.95, 0.9999, 1])
def test_the_series_system_is_a_multivariate_normal(correlation):
    # Orthant probabilities have closed forms in two and three dimensions.
    assert any_reached(np.zeros((1, 2)), correlation) == pytest.approx(3 / 4 - np.arcsin(correlation) / 2 / np.pi)
    assert any_reached(np.zeros((1, 3)), correlation) == pytest.approx(7 / 8 - 3 * np.arcsin(correlation) / 4 / np.pi)
    scores = np.random.default_rng(1).uniform(-3, 2, (5, 2))
    law = multivariate_normal(cov=[[1, correlation], [correlation, 1]], allow_singular=True)
    assert any_reached(scores, correlation) == pytest.approx(1 - law.cdf(-scores), abs=2e-5)


def test_many_components_with_a_correlation_of_one_half_all_hold_once_in_n_plus_one():
    assert any_reached(np.zeros((1, 40)), 0.5) == pytest.approx(40 / 41, abs=1e-5)


def test_probabilities_are_those_of_drawing_the_capacities():
    entries = [
        {
            "name": "a",
            "limits": {"x": [1, 1.1, None, 3], "y": [None, 2, 2.5, None]},
            "dispersion": [0.1, 0.8, 0.3, 0.5],
        },
        {"name": "b", "demands": ["y"], "limits": [0.5, 1, 1.5, 2], "dispersion": 0.4, "worst_state": "moderate"},
        {"name": "c", "demands": ["x"], "limits": [2.5, None, None, 9]},
        {"name": "d", "demands": ["x"], "limits": [0.1, 0.2, 0.3, 0.4], "dispersion": 0.2, "system": False},
    ]
    damage, rng = model(*entries, correlation=0.6), np.random.default_rng(1)
    runs = pd.DataFrame({"x": [0, 0.8, 2, 0, 2.6], "y": [0, 0.6, 1.5, 2.2, 0]})
    states, shared, system = damage_states(runs, damage), rng.standard_normal(100_000), 0
    for component, cap in zip(damage.components, (4, 2, 4, 0), strict=True):
        z, drawn = 0.6**0.5 * shared + 0.4**0.5 * rng.standard_normal(len(shared)), 0
        for demand, limits in component.limits.items():
            for number, (limit, spread) in enumerate(zip(limits, component.dispersion, strict=True), 1):
                drawn = np.maximum(
                    drawn, number * (runs[[demand]].to_numpy() >= (limit or np.inf) * np.exp(spread * z))
                )
        system = np.maximum(system, np.minimum(drawn, cap))
        for state in component.states:
            share = (drawn > DAMAGE_STATES.index(state)).mean(axis=1)
            assert reached(states, component.name, state).to_numpy(float) == pytest.approx(share, abs=0.006)
    assert chances(states, "system") == pytest.approx((system[..., None] > np.arange(4)).mean(axis=1), abs=0.006)
    assert (np.diff(chances(states, "a")) <= 0).all() and not chances(states, "system")[0].any()


def test_gaps_caps_and_exclusion_with_fixed_capacities():
    key = {"name": "key", "demands": ["key_m"], "limits": [1, 2, 3, 4]}
    runs = pd.DataFrame({"drift": [0, 1, 0, 4], "slip_m": [0, 0, 0.5, 0], "key_m": [9, 0, 0, 9]})
    assert damage_states(runs, model(COLUMN, SEAT, key)).system.tolist() == [4, 1, 4, 4]
    assert damage_states(runs, model(COLUMN, SEAT, key | {"worst_state": "moderate"})).system.tolist() == [2, 1, 4, 3]
    left_out = damage_states(runs, model(COLUMN, SEAT, key | {"system": False}))
    assert left_out.system.tolist() == [0, 1, 4, 3] and left_out.key.tolist() == [4, 0, 0, 4]


@pytest.mark.parametrize("dispersion", [0, 0.3])
def test_a_collapse_completes_the_system_and_says_nothing_of_a_component_that_no_run_damages(dispersion):
    runs = pd.DataFrame({"drift": [1.5, np.inf, 0], "slip_m": [0, np.inf, 0], "status": ["ok", *["collapsed"] * 2]})
    states = damage_states(runs, model(COLUMN | {"dispersion": dispersion}, SEAT | {"dispersion": dispersion}))
    assert states[["column", "seat", "system"]].to_numpy().tolist() == [[1, 0, 1], [4, 0, 4], [0, 0, 4]]
    assert chances(states, "system")[1:].all() and not reached(states, "seat", "complete").any()
    assert damage_states(runs, model(COLUMN | {"collapse": True})).column.tolist() == [1, 4, 4]


def test_exports_keep_the_positions_of_states_and_name_the_measure():
    damage = model(COLUMN | {"name": "桥墩"}, SEAT | {"name": "落梁"})
    runs = stripes(drift=lambda t: 5 * t.im_g * np.exp(0.4 * t.score), slip_m=lambda t: t.drift / 10)
    fits = fit_curves("ida", DamageCounts(count_damage(run_states(runs, damage), damage))).fits
    assert fits[fits.component == "落梁"].state.tolist() == ["complete"] * 2
    files = export_files(fits, Intensity(component="rotd50"), "test")
    seat = files["pelicun.csv"].splitlines()[2].split(",")
    assert [float(median) for median in seat[7::3]] == pytest.approx([1.0] * 4, rel=0.01)
    assert (
        files["openquake.xml"].count("<fragilityFunction") == 3
        and f"落梁 is exported as {seat[0]}" in files["notes.txt"]
    )
    assert all("PGA, RotD50" in files[name] for name in ("openquake.xml", "pelicun.json", "notes.txt"))
