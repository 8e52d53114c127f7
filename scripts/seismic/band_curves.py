from spanrisk.assessment.curves import read_result
from spanrisk.jobs import start_job
from spanrisk.report.figures.curves import band_curves
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

figure = band_curves(read_result(inputs.bands), read_result(inputs.counts), read_result(inputs.fits))
publish_figure(figure, outputs, params.label)
