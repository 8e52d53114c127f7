from spanrisk.assessment.curves import Curves
from spanrisk.assessment.study import start_stage
from spanrisk.assessment.summary import site_hazard, summarise
from spanrisk.notes import warn
from spanrisk.outputs import read_result, write_csv

study, inputs, outputs, params = start_stage(snakemake)

hazard = site_hazard(*params.hazard, study.intensity) if params.hazard[0] else None
collapsed = int(read_result(inputs.runs).collapsed.sum())
table, notes = summarise(params.bridge, Curves.read(inputs.curves), hazard, collapsed=collapsed)
warn(*notes)
write_csv(table.assign(run_note=params.label) if params.label else table, outputs[0], digits=6)
