"""Annual rates against sites whose exact rates are known. benchmarks/exact_sites.py says how such sites are made."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import nnls
from scipy.stats import norm

from spanrisk.assessment.curves import curve_of
from spanrisk.assessment.damage import run_states
from spanrisk.assessment.relevance import measure_relevance
from spanrisk.assessment.resampling import interval
from spanrisk.assessment.run_grid import RunGrid
from spanrisk.assessment.site_damage import SiteDamage
from spanrisk.assessment.site_rates import record_rates, site_notes
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.tails import with_falling_tails
from spanrisk.config.components import Component, damage_model
from spanrisk.fragility import HazardCurve, assess_risk
from spanrisk.hazard.least_squares import non_negative_ridge
from spanrisk.hazard.periods import uniform_hazard
from spanrisk.hazard.record_choice import choose_records
from spanrisk.hazard.record_rates import SiteFit
from spanrisk.hazard.site import SiteHazard
from spanrisk.hazard.targets import MEASURES, PERIODS

DATA = Path(__file__).parent / "data"
OTHER_SITES = json.loads((DATA / "other_periods.json").read_text())
SITES, MEAN = ("rock", "stiff", "soft"), {"mean_g": (0.6, 1.7)}
slow = pytest.mark.slow


def exact(site, dispersion=0.3):
    """Return the medians that are exceeded once in 500 and 5,000 years, and the rates of passing such capacities."""
    im, rate = np.log(pd.read_csv(DATA / f"{site}_average.csv").to_numpy().T)
    x, medians = np.linspace(im[0], im[-1], 2000), np.interp(-np.log([2e-3, 2e-4]), -rate, im)
    steps = -np.diff(np.exp(np.interp(x, im, rate)))
    return np.exp(medians), norm.cdf((x[1:] + x[:-1]) / 2, medians[:, None], dispersion or 1e-6) @ steps


def part(medians, dispersion=0.3):
    limits = [float(medians[0]), None, None, float(medians[1])]
    return [{"name": "part", "demands": ["mean_g"], "limits": limits, "dispersion": dispersion}]


def curves_of(site, periods=None):
    curves = {float(key): HazardCurve(im, site["annual_rate"]) for key, im in site["curves"].items()}
    return {period: curves[period] for period in periods or curves}


def sums(given, site=None):
    """Return the site's damage, and the sums for slight and complete damage with their resamples."""
    config, pipeline, spectra = given
    found = SiteDamage(pipeline.study, pipeline.damage("ida"), site or Sites(config).hazard(), spectra)
    return found, np.array([found.annual(values) for values in found.exceedance("system")[[0, 3]]])


@slow
@pytest.mark.parametrize("site", SITES)
def test_the_rates_are_the_exact_ones_in_any_measure_and_the_curves_give_them(at_site, site):
    medians, rates = exact(site)
    found = []
    for period in (0, 1.0):
        answer, _ = at_site(MEAN, site, period=period, components=part(medians))
        found.append(answer.curves.rates.query("component == 'part'").annual_rate.to_numpy())
        fits = answer.curves.mle.query("component == 'part'").to_dict("records")
        integrated = [assess_risk(curve_of(fit), answer.at_site.site.curve).annual_rate for fit in fits]
        assert found[-1] == pytest.approx(rates, rel=0.06)
        assert integrated == pytest.approx(rates, rel=0.05 if period else 0.3)  # In PGA, a curve is less lognormal.
    assert found[0] == pytest.approx(found[1], rel=0.02)


@slow
@pytest.mark.parametrize("beside_an_uncertain_one", [False, True])
def test_a_fixed_capacity_is_found_between_far_levels(analysed, beside_an_uncertain_one):
    medians, rates = exact("stiff", 0)
    parts = part(medians, 0) + [part(3 * medians)[0] | {"name": "strong"}] * beside_an_uncertain_one
    study = analysed(MEAN, components=parts, hazard=str(DATA / "stiff_hazard.csv"), levels=[0.3, 0.6, 1.2, 2.4])
    assert sums(study)[1][:, 0] == pytest.approx(rates, rel=0.1)


@slow
def test_one_key_turns_it_off_and_a_warning_says_what_that_costs(at_site):
    medians, rates = exact("rock")
    answer, notes = at_site(MEAN, "rock", period=0, components=part(medians), site_specific=False)
    assert answer.curves.rates is None and "one_hazard_curve" in [note.code for note in notes]
    curve = curve_of(answer.curves.mle.iloc[-1])
    assert assess_risk(curve, answer.at_site.site.curve).annual_rate / rates[1] == pytest.approx(12.7, abs=0.3)


