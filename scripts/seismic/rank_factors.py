import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.screening import contributions
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

write_csv(
    contributions(read_bridges(inputs.design), pd.read_parquet(inputs.demands), dict(params.ranges), params.demands),
    outputs[0],
)
