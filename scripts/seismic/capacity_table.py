from spanrisk.config.components import DamageModel
from spanrisk.jobs import start_job
from spanrisk.report.publishing import publish_table
from spanrisk.report.study_tables import capacities

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

publish_table(capacities(DamageModel(**params.damage)), outputs, params.label)
