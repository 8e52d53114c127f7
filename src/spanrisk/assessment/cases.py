"""Tables of bridges, and case tables: one row for each analysis, which says all that a solver needs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from spanrisk.models import Bridge
from spanrisk.models.protocol import BridgeModel
from spanrisk.models.short_form.model import COLUMNS, ShortForm
from spanrisk.outputs import atomic

ROW_GROUP = 25_000  # a batch reads only the groups that hold its rows, but it parses the index of them all
KEYS = ["case", "bridge", "record", "im_g"]
THICKNESS = COLUMNS["bearing_thickness"]
THICKNESS_COLUMNS = (THICKNESS, "bearing_thickness")  # the second is a parameter of a user's solver
Centre = BridgeModel | Mapping[str, Any]  # A mapping holds the fixed values of a bridge in the short form.


def rounded(values: Any) -> Any:
    """Nine significant digits, so that a table is the same on every CPU and after a trip through CSV."""
    return np.array([float(f"{value:.9g}") for value in np.ravel(values)]).reshape(np.shape(values))


def factor_column(table: pd.DataFrame, name: str) -> str:
    """The column of a table of bridges or cases that holds a factor."""
    return name if name in table else COLUMNS[name]


def bridge_table(centre: Centre, names: Sequence[str], values: Any) -> pd.DataFrame:
    """One bridge for each row of `values`, numbered from 1. What `names` leaves out is as in `centre`."""
    model = centre if isinstance(centre, BridgeModel) else ShortForm(values=dict(centre))
    given = model.case_values() | dict(zip(names, rounded(values).T, strict=True))
    columns = {column: np.nan if given[name] is None else given[name] for name, column in model.columns.items()}
    return pd.DataFrame({"bridge": np.arange(1, len(values) + 1), **columns})


def read_bridges(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(path, float_precision="round_trip", keep_default_na=False, na_values=[""])


def values_of(row: Mapping[Any, Any], model: BridgeModel) -> dict[str, Any]:
    """The values of one row of a table of bridges or cases, by name. Text comes as the config gave it."""
    fixed = {name: value for name, value in model.values.items() if name in model.free}
    fixed = {name: value for name, value in fixed.items() if not isinstance(value, float)}
    values = {name: fixed.get(name, row[column]) for name, column in model.columns.items()}
    return {name: value for name, value in values.items() if value == value}


def to_bridge(row: Mapping[Any, Any], model: BridgeModel) -> Any:
    """Return the bridge of one row of a table of bridges or cases."""
    return model.bridge(values_of(row, model))


def bearing_thickness(table: pd.DataFrame) -> Any:
    """For each row, what the paper's bearing strain divides by, in m."""
    column = next((name for name in THICKNESS_COLUMNS if name in table), None)
    return table[column].to_numpy(float) if column else np.full(len(table), Bridge.bearing_thickness)


def demand_columns(demands: pd.DataFrame) -> list[str]:
    """The demands that a demand table holds."""
    others = (*KEYS, *THICKNESS_COLUMNS, "status", "engine", "stage")
    return [name for name in demands.columns if name not in others]


def case_table(runs: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Number the `runs` (a bridge table with `record` and `im_g`), and find the factor that scales each record.

    `records` is the study's record index. Cases are ordered by record, then intensity, as the fast engine likes.
    """
    position = pd.Index(records.record).get_indexer(runs.record)
    if (position < 0).any():
        raise ValueError("a run names a record that the index does not hold")
    order = np.lexsort((runs.bridge, runs.im_g, position))
    cases = runs.iloc[order].reset_index(drop=True)
    scales, which = np.unique(cases.im_g.to_numpy() / records.im_g.to_numpy()[position[order]], return_inverse=True)
    cases = cases.assign(case=np.arange(1, len(cases) + 1), scale=rounded(scales)[which])
    return cases[[*KEYS, "scale", *(name for name in runs if name not in (*KEYS, "scale"))]]


def crossed(bridges: pd.DataFrame, records: pd.DataFrame, levels: Sequence[float] | None = None) -> pd.DataFrame:
    """The case table of every bridge under every record at every level. Without `levels`, bridges have an `im_g`."""
    if levels is not None:
        bridges = bridges.merge(pd.DataFrame({"im_g": levels}), how="cross")
    return case_table(bridges.merge(records[["record"]], how="cross"), records)


def write_cases(cases: pd.DataFrame, path: str | Path) -> None:
    with atomic(path) as partial:
        cases.to_parquet(partial, index=False, compression="zstd", row_group_size=ROW_GROUP)


def count_cases(path: str | Path) -> int:
    return int(pq.read_metadata(path).num_rows)


def read_rows(path: str | Path, rows: Any) -> pd.DataFrame:
    """The cases at these positions of a table that `write_cases` wrote, without reading the rest."""
    rows = np.asarray(rows, dtype=int)
    with pq.ParquetFile(path) as file:
        parts = [
            file.read_row_group(group).take(rows[rows // ROW_GROUP == group] % ROW_GROUP).to_pandas()
            for group in np.unique(rows // ROW_GROUP)
        ]
        return pd.concat(parts, ignore_index=True) if parts else file.schema_arrow.empty_table().to_pandas()


def read_batch(path: str | Path, batch: int, batches: int) -> pd.DataFrame:
    """One of `batches` nearly equal parts of a case table, counted from 1."""
    total = count_cases(path)
    return read_rows(path, np.arange(total * (batch - 1) // batches, total * batch // batches))
