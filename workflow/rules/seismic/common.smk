# What the seismic rules share: the plan of stages, and the files that each kind of job depends on.

import functools

from spanrisk.assessment import plan
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.assessment.solvers.changes import contents, edited_reads, failed_attempts, plain_files
from spanrisk.assessment.solvers.reads import VARIABLE, checksum_of
from spanrisk.assessment.plan import CHECKS
from spanrisk.assessment.solvers.sources import find_code, solver_files
from spanrisk.assessment.solvers.stage_solver import demand_files
from spanrisk.models import is_described

SECTION = CONFIG.seismic  # The config as it was given. A study of one bridge also has STUDY, which is resolved.
SEISMIC = RESULTS / "seismic"
with user_errors():
    STAGES = plan.plan_stages(SECTION)
    RECORD_FILES = plan.record_inputs(SECTION)
ROUNDS = [stage for stage in plan.rounds_of(SECTION) if stage in STAGES]
MAIN_STAGES = [stage for stage in STAGES if stage not in (*CHECKS, *ROUNDS)]
ARCHIVED = [stage for stage in STAGES if stage != "archive_check"]

MOTIONS = SEISMIC / "records/motions.npz"
RECORDS = SEISMIC / "records/index.parquet"
SELECTION = SEISMIC / "selection.json"
SOLVER_READS = SEISMIC / "solver_reads"
POPULATION = SEISMIC / "population.csv"
EXPORTS = ("pelicun.csv", "pelicun.json", "openquake.xml", "openquake-discrete.xml", "notes.txt")
PUBLISHED = RESOURCES / "seismic/published.yaml"
ARCHIVE = SECTION.archive and str(plan.archive_folder(SECTION))
RECORDS_FOR_COMMAND = SEISMIC / "records/csv" if SECTION.solver and SECTION.solver.command else []
LABEL = plan.reduced_label(STAGES, compares_with_paper=CONFIG.compare_with_papers)

if ARCHIVE and workflow_fact("is_main_process", True):
    print(f"spanrisk: the seismic demands are read from the archive {ARCHIVE}, and not computed.", file=sys.stderr)


def checked(stage):
    """Holds a job back until few enough of the stage's runs are known to have failed.

    No job upstream of an analysis lists it, or changing the limit would rerun that analysis.
    """
    return SEISMIC / stage / "runs.csv"


@functools.cache
def solver_code():
    """The files and libraries that a batch's demands depend on. The store finds them in the same way."""
    ours = BuiltIn().files() if not SECTION.solver or is_described(SECTION.bridge) else []
    return find_code([*ours, *(solver_files(SECTION.solver) if SECTION.solver else ())])


def solver_version(wildcards):
    """Changes with a library's version, and with a file or a variable that the solver reads."""
    return solver_code().checksum(), solver_reads() if SECTION.solver else {}


@functools.cache
def solver_reads():
    listed = {name: checksum_of(VARIABLE + name) for name in SECTION.solver.environment}
    return edited_reads(SOLVER_READS) | listed


def attempts_file(wildcards):
    """Where a job of analyses counts its attempts that left failed runs."""
    return str(SEISMIC / "failed_attempts" / f"{wildcards.stage}-{wildcards.batch}.txt")


# The count is read once, so that Snakemake remembers the one that the job started with.
attempts_before = functools.cache(failed_attempts)


def untracked(value):
    """A parameter that changes no output. Snakemake does not rerun a job for one that is a function of its input."""
    return lambda wildcards, input: value(wildcards) if callable(value) else value


def batch_minutes(wildcards):
    """Several times what a batch takes: 0.1 s a case on the fast engine, 30 s on OpenSeesPy, 10 min on your own."""
    stage = STAGES[wildcards.stage]
    seconds = {"fast": 0.1, "opensees": 30}.get(stage.solver, 600) * stage.cases / stage.batches
    return 15 + round(seconds / 60 * 0.005 / SECTION.numerics.time_step_s * SECTION.numerics.fibre_refinement**2)


def table_mb(*stages):
    """Peak memory of a script that holds the whole tables of these stages."""
    return 250 + sum(STAGES[stage].cases for stage in stages if stage in STAGES) // 1000


def per_stage(file, stages):
    """Named inputs: one file of each stage."""
    return {stage: SEISMIC / stage / file for stage in stages}


def only(*stages, when=True):
    """A pattern for these stages, or one that matches nothing."""
    return "|".join(stages) if stages and when else "(?!)"


def of_rounds(stages):
    return {name: [SEISMIC / stage / f"{name}.parquet" for stage in stages] for name in ("cases", "demands")}


def stage_settings(wildcards, *names):
    """Return the settings that say how one stage is analysed, and these further ones."""
    return STUDY.settings("solver", "numerics", *names) | {"solvers": {wildcards.stage: STUDY.solvers[wildcards.stage]}}


def demand_sources(wildcards):
    stage, folder = STAGES[wildcards.stage], SEISMIC / wildcards.stage
    return {
        "batches": [folder / f"batches/{n}-of-{stage.batches}.parquet" for n in range(1, stage.batches + 1)],
        "files": plain_files(demand_files(STUDY, wildcards.stage)),
        "exported": folder / "cases.csv" if stage.source == "tables" else [],
    }


def config_with(readings):
    """Return the seismic section as it was given, with these readings, and without the keys that change no finding."""
    unused = {"store", "batch_size", "archive", "cross_check", "recommended", "hazard", "hazard_site"}
    given = SECTION.model_dump(mode="json", exclude_unset=True, exclude=unused)
    return given | {"readings": [settings(reading) for reading in readings]}
