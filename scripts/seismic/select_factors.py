import pandas as pd

from spanrisk.assessment.methods.screening import select
from spanrisk.jobs import start_job
from spanrisk.outputs import write_json

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

ranges = dict(params.ranges)
kept = select(pd.read_csv(inputs.ranking), ranges, params.keep) if inputs.ranking else params.kept
chosen_by = "screening" if inputs.ranking else "config"
write_json({"chosen_by": chosen_by, "ranges": {name: ranges[name] for name in kept}}, outputs[0])
