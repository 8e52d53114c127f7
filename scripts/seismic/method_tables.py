import pandas as pd

from spanrisk.assessment.curves import method_errors, read_fits
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

errors = method_errors(read_fits(inputs.fits))
publish_table(errors, outputs.errors, params.label)
publish_table(tables.errors_and_cost(errors, pd.concat(map(pd.read_csv, inputs.runs))), outputs.largest, params.label)
