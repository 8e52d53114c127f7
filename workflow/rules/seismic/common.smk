# What the seismic rules share: the plan of stages, and the files that each kind of job depends on.

import functools

from spanrisk.assessment import plan
from spanrisk.assessment.solvers.changes import contents, edited_reads, failed_attempts, plain_files
from spanrisk.assessment.solvers.reads import VARIABLE, checksum_of
from spanrisk.assessment.plan import CHECKS
from spanrisk.assessment.solvers.sources import find_code, solver_files, source_files

STUDY = CONFIG.seismic
SEISMIC = RESULTS / "seismic"
METHODS = STUDY.methods
with user_errors():
    STAGES = plan.plan_stages(STUDY)
    RECORD_FILES = plan.record_inputs(STUDY)
ROUNDS = [stage for stage in plan.rounds_of(STUDY) if stage in STAGES]
MAIN_STAGES = [stage for stage in STAGES if stage not in (*CHECKS, *ROUNDS)]
ARCHIVED = [stage for stage in STAGES if stage != "archive_check"]

MOTIONS = SEISMIC / "records/motions.npz"
RECORDS = SEISMIC / "records/index.parquet"
SELECTION = SEISMIC / "selection.json"
SOLVER_READS = SEISMIC / "solver_reads"
POPULATION = SEISMIC / "population.csv"
PUBLISHED = RESOURCES / "seismic/published.yaml"
ARCHIVE = STUDY.archive and plan.archive_folder(STUDY)

# Printed on every table and figure. An archive's tables are the very same as its run's, so only figures name it.
LABEL = "Reduced run: fewer analyses than the paper's" * (CONFIG.compare_with_papers and plan.is_reduced(STAGES))
FIGURE_LABEL = ". ".join(filter(None, [LABEL, ARCHIVE and "Rebuilt from archived demands"]))

if ARCHIVE and not (ARCHIVE / "manifest.json").is_file():
    sys.exit(f"spanrisk: seismic.archive: {ARCHIVE} holds no archive; the target seismic_archive writes one")
if ARCHIVE and workflow.is_main_process:
    print(f"spanrisk: the seismic demands are read from the archive {ARCHIVE}, and not computed.", file=sys.stderr)


def seismic_code(*names):
    return library(*(os.path.normpath(f"assessment/{name}") for name in names))


def checked(stage):
    """Holds a job back until few enough of the stage's runs are known to have failed.

    No job upstream of an analysis lists it, or changing the limit would rerun that analysis.
    """
    return SEISMIC / stage / "runs.csv"


def sources(*modules):
    """Modules of spanrisk, and all of spanrisk that they import."""
    return [str(file) for file in source_files(*modules)]


@functools.cache
def solver_code():
    """The files and libraries that a batch's demands depend on. The store finds them in the same way."""
    ours = [PACKAGE / "assessment/solvers/builtin.py"] * (not STUDY.solver or STUDY.form == "described")
    return find_code([*ours, *(solver_files(STUDY.solver) if STUDY.solver else ())])


def solver_inputs(wildcards):
    adapters = ["analysis", "builtin", "../cases"] + ["own", "own_case", "own_state", "exchange"] * bool(STUDY.solver)
    adapters = [f"solvers/{name}" for name in adapters]
    return sorted({*plain_files(solver_code().files), *seismic_code(*adapters)})


def solver_settings(wildcards):
    solver = STAGES[wildcards.stage].solver
    return {"kind": solver, **({"own": settings(STUDY.solver)} if STUDY.solver else settings(STUDY, "numerics"))}


def solver_version(wildcards):
    """Changes with a library's version, and with a file or a variable that the solver reads."""
    return solver_code().checksum(), solver_reads() if STUDY.solver else {}


@functools.cache
def solver_reads():
    listed = {name: checksum_of(VARIABLE + name) for name in STUDY.solver.environment}
    return edited_reads(SOLVER_READS) | listed


def attempts_file(wildcards):
    """Where a job of analyses counts its attempts that left failed runs."""
    return str(SEISMIC / "failed_attempts" / f"{wildcards.stage}-{wildcards.batch}.txt")


# The count is read once, so that Snakemake remembers the one that the job started with.
attempts_before = functools.cache(failed_attempts)


def untracked(value):
    """A parameter that changes no output. Snakemake does not rerun a job for one that is a function of its input."""
    return lambda wildcards, input: value(wildcards) if callable(value) else value


def demand_files(wildcards):
    """The user's files that a stage's demands are read from."""
    source = STAGES[wildcards.stage].source
    if source == "archive":
        files = [ARCHIVE / "manifest.json", ARCHIVE / f"{wildcards.stage}.parquet"]
    else:
        suffixes = ("csv", "xlsx", "txt") if source == "tables" else ()
        files = [Path(STUDY.solver.tables, f"{wildcards.stage}.{suffix}") for suffix in suffixes]
    return [str(file) for file in files if file.is_file()]


def batch_minutes(wildcards):
    """Several times what a batch takes: 0.1 s a case on the fast engine, 30 s on OpenSeesPy, 10 min on your own."""
    stage = STAGES[wildcards.stage]
    seconds = {"fast": 0.1, "opensees": 30}.get(stage.solver, 600) * stage.cases / stage.batches
    return 15 + round(seconds / 60 * 0.005 / STUDY.numerics.time_step_s * STUDY.numerics.fibre_refinement**2)


def table_mb(*stages):
    """Peak memory of a script that holds the whole tables of these stages."""
    return 250 + sum(STAGES[stage].cases for stage in stages if stage in STAGES) // 1000


def demand_sources(wildcards):
    stage, folder = STAGES[wildcards.stage], SEISMIC / wildcards.stage
    return {
        "batches": [folder / f"batches/{n}-of-{stage.batches}.parquet" for n in range(1, stage.batches + 1)],
        "files": plain_files(demand_files(wildcards)),
        "exported": [folder / "cases.csv"] * (stage.source == "tables"),
        "code": seismic_code("solvers/archive", "solvers/exchange", "solvers/analysis"),
    }


def sampled_stages(check):
    return plan.cross_checked(STUDY) if check == "cross_check" else plan.stages_on(STUDY, STUDY.engine) or MAIN_STAGES


def per_stage(file, stages):
    """Named inputs: one file of each stage."""
    return {stage: SEISMIC / stage / file for stage in stages}


def only(*stages, when=True):
    """A pattern for these stages, or one that matches nothing."""
    return "|".join(stages) if stages and when else "(?!)"


def of_rounds(stages):
    return {name: [SEISMIC / stage / f"{name}.parquet" for stage in stages] for name in ("cases", "demands")}


def study_with(readings):
    """The study as given, without the keys that change no finding."""
    idle = {"store", "batch_size", "archive", "cross_check", "recommended", "hazard", "hazard_site"}
    given = STUDY.model_dump(mode="json", exclude_unset=True, exclude=idle)
    return given | {"readings": [settings(reading) for reading in readings]}
