"""What a second build runs again: whatever has other content or has failed, whatever its date."""

import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.slow

CONFIG = """\
name: s
seismic:
  solver: {function: "model.py:analyse"}
  parameters: {soft: 0.5}
  components: [{name: column, demands: [drift], limits: [0.1, 0.2, 0.3, 0.4], dispersion: 0.35}]
  records: {source: records}
  intensity: {component: geomean, levels_g: [0.1, 0.3, 0.9]}
  methods: [ida]
  hazard: hazard.csv
"""
SOLVER = """\
import os
def analyse(case):
    if os.system("test -e outage") == 0:
        raise RuntimeError("no licence")
    return {"drift": case.parameters["soft"] * case.scale * case.motion.acceleration_g[0].std() * 3}
"""
RISK, RUNS = "results/s/seismic/tables/risk.csv", "results/s/seismic/ida/runs.csv"


def write(file, text, hours=0):
    file.write_text(text)
    os.utime(file, (time.time() + 3600 * hours,) * 2)


def write_records(folder, power, hours=0):
    (folder / "records").mkdir(exist_ok=True)
    for number in range(3):
        motion = 0.1 * np.random.default_rng(number).uniform(-1, 1, (200, 3)) ** power
        table = pd.DataFrame(motion, columns=["along_g", "across_g", "up_g"]).set_index(np.arange(200) * 0.02)
        write(folder / f"records/r{number}.csv", table.to_csv(index_label="time_s"), hours)


def build(folder, target):
    command = [sys.executable, "-m", "spanrisk", "run", "--cores", "1", target]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "config.yaml", CONFIG)
    write(tmp_path / "model.py", SOLVER, hours=2)  # as a zip from a time zone further east leaves it
    write(tmp_path / "hazard.csv", "PGA (g),annual_rate\n0.01,0.1\n3,0.00001\n")
    write_records(tmp_path, 1)
    return tmp_path


def test_an_older_file_with_other_content_is_used(folder):
    def rate():
        status, output = build(folder, RISK)
        assert status == 0, output
        return pd.read_csv(folder / RISK).annual_rate[0]

    first = rate()
    write(folder / "hazard.csv", "PGA (g),annual_rate\n0.01,0.2\n3,0.00002\n", hours=-48)
    assert rate() == pytest.approx(2 * first, rel=1e-4)
    write_records(folder, 5, hours=-48)
    assert rate() < 1.5 * first
    (folder / "hazard.csv").touch()
    assert "Nothing to be done" in build(folder, RISK)[1]


def test_failed_runs_are_tried_again_until_they_succeed(folder):
    (folder / "outage").touch()
    status, output = build(folder, RUNS)
    assert status == 1 and "9 of 9 runs failed" in output and "case 1 (r0 at 0.1 g) failed: RuntimeError" in output
    (folder / "outage").unlink()
    assert build(folder, RUNS)[0] == 0 and pd.read_csv(folder / RUNS).ok[0] == 9
    assert "Nothing to be done" in build(folder, RUNS)[1]


def test_an_older_demand_table_is_used(folder):
    write(folder / "config.yaml", CONFIG.replace('{function: "model.py:analyse"}', "{tables: demands}"))
    assert build(folder, "results/s/seismic/ida/cases.csv")[0] == 0
    (folder / "demands").mkdir()
    cases, demands = pd.read_csv(folder / "results/s/seismic/ida/cases.csv"), "results/s/seismic/ida/demands.parquet"
    for drift, hours in ((0.25, 0), (0.5, -48)):
        write(folder / "demands/ida.csv", cases[["case"]].assign(drift=drift).to_csv(index=False), hours)
        assert build(folder, demands)[0] == 0 and set(pd.read_parquet(folder / demands).drift) == {drift}
