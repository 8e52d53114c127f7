from pathlib import Path

import pandas as pd

from spanrisk.assessment.solvers.archive import read_manifest
from spanrisk.jobs import start_job
from spanrisk.outputs import write_json
from spanrisk.provenance import describe_run

inputs, outputs, params = start_job(snakemake)

run = describe_run(params.config, inputs.records or None, inputs.runs)
run["reduced"] = params.reduced
run["checks"] = {Path(file).parent.name: {"cases": int(pd.read_csv(file).cases[0])} for file in inputs.checks}
run["rebuilt_from_archive"] = params.archive and {
    key: read_manifest(params.archive)["run"][key] for key in ("commit", "platform", "packages")
}
write_json(run, outputs[0])
