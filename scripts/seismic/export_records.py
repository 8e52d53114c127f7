import pandas as pd

from spanrisk.assessment.solvers.exchange import export_records
from spanrisk.jobs import start_job
from spanrisk.records import load_motions

inputs, outputs, params = start_job(snakemake)

export_records(load_motions(inputs.motions), pd.read_parquet(inputs.records), outputs[0])
