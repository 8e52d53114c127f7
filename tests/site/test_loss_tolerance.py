"""The recommended method, when it chooses its analyses for the annual loss."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from spanrisk.assessment.cases import RUN
from spanrisk.assessment.config_warnings import config_warnings
from spanrisk.assessment.methods.recommended.features import log_spectra, read_log_spectra, write_log_spectra
from spanrisk.assessment.run_grid import RunGrid, ScaledRuns
from spanrisk.assessment.sites import Sites
from spanrisk.config import load_config
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import Recommended
from spanrisk.fragility import HazardCurve
from spanrisk.hazard.record_rates import RecordRates
from spanrisk.notes import collect_notes
from spanrisk.portfolio.bridge_result import BridgeResult, analyse_bridge, fit_bridge
from spanrisk.portfolio.losses import LossBasis, loss_goal
from spanrisk.records import default_motions, trim

STUDY = {
    "hazard": str(Path(__file__).parent / "data/stiff_hazard.csv"),
    "levels": np.geomspace(0.02, 3, 10).round(3).tolist(),
    "factors": [{"name": "strength", "range": [0.7, 1.4]}],
    "components": [{"name": "pier", "demands": ["sway"], "limits": [0.15, 0.3, 0.6, 1.2], "dispersion": 0.25}],
    "bridges": 6,
    "scatter": np.random.default_rng(0).normal(0, 0.2, 30),
}


@pytest.fixture(scope="module")
def features():
    return log_spectra({f"r{at}": trim(motion) for at, motion in enumerate(default_motions())})


@pytest.fixture(scope="module")
def assessed(analysed, features):
    """A function that returns the result of a bridge, by IDA or with these settings of the recommended method."""

    def run(recommended=None, seed=1, **keys):
        method = {"methods": ["recommended"], "recommended": recommended} if recommended else {}
        config, pipeline, spectra = analysed({"sway": (0.5, 1.5)}, **STUDY | method | keys)
        basis = LossBasis(Sites(config).hazard(), spectra, config.losses, None, config.losses.closure_cost_per_day > 0)
        study = pipeline.study.model_copy(update={"seed": seed})
        seeded = replace(pipeline, study=study, goal=loss_goal(study, basis))
        seeded.population, seeded.spectra = pipeline.population, features
        with collect_notes() as notes:
            result = fit_bridge(analyse_bridge(seeded, BridgeResult()), basis)
        assert not result.error
        return result, {note.code for note in [*notes, *result.curves.notes]}

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [{}, {"site_specific": False}, {"losses": {"components": [{"name": "pier", "cost_ratios": [0, 0, 0.1, 0.5]}]}}],
    ids=["several periods", "one curve", "own costs"],
)
def test_the_loss_is_that_of_the_ida_within_the_stated_error(assessed, keys):
    exact = assessed(**keys)[0].losses
    for seed in (1, 2):
        result, codes = assessed({"loss_tolerance": 0.1}, seed, **keys)
        stated = result.losses.own_errors
        assert 0 < stated.loss_error_pct <= 10 and 128 <= len(result.runs) < 600
        assert result.losses.loss_ratio[0] == pytest.approx(exact.loss_ratio[0], rel=stated.loss_error_pct / 100)
        assert result.losses.closure_days[0] == pytest.approx(exact.closure_days[0], rel=stated.closure_error_pct / 100)
        assert not codes & {"method_error", "method_errors", "loss_error", "least_loss_error"}
        assert result.curves.mle.median_error_pct.gt(0).all()


@pytest.mark.slow
def test_the_analyses_go_to_the_levels_that_cause_the_loss(assessed):
    mild, severe = (
        assessed({"loss_tolerance": 0.5}, losses={"cost_ratios": costs})[0].runs[51:].im_g.median()
        for costs in ([1, 1, 1, 1], [0, 0, 0, 1])
    )
    assert mild < 0.2 and severe > 0.4  # The capacities of these two states are 0.15 and 1.2 g.


@pytest.mark.slow
def test_a_lower_tolerance_adds_to_the_same_analyses_and_says_what_it_cannot_reach(assessed):
    loose, _ = assessed({"loss_tolerance": 0.5, "analyses": 30})
    limited, codes = assessed({"loss_tolerance": 0.06, "analyses": 30, "max_analyses": 36})
    assert (len(loose.runs), len(limited.runs)) == (30, 36) and "loss_error" in codes
    pd.testing.assert_frame_equal(loose.runs[RUN], limited.runs[RUN][:30])

    finest, codes = assessed({"loss_tolerance": 0.01})
    assert "least_loss_error" in codes and "loss_error" not in codes and len(finest.runs) < 1000
    assert 4 < finest.losses.own_errors.loss_error_pct < 5.6 < finest.losses.own_errors.practical_error_pct < 7.1


@pytest.mark.slow
def test_a_bridge_that_is_never_damaged_stops_at_once(assessed):
    parts = [{"name": "pier", "demands": ["sway"], "limits": [1e3, 2e3, 3e3, 4e3]}]
    result, codes = assessed({"loss_tolerance": 0.1}, components=parts, losses={"closure_cost_per_day": 1})
    assert len(result.runs) == 128 and result.losses.loss_ratio[0] == 0 and "loss_error" not in codes


@pytest.mark.slow
@pytest.mark.parametrize("site_specific", [True, False])
def test_a_negligible_loss_needs_no_further_analyses_and_has_a_finite_interval(assessed, site_specific):
    parts = [{"name": "pier", "demands": ["sway"], "limits": [10, 20, 40, 80], "dispersion": 0.25}]
    result, codes = assessed({"loss_tolerance": 0.1}, components=parts, site_specific=site_specific)
    assert len(result.runs) == 128 and result.losses.loss_ratio[0] < 1e-7 and "loss_error" not in codes
    assert max(result.losses.own_errors) <= 100 and np.isfinite(result.losses.loss_ratio).all()


@pytest.mark.slow
def test_the_stated_error_allows_for_curves_that_are_fitted_to_crossings(assessed):
    parts = [{"name": "pier", "demands": ["sway"], "limits": [0.15, 0.3, 0.6, 1.2]}]
    keys = {"components": parts, "site_specific": False, "levels": [0.01, 0.04, 4, 8]}
    exact, (result, _) = assessed(**keys)[0].losses, assessed({"loss_tolerance": 0.1}, **keys)
    assert set(result.curves.mle.basis) == {"crossings"} and result.losses.own_errors.loss_error_pct > 5
    assert result.losses.loss_ratio[0] == pytest.approx(exact.loss_ratio[0], rel=0.1)


@pytest.mark.parametrize(
    ("keys", "tolerance"),
    [
        ({}, None),
        ({"recommended": {"loss_tolerance": 0.2}}, 0.2),
        ({"inventory": "a.csv"}, 0.1),
        ({"variants": [{"name": "a"}]}, 0.07),
        ({"inventory": "a.csv", "recommended": {"Loss_Tolerance": 0.2}}, 0.2),
        ({"inventory": "a.csv", "recommended": {"analyses": 1500}}, None),
        ({"inventory": "a.csv", "recommended": {"tolerance": 0.03}}, None),
        ({"inventory": "a.csv", "recommended": {"rounds": 1}}, None),
        ({"inventory": "a.csv", "scenario": "grid.xml"}, None),
        ({"inventory": "a.csv", "methods": ["ida"]}, None),
    ],
)
def test_only_a_ranking_without_other_settings_aims_at_the_loss_by_default(keys, tolerance):
    assert Seismic(**keys).loss_tolerance == tolerance


def test_the_sizes_of_the_rounds():
    assert Recommended(analyses=500).sizes == [200, 150, 150]
    sizes = Recommended(loss_tolerance=0.1).sizes
    assert sizes[:2] == [51, 77] and sum(sizes) == 1500 and sizes == Recommended(loss_tolerance=0.02).sizes
    assert sum(Recommended(loss_tolerance=0.1, analyses=1000).sizes) == 4000
    with pytest.raises(ValueError, match="but not both"):
        Recommended(loss_tolerance=0.1, tolerance=0.03)


def test_a_tolerance_on_the_loss_without_a_hazard_is_reported():
    config = load_config(changes={"seismic": {"methods": ["recommended"], "recommended": {"loss_tolerance": 0.1}}})
    assert any("loss_tolerance" in note and "without a hazard" in note for note in config_warnings(config))


def test_the_features_are_read_back_exactly(tmp_path):
    spectra = dict(zip(("2", "1", "汶川"), np.random.default_rng(0).normal(size=(3, 2, 120)), strict=True))
    write_log_spectra(spectra, tmp_path / "spectra.parquet")
    np.testing.assert_equal(list(read_log_spectra(tmp_path / "spectra.parquet").items()), list(spectra.items()))


def test_the_rate_between_an_analysed_run_and_a_predicted_one_is_unbiased_under_a_fixed_capacity():
    random, levels = np.random.default_rng(1), np.array([0.2, 0.3])
    medians = np.exp(random.uniform(-0.5, 0.1, 4000))
    ratios = np.outer(medians * np.exp(0.15 * random.standard_normal(4000)), levels / levels[1])
    states = pd.DataFrame({"record": "r", "bridge": np.repeat(np.arange(4000), 2), "im_g": np.tile(levels, 4000)})
    hazard = HazardCurve([0.2, 0.3], [1e-2, 4e-3])
    rates = RecordRates.equal(hazard, np.ones((1, 1)))
    runs = ScaledRuns(RunGrid(states), rates)

    def rate_between_levels(reached, ratios):
        return runs.annual(runs.probability(reached.ravel(), ratios.ravel()) * (rates.scales < rates.scales[-1]))

    predicted = np.column_stack([ratios[:, 0] >= 1, ndtr(np.log(medians) / 0.15)])
    found = rate_between_levels(predicted, np.column_stack([ratios[:, 0], medians]))
    assert found == pytest.approx(rate_between_levels(1.0 * (ratios >= 1), ratios), rel=0.2)
