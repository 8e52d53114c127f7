import pandas as pd

from spanrisk.assessment.solvers.exchange import export_cases
from spanrisk.jobs import start_job

inputs, outputs, params = start_job(snakemake)

cases, records = pd.read_parquet(inputs.cases), pd.read_parquet(inputs.records)
export_cases(cases, records, inputs.exported, outputs[0], params.also_by_name)
