# The rules that make the designs and the tables of cases from the factors.


rule seismic_screening_design:
    """Lay out the Plackett-Burman bridges, each under every screening record."""
    input:
        records=RECORDS,
    output:
        design=SEISMIC / "screening/design.csv",
        cases=SEISMIC / "screening/cases.parquet",
    log:
        LOGS / "seismic/screening_design.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/screening_design"),
        study=STUDY.settings("model", "factors") | {"screening": settings(STUDY.screening, "level_g")},
    script:
        SCRIPTS / "seismic/screening_design.py"


rule seismic_rank_factors:
    """Regress each demand on the factors, and rank them by their shares."""
    input:
        design=SEISMIC / "screening/design.csv",
        demands=SEISMIC / "screening/demands.parquet",
    output:
        SEISMIC / "screening/contributions.csv",
    log:
        LOGS / "seismic/rank_factors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/rank_factors"),
        study=STUDY.settings("factors", "fitted_demands"),
    script:
        SCRIPTS / "seismic/rank_factors.py"


rule seismic_select_factors:
    """Choose the factors that stay random: the top of the ranking, unless the config names them."""
    input:
        ranking=SEISMIC / "screening/contributions.csv" if STUDY.kept is None else [],
    output:
        SELECTION,
    log:
        LOGS / "seismic/select_factors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/select_factors"),
        study=STUDY.settings("factors", "screening", "kept"),
    script:
        SCRIPTS / "seismic/select_factors.py"


rule seismic_composite_design:
    """Lay out a central composite design: at every level (improved), or with intensity as a factor (traditional)."""
    input:
        selection=SELECTION,
        records=RECORDS,
    output:
        design=SEISMIC / "{stage}/design.csv",
        cases=SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/design.log",
    wildcard_constraints:
        stage="improved|traditional",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/composite_design"),
        study=lambda wildcards: STUDY.settings(
            "model", "intensity" if wildcards.stage == "improved" else "traditional_range"
        ),
    script:
        SCRIPTS / "seismic/composite_design.py"


rule seismic_population:
    """Sample the bridges that every method is evaluated on."""
    input:
        selection=SELECTION,
    output:
        POPULATION,
    log:
        LOGS / "seismic/population.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/population"),
        study=STUDY.settings("model", "factors", "population", "seed"),
    script:
        SCRIPTS / "seismic/population.py"


rule seismic_ida_cases:
    """List every sampled bridge under every record at every level."""
    input:
        bridges=POPULATION,
        records=RECORDS,
    output:
        SEISMIC / "ida/cases.parquet",
    log:
        LOGS / "seismic/ida_cases.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb("ida")),
        runtime=minutes(10),
    params:
        code=code_of("seismic/ida_cases"),
        study=STUDY.settings("intensity"),
    script:
        SCRIPTS / "seismic/ida_cases.py"
