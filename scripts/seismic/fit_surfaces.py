import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.demands import moments
from spanrisk.assessment.methods.surfaces import fit_surfaces
from spanrisk.assessment.sampling import read_selection
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

table = moments(pd.read_parquet(inputs.demands), snakemake.wildcards.stage, params.demands)
ranges = read_selection(inputs.selection, params.range_g)
write_csv(table, outputs.moments)
write_csv(fit_surfaces(read_bridges(inputs.design), table, ranges), outputs.surfaces)
