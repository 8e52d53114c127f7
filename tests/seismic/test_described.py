"""A described bridge from the config to its demands, and the periods that the recommended method is given."""

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment import cases, sampling
from spanrisk.assessment.methods.recommended.design import space_filling_cases
from spanrisk.assessment.methods.recommended.features import PERIODS, feature_function, log_spectra, modal_periods
from spanrisk.assessment.solvers import archive
from spanrisk.assessment.solvers.analysis import analyse, with_cases
from spanrisk.config import load_config
from spanrisk.engines import Case, periods, run_cases
from spanrisk.errors import InputError
from spanrisk.models import demand_names, make_bridge
from spanrisk.records import GroundMotion

BRIDGE = {
    "deck": {"spans": [25, 30, 25], "width": 12},
    "piers": {"height": [8, 12], "columns": 2, "diameter": 1.5},
    "bearings": {"type": "rubber", "diameter": 0.5, "rubber_thickness": 0.08},
}
HEIGHT = {"name": "Piers.2.Height", "range": [9, 15]}
MOTIONS = {"A": GroundMotion("A", 0.02, 0.3 * np.sin(np.outer([0.1, 0.15, 0.5], np.arange(40))))}
RECORDS = pd.DataFrame([{"record": "A", "im_g": MOTIONS["A"].pga_g, "checksum": "a"}])


def study(**keys):
    return load_config(changes={"seismic": {"bridge": BRIDGE, **keys}}).seismic


def test_it_has_no_factors_unless_they_are_listed():
    config = study()
    assert (config.form, config.ranges, config.screens, config.population) == ("described", {}, False, 1)
    assert list(sampling.sample_bridges(config.model, [], 1, seed=1)) == ["bridge"]


@pytest.mark.slow
def test_a_case_is_the_description_with_a_value_at_each_path(tmp_path):
    config = study(factors=[HEIGHT], screening={"choose": ["piers.2.height"]})
    assert config.kept_in_advance == ["piers.height.2"] and config.random_factors[0].unit == "m"
    table = cases.crossed(sampling.composite_design(config.model, config.ranges), RECORDS, [0.3])
    found = with_cases(analyse(table, MOTIONS, config.model, store=tmp_path), table)
    bridges = [BRIDGE | {"piers": BRIDGE["piers"] | {"height": [8, height]}} for height in table["piers.height.2"]]
    expected = run_cases([Case(make_bridge(bridge), MOTIONS["A"], table.scale[0]) for bridge in bridges])
    assert cases.demand_columns(found) == list(demand_names(config.model.bridge())) and found.pier_drift.nunique() == 3
    np.testing.assert_allclose(
        found[list(demand_names(config.model.bridge()))], [list(one.demands.values()) for one in expected], rtol=1e-6
    )

    other = study(bridge=BRIDGE | {"damping": 0.15}, factors=[HEIGHT]).model
    assert (analyse(table, MOTIONS, other, store=tmp_path).pier_drift < found.pier_drift).all()
    files = tmp_path / "cases.parquet", tmp_path / "demands.parquet"
    table.to_parquet(files[0]), found.to_parquet(files[1])
    archive.write_archive(tmp_path / "archive", {"ida": files}, RECORDS, {}, {}, BRIDGE)
    assert archive.read_stage(tmp_path / "archive", "ida", table, RECORDS, {}, BRIDGE).seat_m.equals(found.seat_m)
    with pytest.raises(InputError, match="other bridges"):
        archive.read_stage(tmp_path / "archive", "ida", table, RECORDS, {}, other.description)


