# The recommended method: runs of the IDA in rounds, each a stage, and a regression that stands in for the others.
# Every round that a tolerance may need is planned. One that it does not need has no cases.

EMULATED = {
    "structure": settings(STUDY.structure),
    "levels_g": STUDY.intensity.levels_g,
    "damage": DAMAGE,
}
EMULATED_RUNS = min(STUDY.population * (STUDY.records.analysis or 40) * len(STUDY.intensity.levels_g), 150_000)
EMULATION_MB = 400 + EMULATED_RUNS * (60 + len(STUDY.damage.curves)) // 12_000 + sum(STUDY.recommended.sizes) // 50


rule seismic_space_filling_cases:
    """Without rounds: spread the analyses over records, intensities and fresh bridges."""
    input:
        selection=SELECTION,
        records=RECORDS,
        code=seismic_code("methods/recommended/design", "cases", "sampling")
        + library("models/short_form/bridge", "variables", "_laws"),
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/cases.log",
    wildcard_constraints:
        stage=only("recommended", when=not ROUNDS),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        structure=settings(STUDY.structure),
        factors=[settings(factor) for factor in STUDY.random_factors],
        levels_g=STUDY.intensity.levels_g,
        size=STUDY.recommended.analyses,
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic/space_filling_cases.py"


rule seismic_given_round:
    """The first round, spread evenly over the IDA; or a later one, as an archive holds it."""
    input:
        bridges=POPULATION,
        records=RECORDS,
        archived=lambda wildcards: plain_files(demand_files(wildcards)) if ARCHIVE else [],
        code=seismic_code("methods/recommended/design", "cases", "sampling"),
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/cases.log",
    wildcard_constraints:
        stage=only(*(ROUNDS if ARCHIVE else ROUNDS[:1])),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        archive=lambda wildcards: str(ARCHIVE) if wildcards.stage != ROUNDS[0] else None,
        contents=lambda wildcards: contents(demand_files(wildcards)) if ARCHIVE else None,
        levels_g=STUDY.intensity.levels_g,
        size=lambda wildcards: STAGES[wildcards.stage].cases,
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic/given_round.py"


rule seismic_further_round:
    """Choose the runs whose damage the rounds so far leave most in doubt."""
    input:
        unpack(lambda wildcards: of_rounds(ROUNDS[: ROUNDS.index(wildcards.stage)])),
        bridges=POPULATION,
        records=RECORDS,
        motions=MOTIONS,
        code=sources("assessment/methods/recommended/selection"),
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/cases.log",
    wildcard_constraints:
        stage=only(*ROUNDS[1:], when=not ARCHIVE),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(EMULATION_MB),
        runtime=minutes(15),
    params:
        **EMULATED,
        recommended=settings(STUDY.recommended),
        seed=CONFIG.seed,
    script:
        SCRIPTS / "seismic/further_round.py"


rule seismic_gather_rounds:
    """Put the rounds together as one stage."""
    input:
        **of_rounds(ROUNDS),
        records=RECORDS,
        code=seismic_code("methods/recommended/design"),
    output:
        cases=SEISMIC / "{stage}/cases.parquet",
        demands=SEISMIC / "{stage}/demands.parquet",
    log:
        LOGS / "seismic/{stage}/demands.log",
    wildcard_constraints:
        stage=only("recommended", when=ROUNDS),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        SCRIPTS / "seismic/gather_rounds.py"


rule seismic_emulate_ida:
    """Fit the regressions, count damage in their IDA of the population, and state the error of its curves."""
    input:
        cases=SEISMIC / "recommended/cases.parquet",
        demands=SEISMIC / "recommended/demands.parquet",
        checked=checked("recommended"),
        bridges=POPULATION,
        records=RECORDS,
        motions=MOTIONS,
        code=sources("assessment/methods/recommended/accuracy"),
    output:
        states=SEISMIC / "recommended/states.parquet",
        counts=SEISMIC / "recommended/counts.csv",
        errors=SEISMIC / "recommended/errors.csv",
    log:
        LOGS / "seismic/recommended/counts.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(EMULATION_MB),
        runtime=minutes(15),
    params:
        **EMULATED,
        recommended=settings(STUDY.recommended),
        measure=MEASURE,
    script:
        SCRIPTS / "seismic/emulate_ida.py"
