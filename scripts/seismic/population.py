from spanrisk.assessment.sampling import read_selection, sample_population
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

write_csv(sample_population(study, read_selection(inputs.selection)), outputs[0])
