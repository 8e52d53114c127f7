import pandas as pd

from spanrisk.assessment.curves import read_fits
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

fits = read_fits(inputs.fits)
publish_table(tables.system_curves(fits), outputs.system, params.label, params.measure)
publish_table(fits, outputs.fits, params.label)
publish_table(pd.concat(map(pd.read_csv, inputs.runs)), outputs.runs, params.label)
