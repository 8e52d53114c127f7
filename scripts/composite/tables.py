import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.composite.tables import result_tables

inputs, outputs, params = start_job(snakemake)
runs, surfaces, points = (list(map(pd.read_csv, inputs[name])) for name in ("runs", "surfaces", "design_points"))
for name, frame in result_tables(*runs, pd.concat(surfaces), pd.concat(points)).items():
    write_table(frame, outputs[name][0], label=params.label)
