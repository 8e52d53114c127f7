import pandas as pd

from spanrisk.assessment.cases import read_bridges, write_cases
from spanrisk.assessment.methods.recommended.design import gathered
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import log_spectra
from spanrisk.assessment.methods.recommended.selection import further_cases
from spanrisk.config.components import DamageModel
from spanrisk.config.seismic_parts import Recommended
from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

rounds = [(pd.read_parquet(a), pd.read_parquet(b)) for a, b in zip(inputs.cases, inputs.demands, strict=True)]
if len(cases := rounds[-1][0]):  # after a round without cases, no other has any
    population, records = read_bridges(inputs.bridges), pd.read_parquet(inputs.records).query("analysis")
    spectra = log_spectra(load_motions(inputs.motions, records.record))
    damage, structure = DamageModel(**params.damage), Structure(**params.structure)
    emulation = emulate_ida(gathered(rounds, records), population, records, spectra, params.levels_g, damage, structure)
    settings = Recommended(**params.recommended)
    cases = further_cases(emulation, population, records, settings, len(rounds) + 1, seed=params.seed)
write_cases(cases, outputs[0])
