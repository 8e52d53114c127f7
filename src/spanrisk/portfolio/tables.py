"""The results of a ranking: its table, every bridge's curves, the assumptions, the exports and the warnings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from spanrisk.assessment.exports import FOR_LOSS, OF_SITE, absence_warnings, export_files, export_name
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.summary import summarise
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.notes import warn
from spanrisk.portfolio import zoning_columns
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.bridges import folder_of
from spanrisk.portfolio.costs import consequences, money_unit
from spanrisk.portfolio.inventory import Inventory, NamedBridge
from spanrisk.portfolio.loss_tables import LossTables, loss_tables
from spanrisk.portfolio.ranking import RankedBridge, ranking_table

STUDY, DEFAULT, INVENTORY = "the study", "default", "the inventory"


class Ranking(NamedTuple):
    """The bridges in the order of the config, the tables of ranking.csv and summary.csv, and those of the losses."""

    bridges: list[RankedBridge]
    ranking: pd.DataFrame
    summary: pd.DataFrame
    losses: LossTables


def bridges_to_rank(study: Seismic, inventory: Inventory, results: Iterable[BridgeResult]) -> Iterator[RankedBridge]:
    """Yield each bridge with its hazard and its costs. `results` has one result for each."""
    sites = Sites(study)
    for row, result in zip(inventory.rows, results, strict=True):
        name, replacement_cost = row.variant.name, row.variant.replacement_cost or study.losses.replacement_cost
        site = sites.hazard(row.variant, row.coordinates)
        yield RankedBridge(name, result, site.curve if site else None, replacement_cost, row.variant.cost)


def rank_bridges(study: Seismic, inventory: Inventory, results: Iterable[BridgeResult]) -> Ranking:
    """Return the ranking of the bridges under their hazards, and give all their notes. `results` has one for each."""
    entries = list(bridges_to_rank(study, inventory, results))
    bridges = {entry.name: entry for entry in entries}
    if all(entry.result.error for entry in entries):
        raise InputError(f"every bridge failed. The first, {entries[0].name}: {entries[0].result.error}")
    money = money_unit(inventory.money, study.losses)
    ranking = ranking_table(entries, study.losses, variants=bool(study.variants), money=money)
    totals = ranking.set_index("bridge").loc[list(bridges)].reset_index().dropna(subset="annual_loss")
    losses = [found for name in totals.bridge if (found := bridges[name].result.losses)]
    tables = loss_tables(totals, losses, study.losses, variants=bool(study.variants))
    return Ranking(entries, ranking, summary_of([bridges[name] for name in ranking.bridge]), tables)


def summary_of(entries: Sequence[RankedBridge]) -> pd.DataFrame:
    """Return the rows of summary.csv for all bridges. A failed bridge has only the system's rows, with the cause."""
    tables = []
    for entry in entries:
        if entry.result.error:
            note = f"failed: {entry.result.error}"
            tables.append(
                pd.DataFrame({"bridge": entry.name, "component": SYSTEM, "state": DAMAGE_STATES, "note": note})
            )
            continue
        table, notes = summarise(entry.name, entry.result.curves, entry.hazard)
        tables.append(table)
        # The ranking has its own notes on what matters to the loss, so those on single curves are details here.
        notes = [note.changed(minor=not (entry.hazard and note in entry.hazard.warnings)) for note in notes]
        warn(*(note.changed(bridge=entry.name) for note in [*entry.result.notes, *notes]))
    widest = max(tables, key=lambda table: len(table.columns)).columns
    table = pd.concat(tables, ignore_index=True)
    return table[[*widest[:-1], *table.columns.difference(widest, sort=False), "note"]].assign(
        **{name: table[name].dropna().iloc[0] for name in ("measure", "method")}
    )


def index_of(entries: Sequence[RankedBridge], folders: Sequence[str]) -> pd.DataFrame:
    """Return a table of each bridge's folder, and of how its analyses ended."""
    counts = ["analyses", "ok", "collapsed", "failed", "fallbacks_to_opensees"]
    return pd.DataFrame(
        {"bridge": entry.name, "folder": folder, "status": "failed" if entry.result.error else "ok"}
        | {key: entry.result.counts.get(key, 0) for key in counts}
        for entry, folder in zip(entries, folders, strict=True)
    )


def exports_of(entries: Sequence[RankedBridge], study: Seismic, description: str) -> dict[str, str]:
    """Return the text of each exported file, and give a note on each bridge that a file lacks.

    A bridge's own curves go by its name, and a component's by `bridge.component`.
    """
    tables, exported = [], {}
    notes = [OF_SITE] * any(entry.result.curves.rates is not None for entry in entries)
    if any(entry.reducible_errors for entry in entries):
        notes.append(FOR_LOSS)
    for entry in entries:
        if entry.result.error:
            notes.append(f"{entry.name} is left out: it failed")
            continue
        fits, name = entry.result.curves.mle, export_name(entry.name).replace(".", "_")
        if name in exported:
            name += f"_{folder_of(entry.name)[-8:]}"
        exported[name] = entry.name
        if name != entry.name:
            notes.append(f"{entry.name} is exported as {name}")
        tables.append(fits.assign(component=(f"{name}." + fits.component).mask(fits.component == SYSTEM, name)))
    files = export_files(pd.concat(tables, ignore_index=True), study.intensity, description, notes)
    warn(*(note.changed(bridge=exported[name]) for name, note in absence_warnings(files, list(exported)).items()))
    return files


