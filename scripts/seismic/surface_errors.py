import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.demands import moments
from spanrisk.assessment.methods.surfaces import read_surfaces, surface_errors
from spanrisk.assessment.sampling import read_selection
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

start_job(snakemake.log[0])
inputs, outputs = snakemake.input, snakemake.output

surfaces, ranges = read_surfaces(inputs.surfaces), read_selection(inputs.selection)
points = {"design": (inputs.design, pd.read_csv(inputs.moments))}
if inputs.ida:
    points["IDA bridges"] = (
        inputs.bridges,
        moments(pd.read_parquet(inputs.ida), "ida", surfaces.demand.unique().tolist(), least=0),
    )
errors = [
    surface_errors(surfaces, read_bridges(bridges), actual, ranges).assign(points=name)
    for name, (bridges, actual) in points.items()
]
write_csv(pd.concat(errors), outputs[0])
