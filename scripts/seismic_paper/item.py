import json
from pathlib import Path

from spanrisk.assessment.study import start_stage
from spanrisk.outputs import read_result
from spanrisk.papers.claims import Finding, not_run, tabulate
from spanrisk.papers.seismic import tables
from spanrisk.papers.seismic.schematics import abutment_model
from spanrisk.report.publishing import publish

study, inputs, outputs, params = start_stage(snakemake)


def readings():
    results = [json.loads(Path(file).read_bytes()) for file in inputs.readings]
    found = {result["name"]: [Finding(**each) for each in result.get("findings", ())] for result in results}
    own = found[results[0]["name"]]
    return tabulate(found | {each["name"]: not_run(own, each["not_run"]) for each in results if "not_run" in each})


makers = {
    "readings": readings,
    "figure_02": lambda: abutment_model(study.model.bridge()),
    "table_07": lambda: tables.limit_states(study.damage),
    "equation_09": lambda: tables.bearing_equation(read_result(inputs.surfaces), "mean"),
    "equation_10": lambda: tables.bearing_equation(read_result(inputs.surfaces), "std"),
}
publish(makers[params.item](), outputs, params.label, params.measure)
