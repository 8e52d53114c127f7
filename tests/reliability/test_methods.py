import json
import runpy
from pathlib import Path

import numpy as np
import openturns as ot
import pytest
from scipy import stats

from spanrisk.designs import Coding, central_composite
from spanrisk.errors import InputError
from spanrisk.reliability import (
    Formula,
    Problem,
    assess,
    form,
    importance_sampling,
    jc,
    monte_carlo,
    sorm,
    subset_sampling,
)
from spanrisk.surrogates import fit_surface
from spanrisk.variables import RandomVector, Variable

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared/reliability-benchmarks.json"
HARD = runpy.run_path(str(ROOT / "benchmarks/reliability_problems.py"))["PROBLEMS"]
tail = stats.norm.sf


def problem(variables, limit_state, correlation=None):
    vector = RandomVector([Variable(**variable) for variable in variables], correlation)
    return Problem(vector, Formula(limit_state, vector.names))


def standard(limit_state):
    return problem([{"name": name, "distribution": "normal", "mean": 0, "std": 1} for name in "xy"], limit_state)


def assert_right(estimate, pf):
    assert estimate.pf == pytest.approx(pf, rel=min(0.1, 4.5 * estimate.cov), abs=0)


@pytest.mark.parametrize("name", [name for name in HARD if "100" not in name and name != "thin slab"])
@pytest.mark.slow
def test_hard_problems(name):
    variables, limit_state, pf = HARD[name]
    result = assess(problem(variables, limit_state))
    assert_right(result.estimate, pf)
    if not result.form.converged or abs(result.form.pf / pf - 1) > 0.2:
        assert any("FORM is misleading" in text or "FORM d" in text for text in result.warnings)


@pytest.mark.skipif(not SHARED.exists(), reason="the shared benchmark problems are not beside the repository")
@pytest.mark.parametrize("index", range(10))
@pytest.mark.slow
def test_shared_problems(index):
    case = json.loads(SHARED.read_text())["cases"][index]
    assert_right(assess(problem(**case["problem"])).estimate, case["pf"])


@pytest.mark.parametrize("rho", [0, 0.5])
def test_jc_form_and_sorm_match_openturns(rho):
    families = {
        "r": ("lognormal", 40, 5),
        "z": ("normal", 50, 2.5),
        "s": ("gumbel", 800, 160),
        "w": ("uniform", 1, 0.05),
    }
    variables = [{"name": name, "distribution": d, "mean": m, "std": s} for name, (d, m, s) in families.items()]
    correlation = np.eye(4)
    correlation[0, 1] = correlation[1, 0] = rho
    ours = problem(variables, "r*z - s*w", correlation)

    normal = ot.CorrelationMatrix(4)
    normal[0, 1] = rho * 0.125 / np.sqrt(np.log1p(0.125**2))  # exact for a lognormal with a normal
    marginals = [
        ot.LogNormalMuSigma(40, 5).getDistribution(),
        ot.Normal(50, 2.5),
        ot.GumbelMuSigma(800, 160).getDistribution(),
        ot.Uniform(1 - 0.05 * 3**0.5, 1 + 0.05 * 3**0.5),
    ]
    joint = ot.JointDistribution(marginals, ot.NormalCopula(normal))
    margin = ot.CompositeRandomVector(ot.SymbolicFunction(list(families), ["r*z - s*w"]), ot.RandomVector(joint))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.SORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0.0))
    algorithm.run()
    theirs = algorithm.getResult()

    for point in (jc(ours).design_point, form(ours).design_points[0]):
        assert point.beta == pytest.approx(theirs.getHasoferReliabilityIndex(), abs=1e-5)
        assert list(point.x.values()) == pytest.approx(list(theirs.getPhysicalSpaceDesignPoint()), rel=1e-3)
        assert sorm(ours, point).pf == pytest.approx(theirs.getEventProbabilityHohenbichler(), rel=2e-3)


@pytest.mark.parametrize("beta", [-3, 0, 0.5, 8, 35])
def test_design_point_methods_are_exact_for_a_lognormal_ratio(beta):
    variables = [{"name": name, "distribution": "lognormal", "mean": 1, "cov": 0.1} for name in "rs"]
    ratio = problem(variables, f"{np.exp(beta * np.sqrt(2 * np.log(1.01))):.17g}*r - s")
    result = form(ratio)
    assert [result.beta, jc(ratio).beta, sorm(ratio, result.design_points[0]).beta] == pytest.approx(
        [beta] * 3, abs=1e-4
    )
    assert result.design_points[0].importance == pytest.approx({"r": 0.5, "s": 0.5}, abs=1e-3)
    assert result.warnings == ()


