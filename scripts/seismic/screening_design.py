import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.screening import screening_cases
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv

study, inputs, outputs, params = start_stage(snakemake)

design, cases = screening_cases(study, pd.read_parquet(inputs.records))
write_csv(design, outputs.design)
write_cases(cases, outputs.cases)
