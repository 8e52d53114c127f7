import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.surfaces import fit_demand_surfaces
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv

study, inputs, outputs, params = start_stage(snakemake)

kept, design, demands = read_selection(inputs.selection), read_bridges(inputs.design), pd.read_parquet(inputs.demands)
moments, surfaces = fit_demand_surfaces(study, snakemake.wildcards.stage, kept, design, demands)
write_csv(moments, outputs.moments)
write_csv(surfaces, outputs.surfaces)
