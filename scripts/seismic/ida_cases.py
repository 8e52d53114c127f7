import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.ida import ida_cases
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

write_cases(ida_cases(study, read_bridges(inputs.bridges), pd.read_parquet(inputs.records)), outputs[0])
