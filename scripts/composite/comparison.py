from pathlib import Path

import pandas as pd
import yaml

from spanrisk.comparison import write_comparison
from spanrisk.jobs import start_job
from spanrisk.papers.composite.published import comparison

inputs, outputs, params = start_job(snakemake)
tables = {Path(path).stem: pd.read_csv(path) for path in inputs.tables}
paper = yaml.safe_load(Path(inputs.published).read_text(encoding="utf-8"))
write_comparison("composite", comparison(tables, paper), outputs[0], label=params.label)
