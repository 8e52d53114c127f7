from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.sampling import read_selection
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

publish_table(
    tables.coded_design(read_bridges(inputs.design), read_selection(inputs.selection), params.symbols),
    outputs,
    params.label,
)