def test_sorm_of_the_complement_adds_up_to_one():
    pfs = [sorm(p, form(p).design_points[0]).pf for p in map(standard, ("3 - x + 0.1*y**2", "x - 3 - 0.1*y**2"))]
    assert sum(pfs) == pytest.approx(1, abs=1e-8)


def test_a_saddle_is_not_a_design_point():
    points = form(standard("5 - y - 0.5*x**2")).design_points
    assert sorted((point.x["x"], point.x["y"]) for point in points) == [
        pytest.approx((sign * 8**0.5, 1), abs=0.01) for sign in (-1, 1)
    ]


@pytest.mark.parametrize("limit_state", ["max(2 - x, 2 - y)", "3 - x + abs(y)", "1 + x**2", "1.5 - sign(x - 2) - 1"])
def test_form_claims_nothing_at_a_corner_a_jump_or_without_failure(limit_state):
    result = form(standard(limit_state))
    assert (result.converged, result.beta, result.pf) == (False, None, None)
    assert "did not converge" in result.warnings[0]


def test_jc_and_sorm_own_up_when_they_fail():
    assert jc(standard("3 - x*y")).beta is None
    assert jc(standard("3 - x - 0.1*y**2 + y"), max_iterations=2).beta is None
    circle = standard("9 - x**2 - y**2")
    assert sorm(circle, form(circle).design_points[0]).pf is None


def test_both_design_points_of_the_composite_papers_equation_4_are_found_and_flagged():
    coded = central_composite(3, axial="rotatable")
    a, b, c = coded.T
    capacity = (
        8579.561
        + np.dot([721.166, 646.275, 85.277, -234.016, -117.36, -21.915], [a, b, c, a * a, b * b, c * c])
        + np.dot([7.5, 7.5, 67.5], [a * b, a * c, b * c])
    )
    coding = Coding([33.5, 263.2, 287.5], [9, 27.6, 34.5])
    surface = fit_surface(coding.to_natural(coded), capacity, names=["fc", "fy", "fs"], coding=coding)
    strengths = zip(surface.names, coding.centre, [6, 16.45, 23], strict=True)
    variables = [Variable(name=name, distribution="lognormal", mean=mean, std=std) for name, mean, std in strengths]
    vector = RandomVector([*variables, Variable(name="load", distribution="normal", mean=952.6, std=25.28)])
    bridge = Problem(vector, lambda x: surface.predict(x[:, :3]) - x[:, 3], surface.region)

    result = form(bridge)
    assert [point.beta for point in result.design_points[:2]] == pytest.approx([6.25, 10.29], abs=0.01)
    assert [point.x["fc"] for point in result.design_points[:2]] == pytest.approx([100, 12], abs=0.6)
    assert sum("outside the design region" in warning for warning in result.warnings) == len(result.design_points)
    assert "outside the design region" in jc(bridge).warnings[0]
    assert any("outside the design region" in warning for warning in assess(bridge, target_cov=0.05).warnings)


@pytest.mark.parametrize("method", ["monte carlo", "importance", "subset"])
@pytest.mark.slow
def test_reported_error_matches_the_scatter_over_seeds(method):
    two_sided = standard("2.5 - abs(x + y)/sqrt(2)")
    points = form(two_sided).design_points
    run = {
        "monte carlo": lambda seed: monte_carlo(two_sided, size=20_000, seed=seed),
        "importance": lambda seed: importance_sampling(two_sided, points, size=2000, seed=seed),
        "subset": lambda seed: subset_sampling(two_sided, size=1000, repeats=12, seed=seed),
    }[method]
    estimates = [run(seed) for seed in range(40)]
    z = np.array([(estimate.pf - 2 * tail(2.5)) / (estimate.pf * estimate.cov) for estimate in estimates])
    assert 0.7 < np.sqrt(np.mean(z**2)) < 1.4
    assert run(0) == estimates[0]


@pytest.mark.slow
def test_undefined_points_count_as_failures_and_are_reported():
    result = assess(standard("sqrt(x + 4) + 9 - y"))
    assert_right(result.estimate, tail(4))
    assert result.estimate.undefined == pytest.approx(result.estimate.pf, rel=0.01)
    assert any("undefined" in warning for warning in result.warnings)
    with pytest.raises(InputError, match="not a number at 50%"):
        assess(standard("log(x) + 5"))


def test_no_failure_and_certain_failure_have_no_beta():
    never, always = (assess(standard(text), evaluations=50_000) for text in ("1 + x**2", "-1 - x**2"))
    assert (never.estimate.cov, never.estimate.beta, never.estimate.converged) == (None, None, False)
    assert "No sample failed" in never.warnings[0]
    assert (always.estimate.pf, always.estimate.beta) == (1, None)
    assert "samples failed" in always.warnings[0]
