from spanrisk.assessment.sampling import read_selection, sample_population
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import write_csv

study, inputs, outputs, params = start_stage(snakemake)

write_csv(sample_population(study, read_selection(inputs.selection)), outputs[0])
