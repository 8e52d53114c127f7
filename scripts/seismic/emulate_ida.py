import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.methods.recommended.features import log_spectra
from spanrisk.assessment.methods.recommended.rounds import count_emulated_damage
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv, write_parquet
from spanrisk.records import load_motions

study, inputs, outputs, params = start_stage(snakemake)

runs = pd.read_parquet(inputs.cases), pd.read_parquet(inputs.demands)
population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records)
spectra = log_spectra(load_motions(inputs.motions, records.record[records.analysis]))
damage = count_emulated_damage(study, runs, population, records, spectra)
write_parquet(damage.states, outputs.states)
write_csv(damage.counts, outputs.counts)
write_csv(damage.errors, outputs.errors)
