import json
from pathlib import Path

from spanrisk.jobs import start_job
from spanrisk.papers.claims import Finding, not_run, tabulate
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
params = snakemake.params

results = [json.loads(Path(file).read_text(encoding="utf-8")) for file in snakemake.input.readings]
found = [[Finding(**each) for each in result.get("findings", ())] for result in results]
found = [some or not_run(found[0], result["not_run"]) for some, result in zip(found, results, strict=True)]
publish_table(tabulate(dict(zip(params.names, found, strict=True))), snakemake.output, params.label)
