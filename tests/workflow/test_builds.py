"""The workflow as a user meets it: from a wheel, in an awkward folder, killed, resumed and edited."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder

from spanrisk.home import HOME

pytestmark = pytest.mark.slow

COUNTS = "results/桥 1/seismic/ida/counts.csv"
ODD_NAME = "B{1}<x>"  # to Snakemake, a wildcard and a path variable
CONFIG = """\
name: 桥 1
seismic:
  factors: []
  records: {source: records, analysis: 2}
  intensity: {levels_g: [0.1, 0.2]}
  methods: [ida]
  solver: {function: "solver.py:analyse"}
  batch_size: 1
"""
# Notes each call. While the file `kill` exists, its third call kills the whole build.
SOLVER = """\
import os, pathlib, signal
from spanrisk.engines import DEMANDS
from helper import sway

def analyse(case):
    with open("calls", "a") as calls:
        calls.write("x")
    if os.path.getsize("calls") == 3 and os.path.exists("kill"):
        os.kill(int(pathlib.Path("kill").read_text()), signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)
    return dict.fromkeys(DEMANDS, 0.0) | {"bearing_long_m": sway(case)}
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked."""
    folder = tmp_path_factory.mktemp("wheel")
    with zipfile.ZipFile(next(WheelBuilder(str(HOME)).build(directory=str(folder), versions=["standard"]))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def start(site, folder, *arguments):
    return subprocess.Popen(
        [sys.executable, "-m", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(site)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def run(site, folder, *arguments, status=0):
    process = start(site, folder, *arguments)
    output = process.communicate()[0]
    assert process.returncode == status, output
    return output


def jobs(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


@pytest.fixture(scope="module")
def study(site, tmp_path_factory):
    """A study that was killed in its third batch, and then built again."""
    folder = tmp_path_factory.mktemp("builds") / "我的 study"
    (folder / "records").mkdir(parents=True)
    for name in ("A", ODD_NAME):
        rows = "".join(f"{n / 100},{(n % 7 - 3) / 10},{(n % 5 - 2) / ord(name[0])}\n" for n in range(200))
        (folder / f"records/{name}.csv").write_text("time (s),EW (g),NS (g)\n" + rows)
    (folder / "config.yaml").write_text(CONFIG, encoding="utf-16")
    (folder / "solver.py").write_text(SOLVER)
    (folder / "helper.py").write_text(
        "sway = lambda case: float(open('k.txt').read()) * case.scale * case.motion.pga_g"
    )
    (folder / "k.txt").write_text("0.35")
    process = start(site, folder, "spanrisk", "run", "-c1", COUNTS)
    (folder / "kill").write_text(str(process.pid))
    output = process.communicate()[0]
    assert process.returncode == -9, output
    (folder / "kill").unlink()
    assert "4 of 4 analyses" in run(site, folder, "spanrisk", "run", "-c1", COUNTS)
    return folder


def test_a_killed_build_loses_only_the_running_batch(study):
    assert (study / "calls").read_text() == "x" * 5
    assert not list(study.glob("results/**/*partial*"))
    counts = pd.read_csv(study / COUNTS).query("component == 'system'")
    assert counts.exceed.tolist() == [0, 2, 0, 2, 0, 0, 0, 0]  # 0.035 m and 0.07 m, against 0.042 m and 0.063 m


def test_what_reruns_what(site, study):
    def planned(*arguments):
        return jobs(run(site, study, "spanrisk", "run", "-n", COUNTS, *arguments))

    def edit(file, old, new):
        file.write_text(file.read_text().replace(old, new, 1))

    for unrelated in ("plotting/style.py", "papers/composite/solver.py", "fragility/fitting.py"):
        edit(site / "spanrisk" / unrelated, "\n", "\n\n")
    assert planned() == set()
    changes = "seismic={limit_states: {pier_ductility: [1, 2, 3, 4]}, max_failed_share: 0.1, samples: 999}"
    assert planned("--config", changes) == {"seismic_count_runs", "seismic_count_damage"}
    edits = [("k.txt", "35", "36"), (f"records/{ODD_NAME}.csv", "0.3,", "0.31,"), ("helper.py", "float", "1 * float")]
    for file, old, new in edits:
        edit(study / file, old, new)
        assert "seismic_analyse" in planned(), file
        edit(study / file, new, old)


def test_a_new_level_runs_only_its_cases_and_the_dry_run_says_what_runs(site, study):
    def spanrisk(*arguments):
        changes = ("--config", "name=more", "seismic={intensity: {levels_g: [0.1, 0.15, 0.2]}, batch_size: 6}")
        return run(site, study, "spanrisk", "run", *arguments, "results/more/seismic/ida/demands.parquet", *changes)

    before, planned = (study / "calls").read_text(), jobs(spanrisk("-n"))
    finished = re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", spanrisk("-c1", "--snakemake-output"))
    assert "seismic_analyse" in planned and set(finished) == planned
    assert (study / "calls").read_text() == before + "xx"
    demands = pd.read_parquet(study / "results/more/seismic/ida/demands.parquet")
    assert demands.bearing_long_m.tolist() == pytest.approx(0.35 * demands.im_g)
    shutil.rmtree(study / "results/.store")
    assert jobs(spanrisk("-n")) == set()


def test_a_new_study_holds_no_papers_and_depends_on_the_seismic_model_only(site, tmp_path):
    run(site, tmp_path, "spanrisk", "init", "新 桥")
    assert "already exists" in run(site, tmp_path, "spanrisk", "init", "新 桥", status=1)
    output = run(site, tmp_path, "spanrisk", "run", "-n", "--directory", "新 桥")
    assert "results/新 桥/seismic/tables/table_08.csv" in output and "comparison.csv" not in output
    assert jobs(run(site, tmp_path / "新 桥", "snakemake", "-n", "--cores", "2")) == jobs(output) - {"all"} | {"study"}
    inputs = re.search(r"rule seismic_analyse:\n\s+input: (.*)", output)[1].split(", ")
    code = {Path(file).relative_to(site / "spanrisk").as_posix() for file in inputs if file.endswith(".py")}
    assert {"models/short_form/parts.py", "models/sections.py", "engines/opensees/analysis.py"} <= code
    assert not [file for file in code if file.startswith("papers/") or file == "assessment/damage.py"]


def test_a_bad_config_stops_before_any_job(site, tmp_path):
    (tmp_path / "config.yaml").write_text("seismic: {bridge: {pier_height: 1600}}")
    output = run(site, tmp_path, "spanrisk", "run", status=1)
    assert "(unit: m)" in output and "Traceback" not in output and not (tmp_path / "results").exists()


def test_another_workflow_can_use_it_as_a_module(site, tmp_path):
    (tmp_path / "Snakefile").write_text(
        "from spanrisk.home import SNAKEFILE\n"
        "module bridge:\n    snakefile: str(SNAKEFILE)\n    config: {'name': 'inner'}\n"
        "use rule * from bridge as bridge_*\n"
    )
    run(site, tmp_path, "snakemake", "-c1", "results/inner/seismic/tables/table_07.csv")
    assert pd.read_csv(tmp_path / "results/inner/seismic/tables/table_07.csv").pier_ductility.iloc[-1] == 4.76


def test_the_paper_run_plans_every_item_of_the_paper(site, tmp_path):
    shutil.copy(HOME / "config/paper.yaml", tmp_path)
    output = run(site, tmp_path, "spanrisk", "run", "-n", "--configfile", "paper.yaml")
    items = [f"figures/figure_0{n}.pdf" for n in range(1, 7)] + [f"tables/table_0{n}.tex" for n in range(1, 10)]
    for item in [*items, "equations/equation_09.csv", "equations/equation_10.csv", "cross_check/passed.txt"]:
        assert f"results/paper/seismic/{item}" in output
