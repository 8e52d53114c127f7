# The figures that resources/seismic/items.yaml lists, and the tables that are made with one.


rule seismic_flow_chart:
    """Figure 1: the stages of this run."""
    input:
        records=RECORDS,
        cases=[SEISMIC / stage / "cases.parquet" for stage in MAIN_STAGES],
        code=sources("report/figures/flow_chart"),
    output:
        seismic_item("figure_01"),
    log:
        LOGS / "seismic/flow_chart.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        stages=MAIN_STAGES,
        factors=[len(STUDY.random_factors), STUDY.kept_count],
        bridges=STUDY.population,
        components=len(STUDY.damage.components),
        pinned=bool(STUDY.screening.choose),
        intensity=settings(STUDY.intensity),
        label=LABEL,
    script:
        SCRIPTS / "seismic/flow_chart.py"


rule seismic_spectra:
    """Figure 3, and the list of records."""
    input:
        motions=MOTIONS,
        records=RECORDS,
        code=sources("report/figures/diagnostics", "records/spectra"),
    output:
        figure=seismic_item("figure_03"),
        records=seismic_item("records"),
        spectra=SEISMIC / "records/spectra.csv",
    log:
        LOGS / "seismic/spectra.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/spectra.py"


rule seismic_screening_items:
    """Tables 2 and 3, and Figure 4: the screening."""
    input:
        design=SEISMIC / "screening/design.csv",
        ranking=SEISMIC / "screening/contributions.csv",
        checked=checked("screening"),
        code=sources("report/study_tables", "report/figures/diagnostics"),
    output:
        design=seismic_item("table_02"),
        leading=seismic_item("table_03"),
        first=seismic_item("figure_04"),
        others=seismic_item("screening_ranking"),
    log:
        LOGS / "seismic/screening_items.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        ranges=list(STUDY.ranges.items()),
        keep=STUDY.screening.keep,
        label=LABEL,
        figure_label=FIGURE_LABEL,
        symbols=SYMBOLS,
        as_paper=CONFIG.compare_with_papers,
    script:
        SCRIPTS / "seismic/screening_items.py"


rule seismic_component_curves:
    """Figure 5: the curves of the components and of the system."""
    input:
        counts=SEISMIC / METHODS[0] / "counts.csv",
        fits=SEISMIC / METHODS[0] / "fits.csv",
        code=sources("report/figures/curves"),
    output:
        seismic_item("figure_05"),
    log:
        LOGS / "seismic/component_curves.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=FIGURE_LABEL,
    script:
        SCRIPTS / "seismic/component_curves.py"


rule seismic_method_curves:
    """Figure 6: the system's curves by each method."""
    input:
        counts=[SEISMIC / method / "counts.csv" for method in METHODS],
        fits=[SEISMIC / method / "fits.csv" for method in METHODS],
        published=PUBLISHED if CONFIG.compare_with_papers else [],
        code=sources("report/figures/curves"),
    output:
        seismic_item("figure_06"),
    log:
        LOGS / "seismic/method_curves.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=FIGURE_LABEL,
    script:
        SCRIPTS / "seismic/method_curves.py"


rule seismic_drawing:
    """The bridge, with each factor at the middle of its range."""
    input:
        code=sources("report/inspection/drawing"),
    output:
        seismic_item("bridge"),
    log:
        LOGS / "seismic/drawing.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        structure=settings(STUDY.structure),
    script:
        SCRIPTS / "seismic/drawing.py"


rule seismic_answer_figure:
    """The system's four curves on one pair of axes, by the best method that was run."""
    input:
        fits=SEISMIC / BEST_METHOD / "fits.csv",
        bands=[] if "confidence" in SEISMIC_ABSENT else SEISMIC / BEST_METHOD / "bands.csv",
        code=sources("report/figures/curves"),
    output:
        seismic_item("system_fragility"),
    log:
        LOGS / "seismic/answer_figure.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=FIGURE_LABEL,
    script:
        SCRIPTS / "seismic/answer_figure.py"


rule seismic_band_curves:
    """The system's curves from IDA, real or emulated, with their confidence bands."""
    input:
        bands=SEISMIC / BEST_METHOD / "bands.csv",
        fits=SEISMIC / BEST_METHOD / "fits.csv",
        counts=SEISMIC / BEST_METHOD / "counts.csv",
        code=sources("report/figures/curves"),
    output:
        seismic_item("confidence_bands"),
    log:
        LOGS / "seismic/band_curves.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=FIGURE_LABEL,
    script:
        SCRIPTS / "seismic/band_curves.py"


rule seismic_cross_check_items:
    """The fast engine against OpenSeesPy: in sum, by case, and drawn."""
    input:
        cases=SEISMIC / "cross_check/differences.csv",
        summary=SEISMIC / "cross_check/agreement.csv",
        code=sources("report/figures/diagnostics"),
    output:
        summary=seismic_item("cross_check"),
        cases=seismic_item("cross_check_cases"),
        figure=seismic_item("cross_check_demands"),
    log:
        LOGS / "seismic/cross_check_items.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        figure_label=FIGURE_LABEL,
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/cross_check_items.py"
