# Variants and inventories: two jobs for each named bridge, and one that ranks them. See docs/ranking.md.

from spanrisk.portfolio.bridges import any_has_hazard, check_bridges, folder_of, named_bridges, sampled_bridges
from spanrisk.portfolio.variants import changes_of, shared_settings

with user_errors():
    INVENTORY = named_bridges(SECTION)
    ROWS = {folder_of(row.variant.name): row for row in INVENTORY.rows}
    if workflow_fact("is_main_process", True):
        announce(check_bridges(SECTION, INVENTORY, config_source()))
        record_sites()
    HAS_HAZARD = any_has_hazard(SECTION, INVENTORY)
    STAGES.update(plan.plan_ranking(SECTION, len(INVENTORY.rows), has_hazard=HAS_HAZARD))

MAIN_STAGES.append("bridges")
BRIDGES = {folder: row.variant for folder, row in ROWS.items()}
AIMS_AT_LOSS = bool(HAS_HAZARD and SECTION.loss_tolerance)
REFINED = SEISMIC / "bridges/refined"
REFINING_ATTEMPTS = str(SEISMIC / "failed_attempts/refined.txt")
NAMES = [variant.name for variant in BRIDGES.values()]
SAMPLED = sampled_bridges(NAMES, SECTION.cross_check) if "cross_check" in STAGES else {}
CURVE_FILES.extend(SEISMIC / "bridges" / folder / "bridge.json" for folder in BRIDGES)
USERS_FILES = [*filter(None, [SECTION.described_table]), *site_files(SECTION, BRIDGES.values())]


def aims_at_loss(wildcards):
    return AIMS_AT_LOSS and bool(SECTION.hazard or BRIDGES[wildcards.batch].hazard)


