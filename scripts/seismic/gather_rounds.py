import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.recommended.design import gathered
from spanrisk.jobs import start_job
from spanrisk.outputs import write_parquet

start_job(snakemake.log[0])
inputs, outputs = snakemake.input, snakemake.output

rounds = [(pd.read_parquet(a), pd.read_parquet(b)) for a, b in zip(inputs.cases, inputs.demands, strict=True)]
runs = gathered(rounds, pd.read_parquet(inputs.records))
write_cases(runs[rounds[0][0].columns], outputs.cases)
write_parquet(runs[list(dict.fromkeys(name for _, demands in rounds for name in demands))], outputs.demands)
