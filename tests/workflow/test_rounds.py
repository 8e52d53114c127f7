"""The recommended method's rounds, as the workflow runs them."""

import re
import subprocess
import sys

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

CONFIG = """\
name: own
seismic:
  solver: {function: "solver.py:analyse"}
  batch_size: 5000
  factors: [{name: soil, range: [1, 2]}]
  components: [{name: column, demands: [drift], limits: [1, 2, 4, 8], dispersion: 0.3}]
  records: {analysis: 5}
  intensity: {levels_g: [0.05, 0.1, 0.2, 0.4, 0.8, 1.6]}
  methods: [recommended]
  recommended: {analyses: 100, rounds: 2, tolerance: 0.3, max_analyses: 200}
  bridges: 20
"""
SOLVER = """\
def analyse(case):
    return {"drift": 5 * case.parameters["soil"] * case.scale * abs(case.motion.acceleration_g[0]).max()}
"""
FITS = "results/own/seismic/recommended/fits.csv"


def test_rounds_stop_at_the_tolerance_and_the_dry_run_says_what_runs(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "spanrisk", "run", "-c1", FITS, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    (tmp_path / "config.yaml").write_text(CONFIG)
    (tmp_path / "solver.py").write_text(SOLVER)
    planned = re.findall(r"^(?:local)?rule (\w+):", run("-n"), re.MULTILINE)
    assert sorted(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", run("--snakemake-output"))) == sorted(planned)
    folder = tmp_path / "results/own/seismic"
    assert [len(pd.read_parquet(folder / f"recommended-round-{n}/demands.parquet")) for n in (1, 2, 3, 4)] == [
        40,
        60,
        0,
        0,
    ]
    cases, demands = (pd.read_parquet(folder / f"recommended/{name}.parquet") for name in ("cases", "demands"))
    assert cases.case.tolist() == list(range(1, 101))
    assert (demands.drift / cases.soil / cases.scale).groupby(cases.record).std().max() < 1e-5
    fits = pd.read_csv(tmp_path / FITS).query("fit == 'mle' and status == 'fitted'")
    assert len(fits) >= 6 and fits.median_error_pct.between(0, 30).all()

    changed = run("-n", "--config", "seismic={components: [{name: column, demands: [drift], limits: [1, 3, 5, 8]}]}")
    assert set(re.findall(r"wildcards: stage=([\w-]+), batch", changed)) == {
        f"recommended-round-{n}" for n in (2, 3, 4)
    }
