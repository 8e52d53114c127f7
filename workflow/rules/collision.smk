# A hollow pier struck by a ship: Monte Carlo on the FE model, and on a Box-Behnken surface. See docs/collision.md.

COLLISION = RESULTS / "collision"
COLLISION_TABLES = {
    name: table("collision", name)
    for name in ("table_01", "table_02", "table_03", "table_04", "sensitivities", "surface_accuracy")
}
COLLISION_MODEL = ("variables", "sample_sizes", "stress", "section", "level_probability", "elements")
TARGETS.extend(item_files("collision"))


rule collision_simulate:
    """Find the impact height, which the paper omits, and run the Monte Carlo simulations.

    Every Latin hypercube sample is run on the FE pier, and the largest also on a Box-Behnken surface. Both are timed.
    """
    output:
        impact=COLLISION / "impact.json",
        heights=table("collision", "impact_height"),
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
        settings=settings(CONFIG.collision, *COLLISION_MODEL, "impact_height_m", "calibration_pf", "stress_limit_mpa"),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "collision/simulate.py"


rule collision_items:
    """Count failures and correlate the stress with each input; draw the figures; and compare with the paper."""
    input:
        impact=rules.collision_simulate.output.impact,
        samples=rules.collision_simulate.output.samples,
        fitted=rules.collision_simulate.output.fitted,
        runs=rules.collision_simulate.output.runs,
        published=RESOURCES / "collision/published.yaml",
    output:
        **{f"figure_0{number}": figure("collision", f"figure_0{number}") for number in range(1, 7)},
        **COLLISION_TABLES,
        parity=figure("collision", "parity"),
        comparison=COLLISION / "comparison.csv",
    log:
        LOGS / "collision_items.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("collision/items"),
        settings=settings(CONFIG.collision),
    script:
        SCRIPTS / "collision/items.py"


rule collision_readings:
    """Test the paper's conclusions on this run, and on a reduced run for each other reading of the paper."""
    input:
        impact=rules.collision_simulate.output.impact,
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
