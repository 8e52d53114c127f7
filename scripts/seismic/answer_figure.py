from spanrisk.assessment.curves import read_result
from spanrisk.jobs import start_job
from spanrisk.report.figures.curves import system_figure
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

bands = read_result(inputs.bands) if inputs.bands else None
publish_figure(system_figure(read_result(inputs.fits), bands), outputs, params.label)
