import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

inputs, outputs, params = start_job(snakemake)
parts = [pd.read_csv(path, dtype=str, keep_default_na=False) for path in inputs.studies]
write_csv(pd.concat(parts), outputs[0])
