from pathlib import Path

import pandas as pd

from spanrisk.assessment.solvers import exchange
from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.assessment.solvers.changes import note_failed_attempt, note_reads
from spanrisk.assessment.solvers.own import Command, Function
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet
from spanrisk.portfolio.bridge_result import BridgeResult, assess_bridge, contained
from spanrisk.portfolio.variants import own_study
from spanrisk.progress import StageProgress
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

index = pd.read_parquet(inputs.records)
records, result, runs = index.query("analysis"), BridgeResult(), []
motions = load_motions(inputs.motions, records.record)
progress = StageProgress("bridges", **params.progress)


def solve(cases):
    demands = analyse(cases, motions, study.structure, solver, store=params.store, progress=progress.resumed)
    note_reads(params.reads, demands.attrs.pop("reads"))
    if study.solver:
        demands = exchange.checked(demands, needed, lambda row: f"the solver, case {cases.case.iloc[row]}")
        exchange.warn_of_unread(demands, needed)
    runs.append(cases.reset_index(drop=True).join(demands.drop(columns="case")))
    return demands


solver = None
with contained(result):
    own = own_study(params.shared, params.changes)
    study, result.study, result.lacking = Seismic(**own.data), own.data, own.lacking
    needed = study.damage.demands
    if not study.solver:
        solver = BuiltIn(study.engine, study.numerics.model_dump())
    elif study.solver.function:
        solver = Function(study.solver, needed)
    else:
        solver = Command(study.solver, index, Path(inputs.exported), Path(snakemake.log[0]).parent, needed)
    assess_bridge(study, records, motions, solve, seed=params.seed, result=result)
if result.error and getattr(solver, "first_failure", ""):
    result.error = f"{solver.first_failure}. {result.error}"
if result.runs.get("failed") or (result.error and params.shared.get("solver")):
    note_failed_attempt(params.attempts_file)
write_parquet(pd.concat(runs, ignore_index=True) if runs else pd.DataFrame(), outputs.runs)
result.write(outputs.curves)
progress.finish()
