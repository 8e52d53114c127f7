from dataclasses import asdict, replace
from pathlib import Path

from spanrisk.config.readings import OWN_READING
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.notes import collect_notes
from spanrisk.outputs import write_json
from spanrisk.papers.seismic.findings import findings
from spanrisk.papers.seismic.readings import evidence_under, own_evidence

inputs, outputs, params = start_job(snakemake)

config = Seismic(**params.config, store=params.store)

name = config.readings[0].name if config.readings else OWN_READING
evidence = own_evidence(config, Path(inputs.selection).parent, params.seed)
try:
    with collect_notes():  # The run's own rules give these warnings.
        if config.readings:
            evidence = evidence_under(config.read_as(config.readings[0]), config, evidence.pipeline)
        found = list(findings(evidence, read_yaml(inputs.published)))
except InputError as error:
    if not config.readings:
        raise
    write_json({"name": name, "not_run": str(error)}, outputs[0])
else:
    found = [replace(each, ours=f"{each.ours} ({evidence.reduced})") if evidence.reduced else each for each in found]
    write_json({"name": name, "findings": list(map(asdict, found))}, outputs[0])
