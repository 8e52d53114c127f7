import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.screening import screening_cases
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

design, cases = screening_cases(study, pd.read_parquet(inputs.records))
write_csv(design, outputs.design)
write_cases(cases, outputs.cases)
