import pandas as pd

from spanrisk.assessment.cross_check import require_agreement
from spanrisk.jobs import start_job
from spanrisk.outputs import write_text

inputs, outputs, params = start_job(snakemake)

evidence = f"Each case is in differences.csv, beside {inputs[0]}"
write_text(require_agreement(snakemake.wildcards.stage, pd.read_csv(inputs[0]), evidence) + "\n", outputs[0])
