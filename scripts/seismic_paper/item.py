from spanrisk.assessment.study import BridgeStudy
from spanrisk.jobs import start_job
from spanrisk.outputs import read_result
from spanrisk.papers.seismic import tables
from spanrisk.papers.seismic.schematics import abutment_model
from spanrisk.report.publishing import publish

inputs, outputs, params = start_job(snakemake)
study = BridgeStudy.from_settings(params.study)

makers = {
    "figure_02": lambda: abutment_model(study.model.bridge()),
    "table_07": lambda: tables.limit_states(study.damage),
    "equation_09": lambda: tables.bearing_equation(read_result(inputs.surfaces), "mean"),
    "equation_10": lambda: tables.bearing_equation(read_result(inputs.surfaces), "std"),
}
publish(makers[params.item](), outputs, params.label, params.measure)
