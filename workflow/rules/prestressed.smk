# An ageing prestressed girder: a network for each failure mode, the JC method, and grades. See docs/prestressed.md.

PRESTRESSED = RESULTS / "prestressed"

TARGETS.extend(item_files("prestressed"))


rule prestressed_networks:
    """Train a network for each mode and age, run JC on its formula, and check it on the exact limit state."""
    output:
        **{name: table("prestressed", name) for name in ("table_04", "network_check", "design_points", "training")},
        **{
            f"{mode}_{age}_years": PRESTRESSED / f"networks/{mode}_{age}_years.yaml"
            for mode in CONFIG.prestressed.modes
            for age in CONFIG.prestressed.ages_years
        },
        network_weights=equation("prestressed", "network_weights"),
        samples=PRESTRESSED / "samples.csv",
    log:
        LOGS / "prestressed_networks.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(400),
        runtime=minutes(10),
    params:
        code=code_of("prestressed/networks"),
        settings=settings(CONFIG.prestressed),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "prestressed/networks.py"


rule prestressed_assumptions:
    """Change one assumption at a time, and compute the reliability index again."""
    output:
        table("prestressed", "assumptions"),
    log:
        LOGS / "prestressed_assumptions.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(300),
        runtime=minutes(10),
    params:
        code=code_of("prestressed/assumptions"),
        settings=settings(CONFIG.prestressed),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "prestressed/assumptions.py"


rule prestressed_items:
    """Tabulate the inputs, draw the grades and the effect of each assumption, and compare with the paper."""
    input:
        results=rules.prestressed_networks.output.table_04[0],
        effects=rules.prestressed_assumptions.output[0],
        published=RESOURCES / "prestressed/published.yaml",
    output:
        **{name: table("prestressed", name) for name in ("table_01", "table_02", "table_03")},
        grades=figure("prestressed", "figure_01"),
        assumptions=figure("prestressed", "assumption_effects"),
        comparison=PRESTRESSED / "comparison.csv",
    log:
        LOGS / "prestressed_items.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("prestressed/items"),
        settings=settings(CONFIG.prestressed),
    script:
        SCRIPTS / "prestressed/items.py"


rule prestressed_readings:
    """Test the paper's conclusions on this run, and on a reduced run for each other reading of the paper."""
    input:
        checks=rules.prestressed_networks.output.network_check[0],
        published=RESOURCES / "prestressed/published.yaml",
    output:
        table("prestressed", "readings"),
    log:
        LOGS / "prestressed_readings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(400),
        runtime=minutes(20),
    params:
        code=code_of("prestressed/readings"),
        settings=settings(CONFIG.prestressed),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "prestressed/readings.py"