@slow
@pytest.mark.parametrize("site", OTHER_SITES, ids=lambda site: site["name"])
@pytest.mark.parametrize(("given", "bounds"), [(None, (0.8, 1.25)), ((0.0, 0.2, 1.0), (0.55, 1.7))])
def test_problems_at_other_periods(analysed, site, given, bounds):
    curves = curves_of(site, given)
    for periods, medians, rates in site["problems"]:
        study = analysed({"mean_g": periods}, records=range(50), components=part(medians))
        found, annual = sums(study, SiteHazard(curves[1.0], curves, "curves"))
        assert all(bounds[0] < ratio < bounds[1] for ratio in annual[:, 0] / rates), periods
        if min(periods) > 1:
            assert ("filled_periods" in [note.code for note in site_notes(found)]) == bool(given)
        # The importance gathers at the periods of the demand.
        centre = found.fit.period_importance @ np.log(np.maximum(PERIODS, 0.05))
        assert centre == pytest.approx(np.log(periods).mean(), abs=0.25)


@slow
def test_a_stiff_and_a_flexible_component_both_get_their_periods(analysed):
    """The default records lack short-period shaking, so the stiff component hardly shows in the runs."""
    site, parts, demands = OTHER_SITES[0], [], {}
    problems, curves = {"stiff": site["problems"][0], "flexible": site["problems"][6]}, curves_of(site)
    for name, (periods, medians, _) in problems.items():
        parts.append(part(medians)[0] | {"name": name, "demands": [f"{name}_g"]})
        demands[f"{name}_g"] = periods
    found, _ = sums(analysed(demands, components=parts), SiteHazard(curves[1.0], curves, "curves"))
    for name, (*_, rates) in problems.items():
        assert [found.runs.annual(each) for each in found.exceedance(name)[[0, 3]]] == pytest.approx(rates, rel=0.2)


@slow
def test_the_intervals_cover_the_exact_rates(analysed):
    """Each study has its own 30 records, whose demands have a further scatter that their spectra do not show."""
    covered, widths = [], []
    for seed in range(24):
        random, site = np.random.default_rng(seed), SITES[seed % 3]
        medians, rates = exact(site, np.hypot(0.3, 0.2))
        keys = {"records": np.sort(random.choice(50, 30, replace=False)), "scatter": 0.2 * random.standard_normal(30)}
        _, annual = sums(analysed(MEAN, components=part(medians), hazard=str(DATA / f"{site}_hazard.csv"), **keys))
        for values, rate in zip(annual, rates, strict=True):
            low, high = interval(values, 30)
            covered.append(low < rate < high)
            widths.append(high / low)
    assert np.mean(covered) >= 0.8 and np.median(widths) < 1.9


@slow
def test_the_rates_that_are_written_reproduce_the_hazard_where_the_bridge_responds(at_site, log_sa):
    answer, _ = at_site({"mean_g": (2.0,)}, "soft", components=part([0.1, 0.3]))
    table, hazard = record_rates(answer.at_site), pd.read_csv(DATA / "soft_hazard.csv").iloc[2:12]
    sa = table.im_g * np.exp(log_sa(2.0) - log_sa(1.0))[table.record.str[1:].astype(int)]
    assert [table.annual_rate[sa > each].sum() for each in hazard["Sa(2.0)"]] == pytest.approx(
        hazard.annual_rate, rel=0.2
    )


@slow
def test_records_that_cannot_represent_the_site_get_a_warning(analysed):
    curves = curves_of(OTHER_SITES[0])
    notched = {
        period: HazardCurve(curve.im / (4 if period == 1 else 1), curve.annual_rate) for period, curve in curves.items()
    }
    study = analysed({"mean_g": (0.7, 1.4)}, components=part([0.1, 0.3]))
    for by_period, codes in ((curves, []), (notched, ["poor_site_fit"])):
        found = sums(study, SiteHazard(by_period[1.0], by_period, "curves"))[0]
        assert [note.code for note in site_notes(found)] == codes


@slow
def test_chosen_records_fit_the_site_better_than_the_first(log_sa):
    spectra, curves = np.column_stack([log_sa(period) for period in PERIODS]), curves_of(OTHER_SITES[0])
    chosen = choose_records(spectra, [curves], 15)
    assert len(set(chosen)) == 15
    assert SiteFit(curves, spectra[chosen]).misfit < 0.75 * SiteFit(curves, spectra[:15]).misfit


