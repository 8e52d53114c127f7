# A composite girder bridge: capacity, then response surfaces refined until FE confirms one. See docs/composite.md.

COMPOSITE = RESULTS / "composite"
COMPOSITE_MODEL = ("deck", "layouts", "grillage", "spread_from")
COMPOSITE_STEPS = ("runs", "surfaces", "design_points")
TARGETS.extend(item_files("composite"))


rule composite_search:
    """Move each layout of trucks to where the bridge is weakest, and put the weakest first."""
    output:
        layouts=COMPOSITE / "layouts.json",
        table=table("composite", "layout_search"),
    log:
        LOGS / "composite_search.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(200),
        runtime=minutes(10),
    params:
        code=code_of("composite/search"),
        settings=settings(CONFIG.composite, "deck", "layouts", "placement", "grillage"),
    script:
        SCRIPTS / "composite/search.py"


rule composite_capacity:
    """Push the grillage to failure under each layout, and vary its six variables, its mesh and its assumptions."""
    input:
        layouts=rules.composite_search.output.layouts,
    output:
        **{name: table("composite", name) for name in ("table_03", "sensitivities", "variations")},
        curves=COMPOSITE / "curves.csv",
    log:
        LOGS / "composite_capacity.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(200),
        runtime=minutes(10),
    params:
        code=code_of("composite/capacity"),
        settings=settings(CONFIG.composite, *COMPOSITE_MODEL, "dimension_cov"),
    script:
        SCRIPTS / "composite/capacity.py"


rule composite_loop:
    """Design, fit, run FORM and SORM, check the design point by FE, and redesign until the two agree."""
    input:
        layouts=rules.composite_search.output.layouts,
    output:
        **{name: COMPOSITE / f"grillage/{name}.csv" for name in COMPOSITE_STEPS},
        rounds=table("composite", "rounds"),
    log:
        LOGS / "composite_loop.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350),
        runtime=minutes(20),
    params:
        code=code_of("composite/loop"),
        settings=settings(
            CONFIG.composite, *COMPOSITE_MODEL, "curvature_tolerance", "agreement", "max_rounds", "local_step"
        ),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "composite/loop.py"


rule composite_printed:
    """Repeat the steps of composite_loop with the paper's printed Table 5 and Equation 7."""
    input:
        layouts=rules.composite_search.output.layouts,
        published=RESOURCES / "composite/published.yaml",
    output:
        **{name: COMPOSITE / f"printed/{name}.csv" for name in COMPOSITE_STEPS},
    log:
        LOGS / "composite_printed.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350),
        runtime=minutes(10),
    params:
        code=code_of("composite/printed"),
        settings=settings(CONFIG.composite, *COMPOSITE_MODEL, "lost_run_kn"),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "composite/printed.py"


rule composite_items:
    """Make the figures, tables and equations from the inputs and the results, and compare them with the paper."""
    input:
        **{name: [COMPOSITE / f"{source}/{name}.csv" for source in ("grillage", "printed")] for name in COMPOSITE_STEPS},
        layouts=rules.composite_search.output.layouts,
        curves=rules.composite_capacity.output.curves,
        capacities=rules.composite_capacity.output.table_03[0],
        sensitivities=rules.composite_capacity.output.sensitivities[0],
        published=RESOURCES / "composite/published.yaml",
    output:
        **{name: figure("composite", name) for name in ("figure_01", "figure_02", "figure_03", "figure_04", "loop")},
        **{
            f"table_{number:02}": table("composite", f"table_{number:02}")
            for number in (1, 2, 4, 5, 6, 7, 8, 9, 10, 11)
        },
        **{f"equation_0{number}": equation("composite", f"equation_0{number}") for number in (4, 5, 7, 8)},
        comparison=COMPOSITE / "comparison.csv",
    log:
        LOGS / "composite_items.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("composite/items"),
        settings=settings(CONFIG.composite),
    script:
        SCRIPTS / "composite/items.py"


rule composite_readings:
    """Test the paper's conclusions on this run, and on a reduced run for each other reading of the paper."""
    input:
        layouts=rules.composite_search.output.layouts,
        capacities=rules.composite_capacity.output.table_03[0],
        sensitivities=rules.composite_capacity.output.sensitivities[0],
        design_points=rules.composite_loop.output.design_points,
        published=RESOURCES / "composite/published.yaml",
    output:
        table("composite", "readings"),
    log:
        LOGS / "composite_readings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350),
        runtime=minutes(20),
    params:
        code=code_of("composite/readings"),
        settings=settings(CONFIG.composite),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "composite/readings.py"
