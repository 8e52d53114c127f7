from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from spanrisk.assessment.solvers import exchange
from spanrisk.assessment.solvers.analysis import CASE_COLUMNS, demand_table, with_cases
from spanrisk.assessment.solvers.archive import read_stage
from spanrisk.errors import InputError
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

stage, records = snakemake.wildcards.stage, pd.read_parquet(inputs.records)
kept = [name for name in pq.read_schema(inputs.cases).names if name in CASE_COLUMNS]
cases = pd.read_parquet(inputs.cases, columns=None if params.source in ("archive", "tables") else kept)

if cases.empty:  # a round that the tolerance did not need
    demands = demand_table(cases, [])
elif params.source == "archive":
    folder = Path(params.files[0]).parent
    demands = read_stage(folder, stage, cases, records, params.solver["numerics"], params.description)
elif params.source != "tables":
    demands = pd.concat([part for file in inputs.batches if len(part := pd.read_parquet(file))], ignore_index=True)
    if params.needed:
        demands = exchange.checked(demands, params.needed, lambda row: f"the solver, case {row + 1} of {stage}")
elif len(params.files) == 1:
    runs, place = exchange.read_runs(params.files[0], cases, records, params.needed)
    demands = exchange.checked(demand_table(cases, runs), params.needed, place)
elif params.files:
    raise InputError(f"{' and '.join(params.files)} both hold the demands of {stage}; keep one")
else:
    wanted = Path(params.solver["own"]["tables"], f"{stage}.csv")
    raise InputError(
        f"analyse the {len(cases):,} cases of {inputs.exported[0]}, save their demands as {wanted}, and build again"
    )
if params.needed:
    exchange.warn_of_unread(demands, params.needed)
write_parquet(with_cases(demands, cases), outputs[0])