rule seismic_bridge:
    """Analyse one named bridge and find its damage. If that fails, its result says why, and the other jobs continue."""
    input:
        motions=MOTIONS,
        records=RECORDS,
        exported=RECORDS_FOR_COMMAND,
        log_spectra=LOG_SPECTRA if SECTION.ranking_method == "recommended" else [],
        spectra=lambda wildcards: SITE_SPECTRA if aims_at_loss(wildcards) else [],
    output:
        analyses=SEISMIC / "{stage}/{batch}/analyses.json",
        damage=directory(SEISMIC / "{stage}/{batch}/damage"),
        runs=SEISMIC / "{stage}/{batch}/runs.parquet",
    log:
        LOGS / "seismic/{stage}/{batch}.log",
    wildcard_constraints:
        stage="bridges",
        batch=r"[^/]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700 + STAGES["bridges"].cases // len(BRIDGES) // 100 + min(SECTION.bridges, 500) * 3 // 2),
        runtime=minutes(lambda wildcards: 4 * batch_minutes(wildcards.stage)),
    params:
        code=code_of("ranking/bridge"),
        shared=shared_settings(SECTION),
        changes=lambda wildcards: changes_of(BRIDGES[wildcards.batch]),
        loss_tolerance=lambda wildcards: SECTION.loss_tolerance if aims_at_loss(wildcards) else None,
        loss_basis=lambda wildcards: loss_basis(wildcards.batch) if AIMS_AT_LOSS else None,
        seed=CONFIG.seed,
        version=lambda wildcards: solver_version(),
        store=untracked(SECTION.store),
        reads=untracked(str(SOLVER_READS)),
        attempts=lambda wildcards: attempts_before(attempts_file(wildcards)),
        attempts_file=untracked(attempts_file),
        progress=untracked([STAGES["bridges"].cases, STAGES["bridges"].cases // len(BRIDGES)]),
    script:
        SCRIPTS / "ranking/bridge.py"


rule seismic_fit_bridge:
    """Fit one named bridge's curves at its site, and find its losses and their sensitivity. It runs no analysis."""
    input:
        analyses=SEISMIC / "bridges/{folder}/analyses.json",
        damage=SEISMIC / "bridges/{folder}/damage",
        spectra=SITE_SPECTRA if HAS_HAZARD else [],
    output:
        result=SEISMIC / "bridges/{folder}/bridge.json",
        curves=SEISMIC / "bridges/{folder}/curves.json",
    log:
        LOGS / "seismic/fit_bridge/{folder}.log",
    wildcard_constraints:
        folder=r"[^/]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(500 + 2 * min(SECTION.bridges, 500)),
        runtime=minutes(15),
    params:
        code=code_of("ranking/fit_bridge"),
        loss_basis=lambda wildcards: loss_basis(wildcards.folder),
    script:
        SCRIPTS / "ranking/fit_bridge.py"


rule seismic_refine_ranking:
    """Add analyses for the few bridges that are tied only because of the recommended method's own error."""
    input:
        results=CURVE_FILES,
        given=plain_files(USERS_FILES),
        motions=MOTIONS,
        records=RECORDS,
        exported=RECORDS_FOR_COMMAND,
        log_spectra=LOG_SPECTRA,
        spectra=SITE_SPECTRA,
    output:
        directory(REFINED),
    log:
        LOGS / "seismic/refine_ranking.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(900 + len(BRIDGES) // 2 + 2 * min(SECTION.bridges, 500)),
        runtime=minutes(min(len(BRIDGES), 20) * batch_minutes("bridges")),
    params:
        code=code_of("ranking/refine"),
        config=SECTION.model_dump(mode="json", exclude_unset=True),
        names=lambda wildcards: NAMES,
        contents=lambda wildcards: contents(USERS_FILES),
        seed=CONFIG.seed,
        reads=untracked(str(SOLVER_READS)),
        attempts=lambda wildcards: attempts_before(REFINING_ATTEMPTS),
        attempts_file=REFINING_ATTEMPTS,
    script:
        SCRIPTS / "ranking/refine.py"


rule seismic_rank:
    """Rank the bridges by their losses, test the decision, and gather their curves, figures and exports."""
    input:
        results=CURVE_FILES,
        refined=REFINED if AIMS_AT_LOSS else [],
        given=plain_files(USERS_FILES),
    output:
        **LOSS_TABLES,
        **({} if SECTION.solver else {"drawing": item_outputs("seismic", "bridge")}),
        components=item_outputs("seismic", "bridge_components"),
        ranking=MODEL_TABLES / "ranking.csv",
        summary=MODEL_TABLES / "summary.csv",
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
        **IN_LANGUAGE,
        code=code_of("ranking/rank"),
        config=SECTION.model_dump(mode="json", exclude_unset=True, exclude={"scenario"}),
        names=lambda wildcards: NAMES,
        contents=lambda wildcards: contents(USERS_FILES),
        solver=STAGES["bridges"].solver,
        run=CONFIG.name,
    script:
        SCRIPTS / "ranking/rank.py"


rule seismic_check_bridge:
    """Analyse a few of one bridge's cases again, in OpenSeesPy."""
    input:
        analyses=SEISMIC / "bridges/{batch}/analyses.json",
        motions=MOTIONS,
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
        runtime=minutes(lambda wildcards: 4 * batch_minutes(wildcards.stage)),
    params:
        code=code_of("ranking/check_bridge"),
        name=lambda wildcards: BRIDGES[wildcards.batch].name,
        size=lambda wildcards: SAMPLED[BRIDGES[wildcards.batch].name],
        store=untracked(SECTION.store),
        progress=untracked(lambda wildcards: [SECTION.cross_check, SAMPLED[BRIDGES[wildcards.batch].name]]),
    script:
        SCRIPTS / "ranking/check_bridge.py"


rule seismic_pool_agreement:
    """Compare the engines over the cases of all the sampled bridges."""
    input:
        samples=[SEISMIC / "cross_check" / folder_of(name) / "sample.parquet" for name in SAMPLED],
        results=[SEISMIC / "bridges" / folder_of(name) / "analyses.json" for name in SAMPLED],
        motions=MOTIONS,
        ranked=MODEL_TABLES / "ranking.csv",  # The ranking names the bridges that failed, even if this check does not pass.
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
        code=code_of("ranking/agreement"),
        sampled=lambda wildcards: list(SAMPLED.items()),
    script:
        SCRIPTS / "ranking/agreement.py"


TARGETS.extend(map(str, rules.seismic_rank.output))
if SAMPLED:
    TARGETS.extend([*map(str, rules.seismic_pool_agreement.output.table), SEISMIC / "cross_check/passed.txt"])
