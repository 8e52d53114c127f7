import pandas as pd

from spanrisk.assessment.methods.ida import count_analysed_damage
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_parquet

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

damage = count_analysed_damage(study, pd.read_parquet(inputs.demands))
write_parquet(damage.states, outputs.states)
write_csv(damage.counts, outputs.counts)
