from spanrisk.assessment.cases import count_cases, read_rows, write_cases
from spanrisk.assessment.sampling import sample_cases
from spanrisk.jobs import start_job

inputs, outputs, params = start_job(snakemake)

totals, check = {stage: count_cases(file) for stage, file in inputs.items()}, snakemake.wildcards.stage
sample = sample_cases(
    totals, lambda stage, rows: read_rows(inputs[stage], rows), params.size, seed=params.seed, purpose=check
)
write_cases(sample, outputs[0])
