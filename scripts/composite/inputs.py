from spanrisk.config.composite import Composite
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.composite import figures as plot
from spanrisk.papers.composite.model import bridge_of, stations, wheels_of
from spanrisk.papers.composite.search import read_layouts
from spanrisk.papers.composite.tables import input_tables
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings).with_trucks(read_layouts(inputs.layouts))
for name, frame in input_tables(settings).items():
    write_table(frame, outputs[name][0], label=settings.label)

bridge, layouts = bridge_of(settings.deck), [(layout.name, wheels_of(layout)) for layout in settings.layouts]
figures = {
    "figure_01": plot.plan(bridge, stations(bridge, layouts[0][1], settings.grillage.element_length_m)),
    "figure_02": plot.cross_section(bridge),
    "figure_03": plot.truck_layouts(bridge, layouts),
}
for name, figure in figures.items():
    save_figure(figure, outputs[name][0], label=settings.label)
