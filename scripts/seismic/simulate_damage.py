import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.simulation import count_simulated_damage
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import read_result, write_csv

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

kept, surfaces, demands = (
    read_selection(inputs.selection),
    read_result(inputs.surfaces),
    pd.read_parquet(inputs.demands),
)
damage = count_simulated_damage(study, snakemake.wildcards.stage, kept, surfaces, demands, read_bridges(inputs.bridges))
write_csv(damage.counts, outputs[0])
