import json

import pytest
from scipy import stats

from spanrisk.cli import main

PROBLEM = """\
variables:
  - {name: R, distribution: normal, mean: 10, cov: 0.1}
  - {name: S, distribution: normal, mean: 5, std: 1}
limit_state: R - S
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options, encoding="utf-8"):
        (path := tmp_path / "my problem.yaml").write_text(text, encoding=encoding)
        return main(["reliability", str(path), *options]), *capsys.readouterr()

    return run


def test_json_holds_the_closed_form(run):
    status, out, _ = run(PROBLEM, "--json")
    result = json.loads(out)
    assert status == 0
    assert result["pf"] == pytest.approx(stats.norm.sf(5 / 2**0.5), rel=4 * result["pf_cov"])
    assert result["beta"] == pytest.approx(stats.norm.isf(result["pf"]))
    assert result["form"]["beta"] == pytest.approx(5 / 2**0.5)
    assert result["form"]["design_point"] == pytest.approx({"R": 7.5, "S": 7.5})
    assert (result["form"]["converged"], result["warnings"]) == (True, [])


@pytest.mark.slow
def test_other_spellings_give_the_same_result(run):
    other = {
        "Variables": {
            "R": {"Distribution": "Gaussian", "Mean": 1e1, "COV": 0.1},
            "S": {"distribution": "Normal", "mean": "5", "std": 1},
        },
        "Limit state": "R-S",
    }
    assert run(json.dumps(other, indent="\t"), encoding="utf-16") == run(PROBLEM)


@pytest.mark.parametrize("correlation", ["[[S, R, 0.5]]", "[[1, 0.5], [0.5, 1]]"])
@pytest.mark.slow
def test_correlation(run, correlation):
    assert json.loads(run(f"{PROBLEM}correlation: {correlation}", "--json")[1])["form"]["beta"] == pytest.approx(5)


@pytest.mark.parametrize(("lower", "flagged"), [(7, False), (8, True)])
def test_a_design_point_outside_the_stated_region_is_flagged(run, lower, flagged):
    assert ("R = 7.5 is beyond" in run(f"{PROBLEM}design_region: {{R: [{lower}, 12]}}")[1]) == flagged


def test_table_says_when_form_fails_and_a_variable_is_unused(run):
    out = run(PROBLEM.replace("R - S", "1 + R**2"), "--evaluations", "20000")[1]
    assert all(text in out for text in ("no sample failed", "did not converge", "does not use S"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (PROBLEM, "limit_state: R", "give variables as a list"),
        ("limit_state", "limit_stat", "did you mean limit_state"),
        ("R - S", "5", "give limit_state as a formula"),
        ("R - S", "2 - 1", "uses none of the variables"),
        ("R - S", "R - Q", "character 5"),
        ("std: 1", "sigma: 1", "variable 2: unknown key 'sigma'; did you mean std"),
        ("std: 1", "std: -1", "variable 2 ('S'): std"),
        ("std: 1", "std: yes", "give a number"),
        ("std: 1", "std: 1, STD: 2", "given twice"),
        ("normal, mean: 5", "beta, mean: 5", "'weibull'"),
        ("name: S", "name: R", "more than one variable is named 'R'"),
        ("name: S", "name: pi", "cannot name a variable"),
        ("R - S", "R - S\ncorrelation: [[R, T, 0.5]]", "'T' is not a variable"),
        ("R - S", "R - S\ncorrelation: [[R, S, 1.5]]", "between -1 and 1"),
        ("R - S", "R - S\ncorrelation: [[1, 0.5], [0.2, 1]]", "symmetric"),
        ("R - S", "R - S\ndesign_region: {R: [3, 1]}", "lower and upper end"),
        ("R - S", "R - S\ndesign_region: {T: [1, 3]}", "not among the variables"),
        ("variables:\n", "variables:\n" + "  - {name: x}\n" * 300, "the limit is 200"),
    ],
    ids=lambda item: item[:20],
)
def test_a_mistake_gets_one_message_that_names_the_file(run, old, new, message):
    status, out, err = run(PROBLEM.replace(old, new))
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "my problem.yaml" in err
    assert message in err
