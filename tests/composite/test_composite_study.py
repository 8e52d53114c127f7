from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.optimize import least_squares

from spanrisk.config import load_config
from spanrisk.config.composite import Composite
from spanrisk.errors import InputError
from spanrisk.papers.composite.capacity import capacity_model
from spanrisk.papers.composite.loop import best_supported, check_surface, iterate, levelled, run_design
from spanrisk.papers.composite.problem import INITIAL, WIDENED, design, random_vector
from spanrisk.papers.composite.results import from_printed, from_rounds, printed_surface, refit, summary
from spanrisk.papers.composite.tables import result_tables

PAPER = yaml.safe_load((Path(__file__).parents[2] / "resources/composite/published.yaml").read_text(encoding="utf-8"))
VARIABLES = random_vector("std")


def power_law(x):
    return 2500 * (x[0] / 33.5) ** 0.3 * (x[1] / 263.2) ** 0.7 * (x[2] / 287.5) ** 0.1


def direct_beta(capacity, start):
    """The distance to failure with no surface: the normal load is eliminated, which leaves a least-squares problem."""

    def coordinates(u):
        return np.append(u, (capacity(VARIABLES.from_standard(np.append(u, 0))[:3]) - 952.6) / 25.28)

    return np.sqrt(2 * least_squares(coordinates, start, diff_step=0.01, ftol=1e-4).cost)


def test_table_5_refits_to_equation_4():
    assert refit(PAPER["table_05"], 6300).coefficients == pytest.approx(PAPER["equation_04"], abs=1.3)


def test_design_levels_are_tables_6_and_9():
    for coding, table in ((INITIAL, "table_06"), (WIDENED, "table_09")):
        levels = [sorted(set(column)) for column in design(coding).iloc[:, -3:].to_numpy().T]
        assert np.array(levels) == pytest.approx(np.array(PAPER[table]), abs=0.1)


def test_the_misprints_of_equations_5_and_8():
    five = [*PAPER["equation_05"][:3], -6.41, *PAPER["equation_05"][4:8], 0.02415, 0.0709]
    eight = [*PAPER["equation_08"][:6], -0.03124, 0.6174, 0.1391, 0.04247]
    assert printed_surface(PAPER["equation_04"], INITIAL).natural_coefficients == pytest.approx(five, rel=1e-3)
    assert printed_surface(PAPER["equation_07"], WIDENED).natural_coefficients == pytest.approx(eight, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_both_design_points_of_equation_4_are_found_and_flagged(seed):
    checks = check_surface(printed_surface(PAPER["equation_04"], INITIAL), VARIABLES, power_law, seed)
    turned_over, weak = checks[:2]
    assert (turned_over.beta, weak.beta) == pytest.approx((6.25, 10.29), abs=0.01)
    assert turned_over.x[0] == pytest.approx(100, abs=0.5)
    assert weak.x[:3] == pytest.approx([12.0, 160, 373], rel=0.005)
    assert all(check.outside for check in checks)
    assert best_supported(checks) is weak


def test_axial_runs_wait_on_curvature():
    runs, _, surface = run_design(INITIAL, lambda x: 100 * x[0] + 10 * x[1], 0.001)
    assert len(runs) == 14
    assert surface.natural_coefficients == pytest.approx([0, 100, 10, 0], abs=1e-6)
    runs, _, surface = run_design(INITIAL, lambda x: 5000 + x[0] ** 2, 0.001)
    assert len(runs) == 20
    assert surface.natural_coefficients[4] == pytest.approx(1)


def test_levelling_keeps_the_surface_in_its_design_and_stops_it_turning_over():
    surface = printed_surface(PAPER["equation_04"], INITIAL)
    assert levelled(surface, surface.points) == pytest.approx(surface.predict(surface.points))
    strong = np.array([[100, 263.2, 287.5]])
    assert surface.predict(strong) < 1500 < 8580 < levelled(surface, strong)


@pytest.mark.slow
def test_the_loop_finds_the_index_of_a_known_capacity():
    last = list(iterate(power_law, Composite(), 1))[-1]
    point = best_supported(last.checks)
    assert last.converged
    assert point.outside is None
    assert power_law(point.x) == pytest.approx(point.x[3], rel=0.02)
    assert point.beta == pytest.approx(direct_beta(power_law, [-5, -5, -1]), abs=0.05)


@pytest.mark.slow
def test_the_loop_on_the_grillage_agrees_with_a_search_on_the_grillage_itself():
    settings = Composite(grillage={"element_length_m": 11, "integration_points": 3, "step_m": 0.1})
    capacity = capacity_model(settings)
    last = list(iterate(capacity, settings, 1))[-1]
    assert last.converged
    assert best_supported(last.checks).beta == pytest.approx(direct_beta(capacity, [-12, -15, -5]), rel=0.01)


@pytest.mark.parametrize(
    ("capacity", "reason"), [(power_law, "max_rounds is 2"), (lambda x: 6000.0, "leads toward no failure")]
)
@pytest.mark.slow
def test_a_loop_that_cannot_agree_says_why_and_still_makes_its_tables(capacity, reason):
    settings = Composite(max_rounds=2)
    rounds = list(iterate(capacity, settings, 1))
    assert not rounds[-1].converged
    assert reason in summary(rounds).outcome.iloc[-1]
    ours, printed = from_rounds(rounds), from_printed(PAPER, capacity, settings, 1)
    joined = (pd.concat([ours[name], printed[name]]) for name in ("surfaces", "design_points"))
    tables = result_tables(ours["runs"], printed["runs"], *joined)
    assert tables["table_11"].design_region.str.startswith("outside").all()
    assert tables["equation_04"].grillage[0] == pytest.approx(capacity(INITIAL.centre), rel=1e-3)


def test_only_a_reduced_run_is_labelled():
    assert Composite().label == Composite(grillage={"step_m": 0.01}).label == ""
    assert Composite(grillage={"step_m": 0.1}).label.startswith("Reduced run")


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"layouts": [{"name": "edge", "trucks": [[15, 8, 1]]}]}, "off the grillage"),
        ({"deck": {"bar_spacing_m": 200}}, "bar_spacing_m"),
        ({"deck": {"girder": 7}}, "did you mean girders"),
    ],
)
def test_a_bad_config_is_refused(section, message):
    with pytest.raises(InputError, match=message):
        load_config(changes={"composite": section})
