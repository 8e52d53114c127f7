from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy.optimize import fsolve
from scipy.stats import norm

from spanrisk.config.prestressed import Girder, Prestressed, Training
from spanrisk.inputs import read_yaml
from spanrisk.papers.prestressed.analysis import analyse, build_tables, problem_file
from spanrisk.papers.prestressed.assumptions import assumption_effects
from spanrisk.papers.prestressed.findings import findings, network_findings
from spanrisk.papers.prestressed.modes import exact_problem, grade
from spanrisk.papers.prestressed.published import comparison_rows
from spanrisk.papers.prestressed.section import flexural_strength, shear_strength, top_stress
from spanrisk.reliability import jc
from spanrisk.reliability.problem_file import read_problem

SETTINGS = Prestressed()
PUBLISHED = read_yaml(Path(__file__).parents[2] / "resources/prestressed/published.yaml")
BARS, TENDONS = 1272.5e-6, 2520e-6


@pytest.fixture(scope="module")
def cases():
    return list(analyse(SETTINGS, seed=2018))


def test_flexure_matches_hand_calculations():
    tension = 1860 * 2520 + 335 * 1272.5  # N; lengths below are in mm
    in_flange = tension * (1650 - tension / (24.8 * 2200) / 2)
    overhang = 11 * 2000 * 180
    in_web = overhang * (1650 - 90) + (tension - overhang) * (1650 - (tension - overhang) / (11 * 200) / 2)
    crushed = 5 * (2000 * 180 * (1650 - 90) + 200 * 660 * (1650 - 330))
    strengths = flexural_strength(Girder(flange_thickness_m=0.18), np.array([24.8e3, 11e3, 5e3, -1e3]), BARS, TENDONS)
    assert strengths == pytest.approx(np.array([in_flange, in_web, crushed, 0]) / 1e6, abs=1e-3)


def test_shear_matches_the_code_formula_in_its_own_units():
    percent, ratio = 100 * (1272.5 + 2520) / (300 * 1650), 157.08 / (300 * 100)
    together = 1.25 * 1.1 * 0.45e-3 * 300 * 1650 * np.sqrt((2 + 0.6 * percent) * np.sqrt(24.8) * ratio * 235)
    sloping = 0.75e-3 * 1860 * 2520 * 0.5
    assert shear_strength(Girder(tendon_slope_deg=30), 24.8e3, BARS, 157.08e-6, TENDONS) == pytest.approx(
        together + sloping
    )


@pytest.mark.parametrize("cracked", [False, True])
@pytest.mark.parametrize("moment", [3000.0, 4600.0, 7500.0])
def test_top_stress_matches_a_fibre_section(cracked, moment):
    depth = (np.arange(3600) + 0.5) * 0.0005
    area = 0.0005 * np.select([depth < 0.21, depth < 1.55], [2.2, 0.2], 1.2)

    def unbalanced(plane):
        concrete, beside_steel = plane[0] - plane[1] * depth, plane[0] - plane[1] * 1.65
        forces = area * (np.maximum(concrete, 0) if cracked else concrete)
        steel = (6.5 if cracked else 5.5) * (BARS + TENDONS) * beside_steel
        return forces.sum() + steel - 1171e3 * TENDONS, forces @ (1.65 - depth) - moment

    top = top_stress(Girder(cracked=cracked), np.array(moment), 1171e3, BARS, TENDONS)
    assert top == pytest.approx(fsolve(unbalanced, [1e4, 1e4])[0], rel=1e-4)


@pytest.mark.slow
def test_network_beta_is_within_005_of_jc_on_the_exact_limit_state(cases):
    assert len(cases) == 6
    for case in cases:
        assert case.beta == pytest.approx(case.exact_jc.beta, abs=0.05)
        assert case.rounds[-1].result.design_point.outside is None


@pytest.mark.slow
def test_only_flexure_has_a_nearer_design_point_and_it_is_reported(cases):
    for case in cases:
        missed = case.sampled.estimate.beta < case.beta - 0.2
        assert missed == (case.mode == "flexure") == any("nearer design point" in text for text in case.warnings)


@pytest.mark.slow
def test_the_written_formula_and_the_table_of_weights_are_the_network(cases, tmp_path):
    case = cases[2]
    (path := tmp_path / "network.yaml").write_text(problem_file(case))
    assert jc(read_problem(path)).beta == pytest.approx(case.beta, abs=1e-6)

    terms = dict(list(build_tables(SETTINGS, [case])["network_weights"].groupby("term").value))
    x = case.rounds[-1].points[0]
    q = (x - terms["mean"].to_numpy()) / terms["standard deviation"].to_numpy()
    sums = terms["bias"].to_numpy() + terms["weight"].to_numpy().reshape(-1, len(x)) @ q
    margin = terms["output bias"].item() + terms["output weight"].to_numpy() @ (1 / (1 + np.exp(-sums)))
    assert margin == pytest.approx(case.rounds[-1].network.predict(x))


