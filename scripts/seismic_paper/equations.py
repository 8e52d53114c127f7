from spanrisk.assessment.methods.surfaces import read_surfaces
from spanrisk.jobs import start_job
from spanrisk.papers.seismic import tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

surfaces = read_surfaces(inputs.surfaces)
for statistic in ("mean", "std"):
    publish_table(tables.bearing_equation(surfaces, statistic), outputs[statistic], params.label, params.measure)
