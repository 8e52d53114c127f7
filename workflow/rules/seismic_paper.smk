# What only the seismic paper has. Its other figures and tables are those of any study, under its numbers.

from spanrisk.config.readings import OWN_READING

EQUATIONS = ("equation_09", "equation_10")
SEISMIC_ABSENT.discard("table_07")
if STUDY.structure.form == "short" and not STUDY.solver:
    SEISMIC_ABSENT.discard("figure_02")
if "improved" in METHODS and "bearing_long_m" in FITTED_DEMANDS:
    SEISMIC_ABSENT.difference_update(EQUATIONS)
if CONFIG.compare_with_papers:
    SEISMIC_ABSENT.discard("readings")
    if STUDY.screens and not STUDY.solver:
        SEISMIC_ABSENT.discard("screening_stability")

JUDGED_STAGES = [stage for stage in MAIN_STAGES if stage != "recommended"]


rule seismic_abutment:
    """Figure 2: the abutment of the centre bridge."""
    input:
        code=library("plotting/style", "papers/seismic/schematics")
        + library("models/short_form/parts", "models/short_form/assembly"),
    output:
        seismic_item("figure_02"),
    log:
        LOGS / "seismic/abutment.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        centre=STUDY.centre,
    script:
        SCRIPTS / "seismic_paper/abutment.py"


rule seismic_limit_states:
    """Table 7: the limit states."""
    input:
        code=sources("papers/seismic/tables"),
    output:
        seismic_item("table_07"),
    log:
        LOGS / "seismic/limit_states.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        damage=DAMAGE,
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/limit_states.py"


rule seismic_equations:
    """Equations 9 and 10: the surfaces of longitudinal bearing displacement."""
    input:
        surfaces=SEISMIC / "improved/surfaces.csv",
        code=library("papers/seismic/tables"),
    output:
        mean=seismic_item("equation_09"),
        std=seismic_item("equation_10"),
    log:
        LOGS / "seismic/equations.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
        measure=NUMBERED_MEASURE,
    script:
        SCRIPTS / "seismic_paper/equations.py"


rule seismic_comparison:
    """Set the paper's numbers beside this run's."""
    input:
        published=PUBLISHED,
        tables=[SEISMIC / f"tables/table_0{n}.csv" for n in (3, 6, 8, 9) if f"table_0{n}" not in SEISMIC_ABSENT],
        equations=[SEISMIC / f"equations/{name}.csv" for name in EQUATIONS if name not in SEISMIC_ABSENT],
        counts=SEISMIC / METHODS[0] / "counts.csv",
        code=library("papers/seismic/published") + library("comparison"),
    output:
        SEISMIC / "comparison.csv",
    log:
        LOGS / "seismic/comparison.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/comparison.py"


rule seismic_reading:
    """Judge the paper's conclusions under one reading: the run's own, which is number 0, or one of its `readings`."""
    input:
        demands=[SEISMIC / stage / "demands.parquet" for stage in JUDGED_STAGES],
        designs=[SEISMIC / stage / "design.csv" for stage in JUDGED_STAGES if stage != "ida"],
        checked=[checked(stage) for stage in JUDGED_STAGES],
        bridges=POPULATION,
        selection=SELECTION,
        records=RECORDS,
        published=PUBLISHED,
        code=sources("papers/seismic/findings"),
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
        study=lambda wildcards: study_with(STUDY.readings[int(wildcards.number) - 1 : int(wildcards.number)]),
        store=untracked(STUDY.store),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic_paper/reading.py"


rule seismic_readings:
    """Each conclusion of the paper under every reading."""
    input:
        readings=[SEISMIC / f"readings/{number}.json" for number in range(len(STUDY.readings) + 1)],
        code=library("papers/claims"),
    output:
        seismic_item("readings"),
    log:
        LOGS / "seismic/readings.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        names=[OWN_READING, *(reading.name for reading in STUDY.readings)],
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/readings.py"


rule seismic_screening_stability:
    """Screen again on other sets of records."""
    input:
        design=SEISMIC / "screening/design.csv",
        demands=SEISMIC / "screening/demands.parquet",
        records=RECORDS,
        motions=MOTIONS,
        code=sources("papers/seismic/stability"),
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
        study=study_with([]),
        store=untracked(STUDY.store),
        seed=CONFIG.seed,
        label=LABEL,
    script:
        SCRIPTS / "seismic_paper/stability.py"
