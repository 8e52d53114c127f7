import json
from pathlib import Path

import pandas as pd
import yaml

from spanrisk.comparison import write_comparison
from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.collision import figures as plot
from spanrisk.papers.collision.published import comparison
from spanrisk.papers.collision.simulation import to_pier
from spanrisk.papers.collision.tables import DIRECT, SURFACE, build_tables, largest
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
settings = Collision(**params.settings)
impact = json.loads(Path(inputs.impact).read_text(encoding="utf-8"))
# `read_yaml` would turn the sample sizes, which are the keys of Table 2, into text.
paper = yaml.safe_load(Path(inputs.published).read_text(encoding="utf-8"))
pier = to_pier([law.moments()[0] for _, law in settings.variables], impact["impact_height_m"], settings.section)
samples, fitted = pd.read_parquet(inputs.samples), pd.read_parquet(inputs.fitted)

tables = {}
for name, frame in build_tables(settings, samples, pd.read_csv(inputs.runs), fitted).items():
    write_table(frame, outputs[name][0], label=settings.label)
    tables[name] = pd.read_csv(outputs[name][0])  # The figures and the comparison show the numbers as they are printed.
write_comparison("collision", comparison(settings, tables, paper), outputs.comparison, label=settings.label)

direct, trends, sensitivities = largest(samples), tables["table_04"], tables["sensitivities"]

figures = {
    "figure_01": plot.box_behnken_cube(),
    "figure_02": plot.pier_and_ship(pier, back_calculated=impact["back_calculated"]),
    "figure_03": plot.scatter(direct, trends.iloc[0], settings.stress_limit_mpa, settings.stress),
    "figure_04": plot.scatter(fitted, trends.iloc[1], settings.stress_limit_mpa, settings.stress),
    "figure_05": plot.sensitivities(sensitivities[sensitivities.method == DIRECT], paper["sensitivity"]),
    "figure_06": plot.sensitivities(sensitivities[sensitivities.method == SURFACE], paper["sensitivity"]),
    "parity": plot.parity(direct, fitted, settings.stress_limit_mpa),
}
for name, figure in figures.items():
    save_figure(figure, outputs[name][0], label=settings.label)
