import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.surfaces import errors_against_ida, surface_errors
from spanrisk.assessment.sampling import read_selection
from spanrisk.jobs import start_job
from spanrisk.outputs import read_result, write_csv

inputs, outputs, params = start_job(snakemake)

surfaces, kept = read_result(inputs.surfaces), read_selection(inputs.selection)
errors = {"design": surface_errors(surfaces, read_bridges(inputs.design), read_result(inputs.moments), kept)}
if inputs.ida:
    errors["IDA bridges"] = errors_against_ida(
        surfaces, read_bridges(inputs.bridges), pd.read_parquet(inputs.ida), kept
    )
write_csv(pd.concat(table.assign(points=name) for name, table in errors.items()), outputs[0])
