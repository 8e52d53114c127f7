import json
from pathlib import Path

import pandas as pd
import yaml

from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.papers.collision import figures as plot
from spanrisk.papers.collision.simulation import to_pier
from spanrisk.papers.collision.tables import DIRECT, SURFACE, largest
from spanrisk.plotting.style import save_figure

inputs, outputs, params = start_job(snakemake)
settings = Collision(**params.settings)
impact = json.loads(Path(inputs.impact).read_text(encoding="utf-8"))
paper = yaml.safe_load(Path(inputs.published).read_text(encoding="utf-8"))
pier = to_pier([law.moments()[0] for _, law in settings.variables], impact["impact_height_m"], settings.section)
trends, sensitivities = pd.read_csv(inputs.trends), pd.read_csv(inputs.sensitivities)
direct, fitted = largest(pd.read_parquet(inputs.samples)), pd.read_parquet(inputs.fitted)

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
