"""What a user sees of a build that fails, and of Ctrl-C."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")]

TARGET = "results/study/seismic/ida/runs.csv"
CONFIG = """\
seismic:
  factors: []
  records: {source: records, analysis: 2}
  intensity: {levels_g: [0.1, 0.2]}
  methods: [ida]
  solver: {function: "solver.py:analyse"}
  batch_size: 2
"""
SOLVER = """\
import os, pathlib, time
import numpy as np

def analyse(case):
    with open("calls", "a") as calls:
        print(os.getpid(), np.random.rand(), file=calls)
    if pathlib.Path("mode").read_text() == "slow":
        time.sleep(600)
    os.kill(os.getppid(), 9)  # The solver has a process of its own, whose parent is the job.
    os._exit(0)
"""


def start(folder, *arguments):
    return subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell has it ignored
    )


def wait_for(condition, process):
    deadline = time.monotonic() + 150
    while not condition():
        if time.monotonic() > deadline:
            os.killpg(process.pid, signal.SIGKILL)
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.05)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminal")
    (folder / "records").mkdir()
    for name in "AB":
        rows = "".join(f"{n / 100},{(n % 7 - 3) / 10},{(n % 5 - 2) / ord(name)}\n" for n in range(200))
        (folder / f"records/{name}.csv").write_text("time (s),EW (g),NS (g)\n" + rows)
    (folder / "config.yaml").write_text(CONFIG)
    (folder / "solver.py").write_text(SOLVER)
    return folder


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["from the terminal", "to the command alone"])
def test_ctrl_c_stops_a_build_and_its_jobs(study, send):
    (study / "mode").write_text("slow")
    (calls := study / "calls").write_text("")
    process = start(study, "-m", "spanrisk", "run", "-c2", TARGET)
    wait_for(lambda: calls.read_text().count("\n") == 2, process)
    jobs, draws = zip(*map(str.split, calls.read_text().splitlines()), strict=True)
    assert len(set(jobs)) == len(set(draws)) == 2  # each fork has random numbers of its own
    jobs = [psutil.Process(int(job)) for job in jobs]
    send(process.pid, signal.SIGINT)
    output = process.communicate(timeout=120)[0]
    assert process.returncode == 130 and output.splitlines()[-1].startswith("spanrisk: interrupted"), output
    assert "Traceback" not in output and "Error" not in output and not any(job.is_running() for job in jobs)


def test_a_job_that_dies_is_named(study):
    (study / "mode").write_text("die")
    process = start(study, "-m", "spanrisk", "run", "-c1", TARGET)
    output = process.communicate()[0]
    assert process.returncode == 1 and "seismic_analyse ended with status 137; it was killed" in output, output


def test_a_failed_job_shows_its_one_message(tmp_path):
    (tmp_path / "records").mkdir()
    (tmp_path / "records/a.csv").write_text("time (s),EW (g),NS (g)\n0,0,0\n")
    (tmp_path / "config.yaml").write_text(CONFIG)
    (tmp_path / "solver.py").write_text(SOLVER)
    process = start(tmp_path, "-m", "spanrisk", "run", "-c1", TARGET)
    output = process.communicate()[0]
    assert process.returncode == 1 and "a.csv" in output, output
    assert not any(word in output for word in ("Traceback", "Exception", "rule", "Exiting")), output


# A command that stands for any library: it lets a KeyboardInterrupt through, turns it into another error, or loses it.
COMMAND = """\
import pathlib, sys, time, spanrisk.cli
def command(arguments):
    try:
        pathlib.Path("ready").touch()
        time.sleep(600)
    except KeyboardInterrupt:
        {}
spanrisk.cli.interrupt.GRACE_S = 0.5
spanrisk.cli._dispatch = command
sys.exit(spanrisk.cli.main())
"""


@pytest.mark.parametrize("reaction", ["raise", "raise ImportError('numpy failed')", "time.sleep(600)", "return 0"])
def test_ctrl_c_ends_any_command_with_one_line(tmp_path, reaction):
    process = start(tmp_path, "-c", COMMAND.format(reaction))
    wait_for((tmp_path / "ready").exists, process)
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=60)[0], process.returncode) == ("\nspanrisk: interrupted\n", 130)
