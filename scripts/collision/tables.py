import pandas as pd

from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.collision.tables import build_tables

inputs, outputs, params = start_job(snakemake)
settings = Collision(**params.settings)
tables = build_tables(
    settings, pd.read_parquet(inputs.samples), pd.read_csv(inputs.runs), pd.read_parquet(inputs.fitted)
)
for name, frame in tables.items():
    write_table(frame, outputs[name][0], label=settings.label)
