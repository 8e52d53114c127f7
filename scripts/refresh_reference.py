import json
from pathlib import Path

from spanrisk.errors import InputError
from spanrisk.home import HOME
from spanrisk.jobs import start_job
from spanrisk.provenance import refresh_reference, replace_folder

inputs, outputs, params = start_job(snakemake)

results = Path(inputs.provenance).parent
run = json.loads(Path(inputs.provenance).read_text(encoding="utf-8"))
if run["reduced"] or not (run["config"]["compare_with_papers"] and (HOME / "pyproject.toml").exists()):
    raise InputError(
        "the reference is of a paper-scale run in a checkout; use config/paper.yaml or config/archive.yaml"
    )
files = [Path(file) for file in inputs.results if Path(file).suffix in (".csv", ".png", ".json")]
refresh_reference({file.relative_to(results): file for file in files}, HOME / "results/reference")
if inputs.archive:
    replace_folder(
        {Path(file.name): file for file in Path(inputs.archive).glob("[!.]*")}, HOME / "resources/seismic/archive"
    )
