from spanrisk.assessment.curves import read_result
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

publish_table(tables.largest_errors(read_result(inputs.errors)), outputs, params.label)
