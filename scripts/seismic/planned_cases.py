import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.design import planned_cases
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

kept, population, records = (
    read_selection(inputs.selection),
    read_bridges(inputs.bridges),
    pd.read_parquet(inputs.records),
)
write_cases(planned_cases(study, snakemake.wildcards.stage, kept, population, records), outputs[0])
