"""What a factor does to the value that the drawing gives."""

import numpy as np
import pytest

from spanrisk.assessment.cases import to_bridge
from spanrisk.assessment.config_warnings import config_warnings
from spanrisk.assessment.sampling import sample_bridges
from spanrisk.config import load_config
from spanrisk.errors import InputError
from spanrisk.home import HOME

BRIDGE = {"deck": {"spans": "3x30"}, "piers": {"height": [8, 14], "diameter": 1.6, "concrete_strength": "C60"}}
MIXED = BRIDGE | {"bearings": ["ptfe", "rubber", "rubber", "ptfe"]}


def config(*factors, bridge=BRIDGE, **keys):
    return load_config(None, {"seismic": {"bridge": bridge, "factors": list(factors), **keys}})


def sampled(config, size=20):
    study = config.seismic
    table = sample_bridges(study.model, study.random_factors, size, seed=1)
    return [to_bridge(row, study.model) for row in table.to_dict("records")]


@pytest.mark.parametrize(("grade", "mean"), [("C30", 32), ("C60", 56)])
def test_a_cov_alone_scatters_around_the_given_value(grade, mean):
    found = config({"name": "piers.concrete_strength", "cov": 0.12}, bridge=BRIDGE | {"piers.concrete_strength": grade})
    (factor,) = found.seismic.random_factors
    assert factor.law.moments() == pytest.approx((mean, 0.12 * mean), rel=0.03)
    assert found.seismic.model.bridge().piers[0].concrete_strength == mean and config_warnings(found) == []


@pytest.mark.parametrize("keys", [{"cov": 0.05}, {"range": [0.9, 1.1], "relative": True}])
def test_places_that_differ_keep_their_proportions(keys):
    found = config({"name": "piers.height"} | keys, screening={"choose": ["piers.height"]})
    heights = np.array([[pier.height for pier in bridge.piers] for bridge in sampled(found)])
    assert heights[:, 1] == pytest.approx(heights[:, 0] * 14 / 8) and heights[:, 0].std() > 0.2
    assert heights[:, 0].mean() == pytest.approx(8, rel=0.04) and found.seismic.kept_count == 1


@pytest.mark.parametrize("path", ["deck.spans", "deck.spans.2", "deck.section.slab", "damping", "deck.skew"])
def test_any_number_can_scatter(path):
    bridge = BRIDGE | {"deck": {"spans": [25, 30, 25], "skew": -20}}
    assert len(set(sampled(config({"name": path, "cov": 0.05}, bridge=bridge), 3))) == 3


def test_the_short_form_and_an_own_solver_scatter_too():
    assert config({"name": "span", "cov": 0.1}, bridge={"span": 25}).seismic.ranges == {"span": [17.5, 32.5]}
    own = config({"name": "Gap", "cov": 0.1}, bridge={}, parameters={"gap": 2}, solver={"tables": "t"}).seismic
    assert own.ranges == {"gap": [1.4, 2.6]}
    assert sample_bridges(own.model, own.random_factors, 5, seed=1).gap.nunique() == 5


@pytest.mark.parametrize(
    ("factor", "said"),
    [
        ({"name": "piers.bars", "cov": 0.1}, "is a count"),
        ({"name": "deck.skew", "cov": 0.1}, "no value of deck.skew to scatter around"),
        ({"name": "deck.section.depth", "cov": 0.1}, "no value of deck.section.depth"),
        ({"name": "piers.height", "range": [90, 110], "relative": True}, "are multiples"),
        ({"name": "piers.height", "range": [20, "30 ft"]}, "only some of these numbers have a unit"),
        ({"name": "piers.height", "cov": 12}, "write 0.12 for 12%"),
        ({"name": "bearings.friction", "range": [0.02, 0.25]}, "name the type, as bearings.ptfe.friction or"),
        ({"name": "bearings.friction.1", "range": [0.15, 0.35]}, "outside 0.005 to 0.25"),
    ],
)
def test_a_factor_that_cannot_be_applied_is_refused(factor, said):
    with pytest.raises(InputError, match=said):
        config(factor, bridge=MIXED)


def test_a_value_that_a_factor_replaces_is_warned_of():
    (warning,) = config_warnings(config({"name": "piers.concrete_strength", "range": [24, 42]}))
    assert "piers.concrete_strength (56) is not used" in warning and "cov" in warning


@pytest.mark.parametrize(("name", "warned"), [("bearings.friction", True), ("bearings.rubber.friction", False)])
def test_the_friction_of_rubber_leaves_that_of_ptfe_alone(name, warned):
    found = config({"name": name, "range": [0.15, 0.35]}, bridge=MIXED)
    friction = np.array([[row.friction for row in bridge.bearings] for bridge in sampled(found)])
    assert (friction[:, [0, 3]] == 0.03).all() and friction[:, 1].min() >= 0.15 and friction[:, 1].max() > 0.25
    assert ["only to the rubber" in warning for warning in config_warnings(found)] == [True] * warned


def test_one_fixed_friction_for_two_types_is_warned_of():
    (warning,) = config_warnings(config(bridge=MIXED | {"bearings.friction": 0.2}))
    assert "more than one type of bearing (ptfe and rubber)" in warning


def test_a_place_has_the_range_of_its_own_bearing():
    assert config({"name": "bearings.friction.2", "range": [0.15, 0.35]}, bridge=MIXED).seismic.ranges


@pytest.mark.parametrize("keys", [{"range": ["20 ft", "30 ft"]}, {"range": [20, 30], "unit": "ft"}])
def test_a_factor_in_us_units(keys):
    found = config({"name": "piers.height"} | keys, bridge={"deck": {"spans": "2x30"}, "piers": {"diameter": 1.5}})
    assert found.seismic.ranges == {"piers.height": [6.096, 9.144]} and config_warnings(found) == []


@pytest.mark.parametrize("example", ["continuous", "isolated", "overpass"])
@pytest.mark.slow
def test_the_examples_use_the_strength_of_their_drawing(example):
    found = load_config(
        HOME / "examples" / example / "config.yaml", {"seismic": {"bridge": {"piers": {"concrete_strength": 50}}}}
    )
    assert np.mean([bridge.piers[0].concrete_strength for bridge in sampled(found)]) == pytest.approx(50, rel=0.06)
    assert config_warnings(found) == []


@pytest.mark.parametrize("height", [8, [8, 14]])
def test_a_factor_scatters_around_a_value_that_was_multiplied(height):
    bridge = BRIDGE | {"piers.height": height, "piers.height.multiplier": 1.5}
    heights = [each.piers[0].height for each in sampled(config({"name": "piers.height", "cov": 0.05}, bridge=bridge))]
    assert np.mean(heights) == pytest.approx(12, rel=0.04)


def test_a_factor_and_a_place_override_the_value_of_a_type():
    bridge = BRIDGE | {"bearings.rubber.friction": 0.4}
    assert (
        len(
            {
                each.bearings[0].friction
                for each in sampled(config({"name": "bearings.friction", "cov": 0.1}, bridge=bridge), 3)
            }
        )
        == 3
    )
    (fixed,) = sampled(config(bridge=bridge | {"bearings.friction.2": 0.2}), 1)
    assert [row.friction for row in fixed.bearings] == [0.4, 0.2, 0.4, 0.4]


def test_a_range_that_moves_the_mean_is_warned_of():
    (warning,) = config_warnings(config({"name": "bearings.friction", "cov": 0.5}))
    assert "moves its mean from 0.25 to 0.23" in warning
