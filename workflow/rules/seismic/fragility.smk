# The rules that make response surfaces, damage counts and fragility curves from the demands.


rule seismic_fit_surfaces:
    """Fit quadratics to the mean and the standard deviation, over records, of every demand."""
    input:
        design=SEISMIC / "{stage}/design.csv",
        demands=SEISMIC / "{stage}/demands.parquet",
        checked=lambda wildcards: checked(wildcards.stage),
        selection=SELECTION,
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
        code=code_of("seismic/fit_surfaces"),
        study=STUDY.settings("traditional_range", "fitted_demands"),
    script:
        SCRIPTS / "seismic/fit_surfaces.py"


rule seismic_surface_errors:
    """Compare the improved surfaces with the FE runs, at their design points and at the IDA bridges."""
    input:
        surfaces=SEISMIC / "improved/surfaces.csv",
        design=SEISMIC / "improved/design.csv",
        moments=SEISMIC / "improved/moments.csv",
        selection=SELECTION,
        bridges=POPULATION,
        ida=SEISMIC / "ida/demands.parquet" if "ida" in STUDY.methods else [],
    output:
        SEISMIC / "improved/errors.csv",
    log:
        LOGS / "seismic/surface_errors.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(table_mb("ida")),
        runtime=minutes(10),
    params:
        code=code_of("seismic/surface_errors"),
    script:
        SCRIPTS / "seismic/surface_errors.py"


rule seismic_simulate_damage:
    """Count damage states in Monte Carlo draws from the surfaces."""
    input:
        surfaces=SEISMIC / "{stage}/surfaces.csv",
        demands=SEISMIC / "{stage}/demands.parquet",
        selection=SELECTION,
        bridges=POPULATION,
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
        code=code_of("seismic/simulate_damage"),
        study=STUDY.settings("traditional_range", "intensity", "damage", "samples", "correlated_demands", "seed"),
    script:
        SCRIPTS / "seismic/simulate_damage.py"


rule seismic_count_damage:
    """Count damage states in the IDA runs."""
    input:
        demands=SEISMIC / "ida/demands.parquet",
        checked=checked("ida"),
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
        code=code_of("seismic/count_damage"),
        study=STUDY.settings("intensity", "damage"),
    script:
        SCRIPTS / "seismic/count_damage.py"


rule seismic_fit_curves:
    """Fit lognormal curves to a method's counts, and resample its runs for their intervals."""
    input:
        counts=SEISMIC / "{stage}/counts.csv",
        errors=lambda wildcards: SEISMIC / "recommended/errors.csv" if wildcards.stage == "recommended" else [],
        states=lambda wildcards: SEISMIC / wildcards.stage / "states.parquet" if wildcards.stage in WITH_STATES else [],
    output:
        fits=SEISMIC / "{stage}/fits.csv",
        curves=SEISMIC / "{stage}/curves.json",
        bands=SEISMIC / "{stage}/bands.csv",
    log:
        LOGS / "seismic/{stage}/fits.log",
    wildcard_constraints:
        stage="|".join(STUDY.methods),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(150 + table_mb("ida")),
        runtime=minutes(20),
    params:
        code=code_of("seismic/fit_curves"),
        seed=STUDY.seed,
        is_best=lambda wildcards: wildcards.stage == STUDY.best_method,
    script:
        SCRIPTS / "seismic/fit_curves.py"


rule seismic_export:
    """Write the maximum-likelihood curves for pelicun and OpenQuake."""
    input:
        fits=ANSWER / "fits.csv",
    output:
        [SEISMIC / "exports" / name for name in EXPORTS],
    log:
        LOGS / "seismic/export.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/export"),
        study=STUDY.settings("intensity"),
        of_site=lambda wildcards: SECTION.has_losses and bool(hazard_data()["by_period"]),
        for_loss=bool(SECTION.loss_tolerance and SECTION.hazard and STUDY.best_method == "recommended"),
        description=". ".join(filter(None, [f"{CONFIG.name}: {STUDY.best_method}, maximum likelihood", LABEL])),
    script:
        SCRIPTS / "seismic/export.py"


rule seismic_summary:
    """Write summary.csv: the curves of the best method that was run, with their intervals, rates and warnings."""
    input:
        curves=ANSWER / "curves.json",
        runs=BEST / "runs.csv",
        hazard=plain_files(HAZARD_FILES),
    output:
        RESULTS / "summary.csv",
    log:
        LOGS / "seismic/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/summary"),
        study=STUDY.settings("intensity"),
        bridge=CONFIG.name,
        label=LABEL,
        hazard=lambda wildcards: hazard_data(),
        contents=lambda wildcards: contents(HAZARD_FILES),
    script:
        SCRIPTS / "seismic/summary.py"
