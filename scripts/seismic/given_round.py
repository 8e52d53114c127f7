import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.design import cases_of, even_cases
from spanrisk.assessment.solvers.archive import read_chosen
from spanrisk.jobs import start_job

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records).query("analysis")
if params.archive:
    cases = cases_of(read_chosen(params.archive, snakemake.wildcards.stage, params.size), population, records)
else:
    cases = even_cases(population, records, params.levels_g, params.size, seed=params.seed)
write_cases(cases, outputs[0])
