import json
from pathlib import Path

import pandas as pd

from spanrisk.config.collision import Collision
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.claims import under_readings
from spanrisk.papers.collision.findings import findings, reduced_findings

inputs, outputs, params = start_job(snakemake)
settings = Collision(**params.settings)
paper, tables = read_yaml(inputs.published), {Path(path).stem: pd.read_csv(path) for path in inputs.tables}
height = json.loads(Path(inputs.impact).read_text(encoding="utf-8"))["impact_height_m"]
own = findings(settings, height, tables, paper)
table = under_readings(settings, own, lambda other: reduced_findings(other, paper, params.seed))
write_table(table, outputs[0], label=settings.label)
