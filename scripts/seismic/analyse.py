from pathlib import Path

import pandas as pd

from spanrisk.assessment.cases import count_cases, read_batch
from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.assessment.solvers.changes import note_failed_attempt, note_reads
from spanrisk.assessment.solvers.own import Command, Function
from spanrisk.config.solver import Solver
from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet
from spanrisk.progress import StageProgress, ledger
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

kind, folder = params.solver["kind"], Path(snakemake.log[0]).parent
stage, batch, batches = snakemake.wildcards.stage, int(snakemake.wildcards.batch), int(snakemake.wildcards.batches)
cases = read_batch(inputs.cases, batch, batches)
shared = ledger(folder / "progress", inputs, (params.solver, params.version, batches))

if kind == "function":
    solver = Function(Solver(**params.solver["own"]), params.needed)
elif kind == "command":
    records = pd.read_parquet(inputs.records)
    solver = Command(Solver(**params.solver["own"]), records, Path(inputs.exported), folder, params.needed)
else:
    solver = BuiltIn(kind, params.solver["numerics"])
demands = analyse(
    cases,
    load_motions(inputs.motions, set(cases.record)),
    Structure(**params.structure),
    solver,
    store=params.store,
    progress=lambda known: StageProgress(stage, count_cases(inputs.cases), shared, batch, len(cases), known=known),
)
note_reads(params.reads, demands.attrs.pop("reads"))
if (demands.status == "failed").any():
    note_failed_attempt(params.attempts_file)
write_parquet(demands, outputs[0])
