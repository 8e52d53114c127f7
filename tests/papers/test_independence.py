"""A paper can be deleted, and the rest still works."""

import os
import shutil
import subprocess
import sys

import pytest

from spanrisk.home import HOME

pytestmark = pytest.mark.slow

PAPERS = ["composite", "collision", "prestressed"]


@pytest.mark.parametrize("paper", PAPERS)
def test_the_other_studies_are_planned_without_it(paper, tmp_path):
    for folder in ("src", "scripts", "workflow", "config", "resources"):
        shutil.copytree(HOME / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "archive"))
    shutil.copy(HOME / "environment.yml", tmp_path)
    for folder in ("src/spanrisk/papers", "scripts", "resources"):
        shutil.rmtree(tmp_path / folder / paper)
    (tmp_path / f"workflow/rules/{paper}.smk").unlink()

    for file in (*tmp_path.glob("src/**/*.py"), *tmp_path.glob("scripts/**/*.py")):
        assert f"papers.{paper}" not in file.read_text(encoding="utf-8"), file
    others = ",".join(["seismic", *(other for other in PAPERS if other != paper)])
    # A dry run reads the whole config, with the deleted paper's section, and needs every rule's source files.
    command = ["snakemake", "-n", "-c1", "--configfile", "config/test.yaml", "--config", f"studies=[{others}]"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    run = subprocess.run(
        [sys.executable, "-m", *command], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert f"{tmp_path}/src/spanrisk/engines" in run.stdout + run.stderr
