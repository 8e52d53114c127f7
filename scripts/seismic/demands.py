import pandas as pd
import pyarrow.parquet as pq

from spanrisk.assessment.solvers.analysis import CASE_COLUMNS
from spanrisk.assessment.solvers.stage_solver import stage_demands
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet

inputs, outputs, params = start_job(snakemake)

study = BridgeStudy.from_settings(params.study | params.damage)


def analysed():
    return pd.concat([part for file in inputs.batches if len(part := pd.read_parquet(file))], ignore_index=True)


# The batches are in the order of their cases, so most columns of a large case table need not be read.
columns = [name for name in pq.read_schema(inputs.cases).names if name in CASE_COLUMNS] if inputs.batches else None
cases, records = pd.read_parquet(inputs.cases, columns=columns), pd.read_parquet(inputs.records)
demands = stage_demands(study, snakemake.wildcards.stage, cases, records, analysed, str(inputs.exported))
write_parquet(demands, outputs[0])
