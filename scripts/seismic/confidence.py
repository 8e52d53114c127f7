import pandas as pd

from spanrisk.assessment.resampling import confidence, record_choice
from spanrisk.config.components import DamageModel
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

states = pd.read_parquet(inputs.states)
intervals, bands = confidence(states, DamageModel(**params.damage), seed=params.seed)
write_csv(bands.assign(measure=params.measure), outputs.bands)
publish_table(intervals, outputs.confidence, params.label, params.measure)
choice = record_choice(states, pd.read_parquet(inputs.records), seed=params.seed)
publish_table(choice, outputs.choice, params.label, params.measure)
