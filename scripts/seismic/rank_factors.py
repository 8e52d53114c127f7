import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.screening import rank_factors
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

write_csv(rank_factors(study, read_bridges(inputs.design), pd.read_parquet(inputs.demands)), outputs[0])
