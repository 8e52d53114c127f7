"""Beside the ranking: every bridge's curves, what was assumed, the exports, and the warnings."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from spanrisk.assessment.curves import BOUNDS, NUMBERS, PLATEAU, risk_table
from spanrisk.assessment.exports import absence_warnings, export_files, export_name
from spanrisk.assessment.summary import INTERVALS, summary_table
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic import Seismic
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.bridges import folder_of, some
from spanrisk.portfolio.inventory import NamedBridge
from spanrisk.portfolio.ranking import SHARE, RankedBridge, consequences

log = logging.getLogger(__name__)
STUDY, DEFAULT, INVENTORY = "the study", "default", "the inventory"
FEW = 4


def _fits(result: BridgeResult) -> pd.DataFrame:
    fits = pd.DataFrame(result.fits)
    return fits.astype({name: float for name in (*NUMBERS, *BOUNDS, *PLATEAU) if name in fits})


def summary_of(entries: Sequence[RankedBridge]) -> pd.DataFrame:
    """A row set for each bridge. One that failed has the system's rows alone, with the cause."""
    tables = []
    for entry in entries:
        if entry.result.error:
            note = f"failed: {entry.result.error}"
            tables.append(
                pd.DataFrame({"bridge": entry.name, "component": SYSTEM, "state": DAMAGE_STATES, "note": note})
            )
            continue
        fits, intervals = (
            _fits(entry.result),
            pd.DataFrame(entry.result.intervals).astype(dict.fromkeys(INTERVALS, float)),
        )
        tables.append(summary_table(entry.name, fits, intervals, entry.hazard and risk_table(fits, entry.hazard)))
    widest = max(tables, key=lambda table: len(table.columns)).columns
    table = pd.concat(tables, ignore_index=True)
    return table[[*widest[:-1], *table.columns.difference(widest, sort=False), "note"]].assign(
        **{name: table[name].dropna().iloc[0] for name in ("measure", "method")}
    )


def index_of(entries: Sequence[RankedBridge]) -> pd.DataFrame:
    """Where each bridge's own files are, and how its analyses ended."""
    counts = ["analyses", "ok", "collapsed", "failed", "fallbacks_to_opensees"]
    return pd.DataFrame(
        {"bridge": entry.name, "folder": folder_of(entry.name), "status": "failed" if entry.result.error else "ok"}
        | {key: entry.result.runs.get(key, 0) for key in counts}
        for entry in entries
    )


def exports_of(entries: Sequence[RankedBridge], study: Seismic, description: str) -> dict[str, str]:
    """Return the text of each exported file, and log a warning that names the bridges which a file lacks.

    A bridge's own curves go by its name, and a component's by `bridge.component`.
    """
    tables, notes, exported = [], [], {}
    for entry in entries:
        if entry.result.error:
            notes.append(f"{entry.name} is left out: it failed")
            continue
        fits, name = _fits(entry.result), export_name(entry.name).replace(".", "_")
        if name in exported:
            name += f"_{folder_of(entry.name)[-8:]}"
        exported[name] = entry.name
        if name != entry.name:
            notes.append(f"{entry.name} is exported as {name}")
        tables.append(fits.assign(component=(f"{name}." + fits.component).mask(fits.component == SYSTEM, name)))
    files = export_files(pd.concat(tables, ignore_index=True), study.intensity, description, notes)
    lacking: dict[str, list[str]] = defaultdict(list)
    for name, warning in absence_warnings(files, list(exported)).items():
        lacking[warning].append(exported[name])
    for warning, bridges in lacking.items():
        log.warning("%s: %s", some(bridges), warning)
    return files


def _at(holder: Any, keys: Sequence[str]) -> Iterator[Any]:
    """The values at a path of a description, in all its places."""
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
    """What stood in for a blank cell, and where that came from. None if the bridge has no such part."""
    keys = [word for word in key.split(".") if not word.isdecimal()]
    if ends := result.factors.get(key) or result.factors.get(".".join(keys)):
        return f"{ends[0]:g} to {ends[1]:g}", "random factor"
    given = any(True for _ in _at({**study.bridge, **study.parameters}, keys))
    if values := list(_at(result.values, keys)):
        return _shown(
            values * (keys != ["deck", "spans"]) or ["+".join(f"{span:g}" for span in values)]
        ), STUDY if given else DEFAULT
    if len(keys) == 1:
        return "none" if isinstance(result.values.get(key), list) else "follows from the other values", DEFAULT
    has_key = any(keys[-1] in part for part in _parts(result.values, keys[:-1]))
    return ("follows from the other values", DEFAULT) if has_key else None


def _parts(holder: Any, keys: Sequence[str]) -> list[Mapping[str, Any]]:
    for key in keys:
        holder = holder.get(key) or {}
    return [part for part in (holder if isinstance(holder, list) else [holder]) if part]


def _of_bridge(row: NamedBridge, entry: RankedBridge, study: Seismic) -> Iterator[tuple[str, str, str]]:
    result, variant = entry.result, row.variant
    for key in row.blank:
        if key in ("replacement_cost", "hazard", "hazard_site", "longitude", "latitude"):
            value = study.losses.replacement_cost if key == "replacement_cost" else getattr(study, key, None)
            taken = {"hazard_site": not (variant.hazard or row.coordinates)}.get(key, True)
            yield from [(key, _shown([value]), STUDY)] * (value is not None and taken)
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
    """What stood in for each blank, and what else the losses rest on. `bridges` is empty where it is all of them.

    `unread` are the headings of the inventory's columns that stand for nothing.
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
    lines = [(*what, len(names), "; ".join(names) * (len(names) < len(working))) for what, names in found.items()]
    table = pd.DataFrame(lines, columns=["key", "value", "source", "count", "bridges"])
    return table.sort_values(["key", "count"], ascending=[True, False], kind="stable")


def ranking_warnings(entries: Sequence[RankedBridge], ranking: pd.DataFrame) -> list[str]:
    """Failures first, then what is missing, then each other warning once, with the bridges that it is about."""
    said: dict[str, list[str]] = defaultdict(list)
    working = [entry for entry in entries if not entry.result.error]
    for entry in entries:
        if entry.result.error:
            said[f"failed, and not ranked: {entry.result.error}"].append(entry.name)
    general = []
    if not any(entry.hazard for entry in working):
        general.append(
            "with no hazard there is no loss, so the median of extensive damage sets the ranks; give seismic.hazard"
        )
    elif (ranking.loss_unit == SHARE).any():
        general.append("there is no replacement cost, so losses are shares of it; give seismic.losses.replacement_cost")
    for entry in working:
        for text in (*entry.result.warnings, *(entry.hazard.warnings if entry.hazard else ())):
            if len(entries) > FEW:  # or each bridge's own numbers would make a warning of its own
                text = re.sub(r"for \d+ of \d+ curves (.*)\. The worst is .*", r"for some curves \1", text)
            said[text].append(entry.name)
    for name, note in ranking.loc[ranking.status == "ok", ["bridge", "note"]].itertuples(index=False):
        for text in filter(None, note.split("; ")):
            if not (general and text.startswith("no hazard") and "hazard" in general[0]):
                said[text].append(name)
    lines = [
        f"{'every bridge' if len(names) == len(entries) > 2 else some(names)}: {text}" for text, names in said.items()
    ]
    failures = len({entry.result.error for entry in entries} - {""})
    return [*lines[:failures], *general, *lines[failures:]]
