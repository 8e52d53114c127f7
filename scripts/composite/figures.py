from pathlib import Path

import pandas as pd
import yaml

from spanrisk.jobs import start_job
from spanrisk.papers.composite.figures import load_deflection, loop_path
from spanrisk.papers.composite.search import read_layouts
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
paper = yaml.safe_load(Path(inputs.published).read_text(encoding="utf-8"))
names = [layout.name for layout in read_layouts(inputs.layouts)]
figures = {
    "figure_04": load_deflection(pd.read_csv(inputs.curves), names, paper["table_03"]),
    "loop": loop_path(pd.read_csv(inputs.runs), pd.read_csv(inputs.design_points), params.agreement),
}
for name, figure in figures.items():
    save_figure(figure, outputs[name][0], label=params.label)