def _at(holder: Any, keys: Sequence[str]) -> Iterator[Any]:
    """Yield the values at a path of a description, from every part that has that path."""
    if isinstance(holder, list):
        for each in holder:
            yield from _at(each, keys)
    elif isinstance(holder, Mapping) and keys:
        yield from _at({str(key).lower(): value for key, value in holder.items()}.get(keys[0].lower()), keys[1:])
    elif holder is not None and not keys:
        yield holder.get("type", "yes") if isinstance(holder, Mapping) else holder


def _shown(values: Sequence[Any]) -> str:
    texts = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
    return ", ".join(texts if len(set(texts)) > 1 else texts[:1])


def _blank(key: str, result: BridgeResult, study: Seismic) -> tuple[str, str] | None:
    """Return the value that was used for a blank cell, and its source. Return None if the bridge has no such part."""
    keys = [word for word in key.split(".") if not word.isdecimal()]
    if ends := result.factors.get(key) or result.factors.get(".".join(keys)):
        return f"{ends[0]:g} to {ends[1]:g}", "random factor"
    given = any(True for _ in _at({**study.bridge, **study.parameters}, keys))
    if values := list(_at(result.values, keys)):
        text = "+".join(f"{span:g}" for span in values) if keys == ["deck", "spans"] else _shown(values)
        return text, STUDY if given else DEFAULT
    if len(keys) == 1:
        return "none" if isinstance(result.values.get(key), list) else "follows from the other values", DEFAULT
    has_key = any(keys[-1] in part for part in _parts(result.values, keys[:-1]))
    return ("follows from the other values", DEFAULT) if has_key else None


def _parts(holder: Any, keys: Sequence[str]) -> list[Mapping[str, Any]]:
    for key in keys:
        holder = holder.get(key) or {}
    return [part for part in (holder if isinstance(holder, list) else [holder]) if part]


def _of_bridge(row: NamedBridge, entry: RankedBridge, study: Seismic) -> Iterator[tuple[str, str, str]]:
    """Yield the key, the value and the source of each assumption about one bridge."""
    result, variant = entry.result, row.variant
    for key in row.blank:
        if key in ("replacement_cost", "hazard", "hazard_site", "spectral_shape", "longitude", "latitude"):
            value = study.losses.replacement_cost if key == "replacement_cost" else getattr(study, key, None)
            taken = key != "hazard_site" or not (variant.hazard or row.coordinates)
            if value is not None and taken and not getattr(variant, key, None):
                yield key, _shown([value]), STUDY
        elif key in zoning_columns.HEADINGS:
            if value := zoning_columns.study_values(study).get(key):
                yield key, _shown([value]), STUDY
        elif found := _blank(key, result, study):
            yield key, *found
    for key, (low, high) in result.factors.items():
        if key not in row.blank:
            yield key, f"{low:g} to {high:g}", "random factor"
    if row.dashed:
        yield "deck.spans", f"{row.dashed} is read as a number of equal spans", INVENTORY
    for key in result.lacking:
        yield key, "left out, as the bridge has no such part", STUDY
    if entry.hazard:
        costs, losses = consequences(study.losses, result.spans), study.losses
        yield (
            "losses.cost_ratios",
            _shown([round(ratio, 4) for ratio in costs.cost_ratios]),
            STUDY if losses.cost_ratios else "Hazus",
        )
        yield "losses.closure_days", _shown(costs.closure_days), STUDY if losses.closure_days else "Hazus"


def assumed(
    rows: Sequence[NamedBridge], entries: Sequence[RankedBridge], study: Seismic, unread: Sequence[str] = ()
) -> pd.DataFrame:
    """Return a table of the value that was used for each blank cell, and of the other assumptions of the losses.

    The column `bridges` is empty if a row applies to all bridges. `unread` holds the headings of the inventory that
    refer to no input.
    """
    found: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    working = [(row, entry) for row, entry in zip(rows, entries, strict=True) if not entry.result.error]
    for row, entry in working:
        for assumption in _of_bridge(row, entry, study):
            found[assumption].append(entry.name)
    for heading in unread:
        found[heading, "this column is not read", INVENTORY] = [entry.name for _, entry in working]
    if any(entry.cost for entry in entries):
        for key in ("life_years", "discount_rate", "closure_cost_per_day"):
            source = STUDY if key in study.losses.model_fields_set else DEFAULT
            found[f"losses.{key}", f"{getattr(study.losses, key):g}", source] = [entry.name for _, entry in working]
    lines = [
        (*what, len(names), "; ".join(names) if len(names) < len(working) else "") for what, names in found.items()
    ]
    table = pd.DataFrame(lines, columns=["key", "value", "source", "count", "bridges"])
    return table.sort_values(["key", "count"], ascending=[True, False], kind="stable")