def test_a_factor_may_stand_for_a_required_number_or_be_a_count():
    factors = [{"name": "piers.height", "range": [6, 10]}, {"name": "piers.columns", "range": [2, 3]}]
    config = study(bridge=BRIDGE | {"piers": {"diameter": 1.5}}, factors=factors)
    sampled = sampling.sample_bridges(config.model, config.random_factors, 20, seed=1)
    assert set(sampled["piers.columns"]) == {2, 3}
    for row in pd.concat([sampled, sampling.composite_design(config.model, config.ranges)]).to_dict("records"):
        pier = cases.to_bridge(row, config.model).piers[1]
        assert (pier.height, pier.columns) == (row["piers.height"], round(row["piers.columns"]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"factors": ["span"]}, "factors.1: unknown key 'span'"),
        ({"factors": [{"name": "piers.height.3", "range": [6, 9]}]}, "factors.1: piers.height.3: this bridge has 2"),
        ({"factors": [{"name": "piers.diameter", "range": [1200, 1800]}]}, r"factors.1: .*\(unit: m\)"),
        ({"factors": [{"name": "piers.columns", "values": [1, 2.5]}]}, "is a count"),
        ({"factors": [HEIGHT, HEIGHT | {"name": "piers.height.2"}]}, "factors.2: piers.height.2 is given twice"),
        ({"bridge": BRIDGE | {"deck": {"spans": [30000, 30, 30], "width": 0}}}, r"(?s)bridge.deck.spans.*deck.width"),
        (
            {
                "factors": [
                    HEIGHT,
                    {"name": "piers.columns", "range": [2, 5]},
                    {"name": "piers.diameter", "range": [1.4, 3]},
                ]
            },
            r"bridge.piers.*overlap.*with the factors piers.columns = 5 and piers.diameter = 3; narrow",
        ),
    ],
)
def test_an_impossible_bridge_is_refused_by_its_path(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


@pytest.mark.slow
def test_its_periods_are_those_of_its_modes():
    config = study(factors=[HEIGHT, {"name": "bearings.rubber_thickness", "range": [0.05, 0.12]}])
    runs = space_filling_cases(config.model, config.random_factors, RECORDS, [0.1, 1], 20, seed=1)
    fresh = sampling.sample_bridges(config.model, config.random_factors, 4, seed=2)
    exact = [modal_periods(cases.to_bridge(row, config.model)) for row in fresh.to_dict("records")]
    np.testing.assert_allclose(feature_function(config.model, runs, {}, [])(fresh)[:, :3], exact, atol=0.03)

    # A span on bonded rubber and stiff abutments is one mass on one spring.
    bearings = BRIDGE["bearings"] | {"bonded": True}
    span = {"deck": {"spans": [20], "width": 10}, "bearings": bearings, "abutments": {"pile_stiffness": 5e6}}
    thin, thick = (modal_periods(make_bridge(span, {"bearings.rubber_thickness": t})) for t in (0.08, 0.16))
    np.testing.assert_allclose(np.exp(thick - thin), 2**0.5, rtol=0.01)
    assert np.exp(thick) == pytest.approx(periods(make_bridge(span, {"bearings.rubber_thickness": 0.16}))[0], rel=0.02)


def test_the_periods_of_a_users_model_are_learnt():
    random = np.random.default_rng(1)
    spectra = {f"r{n}": np.log(PERIODS) + random.normal(0, 0.08, (2, len(PERIODS))).cumsum(axis=1) for n in range(15)}
    records = pd.DataFrame({"record": list(spectra), "im_g": 0.4})
    config = study(bridge={}, solver={"tables": "d"}, factors=[{"name": "mass", "range": [1, 4]}])
    runs = space_filling_cases(config.model, config.random_factors, records, [0.1, 1], 200, seed=1)
    period = 1.3 * np.sqrt(runs.mass)
    peaks = [
        np.interp(np.log(t), np.log(PERIODS), spectra[name][0]) for t, name in zip(period, runs.record, strict=True)
    ]
    runs = runs.assign(sway=runs.scale * np.exp(peaks), never=0.0)
    rigid, along, _ = feature_function(config.model, runs, spectra, ["sway", "never"])(runs)[:, :3].T
    assert min(np.abs(used - np.log(period)).max() for used in (rigid, (rigid + along) / 2, along + 0.1)) < 0.05


def test_a_missing_horizontal_is_no_outlier():
    (spectrum,) = log_spectra({"A": GroundMotion("A", 0.02, MOTIONS["A"].acceleration_g * [[1], [0], [0]])}).values()
    np.testing.assert_allclose(spectrum[0] - spectrum[1], np.log(100), rtol=1e-4)
