"""`spanrisk inspect`, from its flags to its files."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from spanrisk.cli import main
from spanrisk.engines import traces
from spanrisk.engines.histories import History
from spanrisk.records import response_spectrum


@pytest.mark.slow
def test_the_page_of_a_study_with_its_own_records(study, tmp_path, capsys):
    page, table = tmp_path / "new" / "page.html", tmp_path / "histories.csv"
    flags = ["--config", str(study), "--record", "汶川", "--level", "1.2", "--set", "restrainers.count=6"]
    assert main(["inspect", *flags, "-o", str(page), "--csv", str(table)]) == 0
    assert "least scaling" not in capsys.readouterr().out
    text = page.read_text(encoding="utf-8")
    assert "金沙江 大桥" in text and "汶川&amp;波" in text and "Slight damage: " in text
    assert "&lt;script&gt;x" in text and "<script" not in text
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)', text))
    for heading in ("Pier 1", "Columns", "Bearings", "Shear keys", "Abutments", "Joints", "Restrainers", "Dampers"):
        assert f"<h3>{heading}</h3>" in text
    assert "<strong>restrainer</strong>: An assumption" in text and ">桥墩 S</text>" in text
    assert not re.search(r"\bnan\b", re.sub(r'base64,[^"]*', "", text))

    histories = pd.read_csv(table)
    peaks = response_spectrum(histories[["ground_along_g", "ground_across_g"]].T, 0.005, 0.8)
    assert peaks.prod() ** 0.5 == pytest.approx(1.2, rel=0.005)
    assert {"time_s", "deck_along_m", "column_pier_1_across_m", "column_pier_1_across_kn"} <= set(histories)


def test_the_papers_bridge_needs_no_config_and_says_what_was_chosen(tmp_path):
    assert main(["inspect", "--set", "spans=2", "--time-step", "0.01", "-o", str(tmp_path / "page.html")]) == 0
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "at 0.6 g (PGA, stronger horizontal)" in text and "least scaling" in text and "Cap section" in text
    assert re.search(r"<td>spans</td><td>2</td>.*?>given<", text) and re.search(r"<td>columns</td>.*?>default<", text)
    assert re.search(r"bearing_long_m</td>.*?>0\.042<", text, re.DOTALL) and "Table 7" in text


@pytest.mark.parametrize("steps", [0, 5])
@pytest.mark.slow
def test_a_run_that_fails_on_both_engines_shows_no_demand(steps, study, tmp_path, monkeypatch):
    def fail(frame, ground, signals, *, engine, settings):
        tried.append(engine)
        return History("failed", dict.fromkeys(signals, np.zeros(steps)))

    tried, page = [], tmp_path / "page.html"
    monkeypatch.setattr(traces, "follow", fail)
    config = tmp_path / "config.yaml"
    seismic = {"bridge": {"deck": {"spans": 20}}, "records": {"source": str(study.parent / "records")}}
    config.write_text(json.dumps({"seismic": seismic | {"methods": ["ida"]}}))
    assert main(["inspect", "--config", str(config), "-o", str(page)]) == 0
    text = page.read_text(encoding="utf-8")
    assert tried == ["fast", "opensees"] and "The run did not converge" in text and "has no pier" in text
    assert "No component is damaged" not in text and re.search(r'seat_m</td><td class="number">-<', text)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--record", "Kobe"], "'Kobe' is not one of the study's records; use one of 汶川&波"),
        (["--level", "200"], "--level is in g"),
        (["--level", "nan"], "--level is in g"),
        (["--csv", "config.yaml"], "ends in .csv"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(flags, message, study, tmp_path, capsys):
    assert main(["inspect", "--config", str(study), *flags, "-o", str(tmp_path / "page.html")]) == 1
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())
