import pandas as pd

from spanrisk.assessment.curves import fit_curves, read_result
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

start_job(snakemake.log[0])
inputs, outputs = snakemake.input, snakemake.output

errors = read_result(inputs.errors[0]) if inputs.errors else None
states = pd.read_parquet(inputs.states[0]) if inputs.states else None
write_csv(fit_curves(snakemake.wildcards.stage, read_result(inputs.counts), errors, states), outputs[0])
