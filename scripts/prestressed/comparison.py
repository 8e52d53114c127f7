import pandas as pd

from spanrisk.comparison import write_comparison
from spanrisk.config.prestressed import Prestressed
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.papers.prestressed.published import comparison_rows

inputs, outputs, params = start_job(snakemake)
settings = Prestressed(**params.settings)
rows = comparison_rows(settings, read_yaml(inputs.published), pd.read_csv(inputs.results), pd.read_csv(inputs.effects))
write_comparison("prestressed", rows, outputs[0], label=settings.label)
