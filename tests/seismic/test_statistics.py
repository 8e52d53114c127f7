"""The chain's statistics, on demands drawn from models whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from spanrisk.assessment import cases, curves, damage, demands, resampling, sampling
from spanrisk.assessment.methods import screening, simulation, surfaces
from spanrisk.assessment.plan import resolve_study
from spanrisk.config.components import damage_model
from spanrisk.config.factors import RandomFactor
from spanrisk.config.seismic import Seismic
from spanrisk.engines import DEMANDS
from spanrisk.errors import InputError
from spanrisk.report import study_tables as tables

STUDY, MODEL = Seismic(), damage_model()
LEVELS = STUDY.intensity.levels_g


def records(count):
    """Records that differ only in a standard normal score: evenly spread, with a sample deviation of exactly 1."""
    scores = norm.ppf((np.arange(count) + 0.5) / count)
    names = [f"R{n}" for n in range(count)]
    return pd.DataFrame({"record": names, "im_g": 0.4, "source": "", "score": scores / scores.std(ddof=1)})


def analysed(bridges, index, levels, **laws):
    table = cases.crossed(bridges, index, levels).merge(index[["record", "score"]])
    return table.assign(status="ok", engine="fast", **(dict.fromkeys(DEMANDS, 0.0) | laws))


def one_bridge():
    return sampling.composite_design({}, {})


def test_screening_finds_planted_factors_whatever_the_demands_units():
    design, random = sampling.screening_design(STUDY.model.values, STUDY.ranges), np.random.default_rng(1)
    table = analysed(
        design,
        records(10),
        [0.5],
        bearing_long_m=lambda t: 0.1 + 0.3 * t.joint_gap_m + random.normal(0, 3e-4, len(t)),
        abutment_long_m=lambda t: 0.05 - 0.01 * t.mass_factor,
        # In raw coefficients, this demand's second factor would outrank both of those above.
        pier_long_ductility=lambda t: 0.02 * t.stirrup_yield_mpa + 0.003 * t.span_m,
    )
    study = resolve_study(Seismic(screening={"keep": 3}), 1)
    ranking = screening.rank_factors(study, design, table)
    assert list(screening.select_factors(study, ranking)) == ["joint_gap", "stirrup_yield", "mass_factor"]
    slopes = ranking.set_index(["demand", "factor"]).coefficient
    assert slopes["abutment_long_m", "mass_factor"] == pytest.approx(-0.001)
    assert slopes["pier_long_ductility", "stirrup_yield"] == pytest.approx(0.35)


@pytest.mark.slow
def test_ida_returns_a_known_median_and_dispersion():
    span = RandomFactor(name="span", range=(8, 60), distribution="lognormal", mean=22 * np.exp(0.02), cov=0.202)
    bridges = sampling.sample_bridges({}, [span], 300, seed=1)
    law = lambda t: 0.042 * t.im_g / 0.25 * t.span_m / 22 * np.exp(0.4 * t.score)  # noqa: E731
    states = damage.run_states(analysed(bridges, records(30), LEVELS, bearing_trans_m=law), MODEL)
    fits = curves.fit_curves("ida", damage.DamageCounts(damage.count_damage(states, MODEL))).fits
    for fit in ("lsq", "mle"):
        system = fits[(fits.component == "system") & (fits.fit == fit)]
        assert system.median_g.tolist() == pytest.approx([0.25, 0.375, 0.5, 0.625], rel=0.03)
        assert system.dispersion.tolist() == pytest.approx([np.hypot(0.4, 0.2)] * 4, rel=0.04)
    abutment = fits[fits.component == "abutment"]
    assert (abutment.status == "not identifiable").all() and abutment.median_g.isna().all()

    choice = resampling.record_choice(states, records(30), seed=1).set_index("records").slight_median_g
    assert choice["the most damaging half"] == pytest.approx(0.25 * np.exp(-0.4 * 0.76), rel=0.05)
    spread = np.log(choice["resampled, 95th percentile"] / choice["resampled, 5th percentile"])
    assert spread == pytest.approx(2 * 1.645 * 0.4 / 30**0.5, rel=0.2)


@pytest.mark.parametrize("method", ["improved", "traditional"])
def test_surfaces_and_monte_carlo_are_exact_for_normal_demands_with_quadratic_moments(method):
    ranges = {"span": [20, 40], "pier_height": [6, 12]} | ({"im_g": [0.1, 0.9]} if method == "traditional" else {})

    def mean(t):
        return 0.1 * t.im_g + 0.002 * t.im_g * t.span_m + 1e-4 * t.pier_height_m**2

    design = sampling.composite_design({}, ranges)
    table = analysed(
        design,
        records(30),
        LEVELS if method == "improved" else None,
        bearing_long_m=lambda t: mean(t) + 0.04 * t.im_g * t.score,
        pier_trans_ductility=lambda t: t.im_g * (2 + 0.5 * t.score),
    )
    fitted = surfaces.fit_surfaces(design, demands.moments(table, method, DEMANDS), ranges)
    bridges = sampling.sample_bridges({}, STUDY.random_factors[:2], 50, seed=1)
    counts = simulation.simulate_damage(fitted, bridges, ranges, LEVELS, MODEL, samples=20_000, seed=1)
    for row in counts.query("component == 'system' and state == 'moderate'").itertuples():
        bearing = norm.cdf(0.063, mean(bridges.assign(im_g=row.im_g)), 0.04 * row.im_g)
        survives = bearing * norm.cdf(1.2, 2 * row.im_g, 0.5 * row.im_g)
        assert row.exceed / row.n == pytest.approx(1 - survives.mean(), abs=0.012)


def test_surface_errors_follow_equations_11_to_13():
    ranges = {"span": [20, 40]}
    design = sampling.composite_design({}, ranges)
    actual = demands.moments(analysed(design, records(2), [0.5], bearing_long_m=1.0), "improved", DEMANDS)
    fitted = surfaces.fit_surfaces(design, actual, ranges)
    errors = surfaces.surface_errors(fitted, design, actual.assign(mean_bearing_long_m=[1.0, 2.0, 3.0]), ranges)
    assert errors.iloc[0, 3:].tolist() == pytest.approx([50, 100, 50 * (5 / 3) ** 0.5])


def test_table_9_from_the_papers_table_8():
    printed = {
        "ida": ([0.21, 0.31, 0.44, 0.56], [0.71, 0.68, 0.62, 0.60]),
        "improved": ([0.18, 0.30, 0.43, 0.52], [0.91, 0.75, 0.57, 0.60]),
    }
    fits = pd.concat(
        pd.DataFrame({"method": method, "state": list("abcd"), "median_g": medians, "dispersion": dispersions})
        for method, (medians, dispersions) in printed.items()
    ).assign(component="system", fit="lsq")
    runs = pd.DataFrame({"stage": list(printed), "analyses": [150_000, 12_900]})
    row = tables.errors_and_cost(curves.method_errors(fits), runs).iloc[1]
    assert row.iloc[1:5].tolist() == pytest.approx([14.29, 28.17, 12_900, 91.4], abs=0.01)


def test_damage_takes_the_worse_direction_and_each_bridges_own_bearing():
    rows = np.float32([[0, 0.063, 1.1, 0, 0, 0], [0.063, 0, 0, 0, 0.01, 0.1], [0, 0, 0.5, 0, 0, 0]])
    runs = pd.DataFrame(rows, columns=DEMANDS).assign(bearing_thickness_m=[0.042, 0.1, 0.042])
    states = damage.damage_states(runs.assign(status=["ok", "ok", "collapsed"]), MODEL)
    assert states.to_numpy().tolist() == [[2, 1, 0, 2], [0, 0, 3, 3], [0, 4, 0, 4]]


def test_failed_runs_are_counted_left_out_and_limited():
    table = analysed(one_bridge(), records(4), [0.5], bearing_long_m=[1.0, 3.0, 2.0, np.nan])
    table = table.assign(status=["ok", "collapsed", "ok", "failed"], engine=["fast", "fast", "opensees", "opensees"])
    assert demands.count_runs("ida", table, "fast", 0.25).iloc[0, 2:].tolist() == [4, 2, 1, 1, 2]
    assert demands.moments(table, "ida", DEMANDS).mean_bearing_long_m[0] == 2
    assert set(damage.count_damage(damage.run_states(table, MODEL), MODEL).n) == {3}
    with pytest.raises(InputError, match="1 of 4 runs failed"):
        demands.count_runs("ida", table, "fast", 0.2)
    with pytest.raises(InputError, match="fewer than 2 runs"):
        demands.moments(table[2:], "improved", DEMANDS)


def test_an_unbounded_demand_enters_no_regression_unannounced(caplog):
    table = analysed(one_bridge(), records(2), [0.1, 0.9], bearing_long_m=[0.1, np.inf, 0.3, np.inf])
    table["status"] = np.where(table.im_g > 0.5, "collapsed", "ok")
    assert demands.moments(table, "improved", DEMANDS).mean_bearing_long_m.tolist() == pytest.approx([0.2, 0.3])
    assert "every record collapsed" in caplog.text and "2 unbounded demands" in caplog.text
    with pytest.raises(InputError, match="every run failed or collapsed"):
        demands.moments(table[table.im_g > 0.5], "improved", DEMANDS)


def test_the_population_is_truncated_and_nested():
    many = sampling.sample_bridges(STUDY.model.values, STUDY.random_factors, 4000, seed=3)
    assert many.pier_height_m.between(6, 12).all()
    assert many.pier_height_m.std() == pytest.approx(1.677, rel=0.03)  # scipy.stats.truncnorm
    assert sorted(set(many.deck_width_m)) == [8, 9, 10, 11, 12, 13]
    assert abs(many.pier_height_m.corr(many.pier_diameter_m)) < 0.05
    pd.testing.assert_frame_equal(
        sampling.sample_bridges(STUDY.model.values, STUDY.random_factors, 9, seed=3), many[:9]
    )


@pytest.mark.parametrize("ranges", [{}, {"im_g": [0.1, 0.9]}])
def test_one_fixed_bridge_has_surfaces_too(ranges):
    design = sampling.composite_design({}, ranges)
    table = analysed(
        design, records(30), None if ranges else [0.3], bearing_long_m=lambda t: t.im_g * (0.14 + 0.03 * t.score)
    )
    fitted = surfaces.fit_surfaces(design, demands.moments(table, "improved", DEMANDS), ranges)
    counts = simulation.simulate_damage(fitted, one_bridge(), ranges, [0.3], MODEL, samples=20_000, seed=1)
    assert (counts.exceed / counts.n)[:2].tolist() == pytest.approx(norm.sf([0.042, 0.063], 0.042, 0.009), abs=0.01)
    assert tables.coded_design(design, {}, {}).columns.tolist() == ["bridge"]
