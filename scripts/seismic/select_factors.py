from spanrisk.assessment.methods.screening import select_factors
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import read_result, write_json

study, inputs, outputs, params = start_stage(snakemake)

ranges = select_factors(study, read_result(inputs.ranking) if inputs.ranking else None)
write_json({"chosen_by": "screening" if inputs.ranking else "config", "ranges": ranges}, outputs[0])
