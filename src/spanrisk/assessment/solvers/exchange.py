"""The case tables that a user's solver is given, the demand tables that it returns, and the checks of its demands."""

import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import KEYS, bridge_table, demand_columns
from spanrisk.assessment.solvers.builtin import Motions, Run
from spanrisk.engines.cases import Status
from spanrisk.errors import InputError
from spanrisk.inputs import read_table
from spanrisk.inputs.tables import column_key
from spanrisk.models.short_form.model import COLUMNS
from spanrisk.notes import Note, warn
from spanrisk.outputs import write_csv

# For each ending of a demand's name: its unit and its largest plausible value. A larger value suggests a wrong unit.
PLAUSIBLE = {"_m": ("m", 10.0), "ductility": ("a ratio", 1000.0), "": ("its own", 1e30)}
MAX_TABLE_BYTES = 200_000_000


def case_ids(cases: pd.DataFrame, records: pd.DataFrame) -> list[str]:
    """Return an ID for each case. It ends in a checksum of the case and its record, so other cases cannot match it."""
    if list(cases) == [*KEYS, "scale"]:  # This keeps the IDs the same as before the study listed its own components.
        cases = cases.assign(**bridge_table({}, [], np.empty((1, 0))).drop(columns="bridge").iloc[0].to_dict())
    checksums = cases.record.map(dict(zip(records.record, records.checksum, strict=True)))
    rows = cases.assign(record=checksums).to_csv(index=False, header=False, float_format="%.9g", lineterminator="\0")
    return [f"c{case}-{zlib.crc32(row.encode()):08x}" for case, row in zip(cases.case, rows.split("\0"), strict=False)]


def record_files(records: pd.DataFrame) -> dict[str, str]:
    """Return the name of each record's exported file."""
    return {name: f"record_{position:03d}.csv" for position, name in enumerate(records.record, 1)}


def export_records(motions: Motions, records: pd.DataFrame, folder: str | Path) -> None:
    """Write each prepared motion, unscaled, as CSV."""
    for name, file in record_files(records).items():
        along, across, up = motions[name].acceleration_g
        times = (motions[name].dt_s * np.arange(len(along))).round(9)
        write_csv(pd.DataFrame({"time_s": times, "along_g": along, "across_g": across, "up_g": up}), Path(folder, file))


def export_cases(
    cases: pd.DataFrame,
    records: pd.DataFrame,
    records_folder: str | Path,
    path: str | Path,
    also_by_name: Sequence[str] = (),
) -> None:
    files = {name: Path(records_folder, file).as_posix() for name, file in record_files(records).items()}
    table = cases.assign(case=case_ids(cases, records), record_file=cases.record.map(files))
    write_csv(table.assign(**{name: cases[COLUMNS[name]] for name in also_by_name}), path, mark=False)


def status_of(text: object, place: str) -> str:
    if (status := str(text).strip().lower() or "ok") not in get_args(Status):
        raise InputError(f"{place}: status must be ok, collapsed or failed, not {text!r}")
    return status


def case_columns(cases: pd.DataFrame) -> set[str]:
    """Return the keys that a solver may copy from a case into its result. They are not demands."""
    names = [*cases.columns, *(name for name, column in COLUMNS.items() if column in cases)]
    return {*map(column_key, names), "record_file", "status", "engine", "stage"}


def read_runs(
    path: str | Path, cases: pd.DataFrame, records: pd.DataFrame, needed: Sequence[str]
) -> tuple[list[Run], Callable[[int], str]]:
    """Return the runs in a user's demand table, and a function that gives each run's place in the file.

    The table must hold each of `cases` once, in any order. The runs are returned in the order of `cases`.
    """
    wanted = [column_key(name) for name in needed]
    table = read_table(path, ["case", *wanted], units=True, max_bytes=MAX_TABLE_BYTES, max_rows=len(cases) + 1000)
    expected = pd.Index(case_ids(cases, records))
    position = expected.get_indexer(pd.Index([text.lower() for text in table.text("case")]))
    table.require(position >= 0, "case", "is not in the present case table; copy its `case` column unchanged")
    table.require(~pd.Index(position).duplicated(), "case", "appears twice; keep one row")
    if len(position) < len(cases):
        absent = expected.delete(position)
        raise InputError(
            f"{path}: {len(absent):,} of {len(cases):,} cases have no row, the first being {absent[0]}; "
            "give a run that did not finish the status failed"
        )
    columns, copied = {}, case_columns(cases)
    for column in table.cells:
        try:
            if column in wanted or column not in copied:
                table.unit(column)  # This raises if a row of units contradicts the heading.
                columns[column] = table.numbers(column, missing=True)
        except InputError:
            if column in wanted:
                raise
            problem = f"the solver's column {table.headings[column]} is left out, as it holds more than numbers"
            warn(Note("unread_column", problem))
    rows, statuses = np.argsort(position), table.text("status")
    values = np.column_stack([np.empty((len(rows), 0)), *columns.values()]).tolist()
    runs = [
        Run(status_of(statuses[row], table.place(row)), "own", dict(zip(columns, values[row], strict=True)))
        for row in rows
    ]
    return runs, lambda row: table.place(rows[row])


def checked(demands: pd.DataFrame, needed: Sequence[str], place: Callable[[int], str]) -> pd.DataFrame:
    """Return the absolute values of a user's demands. The `needed` ones come first, and are spelled as in that list.

    Raises InputError if a needed demand is missing or implausibly large. In a collapsed run, such a demand is set to
    infinity instead.
    """
    given = demand_columns(demands)
    spelled = {column_key(name): name for name in given}
    source = {name: name if name in given else spelled.get(column_key(name)) for name in needed}
    source |= {name: name for name in given if name not in source.values()}
    ok, collapsed = (demands.status.eq(status).to_numpy(bool) for status in ("ok", "collapsed"))
    table = demands[["case", "status", "engine"]].copy()
    for name, column in source.items():
        values = np.abs(demands[column].to_numpy()) if column else np.full(len(demands), np.nan, np.float32)
        unit, most = next(bounds for end, bounds in PLAUSIBLE.items() if name.endswith(end))
        unbounded = ~(values <= most) if name in needed else np.isnan(values)
        if name in needed and (unbounded & ok).any():
            row = np.flatnonzero(unbounded & ok)[0]
            if np.isnan(values[row]):
                others = ", ".join(other for other in given if pd.notna(demands[other].iloc[row])) or "nothing"
                problem = f"is missing, and a component reads it (the solver gave {others}); give it or list components"
            else:
                problem = f"= {values[row]:g} is over {most:g} (unit: {unit}); correct it"
            raise InputError(f"{place(row)}: {name} {problem}, or set status collapsed or failed")
        values[unbounded & collapsed], values[~ok & ~collapsed] = np.inf, np.nan
        table[name] = values
    return table


def warn_of_unread(demands: pd.DataFrame, needed: Sequence[str]) -> None:
    if unread := [name for name in demand_columns(demands) if name not in needed]:
        problem = (
            f"no component reads the solver's {', '.join(unread)}: kept with the demands, with no effect on any curve"
        )
        warn(Note("unread_demand", problem, "add a component under seismic.components"))
