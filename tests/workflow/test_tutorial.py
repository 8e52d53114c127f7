"""The notebook runs, and the numbers of the tutorial are those that its example gives."""

import contextlib
import re

import nbformat
import pytest

from spanrisk.home import HOME
from spanrisk.language import in_language
from spanrisk.outputs import write_csv
from spanrisk.report.decision import advice
from spanrisk.report.tables import read_rows

pytestmark = pytest.mark.slow
COLUMNS = ["annual_loss", "annual_closure_days", "benefit_cost", "benefit_cost_low", "benefit_cost_high"]


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    """Return the variables that the notebook's cells leave."""
    variables = {}
    with contextlib.chdir(tmp_path_factory.mktemp("notebook")):
        for cell in nbformat.read(HOME / "docs/retrofit.ipynb", as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
                variables["config"]["seismic"]["cross_check"] = 0  # It changes no number, and other tests cover it.
    return variables


@pytest.mark.parametrize(("page", "language"), [("tutorial.md", "en"), ("tutorial.zh-CN.md", "zh")])
def test_the_table_of_the_tutorial_is_current(notebook, tmp_path, page, language):
    write_csv(notebook["result"].ranking, tmp_path / "ranking.csv")
    text = (HOME / "docs" / page).read_text(encoding="utf-8")
    for row in read_rows(tmp_path / "ranking.csv"):
        verdict, cells = re.search(rf"^\| {row['bridge']} \| (.*?) \|(.*)", text, re.MULTILINE).groups()
        with in_language(language):
            assert verdict == advice(row)
        printed = [float(number.replace(",", "")) for number in re.findall(r"\d[\d,.]*", cells)]
        # The table has two significant digits, whose rounding can reach 5%.
        assert printed == pytest.approx([float(row[key]) for key in COLUMNS if row[key]], rel=0.05)


def test_the_statements_of_the_tutorial_hold(notebook):
    result = notebook["result"]
    causes = result.losses.query("bridge == 'as-built' and component != 'system'").groupby("component").share.sum()
    assert causes.idxmax() == "unseating"
    choices = result.sensitivity.drop_duplicates("assumption").set_index("assumption")
    assert choices.choice_at_high["hazard intensity"] == choices.choice_at_low["capacity of unseating"] == "restrainers"
    assert "hazard intensity" in set(notebook["changing"].assumption)
    assert notebook["with_more_traffic"].ranking.set_index("bridge").against_best["restrainers"] == "best"
