"""Run Snakemake in this process, and listen to it as a logger plugin. No other module imports Snakemake."""

import argparse
import contextlib
import importlib
import io
import logging
import os
import pkgutil
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from spanrisk.cli import interrupt
from spanrisk.cli.run import schedulers
from spanrisk.cli.run.failures import MISSING_OUTPUT, Failures
from spanrisk.cli.run.forking import forking_shell
from spanrisk.cli.run.screen import Screen
from spanrisk.cli.run.tracker import Tracker
from spanrisk.errors import InputError
from spanrisk.jobs import BUILD, WATCHED, Task, gather_notes
from spanrisk.report import terminal

# Snakemake's options that ask for something other than a build, and those that ask for its own output.
QUERIES = (
    "dryrun touch lint list_target_rules list_rules print_compilation containerize generate_unit_tests dag rulegraph "
    "filegraph d3dag unlock cleanup_metadata conda_cleanup_envs conda_create_envs_only list_conda_envs cleanup_shadow "
    "container_cleanup_images list_changes list_input_changes list_params_changes list_untracked summary "
    "detailed_summary archive delete_all_output delete_temp_output report reporter"
)
OWN_OUTPUT = "verbose debug debug_dag printshellcmds show_failed_logs logger no_hooks immediate_submit"
# Snakemake does not document these names, so a later version may lack one.
UNDOCUMENTED = (
    "snakemake.cli:parse_args snakemake.cli:parse_cores snakemake.cli:args_to_api snakemake.exceptions:CliException "
    "snakemake.shell:shell.get_executable snakemake.dag:DAG.needrun_jobs snakemake.dag:DAG.jobs "
    "snakemake_interface_logger_plugins.registry:LoggerPluginRegistry.load_plugin"
)


def missing_name() -> str | None:
    """Return a name that this module needs and the installed Snakemake lacks, or None if it has them all."""
    for name in UNDOCUMENTED.split():
        try:
            pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            return name
    return None


