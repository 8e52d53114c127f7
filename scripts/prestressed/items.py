import pandas as pd

from spanrisk.comparison import write_comparison
from spanrisk.config.prestressed import Prestressed
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.prestressed.figures import assumptions_figure, grades_figure
from spanrisk.papers.prestressed.inputs import input_tables
from spanrisk.papers.prestressed.published import comparison_rows
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
settings, paper, results = Prestressed(**params.settings), read_yaml(inputs.published), pd.read_csv(inputs.results)

for name, frame in input_tables(settings).items():
    write_table(frame, outputs[name][0], label=settings.label)

grades = grades_figure(pd.read_csv(outputs.table_01[0]), pd.read_csv(outputs.table_03[0]), results, paper)
save_figure(grades, outputs.grades[0], label=settings.label)
effects = pd.read_csv(inputs.effects, dtype={"assumed": str, "value": str})
save_figure(assumptions_figure(effects), outputs.assumptions[0], label=settings.label)
rows = comparison_rows(settings, paper, results, pd.read_csv(inputs.effects))
write_comparison("prestressed", rows, outputs.comparison, label=settings.label)
