import pandas as pd

from spanrisk.assessment.methods.ida import count_analysed_damage
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv, write_parquet

study, inputs, outputs, params = start_stage(snakemake)

damage = count_analysed_damage(study, pd.read_parquet(inputs.demands))
write_parquet(damage.states, outputs.states)
write_csv(damage.counts, outputs.counts)
