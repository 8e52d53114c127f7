import json
from pathlib import Path

from spanrisk.jobs import start_job
from spanrisk.papers.claims import Finding, not_run, tabulate
from spanrisk.report.publishing import publish

inputs, outputs, params = start_job(snakemake)

results = [json.loads(Path(file).read_text(encoding="utf-8")) for file in inputs.readings]
found = [[Finding(**each) for each in result.get("findings", ())] for result in results]
found = [some or not_run(found[0], result["not_run"]) for some, result in zip(found, results, strict=True)]
publish(tabulate(dict(zip(params.names, found, strict=True))), outputs, params.label)
