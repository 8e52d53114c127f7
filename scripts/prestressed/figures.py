import pandas as pd

from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.papers.prestressed.figures import assumptions_figure, grades_figure
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
label = params.label
tables = (pd.read_csv(path) for path in (inputs.factors, inputs.grades, inputs.results))
save_figure(grades_figure(*tables, read_yaml(inputs.published)), outputs.grades[0], label=label)
effects = pd.read_csv(inputs.effects, dtype={"assumed": str, "value": str})
save_figure(assumptions_figure(effects), outputs.assumptions[0], label=label)
