import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.features import read_log_spectra
from spanrisk.assessment.methods.recommended.rounds import Prediction
from spanrisk.assessment.study import start_stage
from spanrisk.portfolio.losses import LossBasis, loss_goal

study, inputs, outputs, params = start_stage(snakemake)

rounds = [(pd.read_parquet(a), pd.read_parquet(b)) for a, b in zip(inputs.cases, inputs.demands, strict=True)]
cases = rounds[-1][0]
if len(cases):  # After a round without cases, no later round has any.
    population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records)
    goal = loss_goal(study, LossBasis.read(params.loss_basis, inputs.spectra))
    cases = Prediction(study, rounds, population, records, read_log_spectra(inputs.log_spectra), goal).next_cases()
write_cases(cases, outputs[0])
