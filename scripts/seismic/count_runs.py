import pandas as pd

from spanrisk.assessment.demands import count_runs
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

inputs, outputs, params = start_job(snakemake)

demands = pd.read_parquet(inputs[0], columns=["case", "status", "engine"])
write_csv(count_runs(snakemake.wildcards.stage, demands, params.solver, params.max_failed_share), outputs[0])
