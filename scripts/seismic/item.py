from spanrisk.assessment.study import start_stage
from spanrisk.report.publishing import publish
from spanrisk.report.seismic_items import MAKERS, ItemInputs

study, inputs, outputs, params = start_stage(snakemake)

given = ItemInputs(study, dict(inputs.items()), params.as_paper, params.hazard)
publish(MAKERS[params.item](given), outputs, params.label, params.measure)
