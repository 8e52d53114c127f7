from pathlib import Path

import pandas as pd

from spanrisk.assessment.cases import count_cases, read_batch
from spanrisk.assessment.solvers.changes import note_failed_attempt, note_reads
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet
from spanrisk.progress import StageProgress, build_key
from spanrisk.records import load_motions

inputs, outputs, params = start_job(snakemake)

study = BridgeStudy.from_settings(params.study | params.damage)

stage, log, batches = snakemake.wildcards.stage, Path(snakemake.log[0]), int(snakemake.wildcards.batches)
cases = read_batch(inputs.cases, int(snakemake.wildcards.batch), batches)
build = build_key(inputs, (params.study, params.version, batches))
progress = StageProgress(stage, count_cases(inputs.cases), len(cases), log, build)
records, motions = pd.read_parquet(inputs.records), load_motions(inputs.motions, set(cases.record))
solver = StageSolver(study, records, motions, params.store, progress.counter, Path(inputs.exported or ""), log.parent)

demands = solver.analyse(stage, cases)
note_reads(params.reads, solver.reads)
if (demands.status == "failed").any():
    note_failed_attempt(params.attempts_file)
write_parquet(demands, outputs[0])
progress.finish()
