from pathlib import Path

import pandas as pd

from spanrisk.comparison import write_comparison
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.papers.seismic.published import compare_with_paper

inputs, outputs, params = start_job(snakemake)

published = read_yaml(inputs.published)
items = {Path(file).stem: pd.read_csv(file) for file in (*inputs.tables, *inputs.equations)}
write_comparison(
    "seismic", compare_with_paper(published, items, pd.read_csv(inputs.counts)), outputs[0], label=params.label
)
