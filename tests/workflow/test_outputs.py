import runpy
from types import SimpleNamespace

import pandas as pd
import pytest

from spanrisk import home, jobs
from spanrisk.comparison import compare
from spanrisk.errors import InputError
from spanrisk.outputs import atomic, write_csv, write_json, write_table, write_text


def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "a.csv") as partial:
        partial.write_text("ha")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.csv", "old")]


def test_text_stays_text_in_csv_and_latex(tmp_path):
    write_table(
        pd.DataFrame({"record": ["=1+1", r"\x_1 & 5%"], "value": [-0.123456789, 2e-7]}),
        tmp_path / "t.csv",
        label="Reduced",
    )
    assert (tmp_path / "t.csv").read_text().splitlines()[:2] == ["record,value,run_note", "'=1+1,-0.123457,Reduced"]
    latex = (tmp_path / "t.tex").read_text()
    assert r"\textbackslash{}x\_1 \& 5\% & $2 \times 10^{-7}$ \\" in latex and "Reduced" in latex


@pytest.mark.parametrize(
    ("computed", "verdict"), [(2.2, "agrees"), (2.21, "differs"), (float("nan"), "differs"), ("none", "differs")]
)
def test_a_verdict_follows_the_tolerance(computed, verdict):
    assert compare("table", "quantity", 2.0, computed, relative=0.1).verdict == verdict


def test_only_a_paper_scale_run_replaces_the_reference(tmp_path, monkeypatch):
    script, run = home.HOME / "scripts/refresh_reference.py", tmp_path / "results/paper"
    monkeypatch.setattr(home, "HOME", tmp_path)
    monkeypatch.setattr(jobs, "start_job", lambda snakemake: (snakemake.input, None, None))
    made = [run / name for name in ("s/t.csv", "s/f.png", "s/f.pdf", "archive/ida.parquet", "archive/.stamp")]
    for file in (*made, tmp_path / "pyproject.toml", tmp_path / "results/reference/old.csv"):
        write_text("", file)
    inputs = SimpleNamespace(results=made[:3], provenance=run / "provenance.json", archive=run / "archive")

    def refresh(reduced):
        write_json(
            {"reduced": reduced, "analyses": {"ida": 1}, "config": {"compare_with_papers": True}}, inputs.provenance
        )
        runpy.run_path(str(script), {"snakemake": SimpleNamespace(input=inputs, log=[""])})

    with pytest.raises(InputError, match="paper-scale"):
        refresh(True)
    assert (tmp_path / "results/reference/old.csv").exists()
    refresh(False)
    assert {file.name for file in (tmp_path / "results/reference").rglob("*.*")} == {"t.csv", "f.png"}
    assert [file.name for file in (tmp_path / "resources/seismic/archive").iterdir()] == ["ida.parquet"]


def test_a_table_with_chinese_opens_in_excel_and_loads_as_before(tmp_path):
    frame = pd.DataFrame({"record": ["汶川-卧龙", "b"], "pga_g": [0.1, 0.9]})
    write_csv(frame, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == "\ufeffrecord,pga_g\n汶川-卧龙,0.1\nb,0.9\n".encode()
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "a.csv"), frame)
    for table, mark in ((frame[1:], True), (frame, False)):
        write_csv(table, tmp_path / "a.csv", mark=mark)
        assert (tmp_path / "a.csv").read_bytes().startswith(b"record,")
