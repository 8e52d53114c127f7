"""Curves that the counts cannot give: steep ones, those that level off, and states that no run approaches."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import DamageCounts, count_damage, run_states
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.stages import Pipeline
from spanrisk.assessment.summary import summarise
from spanrisk.config.components import Component, damage_model
from spanrisk.config.seismic import Seismic
from spanrisk.fragility import HazardCurve, UnidentifiableFit, confidence_band, fit_demands, fit_lognormal
from spanrisk.fragility.fitting import LevelsOff
from spanrisk.records import GroundMotion

LEVELS = [0.05, 0.1, 0.2, 0.35, 0.6, 1.0, 1.5]
SCORES = norm.ppf((np.arange(20) + 0.5) / 20)
IM = np.geomspace(0.005, 10, 12)
HAZARD = HazardCurve(IM, 1e-4 * IM**-2.0)


def summary(demand, limits, dispersion=0.0):
    """The whole bridge's rows of summary.csv, for a demand that is a function of the level and the record's score."""
    model = damage_model([Component(name="part", demands=["x"], limits=limits, dispersion=dispersion)])
    runs = pd.DataFrame({"record": range(20), "score": SCORES}).merge(pd.DataFrame({"im_g": LEVELS}), how="cross")
    states = run_states(runs.assign(case=0, bridge=1, status="ok", x=demand(runs.im_g, runs.score)), model)
    table, _ = summarise("b", fit_curves("ida", DamageCounts(count_damage(states, model), states), seed=1), HAZARD)
    return table[table.component == "system"].set_index("state")


def test_a_curve_that_rises_between_two_levels_comes_from_the_crossings():
    found = summary(lambda im, score: im * np.exp(0.08 * score), [0.14, 0.2, 0.47, 50])
    assert found.median_g[:3].tolist() == pytest.approx([0.14, 0.2, 0.47], rel=1e-5)
    assert found.dispersion[:3].tolist() == pytest.approx([0.08 * SCORES.std(ddof=1)] * 3, rel=1e-4)
    assert found.median_high_g.slight == pytest.approx(0.14 * np.exp(1.729 * 0.08 / 20**0.5), rel=0.005)
    assert np.isnan(found.median_g.complete) and "no run exceeds" in found.note.complete


def test_a_capped_demand_has_the_rate_of_its_true_probability_and_no_median():
    def demand(im, score):
        return np.minimum(5 * im * np.exp(0.4 * score), 1.27)

    def integrand(im):
        return norm.cdf(np.log(demand(im, SCORES) / 1.5) / 0.25).mean() * 2e-4 * im**-3

    found = summary(demand, [0.5, 1.5, 4, 9], dispersion=0.25)
    assert np.isnan(found.median_g.moderate) and "levels off at 25%" in found.note.moderate
    assert found.annual_rate.moderate == pytest.approx(quad(integrand, 0.005, 10, points=[0.1, 0.3, 1])[0], rel=0.1)
    assert found.loc[["extensive", "complete"], ["median_g", "annual_rate"]].isna().all(axis=None)
    assert "no run comes near" in found.note.extensive


def test_whole_counts_and_ida_curves_that_level_off_get_no_lognormal():
    with pytest.raises(LevelsOff, match="levels off at 40%"):
        fit_lognormal(LEVELS, 30, [0, 2, 9, 12, 12, 12, 12])
    record, im = np.repeat(np.arange(40), 7), np.tile(LEVELS, 40)
    demand = np.minimum(5 * im * np.exp(0.01 * record), np.where(record % 3, 0.9, 9))
    with pytest.raises(UnidentifiableFit, match="levels off at 35%"):
        fit_demands(im, demand, [1.0], records=record)


def test_a_long_tail_in_many_runs_is_not_a_plateau():
    shares = np.array([0.01, 0.194, 0.461, 0.636, 0.761, 0.815, 0.84, 0.861, 0.878, 0.917])
    curve = fit_lognormal(np.linspace(0.1, 1, 10), 6500, (6500 * shares).round())
    assert curve.median == pytest.approx(0.33, rel=0.05)
    with pytest.raises(LevelsOff, match="levels off at 2%"):
        fit_lognormal(LEVELS, 6500, [0, 20, 95, 128, 130, 131, 131])


@pytest.mark.slow
def test_lognormal_capacities_are_seldom_taken_to_level_off():
    rng, found = np.random.default_rng(4), 0
    for _ in range(400):
        capacities = rng.uniform(0.3, 2) * np.exp(rng.uniform(0.3, 0.8) * rng.standard_normal(rng.choice([10, 30])))
        try:
            fit_lognormal(LEVELS, len(capacities), [(capacities <= level).sum() for level in LEVELS])
        except UnidentifiableFit as error:
            found += isinstance(error, LevelsOff)
    assert found <= 2


@pytest.mark.parametrize("seed", range(10))
def test_a_band_from_few_records_rises_from_zero(seed):
    capacities = 0.4 * np.exp(0.5 * np.random.default_rng(seed).standard_normal(8))
    record, im = np.repeat(np.arange(8), 15), np.tile(np.linspace(0.1, 1.5, 15), 8)
    grid = np.geomspace(1e-4, 1.5, 60)
    band = confidence_band(im, im >= capacities[record], record, seed=1, grid=grid)
    assert band.upper[0] < 1e-4 and (np.diff([band.lower, band.upper]) >= 0).all()
    assert (band.lower <= band.fit.probability(grid)).all() and (band.fit.probability(grid) <= band.upper).all()


@pytest.mark.slow
def test_the_recommended_method_finds_a_steep_curve_and_no_curve_where_no_run_arrives():
    rng, names = np.random.default_rng(5), [f"r{number}" for number in range(20)]
    motions = {name: GroundMotion(name, 0.02, 0.3 * rng.standard_normal((3, 300))) for name in names}
    records, scores = (
        pd.DataFrame({"record": names, "im_g": 1.0, "analysis": True}),
        dict(zip(names, SCORES, strict=True)),
    )
    components = [
        {"name": "steep", "demands": ["drift"], "limits": [0.14, None, None, None]},
        {"name": "capped", "demands": ["strain"], "limits": [1.0, 1.5, None, None]},
    ]
    keys = {
        "intensity": {"levels_g": LEVELS},
        "recommended": {"analyses": 200},
        "bridges": 10,
        "methods": ["recommended"],
        "components": components,
    }
    study = Seismic(solver={"function": "a.py:b"}, factors=[{"name": "k", "range": [0.98, 1.02]}], **keys)

    def solve(stage, cases):
        drift = cases.im_g * cases.k * np.exp(0.08 * cases.record.map(scores))
        strain = np.minimum(5 * drift, 1.3 + 0.19 * np.sin(1e4 * drift))
        return cases.assign(status="ok", engine="own", drift=drift, strain=strain)

    fits = (
        Pipeline(resolve_study(study, 1), records, motions, solve)
        .curves("recommended")
        .mle.set_index(["component", "state"])
    )
    assert fits.median_g["steep", "slight"] == pytest.approx(0.14, rel=0.03)
    assert fits.dispersion["steep", "slight"] == pytest.approx(0.08, rel=0.25)
    assert fits.basis["capped", "moderate"] == "unreached"


def test_a_demand_that_jumps_between_two_levels_is_not_interpolated():
    def demand(im, score):
        return np.where(im > 0.8 * np.exp(0.04 * score), 30, 0.1) * im * np.exp(0.1 * score)

    assert summary(demand, [1, 2, 3, 4]).median_g.isna().all()
    im, record = np.tile(LEVELS, 20), np.repeat(np.arange(20), 7)
    fit = fit_demands(im, demand(im, SCORES[record]), [1], records=record)
    assert "jumps past the limit" in fit.curves[0].curve.warnings[0]
