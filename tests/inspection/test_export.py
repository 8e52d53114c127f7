"""The exported script, run as its user would run it."""

import ast
import json
import subprocess
import sys

import numpy as np
import pytest

from spanrisk.cli import main
from spanrisk.engines import Settings
from spanrisk.engines.opensees.script import write_script
from spanrisk.models import Bridge, build_frame
from spanrisk.records import GroundMotion

WITHOUT_SPANRISK = "import runpy, sys; sys.modules['spanrisk'] = None; runpy.run_path(sys.argv[1], run_name='__main__')"


def last_line(script):
    command = [sys.executable, "-c", WITHOUT_SPANRISK, script]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=300)
    assert done.returncode == 0, done.stdout
    return json.loads(done.stdout.splitlines()[-1])


@pytest.mark.parametrize("described", [True, False])
@pytest.mark.slow
def test_the_script_gives_the_engines_results_also_after_an_edit(described, study, write_record, tmp_path, capsys):
    script = tmp_path / "model.py"
    bridge = ["--config", str(study)] if described else ["--set", "spans=2", "bearing_type=sliding"]
    given = [*bridge, "--records", *write_record(tmp_path, "wave"), "--time-step", "0.01"]
    assert main(["export", *given, "--pga", "0.1", "-o", str(script)]) == 0
    script.write_text(script.read_text("utf-8").replace("\nPGA_G = 0.1 ", "\nPGA_G = 0.5 "), "utf-8")
    capsys.readouterr()
    assert main(["analyse", *given, "--pga", "0.5", "--engine", "opensees", "--json"]) == 0
    ours, theirs = json.loads(capsys.readouterr().out), last_line(script)
    assert theirs["status"] == ours["runs"][0]["status"] == "ok"
    assert theirs["periods_s"] == pytest.approx(ours["periods_s"], rel=1e-5)
    assert theirs["demands"] == pytest.approx(ours["runs"][0]["demands"], rel=1e-3)
    assert theirs["demands"]["bearing_long_m"] > 0.03


@pytest.mark.parametrize(
    "text",
    [
        '"""\nprint(1)\n"""',
        "a\rprint(1)",
        "'; print(1) #\\",
        '" + print(1) + "',
        "$model ${x}",
        "\0\x0c\u2028\udcff",
        "汶川",
    ],
)
def test_a_name_stays_text(text):
    def tree(name):
        motion = GroundMotion(name, 0.01, np.ones((3, 2)))
        source = write_script(build_frame(Bridge(spans=2)), motion, 0.3, Settings(), [name, f"coding: utf-7 {name}"])
        parsed = ast.parse(source.encode("utf-8"))
        (found,) = [node for node in parsed.body if isinstance(node, ast.Assign) and "RECORD_NAME" in ast.dump(node)]
        assert found.value.value == name
        found.value.value = ""
        return ast.dump(parsed)

    assert tree(text) == tree("plain")


def test_the_names_of_files_do_not_become_code(study, write_record, tmp_path):
    name, script = 'a"""\nraise KeyError\n#', tmp_path / "model.py"
    (config := tmp_path / f"{name}.yaml").write_bytes(study.read_bytes())
    files = write_record(tmp_path, name)
    assert main(["export", "--config", str(config), "--records", *files, "--pga", "0.3", "-o", str(script)]) == 0
    source = script.read_text("utf-8")
    assert "KeyError" in source
    assert "KeyError" not in {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}


def test_a_record_is_not_written_over(write_record, tmp_path, capsys):
    files = write_record(tmp_path, "wave")
    assert main(["export", "--records", *files[:2], "--pga", "0.3", "-o", files[2]]) == 1
    assert "ends in .py" in capsys.readouterr().err
    assert (tmp_path / "wave-UP.AT2").read_text().startswith("PEER")
