"""What users stored with release 7cc1459 opens whole, and gives the same results.

That release made everything in released/: never make it again with a later one. The demand tables hold made-up
demands under its names of the cases. archive/ is its run of archive.yaml, and expected/ holds what it wrote.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment import cases, sampling
from spanrisk.assessment.solvers import exchange
from spanrisk.config import load_config
from spanrisk.records import load_motions, spectral_acceleration

RELEASED = Path(__file__).with_name("released")


@pytest.fixture
def build(tmp_path):
    def run(name, *targets, changes=()):
        files = [f"results/{name}/seismic/{target}" for target in targets]
        command = [sys.executable, "-m", "spanrisk", "run", "-c1", *files, "--configfile", f"{name}.yaml", *changes]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return tmp_path / "results" / name / "seismic"

    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    return run


def assert_same_counts(folder, name):
    expected = pd.read_csv(RELEASED / f"expected/{name}-counts.csv")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "ida/counts.csv")[expected.columns], expected, check_dtype=False)


@pytest.mark.slow
def test_a_config_with_its_records_and_demand_table(build):
    folder = build("tables", "ida/counts.csv")
    assert (folder / "ida/cases.csv").read_bytes() == (RELEASED / "expected/tables-cases.csv").read_bytes()
    assert_same_counts(folder, "tables")
    then, now = load_motions(RELEASED / "prepared/motions.npz"), load_motions(folder / "records/motions.npz")
    assert list(then) == list(now) == ["A", "B", "C"]
    for name, motion in then.items():
        np.testing.assert_allclose(motion.acceleration_g, now[name].acceleration_g, atol=1e-12)
        assert (motion.dt_s, motion.stand_in_vertical, motion.source) == (0.02, True, now[name].source)


@pytest.mark.parametrize("components", [None, [{"name": "a", "demands": ["bearing_long_m"], "limits": [1, 2, 3, 4]}]])
def test_the_demand_table_of_one_fixed_bridge_under_prepared_records(components):
    study = load_config(RELEASED / "fixed.yaml", {"seismic": {"components": components}}).seismic
    motions = load_motions(RELEASED / "prepared/motions.npz").values()
    records = pd.DataFrame(
        {"record": m.name, "im_g": spectral_acceleration(m, 0.8), "checksum": m.checksum} for m in motions
    )
    table = cases.crossed(sampling.sample_bridges(study.model, [], 1, seed=1), records, study.intensity.levels_g)
    names = pd.read_csv(RELEASED / "expected/fixed-cases.csv").case
    assert exchange.case_ids(table, records) == names.tolist()
    runs, _ = exchange.read_runs(RELEASED / "demands/fixed/ida.csv", table, records, study.damage.demands)
    written = pd.read_csv(RELEASED / "demands/fixed/ida.csv", index_col="case").drop(columns="status")
    assert [run.demands for run in runs] == written.loc[names].to_dict("records")


@pytest.mark.slow
def test_an_archive_opens_and_its_check_runs_the_cases_again_without_the_store(build, tmp_path):
    changes = ("--config", "seismic={archive: {folder: archive, rerun: 12}}")
    folder = build("archive", "ida/counts.csv", "archive_check/passed.txt", changes=changes)
    assert_same_counts(folder, "archive")
    assert pd.read_parquet(folder / "archive_check/demands.parquet").status.tolist() == ["ok"] * 12
    assert not (tmp_path / "results/.store").exists()
