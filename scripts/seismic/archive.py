from pathlib import Path

import pandas as pd

from spanrisk.assessment.solvers.archive import write_archive
from spanrisk.jobs import start_job
from spanrisk.provenance import describe_run

inputs, outputs, params = start_job(snakemake)

stages = {
    Path(cases).parent.name: (cases, demands) for cases, demands in zip(inputs.cases, inputs.demands, strict=True)
}
run = describe_run(params.config, inputs.records, inputs.runs)
numerics = params.config["seismic"]["numerics"]
write_archive(outputs[0], stages, pd.read_parquet(inputs.records), numerics, run, params.description)