def parse(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Return Snakemake's parser and the options that it reads, with a short message if they are wrong."""
    from snakemake.cli import parse_args
    from snakemake.exceptions import CliException

    try:
        # Snakemake prints the name of its profile here, or 100 lines of usage.
        with contextlib.redirect_stderr(io.StringIO()) as printed:
            return parse_args(words)
    except CliException as error:
        raise InputError(str(error)) from None
    except SystemExit as error:
        if error.code:
            cause = printed.getvalue().strip().rpartition("\n")[2].split("error: ", 1)[-1]
            print(f"spanrisk run: {cause}; see spanrisk run --help", file=sys.stderr)
        raise


def is_local(options: argparse.Namespace) -> bool:
    return options.executor in (None, "local")


def all_cores() -> int:
    from snakemake.cli import parse_cores

    return parse_cores("all")


def _given(options: argparse.Namespace, names: str) -> bool:
    return any(getattr(options, name, None) for name in names.split())


def is_build(options: argparse.Namespace) -> bool:
    """Return True if the options ask Snakemake to run jobs, and False for a dry run or another query."""
    return bool(options.report_after_run) or not _given(options, QUERIES)


def _describe_request(resources: Any) -> str:
    """Return the memory and time that a job asks for, in words."""
    units = {"mem_mb": "MB", "runtime": "minutes"}
    return " and ".join(f"{resources.get(name)} {unit}" for name, unit in units.items() if resources.get(name))


def _listen(options: argparse.Namespace, tracker: Tracker, screen: Screen, failures: Failures) -> None:
    """Send Snakemake's messages to the progress display instead of the terminal. Its log file still gets them all."""
    from snakemake_interface_logger_plugins.base import LogHandlerBase
    from snakemake_interface_logger_plugins.common import LogEvent
    from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

    class Listener(LogHandlerBase):
        writes_to_stream = has_filter = True
        writes_to_file = has_formatter = needs_rulegraph = False

        def emit(self, record: Any) -> None:
            event, text = getattr(record, "event", None), self.format(record)
            messages = []
            if event == LogEvent.JOB_INFO:
                tracker.start(record.jobid)
                task = BUILD.planned.get(record.jobid) or Task(record.rule_name, logs=tuple(map(Path, record.log)))
                on_cluster = not (is_local(options) or record.local)
                failures.start(record.jobid, task, on_cluster=on_cluster, request=_describe_request(record.resources))
            elif event == LogEvent.JOB_FINISHED:
                failures.finish(record.job_id)
                for line in tracker.finish(record.job_id):
                    screen.say(line)
            elif event == LogEvent.JOB_ERROR:
                tracker.fail(record.jobid)
                messages = failures.fail(record.jobid, record.rule_msg or "", record.log)
            elif missing := MISSING_OUTPUT.search(text):
                job = int(missing[1] or 0)
                tracker.fail(job)
                messages = failures.fail_without_output(job)
            elif record.levelno >= logging.ERROR:
                failures.add_error(text)
            elif schedulers.PREEMPTION_WARNING in text:
                messages = [schedulers.PREEMPTION]
            elif record.levelno >= logging.WARNING or text.startswith(("Nothing to be done", "Creating conda")):
                screen.say(text)
            for message in messages:
                screen.say(f"spanrisk: {message}")

    registry, plugin = LoggerPluginRegistry(), SimpleNamespace(LogHandler=Listener)
    registry.plugins["spanrisk"] = registry.load_plugin("spanrisk", plugin)
    options.logger = ["spanrisk"]


def _recognise_cancelled_jobs(stack: contextlib.ExitStack) -> None:
    """Give the Slurm plugin "CANCELLED" where sacct says "CANCELLED by 1000", for which version 2.8 waits for ever."""
    plugin: Any = importlib.import_module("snakemake_executor_plugin_slurm")
    query = getattr(plugin, "query_job_status", None)
    if query is None:
        return

    async def query_plain_states(*arguments: Any, **keywords: Any) -> tuple[dict[str, str] | None, float | None]:
        states, seconds = await query(*arguments, **keywords)
        if states:
            states = {job: state.partition(" by ")[0] for job, state in states.items()}
        return states, seconds

    plugin.query_job_status = query_plain_states
    stack.callback(setattr, plugin, "query_job_status", query)


def _execute(parser: argparse.ArgumentParser, options: argparse.Namespace, *, builds: bool) -> bool:
    from snakemake.cli import args_to_api
    from snakemake.shell import shell
    from snakemake_interface_common.exceptions import WorkflowError

    # A user's solver may import from the current folder, as it can under `python -m snakemake`.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    with contextlib.ExitStack() as stack:
        if options.executor == "slurm":
            _recognise_cancelled_jobs(stack)
        bash = shell.get_executable()
        if builds and not options.debug and (replacement := stack.enter_context(forking_shell(bash))):
            shell.executable(replacement)
            stack.callback(shell.executable, bash)
        try:
            return args_to_api(options, parser)
        except WorkflowError as error:
            raise InputError(str(error)) from None


def run(parser: argparse.ArgumentParser, options: argparse.Namespace, *, own_output: bool) -> int:
    """Do what the options ask, and return the exit status."""
    builds = is_build(options)
    watched = builds and not (own_output or _given(options, OWN_OUTPUT) or options.quiet is not None)
    tracker = Tracker(BUILD, options.cores if is_local(options) else 1)
    failures = Failures(retries=options.retries or 0, keep_going=options.keep_going)
    with Screen(tracker if watched else None) as screen:
        if watched:
            os.environ[WATCHED] = "1"
            _listen(options, tracker, screen, failures)
        try:
            success = _execute(parser, options, builds=builds)
        except BaseException:
            if not screen.interrupted:
                raise
        finally:
            os.environ.pop(WATCHED, None)
    if screen.interrupted:
        kept = "; finished jobs are kept, so the same command goes on from here" if tracker.finished else ""
        print(f"spanrisk: interrupted{kept}", file=sys.stderr)
        return interrupt.STATUS

    if success and builds and options.quiet is None:
        terminal.show(BUILD)
    elif watched:
        if BUILD.results:
            made = [file for task in tracker.finished for file in task.outputs]
            terminal.show_warnings(gather_notes(BUILD.results, made), BUILD.results)
        for message in failures.final_messages():
            print(f"spanrisk: {message}", file=sys.stderr)
    return 0 if success else 1
