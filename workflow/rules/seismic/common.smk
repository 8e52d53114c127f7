# What the seismic rules share: the plan of stages, and the files that each kind of job depends on.

import functools

from spanrisk.assessment import plan
from spanrisk.assessment.sites import Sites, site_files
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
SITE_SPECTRA = SEISMIC / "records/site_spectra.parquet"
LOG_SPECTRA = SEISMIC / "records/log_spectra.parquet"
SITE = SEISMIC / "site"
# With class curves, the main tables are of the whole inventory, so those of the modelled bridges have a folder.
MODEL_TABLES = RESULTS / "models" if SECTION.class_curves else RESULTS
LOSS_TABLES = {
    "losses": MODEL_TABLES / "losses.csv",
    "sensitivity": MODEL_TABLES / "sensitivity.csv",
    "hazard": SITE / "hazard_fit.csv",
}
SITES = Sites(SECTION)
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
    """Return an input that makes a job wait until the stage's share of failed runs has been checked.

    No job that comes before an analysis may list it, because a change of the limit would then rerun that analysis.
    """
    return SEISMIC / stage / "runs.csv"


@functools.cache
def solver_code():
    """Return the files and libraries that a batch's demands depend on. The store finds them in the same way."""
    ours = BuiltIn().files() if not SECTION.solver or is_described(SECTION.bridge) else []
    return find_code([*ours, *(solver_files(SECTION.solver) if SECTION.solver else ())])


@functools.cache
def solver_version():
    """Return a param that changes with a library's version, and with any file or variable that the solver reads."""
    if not SECTION.solver:
        return solver_code().checksum(), {}
    listed = {name: checksum_of(VARIABLE + name) for name in SECTION.solver.environment}
    return solver_code().checksum(), edited_reads(SOLVER_READS) | listed


def hazard_data(folder=None):
    """Return the `SiteHazard` of the study's bridge, or of the named one in this folder, as plain data, or None."""
    site = SITES.hazard(ROWS[folder].variant, ROWS[folder].coordinates) if folder else SITES.hazard()
    return site.to_data() if site else None


@functools.cache
def record_sites():
    """Return the sites for which the records are chosen, as plain data."""
    bridges = [(row.variant, row.coordinates) for row in ROWS.values()] if SECTION.ranks else []
    return [site.to_data() for site in SITES.for_records(bridges)]


def loss_basis(folder=None, *, whole=False):
    """Return the `LossBasis` of the study's bridge, or of the named one in this folder, as plain data, or None.

    Unless `whole` is true, it has only what the loss ratio and the choice of analyses need, so that a new price or
    replacement cost reruns no job that does not read it.
    """
    if not (hazard := hazard_data(folder)):
        return None
    losses = SECTION.losses
    cost = (BRIDGES[folder].replacement_cost if folder else None) or losses.replacement_cost
    if whole:
        given = losses.model_dump(mode="json", exclude_unset=True)
    else:
        cost = cost if losses.has_money_costs else None
        given = losses.model_dump(mode="json", include={"cost_ratios", "closure_days", "components"})
    return {"hazard": hazard, "losses": given, "replacement_cost": cost, "with_closure": SECTION.aims_at_closure}


def attempts_file(wildcards):
    """Return the file in which a job of analyses counts its attempts that left failed runs."""
    return str(SEISMIC / "failed_attempts" / f"{wildcards.stage}-{wildcards.batch}.txt")


# The count is read once, so that Snakemake remembers the one that the job started with.
attempts_before = functools.cache(failed_attempts)


def untracked(value):
    """Return a param whose change does not rerun the job. Snakemake does not track a param that takes `input`."""
    return lambda wildcards, input: value(wildcards) if callable(value) else value


def batch_minutes(name):
    """Return the time limit in minutes for a batch of the named stage, which is several times what it needs.

    It allows 0.1 s for a case on the fast engine, 30 s on OpenSeesPy, and 10 minutes on a user's solver.
    """
    stage = STAGES[name]
    seconds = {"fast": 0.1, "opensees": 30}.get(stage.solver, 600) * (stage.most_cases or stage.cases) / stage.batches
    return 15 + round(seconds / 60 * 0.005 / SECTION.numerics.time_step_s * SECTION.numerics.fibre_refinement**2)


def table_mb(*stages):
    """Return the peak memory in MB of a script that holds the whole tables of these stages."""
    return 250 + sum(STAGES[stage].cases for stage in stages if stage in STAGES) // 1000


def per_stage(file, stages):
    """Return the path of one file in each of these stages, as named inputs."""
    return {stage: SEISMIC / stage / file for stage in stages}


def only(*stages, when=True):
    """Return a wildcard pattern for these stages. It matches nothing if there are none, or if `when` is false."""
    return "|".join(stages) if stages and when else "(?!)"


def of_rounds(stages):
    """Return the cases and the demands of these rounds, as named inputs."""
    return {name: [SEISMIC / stage / f"{name}.parquet" for stage in stages] for name in ("cases", "demands")}


def stage_settings(wildcards, *names):
    """Return the settings that say how one stage is analysed, and these further ones."""
    return STUDY.settings("solver", "numerics", *names) | {"solvers": {wildcards.stage: STUDY.solvers[wildcards.stage]}}


def demand_sources(wildcards):
    """Return the files from which a stage's demands are gathered, as named inputs."""
    stage, folder = STAGES[wildcards.stage], SEISMIC / wildcards.stage
    return {
        "batches": [folder / f"batches/{n}-of-{stage.batches}.parquet" for n in range(1, stage.batches + 1)],
        "files": plain_files(demand_files(STUDY, wildcards.stage)),
        "exported": folder / "cases.csv" if stage.source == "tables" else [],
    }


def config_with(readings):
    """Return the seismic section as it was given, with these readings, and without the keys that change no finding."""
    unused = {"store", "batch_size", "archive", "cross_check", "recommended"}
    unused |= {"hazard", "hazard_site", "spectral_shape", "site_specific"}
    given = SECTION.model_dump(mode="json", exclude_unset=True, exclude=unused)
    return given | {"readings": [settings(reading) for reading in readings]}
