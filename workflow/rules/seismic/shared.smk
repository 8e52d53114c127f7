# The rules that a study of one bridge and a ranking of many both have.


rule seismic_records:
    """Read, correct and trim the records, and measure their intensity."""
    input:
        files=plain_files(RECORD_FILES),
        readers=library("records", "inputs") if RECORD_FILES else library("records/p695", "records/channel"),
        code=seismic_code("motions") + library("records/processing", "records/spectra", "records/store"),
    output:
        motions=MOTIONS,
        records=RECORDS,
        grouping=SEISMIC / "records/grouping.csv",
    log:
        LOGS / "seismic/records.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700),
        runtime=minutes(15),
    params:
        records=settings(STUDY.records),
        contents=lambda wildcards: contents(RECORD_FILES),
        screens=not STUDY.ranks and STUDY.screens,
        period_s=STUDY.intensity.period_s,
        component=STUDY.intensity.component,
    script:
        SCRIPTS / "seismic/records.py"


rule seismic_export_records:
    """Write the prepared records as CSV, for a solver outside Python."""
    input:
        motions=MOTIONS,
        records=RECORDS,
    output:
        directory(SEISMIC / "records/csv"),
    log:
        LOGS / "seismic/export_records.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        SCRIPTS / "seismic/export_records.py"


rule seismic_require_agreement:
    """Fail the build if a check found disagreement. A rule apart, so that the evidence is kept."""
    input:
        SEISMIC / "{stage}/agreement.csv",
    output:
        SEISMIC / "{stage}/passed.txt",
    log:
        LOGS / "seismic/{stage}/passed.log",
    wildcard_constraints:
        stage="|".join(CHECKS),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        SCRIPTS / "seismic/require_agreement.py"
