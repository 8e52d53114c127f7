import pandas as pd

from spanrisk.comparison import write_comparison
from spanrisk.config.composite import Composite
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.composite import figures as plot
from spanrisk.papers.composite.model import bridge_of, stations, wheels_of
from spanrisk.papers.composite.published import comparison
from spanrisk.papers.composite.search import read_layouts
from spanrisk.papers.composite.tables import input_tables, result_tables
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings).with_trucks(read_layouts(inputs.layouts))
paper = read_yaml(inputs.published)
runs, surfaces, points = (list(map(pd.read_csv, inputs[name])) for name in ("runs", "surfaces", "design_points"))

tables = {"table_03": pd.read_csv(inputs.capacities), "sensitivities": pd.read_csv(inputs.sensitivities)}
for name, frame in (input_tables(settings) | result_tables(*runs, pd.concat(surfaces), pd.concat(points))).items():
    write_table(frame, outputs[name][0], label=settings.label)
    tables[name] = pd.read_csv(outputs[name][0])  # The comparison uses the numbers as they are printed.
write_comparison("composite", comparison(tables, paper), outputs.comparison, label=settings.label)

bridge, layouts = bridge_of(settings.deck), [(layout.name, wheels_of(layout)) for layout in settings.layouts]
figures = {
    "figure_01": plot.plan(bridge, stations(bridge, layouts[0][1], settings.grillage.element_length_m)),
    "figure_02": plot.cross_section(bridge),
    "figure_03": plot.truck_layouts(bridge, layouts),
    "figure_04": plot.load_deflection(pd.read_csv(inputs.curves), [name for name, _ in layouts], paper["table_03"]),
    "loop": plot.loop_path(runs[0], points[0], settings.agreement),
}
for name, figure in figures.items():
    save_figure(figure, outputs[name][0], label=settings.label)