@pytest.mark.slow
def test_a_network_that_does_not_settle_gives_no_beta_and_no_agreement():
    settings = Prestressed(
        modes=["shear"],
        training=Training(max_rounds=2, tolerance=1e-12),
        alternatives=[{"key": "stirrup_spacing_m", "values": [0.2]}],
    )
    tables = build_tables(settings, list(analyse(settings, seed=0)))
    results = tables["table_04"]
    assert results.beta.isna().all()
    assert results.warning.str.contains("not settled").all()
    rows = comparison_rows(settings, PUBLISHED, results, assumption_effects(settings, seed=0))
    assert {(row.computed, row.verdict) for row in rows if row.item == "table_04"} == {("not converged", "differs")}
    assert [found.verdict for found in network_findings(tables["network_check"])] == ["fails", "fails"]


def test_every_assumption_has_alternatives_that_change_a_limit_state():
    assert {alternative.key for alternative in SETTINGS.alternatives} == set(Girder.model_fields) - {
        "depth_m",
        "stress_limit",
    }
    u = 2 * np.random.default_rng(0).standard_normal((500, 6))

    def margins(girder):
        problems = [exact_problem(SETTINGS, mode, 5, girder) for mode in SETTINGS.modes]
        return np.concatenate([problem.margin(u[:, : problem.dimension]) for problem in problems])

    for alternative in SETTINGS.alternatives:
        assert not np.allclose(margins(SETTINGS.girder_with(alternative.key, alternative.values[0])), margins(None))


def test_an_assumptions_effect_is_listed_under_the_modes_it_acts_on():
    settings = Prestressed(alternatives=[{"key": "stirrup_spacing_m", "values": [0.05, 0.2]}])
    changed = assumption_effects(settings, seed=0).query("assumption != 'as assumed'")
    assert changed["mode"].tolist() == ["shear", "shear"]
    assert np.sign(changed.jc_change).tolist() == [1, -1]


def test_grades_follow_table_3():
    assert [grade(SETTINGS, "stress", beta) for beta in (5.6, 5.5, 4.7, 4.3284, 4.2)] == [1, 2, 3, 4, 5]
    assert [grade(SETTINGS, "flexure", beta) for beta in (6, 5.6806, 5.4062, 4.8, 4.6)] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"girder": {"effective_depth_m": 1650}}, "effective_depth_m"),
        ({"girder": {"effective_depth_m": 1.9}}, "must lie between"),
        ({"ages_years": [5, 10, 15]}, "needs 3 means"),
        ({"alternatives": [{"key": "webb_m", "values": [1]}]}, "did you mean web_m"),
        ({"ductile_limits": [4.2, 4.6, 5, 5.5]}, "falling"),
        ({"training": {"hidden": 40}}, "at least 321"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        Prestressed(**settings)


def test_the_section_weighs_what_table_2_says_on_the_continuous_girder():
    # The three-moment equation for 30 + 30 + 40 + 30 + 30 m under a unit load, by symmetry.
    _, inner = np.linalg.solve([[120, 30], [30, 140 + 40]], [-(30**3 + 30**3) / 4, -(30**3 + 40**3) / 4])
    g = Girder()
    web = g.depth_m - g.flange_thickness_m - g.bottom_thickness_m
    area = g.flange_width_m * g.flange_thickness_m + g.web_m * web + g.bottom_width_m * g.bottom_thickness_m
    assert 25 * area * (40**2 / 8 + inner) == pytest.approx(2261.3, rel=0.01)


@pytest.mark.parametrize(("girder", "allowed"), [({}, 12.4), ({"stress_limit": 0.5}, 11.6)])
def test_the_allowed_stress_ages_only_when_asked(girder, allowed):
    settings = Prestressed(girder=girder)
    margin = exact_problem(settings, "stress", 10).limit_state(np.array([[2000, 700, 1600, 1272.5, 2520, 1125]]))
    assert margin + top_stress(settings.girder, 4300, 1125e3, BARS, TENDONS) / 1000 == pytest.approx(allowed)


def test_the_papers_own_numbers_bear_out_its_claims_and_others_do_not():
    rows = [
        (m, age, beta) for m, betas in PUBLISHED["table_04"].items() for age, beta in zip((5, 10), betas, strict=True)
    ]
    printed = pd.DataFrame(rows, columns=["mode", "age_years", "exact_jc_beta"])
    printed["sampled_pf"] = norm.sf(printed.exact_jc_beta)

    def verdicts(results):
        return [found.verdict for found in findings(results, PUBLISHED)]

    assert verdicts(printed) == ["holds"] * 4 + ["input"]
    assert verdicts(printed.assign(exact_jc_beta=10 - printed.exact_jc_beta)) == ["fails"] * 5
    assert verdicts(printed.assign(exact_jc_beta=np.nan)) == ["untested"] * 5
    assert verdicts(printed[printed["mode"] == "shear"]) == ["holds", "holds", "untested", "untested", "input"]
