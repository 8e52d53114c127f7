# The rules that write the archive, and that compare the fast engine with OpenSeesPy and an archive with a new run.


rule seismic_sample_cases:
    """Draw the cases that a check analyses again."""
    input:
        unpack(lambda wildcards: per_stage("cases.parquet", plan.sampled_stages(SECTION, wildcards.stage))),
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/sample.log",
    wildcard_constraints:
        stage="|".join(CHECKS),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/sample_cases"),
        size=lambda wildcards: STAGES[wildcards.stage].cases,
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic/sample_cases.py"


rule seismic_agreement:
    """Compare the demands of the sampled cases with those of their second analysis."""
    input:
        unpack(lambda wildcards: per_stage("demands.parquet", plan.sampled_stages(SECTION, wildcards.stage))),
        sample=SEISMIC / "{stage}/cases.parquet",
        again=SEISMIC / "{stage}/demands.parquet",
        motions=MOTIONS,
    output:
        cases=SEISMIC / "{stage}/differences.csv",
        summary=SEISMIC / "{stage}/agreement.csv",
    log:
        LOGS / "seismic/{stage}/agreement.log",
    wildcard_constraints:
        stage="|".join(CHECKS),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/agreement"),
        study=STUDY.settings("model", "damage", "numerics"),
    script:
        SCRIPTS / "seismic/agreement.py"


rule seismic_archive:
    """Pack the demands of every stage, with checksums."""
    input:
        cases=[SEISMIC / stage / "cases.parquet" for stage in ARCHIVED],
        demands=[SEISMIC / stage / "demands.parquet" for stage in ARCHIVED],
        runs=[SEISMIC / stage / "runs.csv" for stage in MAIN_STAGES],
        passed=[SEISMIC / stage / "passed.txt" for stage in CHECKS if stage in STAGES],
        records=RECORDS,
    output:
        directory(SEISMIC / "archive"),
    log:
        LOGS / "seismic/archive.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb(*MAIN_STAGES)),
        runtime=minutes(10),
    params:
        code=code_of("seismic/archive"),
        config=settings(CONFIG, "name", "seed", "seismic"),
        description=STUDY.model.description,
    script:
        SCRIPTS / "seismic/archive.py"
