import pandas as pd

from spanrisk.assessment.cross_check import CheckedCases, compare, first_demands
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv
from spanrisk.records import load_motions

study, inputs, outputs, params = start_stage(snakemake)

sample = pd.read_parquet(inputs.sample)
first = first_demands(sample, lambda stage, cases: pd.read_parquet(inputs[stage], filters=[("case", "in", cases)]))
checked = CheckedCases(study, sample, first, pd.read_parquet(inputs.again))
found = compare(snakemake.wildcards.stage, [checked], load_motions(inputs.motions))
write_csv(found.cases, outputs.cases)
write_csv(found.summary, outputs.summary)
