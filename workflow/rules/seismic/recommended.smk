# The recommended method runs some analyses of the IDA in rounds, and predicts the others by regression. Each round is a
# stage. All the rounds that a tolerance may need are planned, and a round that is not needed has no cases.

EMULATED = STUDY.settings("model", "intensity", "damage", "recommended", "seed")
EMULATED_RUNS = min(STUDY.population * (SECTION.records.analysis or 40) * len(STUDY.intensity.levels_g), 150_000)
EMULATION_MB = 400 + EMULATED_RUNS * (60 + len(STUDY.damage.curves)) // 12_000 + sum(STUDY.recommended.sizes) // 50


rule seismic_planned_cases:
    """List the cases that need no earlier result: a first round, an archived one, or a design without rounds."""
    input:
        selection=SELECTION,
        bridges=POPULATION,
        records=RECORDS,
        archived=lambda wildcards: plain_files(demand_files(STUDY, wildcards.stage)) if STUDY.archive else [],
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/cases.log",
    wildcard_constraints:
        stage=only(*(ROUNDS if STUDY.archive else ROUNDS[:1]) or ["recommended"]),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("seismic/planned_cases"),
        study=STUDY.settings("model", "factors", "intensity", "recommended", "rounds", "archive", "seed"),
        contents=lambda wildcards: contents(demand_files(STUDY, wildcards.stage)) if STUDY.archive else None,
    script:
        SCRIPTS / "seismic/planned_cases.py"


rule seismic_further_round:
    """Choose the analyses that would most reduce the error of the curves, or that of the loss."""
    input:
        unpack(lambda wildcards: of_rounds(ROUNDS[: ROUNDS.index(wildcards.stage)])),
        bridges=POPULATION,
        records=RECORDS,
        log_spectra=LOG_SPECTRA,
        spectra=SITE_SPECTRA if SECTION.loss_tolerance else [],
    output:
        SEISMIC / "{stage}/cases.parquet",
    log:
        LOGS / "seismic/{stage}/cases.log",
    wildcard_constraints:
        stage=only(*ROUNDS[1:], when=not STUDY.archive),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(EMULATION_MB),
        runtime=minutes(15),
    params:
        code=code_of("seismic/further_round"),
        study=EMULATED,
        loss_basis=lambda wildcards: loss_basis() if SECTION.loss_tolerance else None,
    script:
        SCRIPTS / "seismic/further_round.py"


rule seismic_gather_rounds:
    """Put the rounds together as one stage."""
    input:
        **of_rounds(ROUNDS),
        records=RECORDS,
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
    params:
        code=code_of("seismic/gather_rounds"),
    script:
        SCRIPTS / "seismic/gather_rounds.py"


rule seismic_emulate_ida:
    """Fit the regressions, count damage in the IDA that they predict, and estimate the error of its curves."""
    input:
        cases=SEISMIC / "recommended/cases.parquet",
        demands=SEISMIC / "recommended/demands.parquet",
        checked=checked("recommended"),
        bridges=POPULATION,
        records=RECORDS,
        log_spectra=LOG_SPECTRA,
        spectra=SITE_SPECTRA if SECTION.loss_tolerance else [],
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
        code=code_of("seismic/emulate_ida"),
        study=EMULATED,
        loss_basis=lambda wildcards: loss_basis() if SECTION.loss_tolerance else None,
    script:
        SCRIPTS / "seismic/emulate_ida.py"
