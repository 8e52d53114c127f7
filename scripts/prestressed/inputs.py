from spanrisk.config.prestressed import Prestressed
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.prestressed.inputs import input_tables

inputs, outputs, params = start_job(snakemake)
settings = Prestressed(**params.settings)
for name, frame in input_tables(settings).items():
    write_table(frame, outputs[name][0], label=settings.label)
