from spanrisk.assessment.methods.screening import select_factors
from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import read_result, write_json

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

ranges = select_factors(study, read_result(inputs.ranking) if inputs.ranking else None)
write_json({"chosen_by": "screening" if inputs.ranking else "config", "ranges": ranges}, outputs[0])
