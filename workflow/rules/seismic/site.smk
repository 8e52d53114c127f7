# One bridge at its site: the rates of its records, and the curves, losses and sensitivity that follow. See docs/site.md.


rule seismic_at_site:
    """Give each scaled record an annual rate, and find the site's curves, the losses and their sensitivity."""
    input:
        counts=BEST / "counts.csv",
        states=BEST / "states.parquet",
        errors=BEST / "errors.csv" if STUDY.best_method == "recommended" else [],
        bridges=POPULATION,
        selection=SELECTION,
        spectra=SITE_SPECTRA,
    output:
        **LOSS_TABLES,
        counts=SITE / "counts.csv",
        fits=SITE / "fits.csv",
        bands=SITE / "bands.csv",
        curves=SITE / "curves.json",
        record_rates=SITE / "record_rates.csv",
    log:
        LOGS / "seismic/site.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700 + table_mb("ida")),
        runtime=minutes(20),
    params:
        code=code_of("seismic/at_site"),
        study=STUDY.settings("model", "intensity", "damage", "methods", "seed"),
        bridge=CONFIG.name,
        loss_basis=lambda wildcards: loss_basis(whole=True),
    script:
        SCRIPTS / "seismic/at_site.py"


TARGETS.extend(LOSS_TABLES.values())
