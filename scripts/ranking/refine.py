from pathlib import Path

import pandas as pd

from spanrisk.assessment.methods.recommended.features import read_log_spectra
from spanrisk.assessment.solvers.changes import note_failed_attempt, note_reads
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.bridges import folder_of, listed_bridges
from spanrisk.portfolio.refinement import Assessor, refine_doubtful_bridges
from spanrisk.records import load_motions

inputs, outputs, params = start_job(snakemake)

config, records, folder = Seismic(**params.config), pd.read_parquet(inputs.records), Path(outputs[0])
motions, site_spectra = load_motions(inputs.motions, records.record[records.analysis]), pd.read_parquet(inputs.spectra)
solvers = []


def make_solver(study):
    folders = {"exported_records": Path(inputs.exported or ""), "scratch": Path(snakemake.log[0]).parent}
    solvers.append(StageSolver(study, records, motions, config.store, **folders))
    return solvers[-1]


assessor = Assessor(config, params.seed, make_solver, lambda: site_spectra, read_log_spectra(inputs.log_spectra))
results = (BridgeResult.read(Path(file).parent) for file in inputs.results)
folder.mkdir(parents=True, exist_ok=True)
for name, result in refine_doubtful_bridges(assessor, listed_bridges(config, params.names), results).items():
    if result.needs_another_attempt(has_own_solver=bool(config.solver)):
        note_failed_attempt(params.attempts_file)
    if not result.error:
        write_parquet(result.runs, folder / folder_of(name) / "runs.parquet")
        result.write(folder / folder_of(name))
for solver in solvers:
    note_reads(params.reads, solver.reads)
