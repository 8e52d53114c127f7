import pandas as pd

from spanrisk.assessment.cases import write_cases
from spanrisk.assessment.methods.recommended.design import space_filling_cases
from spanrisk.assessment.sampling import read_selection
from spanrisk.config.factors import RandomFactor
from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

kept = read_selection(inputs.selection)
factors = [RandomFactor(**factor) for factor in params.factors if factor["name"] in kept]
records = pd.read_parquet(inputs.records).query("analysis")
cases = space_filling_cases(
    Structure(**params.structure), factors, records, params.levels_g, params.size, seed=params.seed
)
write_cases(cases, outputs[0])
