import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.damage import with_failures
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import gathered
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import log_spectra
from spanrisk.config.components import DamageModel
from spanrisk.config.seismic_parts import Recommended
from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_parquet
from spanrisk.records import load_motions

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

records = pd.read_parquet(inputs.records).query("analysis")
runs = gathered([(pd.read_parquet(inputs.cases), pd.read_parquet(inputs.demands))], records)
spectra = log_spectra(load_motions(inputs.motions, records.record))
damage, structure = DamageModel(**params.damage), Structure(**params.structure)
emulation = emulate_ida(runs, read_bridges(inputs.bridges), records, spectra, params.levels_g, damage, structure)
write_parquet(emulation.states, outputs.states)
write_csv(with_failures(emulation.counts, runs, params.levels_g).assign(measure=params.measure), outputs.counts)
write_csv(Accuracy(emulation).table(Recommended(**params.recommended)), outputs.errors)
