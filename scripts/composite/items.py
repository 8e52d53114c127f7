import pandas as pd

from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.composite.figures import load_deflection, loop_path
from spanrisk.papers.composite.search import read_layouts
from spanrisk.papers.composite.tables import result_tables
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
runs, surfaces, points = (list(map(pd.read_csv, inputs[name])) for name in ("runs", "surfaces", "design_points"))
for name, frame in result_tables(*runs, pd.concat(surfaces), pd.concat(points)).items():
    write_table(frame, outputs[name][0], label=params.label)

paper = read_yaml(inputs.published)
names = [layout.name for layout in read_layouts(inputs.layouts)]
figures = {
    "figure_04": load_deflection(pd.read_csv(inputs.curves), names, paper["table_03"]),
    "loop": loop_path(runs[0], points[0], params.agreement),
}
for name, figure in figures.items():
    save_figure(figure, outputs[name][0], label=params.label)
