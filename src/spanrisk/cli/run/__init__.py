"""The command `spanrisk run`, which builds the study in the current folder with the package's workflow."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from spanrisk.cli.run import driver
from spanrisk.errors import InputError
from spanrisk.home import HOME, SNAKEFILE
from spanrisk.inputs.copies import plain_config

SLURM, OWN_OUTPUT = "--slurm", "--snakemake-output"
PROFILES = HOME / "workflow/profiles"


def _print_help() -> None:
    parser = argparse.ArgumentParser(
        prog="spanrisk run",
        usage="spanrisk run [TARGET ...] [snakemake arguments]",
        description="Build the study that config.yaml describes, on all cores. Other arguments go to Snakemake.",
    )
    parser.add_argument("-d", "--directory", help="the study's folder, if not this one")
    parser.add_argument("--configfile", metavar="FILE", help="use this in place of config.yaml")
    parser.add_argument("-n", "--dry-run", action="store_true", help="check the config and list the jobs")
    parser.add_argument("-c", "--cores", help="number of cores (default: all)")
    parser.add_argument(SLURM, action="store_true", help="send the heavy jobs to Slurm")
    parser.add_argument(OWN_OUTPUT, action="store_true", help="show every job, in place of the progress display")
    parser.print_help()


def _is_config(word: Path, directory: Path) -> bool:
    """Return True if a word after --configfile names a config file, and False if it is a target."""
    built = word.parts[:1] == ("results",) or word.resolve().is_relative_to((directory / "results").resolve())
    if word.suffix.lower() in (".yaml", ".yml"):
        return True
    return not built and (word.suffix.lower() == ".json" or word.is_file())


def _release_targets(options: argparse.Namespace, directory: Path) -> None:
    """Move targets back to `options.targets` if --configfile or --config took them.

    Both flags take every word that follows them.
    """
    files, pairs = options.configfile or [], options.config or []
    options.configfile = files[:1] + [file for file in files[1:] if _is_config(file, directory)]
    options.config = pairs[:1] + [pair for pair in pairs[1:] if "=" in pair]
    taken = [file.as_posix() for file in files if file not in options.configfile]
    options.targets = [*options.targets, *taken, *(pair for pair in pairs if pair not in options.config)]


def _check_folder_for_lsf(directory: Path) -> None:
    """Refuse a folder whose path the LSF plugin would split: it gives bsub -cwd, -o and -e without quotes."""
    folder = directory.resolve()
    if any(character.isspace() for character in str(folder)):
        raise InputError(
            f"--executor lsf: the path '{folder}' holds a space, and Snakemake's LSF plugin would split it there. "
            "Move the study to a folder whose whole path has no space; a symbolic link is not enough."
        )


def _snakemake_words(arguments: list[str]) -> list[str]:
    """Return Snakemake's command line for these arguments of `spanrisk run`."""
    # Without this flag, Snakemake would use any file or folder named `default` as the profile.
    own = Path("profiles/default")
    words = ["--workflow-profile", str(own if any(own.glob("*.yaml")) else PROFILES / "default")]
    words += ["--profile", str(PROFILES / "slurm")] if SLURM in arguments else []
    return [*words, "--snakefile", str(SNAKEFILE), *(word for word in arguments if word not in (SLURM, OWN_OUTPUT))]


def _run_plain_snakemake(arguments: list[str], missing: str) -> int:
    """Run Snakemake as a command, with its own output. A later `--cores` among the arguments replaces ours."""
    print(f"spanrisk: this Snakemake has no {missing}, so it runs with its own output.", file=sys.stderr)
    is_limited = any(
        word.startswith(("--slurm", "--executor", "-e", "--profile", "--jobs", "-j")) for word in arguments
    )
    cores = [] if is_limited else ["--cores", "all"]
    return subprocess.call([sys.executable, "-m", "snakemake", *cores, *_snakemake_words(arguments)])


def read_options(arguments: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Return Snakemake's parser, and the options that it reads from these arguments."""
    parser, options = driver.parse(_snakemake_words(arguments))
    directory = options.directory = options.directory or Path()
    if options.executor == "lsf" and driver.is_build(options):
        _check_folder_for_lsf(directory)
    _release_targets(options, directory)
    options.configfile = [plain_config(file, directory) for file in options.configfile]
    if not (options.configfile or any((directory / name).is_file() for name in ("config.yaml", "config/config.yaml"))):
        raise InputError(f"{directory.resolve()} holds no config.yaml; start a study with spanrisk init FOLDER")
    if SLURM in arguments and not (options.dryrun or shutil.which("sbatch")):
        raise InputError("--slurm: there is no sbatch here; run this on a login node of the cluster")
    # On a cluster, --cores limits all jobs together, and "all" would mean the cores of the login node.
    if options.cores is None and driver.is_local(options):
        options.cores = options.jobs or driver.all_cores()
    # With a rate limit, each finished job leaves a timer that wakes Snakemake every second, so the cost grows with the
    # square of the number of jobs. The default limit of 100 jobs a second is never reached, so it is removed.
    if (limit := options.max_jobs_per_timespan) and limit.max_jobs >= 100 * limit.timespan:
        options.max_jobs_per_timespan = None
    return parser, options


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        _print_help()
        return 0
    if missing := driver.missing_name():
        return _run_plain_snakemake(arguments, missing)
    parser, options = read_options(arguments)
    return driver.run(parser, options, own_output=OWN_OUTPUT in arguments)
