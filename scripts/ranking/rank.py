from pathlib import Path

import pandas as pd

from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_text
from spanrisk.portfolio import tables
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.bridges import Sites, named_bridges
from spanrisk.portfolio.ranking import RankedBridge, ranking_table
from spanrisk.report.figures.overlay import overlay_figure
from spanrisk.report.publishing import publish_figure, publish_table

log = start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

study = Seismic(**params.study)
inventory, sites = named_bridges(study), Sites(study)
if [row.variant.name for row in inventory.rows] != list(params.names):
    raise InputError(f"{study.inventory} changed during the build; run it again")
entries = [
    RankedBridge(
        row.variant.name,
        BridgeResult.read(file),
        sites.curve(row),
        row.variant.replacement_cost or study.losses.replacement_cost,
        row.variant.cost,
    )
    for row, file in zip(inventory.rows, inputs.curves, strict=True)
]
if all(entry.result.error for entry in entries):
    raise InputError(f"every bridge failed. The first, {entries[0].name}: {entries[0].result.error}")

ranking = ranking_table(entries, study.losses, variants=bool(study.variants), money=inventory.money)
by_name = {entry.name: entry for entry in entries}
summary, index = tables.summary_of([by_name[name] for name in ranking.bridge]), tables.index_of(entries)
write_csv(ranking, outputs.ranking, digits=6)
write_csv(summary, outputs.summary, digits=6)
write_csv(index, outputs.bridges)
write_csv(pd.DataFrame([{"stage": "bridges", "solver": params.solver, **index.sum(numeric_only=True)}]), outputs.runs)
publish_table(tables.assumed(inventory.rows, entries, study, inventory.unread), outputs.assumed)
for warning in tables.ranking_warnings(entries, ranking):
    log.warning("%s", warning)
publish_figure(overlay_figure(summary, ranking, study.intensity.levels_g[-1]), outputs.overlay)
texts = tables.exports_of(entries, study, f"{params.run}: {study.ranking_method}, maximum likelihood")
for path in outputs.exports:
    write_text(texts[Path(path).name], path)
