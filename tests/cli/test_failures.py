"""What a user sees when a job fails on a cluster. Small scripts stand in for the scheduler."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from spanrisk.cli.run import driver, read_options
from spanrisk.cli.run.failures import Failures
from spanrisk.cli.run.schedulers import GENERAL_ADVICE
from spanrisk.errors import InputError
from spanrisk.jobs import Task

STAMP = "2026-01-02 03:04:05,678"
LOG = "results/study/logs/seismic/records.log"
CONFIG = """\
seismic:
  factors: []
  records: {source: records, analysis: 1}
  methods: [ida]
"""
# The plugin waits 40 s before its first question to Slurm, and 10 s or more between questions.
WITHOUT_WAITING = """\
import asyncio, sys, spanrisk.cli
import snakemake_executor_plugin_slurm as plugin
plugin.common_settings.init_seconds_before_status_checks = 0
plugin.Executor.sleep = lambda executor: asyncio.sleep(0.1)
sys.exit(spanrisk.cli.main())
"""
# Submission N runs the file attempt-N, which may refuse the job, write logs, and set the state that sacct reports.
SBATCH = """\
echo >> submissions
number=$(($(wc -l < submissions)))
while [ "$1" != --output ]; do shift; done
slurm_log="$(dirname "$2")/$number.log"
. "./attempt-$number"
echo "$number|$state" >> states
echo "$number"
"""
SLURM = {
    "sbatch": SBATCH,
    "sacct": 'case "$*" in *JobIdRaw*) cat states;; esac',
    "scontrol": 'echo "MinJobAge = 30 sec"; echo "MaxArraySize = 1001"',
    "sinfo": 'echo "main*"',
    "sacctmgr": "echo ours",
    "squeue": "",
    "scancel": "",
}
INVALID_ACCOUNT = (
    "sbatch: error: Batch job submission failed: Invalid account or account/partition combination specified"
)


def run_on_slurm(folder, attempts, *arguments):
    """Build one job, whose log holds an error of an earlier build, and return what the screen shows."""
    if os.name != "posix":
        pytest.skip("the stand-ins for Slurm are shell scripts")
    pytest.importorskip("snakemake_executor_plugin_slurm")
    files = {
        "config.yaml": CONFIG,
        "records/a.csv": "time (s),EW (g),NS (g)\n0,0,0\n",
        LOG: f"{STAMP} ERROR an error of an earlier build\n",
        **{f"attempt-{number}": script for number, script in enumerate(attempts, 1)},
        **{f"bin/{name}": f"#!/bin/sh\n{script}\n" for name, script in SLURM.items()},
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        (folder / name).chmod(0o700)
    command = [sys.executable, "-c", WITHOUT_WAITING, "run", "results/study/seismic/records/motions.npz", "--slurm"]
    command += ["--retries", str(len(attempts) - 1), "--latency-wait", "0", *arguments]
    environment = os.environ | {"PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    process = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)
    shown = process.stdout + process.stderr
    assert process.returncode == 1, shown
    assert not any(text in shown for text in ("Traceback", "WorkflowError", "Exiting", "earlier build")), shown
    return shown


@pytest.mark.slow
def test_a_refusal_is_shown_once_with_its_cure_and_no_log(tmp_path):
    shown = run_on_slurm(tmp_path, [f"echo '{INVALID_ACCOUNT}' >&2; exit 1"] * 3)
    assert shown.count(INVALID_ACCOUNT) == shown.count("slurm_account=NAME") == 1, shown
    assert ".log" not in shown and "--wrap" not in shown and "1 job of seismic_records failed" in shown


@pytest.mark.slow
def test_an_account_that_the_plugin_rejects_is_shown_once(tmp_path):
    shown = run_on_slurm(tmp_path, [""] * 2, "--default-resources", "slurm_account=theirs")
    assert shown.count("account theirs appears to be invalid") == shown.count("slurm_account=NAME") == 1, shown


@pytest.mark.slow
def test_each_end_of_a_job_is_shown_once_and_then_its_own_message(tmp_path):
    attempts = [
        f"state=TIMEOUT; echo '{STAMP} ERROR an error of an earlier attempt' > {LOG}",
        "state=TIMEOUT",
        "state=NODE_FAIL",
        "state=COMPLETED",
        f"state=FAILED; echo '{STAMP} ERROR a.csv has one row' > {LOG}; echo 'srun: error: code 1' > \"$slurm_log\"",
    ]
    shown = run_on_slurm(tmp_path, attempts)
    for text in ("TIMEOUT", "seismic_records:runtime=", "NODE_FAIL", "may have been killed", "FAILED", "a.csv has one"):
        assert shown.count(text) == 1, shown
    assert "earlier attempt" not in shown and "75 minutes in attempt 5" in shown
    assert shown.count("See ") == 2 and f"See {LOG}" in shown and "5.log" in shown


@pytest.mark.slow
def test_a_preempted_job_is_explained_and_a_cancelled_job_is_noticed(tmp_path):
    # The first answer of sacct is PREEMPTED, and the later ones are those for a job that a user cancelled.
    sacct = 'case "$*" in *JobIdRaw*) cat states; echo "1|CANCELLED by 1000" > states;; esac'
    shown = run_on_slurm(
        tmp_path, [f"state=PREEMPTED; printf '#!/bin/sh\\n%s\\n' '{sacct}' > new; chmod +x new; mv new bin/sacct"]
    )
    assert shown.count("PREEMPTED") == shown.count("--slurm-requeue") == shown.count("CANCELLED") == 1, shown
    assert ".log" not in shown


def ended(state, number=7, scheduler="SLURM"):
    return f"{scheduler}-job '{number}' failed, {scheduler} status is: '{state}'. Reason: Unknown.{GENERAL_ADVICE}"


def refused(reason):
    return (
        f"SLURM sbatch failed. The error message was '{reason}'.\n    sbatch call:\n  sbatch --wrap\n{GENERAL_ADVICE}"
    )


@pytest.mark.parametrize(
    ("message", "scheduler_log", "expected"),
    [
        (ended("OUT_OF_MEMORY"), "", ["OUT_OF_MEMORY", "analyse:mem_mb="]),
        (ended("CANCELLED"), "", ["CANCELLED", "same command again"]),
        (ended("PREEMPTED"), "", ["PREEMPTED", "higher priority"]),
        (ended("FAILED"), "", ["FAILED"]),
        (ended("FAILED"), "slurmstepd: error: Detected 1 oom_kill event", ["oom_kill", "analyse:mem_mb="]),
        (ended("FAILED"), "Building DAG\nImportError: libblas.so.3\n", ["ImportError: libblas.so.3"]),
        (ended("EXIT", scheduler="LSF"), "TERM_RUNLIMIT: job killed", ["LSF reported EXIT", "analyse:runtime="]),
        (refused("sbatch: error: invalid partition specified: x"), "", ["specified: x", "slurm_partition="]),
        (refused("sbatch: error: QOSMaxSubmitJobPerUserLimit"), "", ["QOSMaxSubmit", "--jobs"]),
        (refused("sbatch: error: this site's rule\nforbids it"), "", ["this site's rule", "forbids it"]),
        (f"The pod was evicted.{GENERAL_ADVICE}", "", ["The pod was evicted."]),
        (GENERAL_ADVICE, "", ["gave no message"]),
    ],
)
def test_two_jobs_with_one_cause_give_one_message(tmp_path, message, scheduler_log, expected):
    failures, messages = Failures(retries=0, keep_going=True), []
    for job in (1, 2):
        own_log, other_log = tmp_path / f"own-{job}.log", tmp_path / f"scheduler-{job}.log"
        failures.start(job, Task("analyse", logs=(own_log,)), on_cluster=True)
        own_log.touch()
        other_log.write_text(scheduler_log)
        messages += failures.fail(job, message.replace("'7'", f"'{job}'"), [str(own_log), str(other_log)])
    shown = "\n".join(messages + failures.final_messages())
    assert all(shown.count(text) == 1 for text in [*expected, "2 jobs of analyse failed"]), shown
    assert not any(text in shown for text in ("own-", "Unknown", "--wrap", "further error details")), shown
    assert ("scheduler-1.log" in shown) == bool(scheduler_log)


def test_the_logs_of_an_earlier_attempt_are_not_the_cause(tmp_path):
    own_log, lsf_log = tmp_path / "own.log", tmp_path / "lsf.log"
    task, logs = Task("analyse", logs=(own_log,)), [str(own_log), str(lsf_log)]
    failures = Failures(retries=1, keep_going=False)
    failures.start(1, task, on_cluster=True)
    own_log.write_text(f"{STAMP} ERROR an old error\n")
    lsf_log.write_text("TERM_MEMLIMIT: job killed\n")
    failures.fail(1, ended("EXIT", scheduler="LSF"), logs)
    failures.start(1, task, on_cluster=True)
    lsf_log.write_text("TERM_MEMLIMIT: job killed\nTERM_RUNLIMIT: job killed\n")
    failures.fail(1, ended("EXIT", scheduler="LSF"), logs)
    shown = "\n".join(failures.final_messages())
    assert "TERM_RUNLIMIT" in shown and not any(text in shown for text in ("TERM_MEMLIMIT", "old error", "own.log"))


def test_a_refusal_that_ends_the_whole_build_is_shown_with_its_cure():
    failures = Failures(retries=0, keep_going=False)
    failures.add_error(
        "WorkflowError:\nLSF job submission failed. The error message was x: No such queue.\n\n"
        '  File "plugin.py", line 159, in run_job'
    )
    [shown] = failures.final_messages()
    assert "x: No such queue." in shown and "lsf_queue=NAME" in shown
    assert "WorkflowError" not in shown and "plugin.py" not in shown


def test_lsf_is_refused_only_where_the_real_path_holds_a_space(tmp_path, monkeypatch):
    def parse_as_lsf(words, parse=driver.parse):
        parser, options = parse(words)
        options.executor = "lsf"  # the parser accepts only the plugins that are installed
        return parser, options

    monkeypatch.chdir(tmp_path)
    for name in ("my studies/one", "plain"):
        Path(name).mkdir(parents=True)
        Path(name, "config.yaml").write_text("name: my study")
    read_options(["-d", "my studies/one", "--executor", "slurm"])
    monkeypatch.setattr(driver, "parse", parse_as_lsf)
    read_options(["-d", "plain"])
    read_options(["-d", "my studies/one", "--dry-run"])
    with pytest.raises(InputError, match=r"my studies.*holds a space"):
        read_options(["-d", "my studies/one"])
    monkeypatch.chdir("my studies/one")
    with pytest.raises(InputError, match=r"my studies.*holds a space"):
        read_options([])
