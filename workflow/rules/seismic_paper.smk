# The items that only the seismic paper has. Its other figures and tables are those of any study, with the paper's
# numbering.

EQUATIONS = (
    ("equation_09", "equation_10") if "improved" in STUDY.methods and "bearing_long_m" in STUDY.fitted_demands else ()
)
PAPER_ITEMS = {"table_07": {}, **dict.fromkeys(EQUATIONS, dict(surfaces=SEISMIC / "improved/surfaces.csv"))}
if SECTION.is_papers_bridge:
    PAPER_ITEMS["figure_02"] = {}
if CONFIG.compare_with_papers:
    PAPER_ITEMS["readings"] = dict(readings=[SEISMIC / f"readings/{n}.json" for n in range(len(SECTION.readings) + 1)])
    if SECTION.screens and not STUDY.solver:
        TARGETS.extend(map(str, seismic_item("screening_stability")))
ITEMS.update(PAPER_ITEMS)
ITEM_SCRIPTS.update(dict.fromkeys(PAPER_ITEMS, "seismic_paper/item"))

JUDGED_STAGES = [stage for stage in MAIN_STAGES if stage != "recommended"]


rule seismic_comparison:
    """Compare the paper's numbers with those of this run."""
    input:
        published=PUBLISHED,
        tables=[SEISMIC / f"tables/table_0{n}.csv" for n in (3, 6, 8, 9) if f"table_0{n}" in ITEMS],
        equations=[SEISMIC / f"equations/{name}.csv" for name in EQUATIONS],
        counts=FIRST / "counts.csv",
    output:
        SEISMIC / "comparison.csv",
    log:
        LOGS / "seismic/comparison.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic_paper/comparison"),
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/comparison.py"


rule seismic_reading:
    """Test the paper's conclusions under one reading. Number 0 is the run's own, and the others are its `readings`."""
    input:
        demands=[SEISMIC / stage / "demands.parquet" for stage in JUDGED_STAGES],
        checked=[checked(stage) for stage in JUDGED_STAGES],
        selection=SELECTION,
        records=RECORDS,
        published=PUBLISHED,
    output:
        SEISMIC / "readings/{number}.json",
    log:
        LOGS / "seismic/reading-{number}.log",
    wildcard_constraints:
        number=r"\d+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(500 + table_mb(*JUDGED_STAGES)),
        runtime=minutes(30),
    params:
        code=code_of("seismic_paper/reading"),
        config=lambda wildcards: config_with([SECTION.readings[n - 1]] if (n := int(wildcards.number)) else []),
        store=untracked(SECTION.store),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic_paper/reading.py"


rule seismic_screening_stability:
    """Repeat the screening with other sets of records, to show how stable its ranking is."""
    input:
        design=SEISMIC / "screening/design.csv",
        demands=SEISMIC / "screening/demands.parquet",
        records=RECORDS,
        motions=MOTIONS,
    output:
        seismic_item("screening_stability"),
    log:
        LOGS / "seismic/screening_stability.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600),
        runtime=minutes(30),
    params:
        code=code_of("seismic_paper/stability"),
        config=config_with([]),
        store=untracked(SECTION.store),
        seed=CONFIG.seed,
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/stability.py"
