from pathlib import Path

import pandas as pd
import pytest
import yaml
from scipy import stats

from spanrisk.config import load_config
from spanrisk.config.collision import Collision
from spanrisk.errors import InputError
from spanrisk.papers.collision.findings import findings, reduced_findings
from spanrisk.papers.collision.impact import impact_height
from spanrisk.papers.collision.published import comparison
from spanrisk.papers.collision.simulation import draw, fit_surfaces, monte_carlo, predict, run_design
from spanrisk.papers.collision.tables import build_tables, failures

PAPER = yaml.safe_load((Path(__file__).parents[2] / "resources/collision/published.yaml").read_text(encoding="utf-8"))


def study(settings, size):
    height = impact_height(settings, 1)
    samples, runs = monte_carlo(settings, height, size, 1), run_design(settings, height)
    fitted = predict(fit_surfaces(runs), draw(settings.variables, size, 1))
    return samples, build_tables(settings, samples, runs, fitted)


@pytest.fixture(scope="module")
def calibrated():
    return study(Collision(), 10_000)


@pytest.mark.slow
def test_surface_and_fe_agree_on_common_samples(calibrated):
    direct, surface = calibrated[1]["table_03"].itertuples()
    assert (direct.fe_analyses, surface.fe_analyses) == (10_000, 49)
    assert direct.failures_stress > 30
    assert surface.pf_stress == pytest.approx(direct.pf_stress, rel=0.1)


@pytest.mark.parametrize("reading", [r for r in Collision().readings if "impact_height_m" not in r.changes])
@pytest.mark.slow
def test_beam_theory_fits_the_height_under_every_reading(reading):
    settings = Collision(calibration_pf=0.1).read_as(reading)
    direct, surface = study(settings, 2000)[1]["table_03"].itertuples()
    assert (direct.pf_stress, surface.pf_stress) == pytest.approx((0.1, 0.1), abs=0.02)


@pytest.mark.slow
def test_the_density_decides_whether_the_ship_matters(calibrated):
    claim, concrete = "The impact force moves the stress most", Collision(sample_sizes=[500])
    printed = findings(Collision(), 69, calibrated[1], PAPER)
    heavy = reduced_findings(concrete.read_as(concrete.readings[0]), PAPER, 1)
    assert [f.verdict for found in (printed, heavy) for f in found if f.claim == claim] == ["holds", "fails"]


def test_the_papers_own_two_answers_are_not_equally_accurate(calibrated):
    tables = calibrated[1] | {"table_03": calibrated[1]["table_03"].assign(failures_stress=[60, 21])}
    assert [next(findings(Collision(), 69, t, PAPER)).verdict for t in (calibrated[1], tables)] == ["holds", "fails"]


def test_no_failure_beside_no_failure_is_no_agreement(calibrated):
    rows = [row for row in comparison(Collision(), calibrated[1], PAPER) if "displacement" in row.quantity]
    assert len(rows) == 3
    assert {row.verdict for row in rows} == {"input"}


def test_the_height_from_beam_theory_returns_its_probability_on_the_fe_model(calibrated):
    row = calibrated[1]["table_02"].iloc[0]
    assert row.pf_stress_low < 6.02e-3 < row.pf_stress_high


def test_a_calibrated_probability_is_an_input_and_only_then(calibrated):
    def verdict(settings):
        rows = comparison(settings, calibrated[1], PAPER)
        return next(row.verdict for row in rows if row.quantity == "pf in stress, N = 10000")

    assert verdict(Collision()) == "input"
    assert verdict(Collision(impact_height_m=69)) == "agrees"


def test_correlations_are_scipys(calibrated):
    samples, tables = calibrated
    row, line = tables["table_04"].iloc[0], stats.linregress(samples.force_kn / 1000, samples.stress_mpa)
    assert row.spearman == pytest.approx(stats.spearmanr(samples.force_kn, samples.stress_mpa).statistic)
    assert (row.linear, row.slope_mpa_per_mn) == pytest.approx((line.rvalue, line.slope))


@pytest.mark.parametrize("failed", [0, 3, 50])
def test_bounds_are_the_exact_binomial_ones(failed):
    row = failures(pd.DataFrame({"stress_mpa": [4.0] * failed + [3.0] * (50 - failed), "drift": 0.0}), Collision())
    assert (row["pf_stress_low"], row["pf_stress_high"]) == pytest.approx(stats.binomtest(failed, 50).proportion_ci())


def test_samples_have_table_1s_moments(calibrated):
    inputs = calibrated[0].iloc[:, :6]
    assert list(inputs.mean()) == pytest.approx([116, 5.5, 4.5, 32500, 260, 4100], rel=1e-3)
    assert list(inputs.std() / inputs.mean()) == pytest.approx([0.03, 0.01, 0.01, 0.05, 0.05, 0.11], rel=0.01)


def test_a_probability_that_no_height_gives_is_refused():
    with pytest.raises(InputError, match="impact_height_m"):
        impact_height(Collision(stress_limit_mpa=0.2), 1)


def test_only_a_reduced_run_is_labelled():
    assert Collision().label == ""
    assert Collision(sample_sizes=[500, 100]).label.startswith("Reduced run: 2 sample sizes up to 500")


@pytest.mark.parametrize(
    "section",
    [
        {"variables": {"density_kg_m3": {"distribution": "uniform", "mean": 2.6, "cov": 0.05}}},
        {"variables": {"force_kn": {"distribution": "constant", "mean": 4100}}},
        {"stress_limit_mpa": 3450},
        {"sample_sizes": [10**9]},
    ],
)
def test_the_papers_wrong_units_and_other_bad_settings_are_refused(section):
    with pytest.raises(InputError, match="collision"):
        load_config(changes={"collision": section})
