# The validated config, the folders, and the helpers that every rule file uses.

import hashlib
import os
import shlex
import sys
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path

import filelock

import spanrisk
from spanrisk.assessment.solvers.sources import script_checksum
from spanrisk.config import load_config
from spanrisk.assessment.config_warnings import config_warnings
from spanrisk.errors import InputError
from spanrisk.home import conda_environment
from spanrisk.inputs.copies import original
from spanrisk.jobs import BUILD, Task
from spanrisk.language import CATALOGUES
from spanrisk.notes import summarise_notes
from spanrisk.report.items import read_items


def workflow_fact(path, default):
    """Return an attribute of Snakemake's workflow that it does not document, or a safe `default` if that is gone."""
    try:
        return attrgetter(path)(workflow)
    except AttributeError:
        return default


ROOT = Path(str(workflow.current_basedir)).parents[1]
SCRIPTS = ROOT / "scripts"
RESOURCES = ROOT / "resources"
USES_CONDA = any(
    str(method).lower().endswith("conda") for method in workflow_fact("deployment_settings.deployment_method", ())
)
ENVIRONMENT = str(conda_environment(Path.cwd() / ".snakemake") if USES_CONDA else ROOT / "environment.yml")
PACKAGE = Path(spanrisk.__file__).parent
CONFIG_FILES = workflow.overwrite_configfiles or ()

# Snakemake puts the interpreter's path into shell commands unquoted. If that would break them, find it by name.
if shlex.quote(sys.executable) != sys.executable:
    os.environ.update(PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))
    sys.executable = Path(sys.executable).name


def base_config():
    """Return the config file that `--config` changes, or None if `--configfile` or a parent workflow gives one."""
    if CONFIG_FILES or (workflow_fact("modifier.skip_configfile", False) and config):
        return None
    candidates = (Path("config.yaml"), Path("config/config.yaml"), ROOT / "config/config.yaml")
    return next(path for path in candidates if path.is_file())


@contextmanager
def user_errors():
    """End with one message, and no traceback, on a user's mistake."""
    try:
        yield
    except InputError as error:
        sys.exit(f"spanrisk: {error}")


def config_source():
    """Return the origin of the config for messages, with its files as the user named them."""
    files = [base_config()] if base_config() else map(original, CONFIG_FILES)
    changes = ["--config"] if workflow_fact("config_settings.config", None) else []
    return " and ".join([*map(str, files), *changes]) or "config"


def announce(notes, source=""):
    """Print the notes on the config before any job, and keep them for the report and notes.csv."""
    CONFIG_NOTES.extend(notes)
    for line in summarise_notes(notes):
        print(f"spanrisk: warning: {source}{line}", file=sys.stderr)


CONFIG_NOTES = []
with user_errors():
    CONFIG = load_config(base_config(), config, source=config_source())
    if workflow_fact("is_main_process", True):
        announce(config_warnings(CONFIG), f"{config_source()}: ")

RESULTS = Path("results") / CONFIG.name
LOGS = RESULTS / "logs"
CAPTIONS = RESULTS / "captions"
# The params of a rule that draws a figure or writes the report. It runs again if a translation changes.
IN_LANGUAGE = {"language": CONFIG.language}
if CONFIG.language in CATALOGUES:
    IN_LANGUAGE["catalogue"] = hashlib.sha256(CATALOGUES[CONFIG.language].read_bytes()).hexdigest()

# What `rule all` builds. Each rule file adds its own.
TARGETS = []
# The report also depends on these files. A results folder from before they existed is therefore fitted again, and gets
# its notes.
CURVE_FILES = []


def code_of(script):
    """Return a param that changes with a script, and with any module of spanrisk that it imports at any depth."""
    return lambda wildcards: script_checksum(SCRIPTS / f"{script}.py")


def settings(section, *keys):
    """Return a config section, or only some of its keys, as plain data for `params`."""
    return section.model_dump(mode="json", include=set(keys) or None)


def on_retry(amount, scale=lambda value: value):
    """Return a resource that is multiplied by the attempt's number. `amount` may be a function of the wildcards."""
    return lambda wildcards, attempt: attempt * round(scale(amount(wildcards) if callable(amount) else amount))


def memory(peak_mb):
    """Return `mem_mb` for a script: 1.5 times its measured peak, plus the two Snakemake processes of a cluster job."""
    return on_retry(peak_mb, lambda value: 1.5 * value + 400)


def minutes(limit):
    """Return `runtime` for a job with this time limit in minutes."""
    return on_retry(limit)


def shows_paper(study):
    """Return True if a study's items refer to its paper. Only the seismic study can be of a user's own bridge."""
    return CONFIG.compare_with_papers or study != "seismic"


def listing(study):
    return read_items(RESOURCES / study / "items.yaml", papers=shows_paper(study))


def item_outputs(study, name):
    """Return the two files of an item in resources/<study>/items.yaml, the first marked for `snakemake --report`."""
    item = listing(study).items[name]
    marked = report(
        str(RESULTS / item.file),
        caption=str(CAPTIONS.absolute() / study / f"{name}.rst"),
        category=listing(study).title,
        subcategory=f"{item.kind.capitalize()}s",
        labels={"item": item.number or name},
    )
    return [marked, str((RESULTS / item.file).with_suffix(".pdf" if item.kind == "figure" else ".tex"))]


# Outputs for `save_figure(figure, snakemake.output[0])` and `write_table(frame, snakemake.output[0])`.
# A fitted equation is a table of its coefficients.
figure = table = equation = item_outputs


def item_files(study):
    """Return the files of all of a study's figures, tables and equations."""
    return [str(file) for name in listing(study).items for file in item_outputs(study, name)]


def lock_results():
    """Lock the results folder against other builds. Unlike Snakemake's lock, this one ends when a build is killed."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    workflow.results_lock = filelock.FileLock((RESULTS / ".lock").absolute())
    try:
        workflow.results_lock.acquire(timeout=0)
    except filelock.Timeout:
        sys.exit(
            f"spanrisk: another build is writing to {RESULTS}; wait for it, or stop it. If none is, delete its .lock"
        )
    except (OSError, NotImplementedError):
        logger.warning(f"This file system has no locks: start no other build of {RESULTS} meanwhile.")


def task(job, folder=Path.cwd()):
    """Return a job as a `Task` for `spanrisk run`. A job with the wildcards stage and batch is a batch of analyses."""
    files = (tuple(folder / str(file) for file in files) for files in (job.output, job.log))
    if not {"stage", "batch"} <= set(job.wildcards.keys()):
        return Task(job.name, *files)
    stage = STAGES[job.wildcards.stage]
    return Task(job.name, *files, job.wildcards.stage, stage.solver, stage.cases, stage.batches, bool(stage.most_cases))


def announce_jobs():
    BUILD.planned = {job.jobid: task(job) for job in workflow_fact("dag.needrun_jobs", list)()}


BUILD.results = RESULTS.absolute()
BUILD.language = CONFIG.language
BUILD.tasks = lambda: map(task, workflow_fact("dag.jobs", ()))
