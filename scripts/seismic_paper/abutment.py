from spanrisk.jobs import start_job
from spanrisk.models import Bridge
from spanrisk.papers.seismic.schematics import abutment_model
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
outputs, params = snakemake.output, snakemake.params

publish_figure(abutment_model(Bridge(**params.centre)), outputs)
