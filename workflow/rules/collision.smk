# A hollow pier struck by a ship: Monte Carlo on the FE model, and on a Box-Behnken surface. See docs/collision.md.

COLLISION = RESULTS / "collision"
COLLISION_TABLES = {
    name: table("collision", name)
    for name in ("table_01", "table_02", "table_03", "table_04", "sensitivities", "surface_accuracy")
}
COLLISION_MODEL = ("variables", "sample_sizes", "stress", "section")
TARGETS.extend(item_files("collision"))


rule collision_impact:
    """Fix the impact height, which the paper omits, and show how much depends on it."""
    output:
        impact=COLLISION / "impact.json",
        table=table("collision", "impact_height"),
    log:
        LOGS / "collision_impact.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("collision/impact"),
        settings=settings(CONFIG.collision, *COLLISION_MODEL, "impact_height_m", "calibration_pf", "stress_limit_mpa"),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "collision/impact.py"


rule collision_simulate:
    """Run every Latin hypercube on the FE pier, and the largest on a Box-Behnken surface too, timing both."""
    input:
        impact=rules.collision_impact.output.impact,
    output:
        samples=COLLISION / "fe_samples.parquet",
        runs=COLLISION / "box_behnken.csv",
        surfaces=COLLISION / "surfaces.csv",
        fitted=COLLISION / "surface_samples.parquet",
        timings=table("collision", "timings"),
    log:
        LOGS / "collision_simulate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(250 + sum(CONFIG.collision.sample_sizes) // 1000),
        runtime=minutes(10 + sum(CONFIG.collision.sample_sizes) // 50000),
    params:
        code=code_of("collision/simulate"),
        settings=settings(CONFIG.collision, *COLLISION_MODEL, "level_probability", "elements"),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "collision/simulate.py"


rule collision_tables:
    """Count failures, and correlate the stress with each input."""
    input:
        samples=rules.collision_simulate.output.samples,
        runs=rules.collision_simulate.output.runs,
        fitted=rules.collision_simulate.output.fitted,
    output:
        **COLLISION_TABLES,
    log:
        LOGS / "collision_tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("collision/tables"),
        settings=settings(CONFIG.collision),
    script:
        SCRIPTS / "collision/tables.py"


rule collision_figures:
    """Draw the design, the pier, the scatter plots, the sensitivities, and the surface against FE."""
    input:
        impact=rules.collision_impact.output.impact,
        samples=rules.collision_simulate.output.samples,
        fitted=rules.collision_simulate.output.fitted,
        trends=COLLISION_TABLES["table_04"][0],
        sensitivities=COLLISION_TABLES["sensitivities"][0],
        published=RESOURCES / "collision/published.yaml",
    output:
        **{f"figure_0{number}": figure("collision", f"figure_0{number}") for number in range(1, 7)},
        parity=figure("collision", "parity"),
    log:
        LOGS / "collision_figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("collision/figures"),
        settings=settings(CONFIG.collision),
    script:
        SCRIPTS / "collision/figures.py"


rule collision_readings:
    """Judge the paper's conclusions on this run, and on a reduced run under each other reading."""
    input:
        impact=rules.collision_impact.output.impact,
        tables=[COLLISION_TABLES[name][0] for name in ("table_03", "sensitivities")],
        published=RESOURCES / "collision/published.yaml",
    output:
        table("collision", "readings"),
    log:
        LOGS / "collision_readings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(350),
        runtime=minutes(20),
    params:
        code=code_of("collision/readings"),
        settings=settings(CONFIG.collision),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "collision/readings.py"


rule collision_comparison:
    """Hold the paper's numbers against ours."""
    input:
        tables=[files[0] for files in COLLISION_TABLES.values()],
        published=RESOURCES / "collision/published.yaml",
    output:
        COLLISION / "comparison.csv",
    log:
        LOGS / "collision_comparison.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("collision/comparison"),
        settings=settings(CONFIG.collision),
    script:
        SCRIPTS / "collision/comparison.py"
