# From factors to the case tables.


rule seismic_screening_design:
    """Lay out the Plackett-Burman bridges, each under every screening record."""
    input:
        records=RECORDS,
        code=seismic_code("cases", "sampling") + library("designs", "config/structure", "models/short_form/bridge"),
    output:
        design=SEISMIC / "screening/design.csv",
        cases=SEISMIC / "screening/cases.parquet",
    log:
        LOGS / "seismic/screening_design.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        structure=settings(STUDY.structure),
        ranges=list(STUDY.ranges.items()),
        level_g=STUDY.screening.level_g,
    script:
        SCRIPTS / "seismic/screening_design.py"


rule seismic_rank_factors:
    """Regress each demand on the factors, and rank them by their shares."""
    input:
        design=SEISMIC / "screening/design.csv",
        demands=SEISMIC / "screening/demands.parquet",
        code=seismic_code("methods/screening", "demands") + library("surrogates/polynomial"),
    output:
        SEISMIC / "screening/contributions.csv",
    log:
        LOGS / "seismic/rank_factors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        ranges=list(STUDY.ranges.items()),
        demands=FITTED_DEMANDS,
    script:
        SCRIPTS / "seismic/rank_factors.py"


rule seismic_select_factors:
    """Choose the factors that stay random: the top of the ranking, unless the config names them."""
    input:
        ranking=SEISMIC / "screening/contributions.csv" if STUDY.kept_in_advance is None else [],
    output:
        SELECTION,
    log:
        LOGS / "seismic/select_factors.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        ranges=list(STUDY.ranges.items()),
        keep=STUDY.kept_count,
        kept=STUDY.kept_in_advance,
    script:
        SCRIPTS / "seismic/select_factors.py"


rule seismic_composite_design:
    """Lay out a central composite design: at every level (improved), or with intensity as a factor (traditional)."""
    input:
        selection=SELECTION,
        records=RECORDS,
        code=seismic_code("cases", "sampling") + library("designs", "config/structure", "models/short_form/bridge"),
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
        structure=settings(STUDY.structure),
        levels_g=lambda wildcards: (
            STUDY.intensity.levels_g if wildcards.stage == "improved" else STUDY.traditional_range
        ),
    script:
        SCRIPTS / "seismic/composite_design.py"


rule seismic_population:
    """Sample the bridges that every method is evaluated on."""
    input:
        selection=SELECTION,
        code=seismic_code("cases", "sampling")
        + library("designs", "config/structure", "models/short_form/bridge", "variables", "_laws"),
    output:
        POPULATION,
    log:
        LOGS / "seismic/population.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        structure=settings(STUDY.structure),
        factors=[settings(factor) for factor in STUDY.random_factors],
        size=STUDY.population,
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic/population.py"


rule seismic_ida_cases:
    """List every sampled bridge under every record at every level."""
    input:
        bridges=POPULATION,
        records=RECORDS,
        code=seismic_code("cases"),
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
        levels_g=STUDY.intensity.levels_g,
    script:
        SCRIPTS / "seismic/ida_cases.py"
