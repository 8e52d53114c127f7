from pathlib import Path

import pandas as pd

from spanrisk.assessment.plan import resolve_study
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.language import tr
from spanrisk.notes import collect_notes, warn
from spanrisk.outputs import write_csv, write_text
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.bridges import listed_bridges
from spanrisk.portfolio.tables import assumed, exports_of, index_of, rank_bridges
from spanrisk.portfolio.variants import changes_of, own_study, shared_settings
from spanrisk.report.figures.bridge_components import components_figure
from spanrisk.report.figures.bridge_panels import name_label
from spanrisk.report.figures.overlay import overlay_figure
from spanrisk.report.inspection.drawing import elevation_and_plan
from spanrisk.report.publishing import publish

inputs, outputs, params = start_job(snakemake)

config = Seismic(**params.config)

inventory, folders = listed_bridges(config, params.names), [Path(file).parent for file in inputs.results]
if inputs.refined:
    refined = {folder.name: folder for folder in Path(inputs.refined).iterdir()}
    folders = [refined.get(folder.name, folder) for folder in folders]
results = map(BridgeResult.read, folders)
with collect_notes() as notes:  # They are given together, so that a warning on many bridges is printed once.
    bridges, ranking, summary, losses = rank_bridges(config, inventory, results)
    texts = exports_of(bridges, config, f"{params.run}: {config.ranking_method}, maximum likelihood")
warn(*notes)

index = index_of(bridges, [folder.relative_to(Path(outputs.bridges).parent).as_posix() for folder in folders])
write_csv(ranking, outputs.ranking, digits=6)
write_csv(summary, outputs.summary, digits=6)
for name, table in losses._asdict().items():
    write_csv(table, outputs[name], digits=6)
write_csv(index, outputs.bridges)
write_csv(pd.DataFrame([{"stage": "bridges", "solver": params.solver, **index.sum(numeric_only=True)}]), outputs.runs)
publish(assumed(inventory.rows, bridges, config, inventory.unread), outputs.assumed)
publish(overlay_figure(summary, ranking, config.intensity.levels_g[-1]), outputs.overlay)

# The report shows the first variant in detail, or the first bridge of an inventory's ranking.
working = list(ranking.bridge[ranking.status == "ok"])
variants = {row.variant.name: row.variant for row in inventory.rows}
shown = next(name for name in variants if name in working) if config.variants else working[0]
title = name_label(shown, tr("The bridge"))
curves = components_figure(summary[summary.bridge == shown], config.intensity.levels_g[-1])
curves.suptitle(title)
publish(curves, outputs.components)
if not config.solver:
    own = Seismic(**own_study(shared_settings(config), changes_of(variants[shown])).data)
    drawing = elevation_and_plan(resolve_study(own, seed=0).model.bridge())  # The drawing has no random draw.
    drawing.suptitle(title, y=1, va="bottom")
    publish(drawing, outputs.drawing)

for path in outputs.exports:
    write_text(texts[Path(path).name], path)
