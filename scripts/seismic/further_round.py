import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.features import log_spectra
from spanrisk.assessment.methods.recommended.rounds import next_round_cases
from spanrisk.assessment.study import start_stage
from spanrisk.records import load_motions

study, inputs, outputs, params = start_stage(snakemake)

rounds = [(pd.read_parquet(a), pd.read_parquet(b)) for a, b in zip(inputs.cases, inputs.demands, strict=True)]
population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records)
spectra = log_spectra(load_motions(inputs.motions, records.record[records.analysis]))
write_cases(next_round_cases(study, rounds, population, records, spectra), outputs[0])
