import pandas as pd

from spanrisk.assessment.agreement import ENGINES, ROUNDING, agreement
from spanrisk.assessment.cross_check import nudged
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.config.components import DamageModel
from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

sample = pd.read_parquet(inputs.sample, columns=["stage", "stage_case"])
first = pd.concat(
    pd.read_parquet(inputs[stage], filters=[("case", "in", rows.stage_case.tolist())]).assign(stage=stage)
    for stage, rows in sample.groupby("stage", sort=False)
)
first = sample.rename(columns={"stage_case": "case"}).merge(first, how="left", on=["stage", "case"])
tolerance = ENGINES if snakemake.wildcards.stage == "cross_check" else ROUNDING


def nudge(rows: pd.Index) -> pd.DataFrame:
    cases, solver = pd.read_parquet(inputs.sample).iloc[rows], BuiltIn("fast", params.numerics)
    return nudged(cases, load_motions(inputs.motions), Structure(**params.structure), solver)


result = agreement(first, pd.read_parquet(inputs.again), DamageModel(**params.damage), tolerance, nudge)
write_csv(result.cases, outputs.cases)
write_csv(result.summary, outputs.summary)
