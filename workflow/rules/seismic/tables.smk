# The other tables that resources/seismic/items.yaml lists.


rule seismic_factor_table:
    """Table 1: the factors' levels."""
    input:
        code=seismic_code("../report/study_tables"),
    output:
        seismic_item("table_01"),
    log:
        LOGS / "seismic/factor_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        ranges=list(STUDY.ranges.items()),
        label=LABEL,
        units=STUDY.units,
        symbols=SYMBOLS,
    script:
        SCRIPTS / "seismic/factor_table.py"


rule seismic_capacity_table:
    """The components and their capacities."""
    input:
        code=seismic_code("../report/study_tables"),
    output:
        seismic_item("components"),
    log:
        LOGS / "seismic/capacity_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        damage=DAMAGE,
        label=LABEL,
    script:
        SCRIPTS / "seismic/capacity_table.py"


rule seismic_population_table:
    """Table 4: the distributions of the factors that stay random."""
    input:
        selection=SELECTION,
        bridges=POPULATION,
        code=seismic_code("../report/study_tables"),
    output:
        seismic_item("table_04"),
    log:
        LOGS / "seismic/population_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        factors=[settings(factor) for factor in STUDY.random_factors],
        label=LABEL,
        units=STUDY.units,
        symbols=SYMBOLS,
    script:
        SCRIPTS / "seismic/population_table.py"


rule seismic_design_table:
    """Table 5: the central composite design."""
    input:
        selection=SELECTION,
        design=SEISMIC / "improved/design.csv",
        code=seismic_code("../report/study_tables"),
    output:
        seismic_item("table_05"),
    log:
        LOGS / "seismic/design_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        symbols=SYMBOLS,
    script:
        SCRIPTS / "seismic/design_table.py"


rule seismic_error_table:
    """Table 6: the surfaces' largest errors over the levels."""
    input:
        errors=SEISMIC / "improved/errors.csv",
        code=seismic_code("../report/study_tables"),
    output:
        seismic_item("table_06"),
    log:
        LOGS / "seismic/error_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
    script:
        SCRIPTS / "seismic/error_table.py"


rule seismic_curve_tables:
    """Table 8, every fit, and how the runs ended."""
    input:
        fits=[SEISMIC / method / "fits.csv" for method in METHODS],
        runs=[SEISMIC / stage / "runs.csv" for stage in MAIN_STAGES],
        code=seismic_code("../report/study_tables"),
    output:
        system=seismic_item("table_08"),
        fits=seismic_item("fragility"),
        runs=seismic_item("analyses"),
    log:
        LOGS / "seismic/curve_tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        measure=NUMBERED_MEASURE,
    script:
        SCRIPTS / "seismic/curve_tables.py"


rule seismic_method_tables:
    """Table 9: each method's error against IDA, and its cost."""
    input:
        fits=[SEISMIC / method / "fits.csv" for method in METHODS],
        runs=[SEISMIC / method / "runs.csv" for method in METHODS],
        code=sources("report/study_tables", "assessment/curves"),
    output:
        largest=seismic_item("table_09"),
        errors=seismic_item("method_errors"),
    log:
        LOGS / "seismic/method_tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
    script:
        SCRIPTS / "seismic/method_tables.py"
