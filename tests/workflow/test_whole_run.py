"""Every rule of every study, on the real engines: the `test` config from nothing to its report."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from spanrisk.home import HOME

pytestmark = pytest.mark.slow


def test_the_test_config_builds_and_a_second_build_does_nothing(tmp_path):
    command = [sys.executable, "-m", "spanrisk", "run", "--configfile", str(HOME / "config/test.yaml")]
    first, second = (subprocess.run(command, cwd=tmp_path, capture_output=True, text=True) for _ in range(2))
    assert first.returncode == 0, first.stderr
    assert "Nothing to be done" in second.stdout + second.stderr

    results = tmp_path / "results/test"
    assert "Reduced run" in (results / "report.html").read_text(encoding="utf-8")
    compared, reference = (pd.read_csv(run / "comparison.csv") for run in (results, HOME / "results/reference"))
    assert set(compared.study) == {"seismic", "composite", "collision", "prestressed"}
    assert set(compared.query("study == 'collision'").item) == set(reference.query("study == 'collision'").item)
    stages = json.loads((results / "provenance.json").read_text(encoding="utf-8"))["analyses"]
    assert {stage: runs["failed"] for stage, runs in stages.items()} == dict.fromkeys(
        ["screening", "improved", "traditional", "ida", "recommended"], 0
    )
    assert pd.read_csv(results / "seismic/tables/cross_check.csv").passed.all()

    # Building one study leaves what Snakemake's report needs of the others.
    for arguments in (["--config", "studies=[collision]"], ["--report", "snakemake.html"]):
        later = subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert later.returncode == 0, later.stderr
    assert "table_08.csv" in (tmp_path / "snakemake.html").read_text(encoding="utf-8")
