# From demands to surfaces, damage counts and fragility curves.


rule seismic_fit_surfaces:
    """Fit quadratics to the mean and the standard deviation, over records, of every demand."""
    input:
        design=SEISMIC / "{stage}/design.csv",
        demands=SEISMIC / "{stage}/demands.parquet",
        checked=lambda wildcards: checked(wildcards.stage),
        selection=SELECTION,
        code=seismic_code("methods/surfaces", "demands") + library("surrogates/polynomial"),
    output:
        moments=SEISMIC / "{stage}/moments.csv",
        surfaces=SEISMIC / "{stage}/surfaces.csv",
    log:
        LOGS / "seismic/{stage}/surfaces.log",
    wildcard_constraints:
        stage="improved|traditional",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        range_g=lambda wildcards: STUDY.traditional_range if wildcards.stage == "traditional" else None,
        demands=FITTED_DEMANDS,
    script:
        SCRIPTS / "seismic/fit_surfaces.py"


rule seismic_surface_errors:
    """Hold the improved surfaces against the FE runs: at their own design, and at the IDA bridges."""
    input:
        surfaces=SEISMIC / "improved/surfaces.csv",
        design=SEISMIC / "improved/design.csv",
        moments=SEISMIC / "improved/moments.csv",
        selection=SELECTION,
        bridges=POPULATION,
        ida=SEISMIC / "ida/demands.parquet" if "ida" in METHODS else [],
        code=seismic_code("methods/surfaces", "demands"),
    output:
        SEISMIC / "improved/errors.csv",
    log:
        LOGS / "seismic/surface_errors.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb("ida")),
        runtime=minutes(10),
    script:
        SCRIPTS / "seismic/surface_errors.py"


rule seismic_simulate_damage:
    """Count damage states in Monte Carlo draws from the surfaces."""
    input:
        surfaces=SEISMIC / "{stage}/surfaces.csv",
        demands=SEISMIC / "{stage}/demands.parquet",
        selection=SELECTION,
        bridges=POPULATION,
        code=sources("assessment/methods/simulation"),
    output:
        SEISMIC / "{stage}/counts.csv",
    log:
        LOGS / "seismic/{stage}/counts.log",
    wildcard_constraints:
        stage="improved|traditional",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        range_g=lambda wildcards: STUDY.traditional_range if wildcards.stage == "traditional" else None,
        levels_g=STUDY.intensity.levels_g,
        damage=DAMAGE,
        samples=STUDY.samples,
        correlated=STUDY.correlated_demands,
        seed=CONFIG.seed,
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/simulate_damage.py"


rule seismic_count_damage:
    """Count damage states in the IDA runs."""
    input:
        demands=SEISMIC / "ida/demands.parquet",
        checked=checked("ida"),
        code=sources("assessment/damage"),
    output:
        states=SEISMIC / "ida/states.parquet",
        counts=SEISMIC / "ida/counts.csv",
    log:
        LOGS / "seismic/count_damage.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb("ida")),
        runtime=minutes(10),
    params:
        damage=DAMAGE,
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/count_damage.py"


rule seismic_fit_curves:
    """Fit lognormal curves to a method's counts, by least squares and by maximum likelihood."""
    input:
        counts=SEISMIC / "{stage}/counts.csv",
        errors=lambda wildcards: [SEISMIC / "recommended/errors.csv"] * (wildcards.stage == "recommended"),
        states=lambda wildcards: (
            [SEISMIC / wildcards.stage / "states.parquet"] if wildcards.stage in ("ida", "recommended") else []
        ),
        code=sources("assessment/curves"),
    output:
        SEISMIC / "{stage}/fits.csv",
    log:
        LOGS / "seismic/{stage}/fits.log",
    wildcard_constraints:
        stage="|".join(METHODS),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        SCRIPTS / "seismic/fit_curves.py"


rule seismic_confidence:
    """Resample the records and bridges, for confidence bands and for the effect of the choice of records."""
    input:
        states=SEISMIC / BEST_METHOD / "states.parquet",
        records=RECORDS,
        code=sources("assessment/resampling"),
    output:
        bands=SEISMIC / BEST_METHOD / "bands.csv",
        confidence=seismic_item("confidence"),
        choice=seismic_item("record_choice"),
    log:
        LOGS / "seismic/confidence.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb("ida")),
        runtime=minutes(20),
    params:
        seed=CONFIG.seed,
        label=LABEL,
        damage=DAMAGE,
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/confidence.py"


rule seismic_export:
    """Write the maximum-likelihood curves for pelicun and OpenQuake."""
    input:
        fits=SEISMIC / BEST_METHOD / "fits.csv",
        code=sources("assessment/exports"),
    output:
        pelicun=SEISMIC / "exports/pelicun.csv",
        about=SEISMIC / "exports/pelicun.json",
        openquake=SEISMIC / "exports/openquake.xml",
        discrete=SEISMIC / "exports/openquake-discrete.xml",
        notes=SEISMIC / "exports/notes.txt",
    log:
        LOGS / "seismic/export.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        intensity=settings(STUDY.intensity),
        description=". ".join(filter(None, [f"{CONFIG.name}: {BEST_METHOD}, maximum likelihood", LABEL])),
    script:
        SCRIPTS / "seismic/export.py"


rule seismic_risk:
    """Integrate every method's curves over the site's hazard curve."""
    input:
        fits=[SEISMIC / method / "fits.csv" for method in METHODS],
        hazard=plain_files(HAZARD_FILES),
        code=sources("assessment/curves"),
    output:
        seismic_item("risk"),
    log:
        LOGS / "seismic/risk.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        hazard=settings(STUDY, "hazard", "hazard_site"),
        contents=lambda wildcards: contents(HAZARD_FILES),
        intensity=settings(STUDY.intensity),
    script:
        SCRIPTS / "seismic/risk.py"


rule seismic_summary:
    """Gather the answer: the curves of the best method that was run, with their intervals, rates and warnings."""
    input:
        fits=SEISMIC / BEST_METHOD / "fits.csv",
        runs=SEISMIC / BEST_METHOD / "runs.csv",
        intervals=[] if "confidence" in SEISMIC_ABSENT else SEISMIC / "tables/confidence.csv",
        risk=[] if "risk" in SEISMIC_ABSENT else SEISMIC / "tables/risk.csv",
        code=sources("assessment/summary"),
    output:
        RESULTS / "summary.csv",
    log:
        LOGS / "seismic/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        bridge=CONFIG.name,
        label=LABEL,
    script:
        SCRIPTS / "seismic/summary.py"
