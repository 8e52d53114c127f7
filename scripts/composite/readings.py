import pandas as pd

from spanrisk.config.composite import Composite
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.claims import under_readings
from spanrisk.papers.composite.findings import findings, reduced_findings
from spanrisk.papers.composite.search import read_layouts

inputs, outputs, params = start_job(snakemake)
settings, seed = Composite(**params.settings), params.seed
paper, placed = read_yaml(inputs.published), read_layouts(inputs.layouts)
capacities, effects, points = map(pd.read_csv, (inputs.capacities, inputs.sensitivities, inputs.design_points))
loads = list(capacities.capacity_kn)
own = findings(settings.with_trucks(placed), loads[0], loads, effects, points, paper)
table = under_readings(settings, own, lambda other: reduced_findings(other, settings, placed, paper, seed))
write_table(table, outputs[0], label=settings.label)
