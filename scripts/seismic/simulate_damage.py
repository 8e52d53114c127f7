import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.simulation import count_simulated_damage
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import read_result, write_csv

study, inputs, outputs, params = start_stage(snakemake)

kept = read_selection(inputs.selection)
surfaces = read_result(inputs.surfaces)
demands = pd.read_parquet(inputs.demands)
damage = count_simulated_damage(study, snakemake.wildcards.stage, kept, surfaces, demands, read_bridges(inputs.bridges))
write_csv(damage.counts, outputs[0])
