import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.design import planned_cases
from spanrisk.assessment.sampling import read_selection
from spanrisk.assessment.study import start_stage

study, inputs, outputs, params = start_stage(snakemake)

kept = read_selection(inputs.selection)
population = read_bridges(inputs.bridges)
records = pd.read_parquet(inputs.records)
write_cases(planned_cases(study, snakemake.wildcards.stage, kept, population, records), outputs[0])
