import pandas as pd

from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.cross_check import solved_again
from spanrisk.progress import StageProgress
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

result, progress = BridgeResult.read(inputs.curves), StageProgress("cross_check", **params.progress)


def solve(cases):
    study, motions = Seismic(**result.study), load_motions(inputs.motions, set(cases.record))
    solver = BuiltIn("opensees", study.numerics.model_dump())
    demands = analyse(cases, motions, study.structure, solver, store=params.store, progress=progress.resumed)
    demands.attrs.clear()
    return demands


sample = pd.DataFrame()
if not result.error:
    sample = solved_again(params.name, result, pd.read_parquet(inputs.runs), solve, params.size, seed=params.seed)
write_parquet(sample, outputs[0])
progress.finish()
