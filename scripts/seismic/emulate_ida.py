import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.recommended.features import read_log_spectra
from spanrisk.assessment.methods.recommended.rounds import Prediction
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv, write_parquet
from spanrisk.portfolio.losses import LossBasis, loss_goal

study, inputs, outputs, params = start_stage(snakemake)

runs = pd.read_parquet(inputs.cases), pd.read_parquet(inputs.demands)
population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records)
goal = loss_goal(study, LossBasis.read(params.loss_basis, inputs.spectra))
damage = Prediction(study, [runs], population, records, read_log_spectra(inputs.log_spectra), goal).damage()
write_parquet(damage.states, outputs.states)
write_csv(damage.counts, outputs.counts)
write_csv(damage.errors, outputs.errors)
