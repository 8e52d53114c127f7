import pandas as pd

from spanrisk.assessment.methods.recommended.features import log_spectra, write_log_spectra
from spanrisk.jobs import start_job
from spanrisk.records import load_motions

inputs, outputs, params = start_job(snakemake)

records = pd.read_parquet(inputs.records)
write_log_spectra(log_spectra(load_motions(inputs.motions, records.record[records.analysis])), outputs[0])
