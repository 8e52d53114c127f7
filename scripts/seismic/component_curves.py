from spanrisk.assessment.curves import read_result
from spanrisk.jobs import start_job
from spanrisk.report.figures.curves import component_curves
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

publish_figure(component_curves(read_result(inputs.counts), read_result(inputs.fits)), outputs, params.label)
