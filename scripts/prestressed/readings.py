import pandas as pd

from spanrisk.config.prestressed import Prestressed
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.claims import under_readings
from spanrisk.papers.prestressed.findings import findings, network_findings, reduced_findings

inputs, outputs, params = start_job(snakemake)
settings = Prestressed(**params.settings)
paper, checks = read_yaml(inputs.published), pd.read_csv(inputs.checks)
own = [*network_findings(checks), *findings(checks, paper)]
table = under_readings(settings, own, lambda other: reduced_findings(other, paper, params.seed))
write_table(table, outputs[0], label=settings.label)
