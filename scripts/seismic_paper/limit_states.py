from spanrisk.config.components import DamageModel
from spanrisk.jobs import start_job
from spanrisk.papers.seismic.tables import limit_states
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

publish_table(limit_states(DamageModel(**params.damage)), outputs, params.label)
