import pandas as pd

from spanrisk.config.components import DamageModel
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.cross_check import pooled_agreement
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

samples = {
    name: table for name, file in zip(params.names, inputs.samples, strict=True) if len(table := pd.read_parquet(file))
}
if samples:
    results = map(BridgeResult.read, inputs.curves)
    found = pooled_agreement(samples, [DamageModel(**result.damage) for result in results if not result.error])
    cases, summary = found.cases, found.summary
else:
    cases, summary = pd.DataFrame(columns=["bridge"]), pd.DataFrame({"quantity": ["none"], "cases": 0, "passed": False})
write_csv(cases, outputs.cases)
write_csv(summary, outputs.summary)
publish_table(summary, outputs.table)