@slow
def test_rates_below_the_lowest_level_follow_the_capacity(analysed):
    for strength in (1, 1.25):
        keys = {"components": part([0.05 * strength, 0.8]), "hazard": str(DATA / "stiff_hazard.csv")}
        short, whole = sums(analysed(MEAN, levels=[0.3, 0.6, 1.2, 2.4], **keys))[1], sums(analysed(MEAN, **keys))[1]
        assert short[:, 0] == pytest.approx(whole[:, 0], rel=0.03)


@slow
@pytest.mark.parametrize("fault_rate", [0.02, 0.0005])
def test_a_hazard_curve_that_levels_off_at_the_rate_of_one_fault(analysed, fault_rate):
    x, medians = np.geomspace(0.001, 8, 40), {0.0: 0.25, 0.2: 0.55, 0.5: 0.45, 1.0: 0.22, 2.0: 0.1, 3.0: 0.06}
    curves = {period: HazardCurve(x, fault_rate * norm.sf(np.log(x / m) / 0.65)) for period, m in medians.items()}
    found = sums(analysed({"mean_g": (1.0,)}, components=part([0.03, 0.6])), SiteHazard(curves[1.0], curves, "curves"))
    assert found[1][:, 0] == pytest.approx(
        fault_rate * norm.sf(np.log([0.03 / 0.22, 0.6 / 0.22]) / np.hypot(0.65, 0.3)), rel=0.12
    )


@slow
def test_the_period_of_a_demand_that_levels_off_is_found_in_any_measure(log_sa):
    model = damage_model([Component(name="part", demands=["d"], limits=[0.1, None, None, None], dispersion=0.2)])
    levels, record = np.geomspace(0.02, 3, 12), np.repeat(np.arange(50), 12)
    for period in (0, 1.0):
        runs = pd.DataFrame({"record": record, "im_g": np.tile(levels, 50), "status": "ok", "bridge": 1, "case": 1})
        demand = np.minimum(runs.im_g * np.exp(log_sa(2.0) - log_sa(period))[record], 0.09)
        shapes = np.column_stack([log_sa(each) - log_sa(period) for each in PERIODS])
        states = run_states(runs.assign(d=demand), model)
        found = measure_relevance(states, RunGrid(states), model, shapes, curves_of(OTHER_SITES[0]))
        assert PERIODS[MEASURES[found["part"].argmax()]] == pytest.approx([2, 2], rel=0.25)


def test_a_floor_in_a_predicted_probability_is_removed_and_a_plateau_is_kept():
    model = damage_model([Component(name="part", demands=["d"], limits=[None, None, None, 1], dispersion=0.3)])
    levels = np.geomspace(0.02, 1, 9)
    runs = pd.DataFrame({"record": np.repeat(["rises", "levels off"], 9), "im_g": np.tile(levels, 2), "status": "ok"})
    true = run_states(runs.assign(case=runs.index, bridge=1, d=[*levels, *np.minimum(20 * levels, 0.45)]), model)
    predicted = true.assign(**{"part:complete": np.maximum(true["part:complete"], 1e-4)})
    found = with_falling_tails(predicted, RunGrid(true), model)["part:complete"]
    assert found[:3].max() < 1e-8 and list(found[6:]) == pytest.approx(list(true["part:complete"][6:]))


def test_given_periods_are_kept_and_the_others_are_filled_in():
    curves, rates = curves_of(OTHER_SITES[1]), np.array(OTHER_SITES[1]["annual_rate"][4:12])
    true = np.log([curves[period].im[4:12] for period in curves])
    filled = uniform_hazard(curves_of(OTHER_SITES[1], (0.0, 0.2, 1.0)), np.array(list(curves)), rates)
    assert filled[[0, 2, 6]] == pytest.approx(true[[0, 2, 6]], abs=1e-4)
    assert filled[3:9] == pytest.approx(true[3:9], abs=0.25)


@pytest.mark.parametrize("seed", range(5))
def test_the_ridge_regression_equals_that_of_scipy(seed):
    random = np.random.default_rng(seed)
    matrix, target = random.standard_normal((30, 40)) / 5, random.standard_normal(30)
    penalties = random.uniform(0.5, 3, (3, 40))
    penalties[1, :10] = np.inf
    for found, row in zip(non_negative_ridge(matrix, target, penalties, 1e-8), penalties, strict=True):
        stacked = np.vstack([matrix, np.diag(np.sqrt(np.minimum(row, 1e14)))])
        assert found == pytest.approx(nnls(stacked, np.append(target, np.zeros(40)))[0], abs=1e-5)
