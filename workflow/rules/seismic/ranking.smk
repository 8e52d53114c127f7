# Variants and inventories: a job for each named bridge, and one that ranks them. See docs/ranking.md.

from spanrisk.portfolio.bridges import check_bridges, folder_of, named_bridges, sampled_bridges
from spanrisk.portfolio.variants import changes_of, shared_settings
from spanrisk.assessment.solvers.sources import Code
from spanrisk.notes import summarise_notes

with user_errors():
    INVENTORY = named_bridges(STUDY)
    BRIDGE_NOTES = check_bridges(STUDY, INVENTORY, config_source()) if workflow.is_main_process else []
    for warning in summarise_notes(BRIDGE_NOTES):
        print(f"spanrisk: warning: {warning}", file=sys.stderr)
        WARNINGS.append(warning)
    STAGES.update(plan.plan_ranking(STUDY, len(INVENTORY.rows)))

MAIN_STAGES.append("bridges")
BRIDGES = {folder_of(row.variant.name): row.variant for row in INVENTORY.rows}
NAMES = [variant.name for variant in BRIDGES.values()]
NUMBERS = {folder: number for number, folder in enumerate(BRIDGES, 1)}
SAMPLED = sampled_bridges(NAMES, STUDY.cross_check) if "cross_check" in STAGES else {}
EXPORTS = ("pelicun.csv", "pelicun.json", "openquake.xml", "openquake-discrete.xml", "notes.txt")
USERS_FILES = sorted({STUDY.inventory, STUDY.hazard, *(variant.hazard for variant in BRIDGES.values())} - {None})


@functools.cache
def bridge_code():
    """A checksum in place of a hundred input files, which a thousand jobs would take Snakemake long to look at."""
    files = source_files("portfolio/bridge_result", "portfolio/variants", "assessment/solvers/analysis")
    own = seismic_code("solvers/own", "solvers/own_case", "solvers/own_state", "solvers/exchange") * bool(STUDY.solver)
    return Code((*files, *map(Path, own)), {}).checksum(), solver_version(None)


def bridge_progress(wildcards):
    stage = STAGES[wildcards.stage]
    size = stage.cases // stage.batches if wildcards.stage == "bridges" else SAMPLED[BRIDGES[wildcards.batch].name]
    folder = LOGS / "seismic" / wildcards.stage / "progress"
    return {"total": stage.cases, "folder": folder, "batch": NUMBERS[wildcards.batch], "size": size}


rule seismic_bridge:
    """Analyse one named bridge, and fit its curves. If that fails, its result says why, and the others go on."""
    input:
        motions=MOTIONS,
        records=RECORDS,
        exported=SEISMIC / "records/csv" if STUDY.solver and STUDY.solver.command else [],
    output:
        curves=SEISMIC / "{stage}/{batch}/curves.json",
        runs=SEISMIC / "{stage}/{batch}/runs.parquet",
    log:
        LOGS / "seismic/{stage}/{batch}.log",
    wildcard_constraints:
        stage="bridges",
        batch=r"[^/]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700 + STAGES["bridges"].cases // len(BRIDGES) // 100 + min(STUDY.population, 500) * 3 // 2),
        runtime=minutes(lambda wildcards: 4 * batch_minutes(wildcards)),
    params:
        shared=shared_settings(STUDY),
        changes=lambda wildcards: changes_of(BRIDGES[wildcards.batch]),
        seed=CONFIG.seed,
        code=lambda wildcards: bridge_code(),
        store=untracked(STUDY.store),
        reads=untracked(str(SOLVER_READS)),
        attempts=lambda wildcards: attempts_before(attempts_file(wildcards)),
        attempts_file=untracked(attempts_file),
        progress=untracked(bridge_progress),
    script:
        SCRIPTS / "ranking/bridge.py"


rule seismic_rank:
    """Find each bridge's losses under its hazard, rank them, and gather their curves, figure and exports."""
    input:
        curves=[SEISMIC / "bridges" / folder / "curves.json" for folder in BRIDGES],
        given=plain_files(USERS_FILES),
        code=sources("portfolio/tables", "report/figures/overlay"),
    output:
        ranking=RESULTS / "ranking.csv",
        summary=RESULTS / "summary.csv",
        bridges=SEISMIC / "bridges/index.csv",
        runs=SEISMIC / "bridges/runs.csv",
        assumed=item_outputs("seismic", "assumed"),
        overlay=item_outputs("seismic", "overlay"),
        exports=[SEISMIC / "exports" / name for name in EXPORTS],
    log:
        LOGS / "seismic/rank.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350 + len(BRIDGES) // 2),
        runtime=minutes(10 + len(BRIDGES) // 100),
    params:
        study=STUDY.model_dump(mode="json", exclude_unset=True),
        names=lambda wildcards: NAMES,
        contents=lambda wildcards: contents(USERS_FILES),
        solver=STAGES["bridges"].solver,
        run=CONFIG.name,
    script:
        SCRIPTS / "ranking/rank.py"


rule seismic_check_bridge:
    """Analyse a few of one bridge's cases again, in OpenSeesPy."""
    input:
        curves=SEISMIC / "bridges/{batch}/curves.json",
        runs=SEISMIC / "bridges/{batch}/runs.parquet",
        motions=MOTIONS,
        code=seismic_code("../portfolio/cross_check"),
    output:
        SEISMIC / "{stage}/{batch}/sample.parquet",
    log:
        LOGS / "seismic/{stage}/{batch}.log",
    wildcard_constraints:
        stage="cross_check",
        batch=r"[^/]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600),
        runtime=minutes(lambda wildcards: 4 * batch_minutes(wildcards)),
    params:
        name=lambda wildcards: BRIDGES[wildcards.batch].name,
        size=lambda wildcards: SAMPLED[BRIDGES[wildcards.batch].name],
        seed=CONFIG.seed,
        store=untracked(STUDY.store),
        progress=untracked(bridge_progress),
    script:
        SCRIPTS / "ranking/check_bridge.py"


rule seismic_pool_agreement:
    """Compare the engines over the cases of all the sampled bridges."""
    input:
        samples=[SEISMIC / "cross_check" / folder_of(name) / "sample.parquet" for name in SAMPLED],
        curves=[SEISMIC / "bridges" / folder_of(name) / "curves.json" for name in SAMPLED],
        ranked=RESULTS / "ranking.csv",  # The ranking names the bridges that failed, even if this check does not pass.
        code=sources("assessment/agreement") + seismic_code("../portfolio/cross_check"),
    output:
        cases=SEISMIC / "cross_check/differences.csv",
        summary=SEISMIC / "cross_check/agreement.csv",
        table=item_outputs("seismic", "cross_check"),
    log:
        LOGS / "seismic/cross_check/agreement.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        names=lambda wildcards: list(SAMPLED),
    script:
        SCRIPTS / "ranking/agreement.py"


TARGETS.extend(map(str, rules.seismic_rank.output))
if SAMPLED:
    TARGETS.extend([*map(str, rules.seismic_pool_agreement.output.table), SEISMIC / "cross_check/passed.txt"])
