import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.screening import rank_factors
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv

study, inputs, outputs, params = start_stage(snakemake)

write_csv(rank_factors(study, read_bridges(inputs.design), pd.read_parquet(inputs.demands)), outputs[0])
