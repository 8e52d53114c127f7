import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.recommended.design import join_rounds
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet

inputs, outputs, params = start_job(snakemake)

rounds = [(pd.read_parquet(a), pd.read_parquet(b)) for a, b in zip(inputs.cases, inputs.demands, strict=True)]
cases, demands = join_rounds(rounds, pd.read_parquet(inputs.records))
write_cases(cases, outputs.cases)
write_parquet(demands, outputs.demands)
