"""A ranking that aims at the losses, as the workflow runs it: only the bridges in doubt get further analyses."""

import re
import subprocess
import sys

import pandas as pd
import pytest

import spanrisk

pytestmark = pytest.mark.slow

STUDY = """\
name: s
seismic:
  solver: {function: "solver.py:analyse"}
  parameters: {strength: 1.0}
  factors: [{name: soil, range: [1, 2]}]
  components: [{name: column, demands: [drift], limits: [1, 2, 4, 8], dispersion: 0.3}]
  records: {analysis: 8, trim: [0.05, 0.6]}
  intensity: {levels_g: [0.03, 0.06, 0.12, 0.25, 0.5, 1.0, 2.0]}
  hazard: hazard.csv
  bridges: 20
  recommended: {loss_tolerance: 0.2, analyses: 40, max_analyses: 135}
"""
SOLVER = """\
import math

def analyse(case):
    soil, peak = case.parameters["soil"], case.scale * abs(case.motion.acceleration_g[0]).max()
    return {"drift": 5 * soil * peak * math.exp(0.3 * math.sin(997 * soil * peak)) / case.parameters["strength"]}
"""
BRIDGES = "bridge,strength,replacement_cost\nweak,0.4,1000\nusual,1.0,1000\ncheaper,1.0001,850\n"


def run(folder, *arguments):
    command = [sys.executable, "-m", "spanrisk", "run", "-c1", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("refinement")
    files = {"solver.py": SOLVER, "bridges.csv": BRIDGES, "config.yaml": f"{STUDY}  inventory: bridges.csv\n"}
    files["hazard.csv"] = "PGA (g),annual_rate\n0.01,0.3\n0.1,0.03\n3,0.00001\n"
    for name, text in files.items():
        (folder / name).write_text(text)
    run(folder, "results/s/ranking.csv")
    return folder


def test_only_the_bridges_in_doubt_are_refined(folder):
    bridges = folder / "results/s/seismic/bridges"
    index = pd.read_csv(bridges / "index.csv", index_col="bridge")
    assert index.folder.str.startswith("refined/").to_dict() == {"weak": False, "usual": True, "cheaper": True}
    for row in index.itertuples():
        assert len(pd.read_parquet(bridges / row.folder / "runs.parquet")) == row.analyses
    first = bridges / index.folder.usual.removeprefix("refined/") / "runs.parquet"
    assert len(pd.read_parquet(first)) < index.analyses.usual
    ranking = pd.read_csv(folder / "results/s/ranking.csv", index_col="bridge")
    assert list(ranking.index) == ["weak", "usual", "cheaper"]
    assert ranking.annual_loss_error_pct.usual <= 10 and ranking.annual_loss_error_pct.weak <= 20
    assert "chosen for the annual loss" in (folder / "results/s/seismic/exports/notes.txt").read_text()


def test_a_bridge_whose_further_analyses_fail_keeps_its_first_result(folder, tmp_path):
    for name in ("bridges.csv", "hazard.csv"):
        (tmp_path / name).write_bytes((folder / name).read_bytes())
    # The solver's licence ends after the first analyses of the three bridges.
    limit = "    with open('calls', 'a') as calls:\n        calls.write('.')\n        assert calls.tell() <= 120\n"
    (tmp_path / "solver.py").write_text(SOLVER.replace("(case):\n", f"(case):\n{limit}"))
    (tmp_path / "config.yaml").write_text((folder / "config.yaml").read_text())
    result = spanrisk.assess(tmp_path / "config.yaml", progress=False)
    assert set(result.ranking.status) == {"ok"} and result.ranking.annual_loss_error_pct.min() > 10
    assert {note.bridge for note in result.notes if "keeps its first result" in note} == {"usual", "cheaper"}


def test_python_gives_the_same_ranking(folder):
    columns = ["annual_loss", "annual_loss_low", "annual_loss_error_pct"]
    built = pd.read_csv(folder / "results/s/ranking.csv")[columns]
    pd.testing.assert_frame_equal(spanrisk.assess(folder / "config.yaml").ranking[columns], built, rtol=1e-5)


def test_a_new_replacement_cost_analyses_no_bridge_from_the_start(folder):
    (folder / "bridges.csv").write_text(BRIDGES.replace("850", "500"))
    try:
        planned = re.findall(r"^(?:local)?rule (\w+):", run(folder, "results/s/ranking.csv", "-n"), re.MULTILINE)
    finally:
        (folder / "bridges.csv").write_text(BRIDGES)
    assert planned == ["seismic_refine_ranking", "seismic_rank"]


def test_one_bridge_alone_has_the_loss_that_it_has_in_the_ranking(folder):
    alone = STUDY.replace("name: s\n", "name: alone\n").replace("strength: 1.0", "strength: 0.4")
    (folder / "alone.yaml").write_text(f"{alone}  methods: [recommended]\n  losses: {{replacement_cost: 1000}}\n")
    run(folder, "results/alone/losses.csv", "--configfile", "alone.yaml")
    own, ranked = (pd.read_csv(folder / f"results/{name}/losses.csv") for name in ("alone", "s"))
    assert list(own.annual_loss) == pytest.approx(list(ranked.annual_loss[ranked.bridge == "weak"]), rel=1e-4)
    assert 0 < pd.read_csv(folder / "results/alone/seismic/recommended/errors.csv").loss_error_pct[0] <= 20
