"""What the report of one's own study opens with."""

import base64
import io
import re

import pandas as pd
import pytest
from fontTools.ttLib import TTFont

from spanrisk.assessment.curves import curve_name
from spanrisk.notes import Note
from spanrisk.outputs import write_csv
from spanrisk.plotting.fonts import with_own_letters
from spanrisk.plotting.style import legible, new_figure, save_figure
from spanrisk.report.answer import read_answer
from spanrisk.report.ranking import Cell, read_ranking


def test_a_state_is_governed_by_the_weakest_component_that_counts_for_it(tmp_path):
    curves = [
        *(("system", state, 0.1, "") for state in ("slight", "moderate", "extensive")),
        ("system", "complete", None, "never reached"),
        ("sign", "slight", 0.01, ""),  # outside the system
        ("key", "slight", 0.1, ""),
        ("key", "complete", 0.2, "extrapolated"),  # counts as moderate
        ("pier", "moderate", 0.3, ""),
        ("pier", "extensive", 0.5, ""),
        ("pier", "complete", None, ""),
    ]
    blank = dict.fromkeys(["median_low_g", "median_high_g", "dispersion"])
    summary = pd.DataFrame(curves, columns=["component", "state", "median_g", "note"])
    write_csv(summary.assign(**blank, measure="PGA", method="ida"), tmp_path / "summary.csv")
    parts = pd.DataFrame({"component": ["sign", "key", "pier"], "in_system": ["no", "up to moderate", "yes"]})
    write_csv(parts, tmp_path / "components.csv")
    notes = [Note("a", row[3], subject=curve_name(*row[:2])) for row in curves if row[3]]
    answer = read_answer(tmp_path / "summary.csv", tmp_path / "components.csv", notes)
    column = answer.system.headings.index("governed by")
    assert [row[column] for row in answer.system.rows] == ["key", "key", "pier", ""]
    assert answer.notes == ["extrapolated"] and [row[-1] for row in answer.components.rows] == ["", "", "1", "", "", ""]


def test_the_ranking_keeps_exact_keys_and_drops_empty_columns(tmp_path):
    (tmp_path / "ranking.csv").write_text(
        "rank,bridge,annual_loss,annual_loss_low,annual_loss_high,governing,tied_with_next,loss_unit,site,status\n"
        "1,007,12345.6,9000,16000,pier,true,万元,,ok\n"
        ",金沙江桥,,,,,,,,failed\n",
        encoding="utf-8",
    )
    ranking = read_ranking(tmp_path / "ranking.csv")
    assert [heading for heading, _ in ranking.headings] == ["rank", "bridge", "annual loss (万元)", "governed by"]
    assert ranking.rows[0][:3] == [Cell("1 ≈", "1"), Cell("007"), Cell("12,300", "12345.6", "9,000 to 16,000")]
    assert ranking.rows[1][1].detail.startswith("failed")


@pytest.mark.slow
def test_a_page_carries_its_own_chinese_letters_and_no_others():
    assert with_own_letters("<style></style>pier") == "<style></style>pier"
    page = with_own_letters("<style></style>金沙江桥")
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"base64,([^)]*)", page)[1])))
    assert set(font.getBestCmap()) == set(map(ord, "金沙江桥"))
    assert page == with_own_letters("<style></style>金沙江桥")


def test_a_figure_draws_chinese_without_a_missing_glyph(tmp_path, recwarn):
    figure, axes = new_figure()
    axes.set_title(legible("金沙江桥", "Bridge 1"))
    save_figure(figure, tmp_path / "figure.png")
    assert axes.get_title("left") == "金沙江桥"
    assert not [warning for warning in recwarn if "missing from" in str(warning.message)]
    assert legible("สะพาน", "Bridge 1") == "Bridge 1"
