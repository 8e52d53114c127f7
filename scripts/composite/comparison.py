from pathlib import Path

import pandas as pd

from spanrisk.comparison import write_comparison
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.papers.composite.published import comparison

inputs, outputs, params = start_job(snakemake)
tables = {Path(path).stem: pd.read_csv(path) for path in inputs.tables}
paper = read_yaml(inputs.published)
write_comparison("composite", comparison(tables, paper), outputs[0], label=params.label)
