import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.surfaces import surface_cases
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv

study, inputs, outputs, params = start_stage(snakemake)

kept, records = read_selection(inputs.selection), pd.read_parquet(inputs.records)
design, cases = surface_cases(study, snakemake.wildcards.stage, kept, records)
write_csv(design, outputs.design)
write_cases(cases, outputs.cases)
