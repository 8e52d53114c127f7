# The rules that a study of one bridge and a ranking of many both have.


rule seismic_records:
    """Read, correct and trim the records, and measure their intensity."""
    input:
        files=plain_files(RECORD_FILES),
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
        code=code_of("seismic/records"),
        records=settings(SECTION.records),
        contents=lambda wildcards: contents(RECORD_FILES),
        screens=not SECTION.ranks and SECTION.screens,
        period_s=SECTION.intensity.period_s,
        component=SECTION.intensity.component,
        sites=lambda wildcards: record_sites(),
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
    params:
        code=code_of("seismic/export_records"),
    script:
        SCRIPTS / "seismic/export_records.py"


rule seismic_require_agreement:
    """Stop the build if a check found disagreement. This rule is separate so that Snakemake keeps the check's files."""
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
    params:
        code=code_of("seismic/require_agreement"),
    script:
        SCRIPTS / "seismic/require_agreement.py"


rule seismic_spectra:
    """Compute the response spectrum of each record."""
    input:
        motions=MOTIONS,
    output:
        SEISMIC / "records/spectra.csv",
    log:
        LOGS / "seismic/spectra.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/spectra"),
    script:
        SCRIPTS / "seismic/spectra.py"


rule seismic_site_spectra:
    """Compute the records' spectra at the periods at which they must reproduce a site's hazard."""
    input:
        motions=MOTIONS,
        records=RECORDS,
    output:
        SITE_SPECTRA,
    log:
        LOGS / "seismic/site_spectra.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/site_spectra"),
        component=SECTION.intensity.component,
    script:
        SCRIPTS / "seismic/site_spectra.py"


rule seismic_log_spectra:
    """Compute the records' spectra, from which the recommended method predicts the runs that it does not analyse."""
    input:
        motions=MOTIONS,
        records=RECORDS,
    output:
        LOG_SPECTRA,
    log:
        LOGS / "seismic/log_spectra.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/log_spectra"),
    script:
        SCRIPTS / "seismic/log_spectra.py"
