import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.papers.claims import claims_table

inputs, outputs, params = start_job(snakemake)
files = zip(params.studies, inputs.readings, strict=True)
readings = {study: pd.read_csv(file, dtype=str, keep_default_na=False) for study, file in files}
write_csv(claims_table(readings), outputs[0])
