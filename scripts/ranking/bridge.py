from pathlib import Path

import pandas as pd

from spanrisk.assessment.methods.recommended.features import read_log_spectra
from spanrisk.assessment.solvers.changes import note_failed_attempt, note_reads
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.jobs import start_job
from spanrisk.portfolio.bridge_result import analyse_named_bridge
from spanrisk.portfolio.losses import LossBasis
from spanrisk.portfolio.variants import with_loss_tolerance
from spanrisk.progress import StageProgress, build_key
from spanrisk.records import load_motions

inputs, outputs, params = start_job(snakemake)

log, records = Path(snakemake.log[0]), pd.read_parquet(inputs.records)
motions, solvers = load_motions(inputs.motions, records.record[records.analysis]), []
progress = StageProgress("bridges", *params.progress, log, build_key([inputs.motions], (params.shared, params.code)))


def make_solver(study):
    exported = Path(inputs.exported or "")
    solvers.append(StageSolver(study, records, motions, params.store, progress.counter, exported, log.parent))
    return solvers[0]


basis = LossBasis.read(params.loss_basis, inputs.spectra)
log_spectra = read_log_spectra(inputs.log_spectra) if inputs.log_spectra else None
shared = with_loss_tolerance(params.shared, params.loss_tolerance)
result = analyse_named_bridge(shared, params.changes, params.seed, make_solver, basis, log_spectra)
note_reads(params.reads, solvers[0].reads if solvers else {})
if result.needs_another_attempt(has_own_solver=bool(params.shared.get("solver"))):
    note_failed_attempt(params.attempts_file)
result.write_analyses(Path(outputs.analyses).parent)
progress.finish()
