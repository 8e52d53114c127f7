from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.report.publishing import publish
from spanrisk.report.seismic_items import MAKERS, ItemInputs

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

given = ItemInputs(study, dict(inputs.items()), params.as_paper, params.hazard)
publish(MAKERS[params.item](given), outputs, params.label, params.measure)
