import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.ida import ida_cases
from spanrisk.assessment.study import start_stage

study, inputs, outputs, params = start_stage(snakemake)

write_cases(ida_cases(study, read_bridges(inputs.bridges), pd.read_parquet(inputs.records)), outputs[0])
