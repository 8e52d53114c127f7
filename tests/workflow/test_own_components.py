"""A study with its own solver and components, by every method, in a copy of spanrisk without the seismic paper."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from spanrisk.home import HOME

pytestmark = pytest.mark.slow

PAPER = ("src/spanrisk/papers", "scripts/seismic_paper", "workflow/rules/seismic_paper.smk")
CONFIG = """\
name: own
seismic:
  solver: {function: "solver.py:analyse"}
  batch_size: 5000
  factors: [{name: skew, range: [0, 45], unit: deg}, {name: soil, range: [1, 2]}]
  screening: {keep: 1}
  components:
    - {name: column, demands: [drift], limits: [1, 2, 4, 8], dispersion: 0.35, collapse: true}
    - {name: unseating, demands: [seat_m], limits: [null, null, null, 0.5], dispersion: 0.2, system: false}
    - {name: key, demands: [key_m], limits: [1, 2, 3, 4]}
  records: {analysis: 8, screening: 2}
  intensity: {component: geomean, levels_g: [0.1, 0.2, 0.4, 0.8, 1.6]}
  methods: [ida, recommended, improved]
  recommended: {analyses: 200}
  bridges: 4
  samples: 500
  hazard: "site{1}.csv"
  max_failed_share: 0.2
"""
SOLVER = """\
def analyse(case):
    along, across = abs(case.scale * case.motion.acceleration_g[:2]).max(axis=1)
    pga = (along * across) ** 0.5
    if pga > 0.9 and case.motion.name == "RSN953":
        return {"status": "failed"}
    return {"drift": 5 * pga, "seat_m": max(along - 0.3, 0) * (1 + case.parameters["skew"] / 45), "key_m": 0}
"""


def run(folder, *arguments):
    command = [sys.executable, "-m", "spanrisk", "run", "-c1", *arguments]
    environment = os.environ | {"PYTHONPATH": str(folder.parent / "home/src")}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("own")
    for name in ("src", "workflow", "scripts", "resources", "config"):
        shutil.copytree(HOME / name, root / "home" / name, ignore=shutil.ignore_patterns("archive", "published.yaml"))
    for name in ("Snakefile", "environment.yml", "pyproject.toml"):
        shutil.copy(HOME / name, root / "home")
    for path in (root / "home" / name for name in PAPER):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    (folder := root / "study").mkdir()
    (folder / "config.yaml").write_text(CONFIG)
    (folder / "solver.py").write_text(SOLVER)
    (folder / "site{1}.csv").write_text("PGA (g),annual_rate\n0.01,1\n10,1e-6\n")
    built = run(folder)
    assert built.returncode == 0, built.stdout + built.stderr
    return folder


def test_the_summary_is_the_closed_form(study):
    summary = pd.read_csv(study / "results/own/summary.csv")
    assert summary.component.value_counts(sort=False).to_dict() == {"system": 4, "column": 4, "unseating": 1, "key": 4}
    system = summary[:4]
    assert system.median_g.tolist() == pytest.approx([0.2, 0.4, 0.8, 1.6], rel=1e-4)
    assert system.dispersion.tolist() == pytest.approx([0.35] * 4, rel=1e-4)
    assert system.annual_rate.tolist() == pytest.approx(1e-4 / system.median_g**2 * np.exp(2 * 0.35**2), rel=0.01)
    assert system.median_if_failed_collapsed_g[3] < 1.6 < system.median_if_failed_survived_g[3]
    assert set(summary.measure) == {"PGA, geometric mean"} and summary.median_g[-4:].isna().all()


def test_every_method_follows_and_warns_of_its_failed_runs(study):
    fits = pd.read_csv(study / "results/own/seismic/tables/fragility.csv").query("fit == 'mle'")
    moderate = fits.query("component == 'system' and state == 'moderate'")
    assert moderate.median_g.tolist() == pytest.approx([0.4] * 3, rel=0.02)
    assert fits.note.str.contains("failed runs").all()


def test_files_are_named_for_what_they_hold_and_by_their_released_numbers(study):
    folder = study / "results/own/seismic"
    for name, number in (
        ("tables/system_curves.csv", "table_08.csv"),
        ("figures/component_curves.pdf", "figure_05.pdf"),
    ):
        assert (folder / name).read_bytes() == (folder / name).with_name(number).read_bytes()
    page = re.sub(
        r"base64,[^\"]*|<style>.*</style>", "", (folder.parent / "report.html").read_text("utf-8"), flags=re.S
    )
    assert page.index("Fragility of the whole bridge") < page.index("What was run")
    assert not re.findall(r"(?i).{0,30}(?:bearing|pier|abutment|simply supported|\bx1\b|table_0\d\.).{0,30}", page)


def test_a_hazard_of_another_measure_stops_a_dry_run(study):
    refused = run(study, "-n", "--config", "seismic={intensity: {measure: sa, period_s: 1}}")
    said = refused.stdout + refused.stderr
    assert refused.returncode and "site{1}.csv" in said and "PGA" in said and "Traceback" not in said
