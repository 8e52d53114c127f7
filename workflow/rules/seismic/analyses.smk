# The finite-element analyses of every stage. They read a table of cases and write a table of demands.


rule seismic_analyse:
    """Analyse the cases of a batch that are not in the store. The check of an archive analyses all its cases."""
    input:
        cases=SEISMIC / "{stage}/cases.parquet",
        motions=MOTIONS,
        records=RECORDS,
        exported=RECORDS_FOR_COMMAND,
        solver=lambda wildcards: plain_files(solver_code().files),
    output:
        SEISMIC / "{stage}/batches/{batch}-of-{batches}.parquet",
    log:
        LOGS / "seismic/{stage}/batch-{batch}-of-{batches}.log",
    wildcard_constraints:
        stage="|".join(STAGES),
        batch=r"\d+",
        batches=r"\d+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600),
        runtime=minutes(lambda wildcards: batch_minutes(wildcards.stage)),
    params:
        code=code_of("seismic/analyse"),
        study=lambda wildcards: stage_settings(wildcards, "model"),
        damage=untracked(STUDY.settings("damage")),
        version=lambda wildcards: solver_version(),
        store=untracked(SECTION.store),
        reads=untracked(str(SOLVER_READS)),
        attempts=lambda wildcards: attempts_before(attempts_file(wildcards)),
        attempts_file=untracked(attempts_file),
    script:
        SCRIPTS / "seismic/analyse.py"


rule seismic_demands:
    """Gather a stage's demands: from its batches, from the archive, or from a table that the user brought."""
    input:
        unpack(demand_sources),
        cases=SEISMIC / "{stage}/cases.parquet",
        records=RECORDS,
    output:
        SEISMIC / "{stage}/demands.parquet",
    log:
        LOGS / "seismic/{stage}/demands.log",
    wildcard_constraints:
        stage="|".join(name for name, stage in STAGES.items() if stage.source != "rounds"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda wildcards: table_mb(wildcards.stage)),
        runtime=minutes(10),
    params:
        code=code_of("seismic/demands"),
        study=lambda wildcards: stage_settings(wildcards, "model", "archive"),
        damage=untracked(STUDY.settings("damage")),
        needed=STUDY.damage.demands if STUDY.solver else None,
        contents=lambda wildcards: contents(demand_files(STUDY, wildcards.stage)),
    script:
        SCRIPTS / "seismic/demands.py"


rule seismic_count_runs:
    """Count a stage's collapsed and failed runs, and stop the build if too many failed."""
    input:
        SEISMIC / "{stage}/demands.parquet",
    output:
        SEISMIC / "{stage}/runs.csv",
    log:
        LOGS / "seismic/{stage}/runs.log",
    wildcard_constraints:
        stage="|".join(STAGES),
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/count_runs"),
        solver=lambda wildcards: STAGES[wildcards.stage].solver,
        max_failed_share=STUDY.max_failed_share,
    script:
        SCRIPTS / "seismic/count_runs.py"


rule seismic_export_cases:
    """Write a stage's cases as CSV, for a solver outside the workflow."""
    input:
        cases=SEISMIC / "{stage}/cases.parquet",
        records=RECORDS,
        exported=SEISMIC / "records/csv",
    output:
        SEISMIC / "{stage}/cases.csv",
    log:
        LOGS / "seismic/{stage}/export.log",
    wildcard_constraints:
        stage="|".join(STAGES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda wildcards: 2 * table_mb(wildcards.stage)),
        runtime=minutes(10),
    params:
        code=code_of("seismic/export_cases"),
        also_by_name=STUDY.model.also_by_name,
    script:
        SCRIPTS / "seismic/export_cases.py"
