"""The command `spanrisk record`, which describes a record file, or groups a folder or an archive into records."""

import argparse
import json
import unicodedata
from pathlib import Path

from spanrisk.errors import InputError
from spanrisk.outputs import write_csv
from spanrisk.records import read_channels
from spanrisk.records.collection import COLUMNS, survey
from spanrisk.records.sources import is_collection


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="spanrisk record",
        description="Describe a ground-motion file, or group a folder or a zip archive into records.",
    )
    parser.add_argument("file", metavar="FILE", type=Path, help="a record file, a folder or a zip archive")
    parser.add_argument("--dt", metavar="S", type=float, help="time step in seconds, for a file that states none")
    parser.add_argument("--unit", metavar="U", help="g, cm/s2, gal, m/s2, ..., for a file that states none")
    parser.add_argument("--direction", metavar="D", help="along or across the bridge, for single-component records")
    parser.add_argument("--table", metavar="CSV", type=Path, help="check this grouping table")
    parser.add_argument("--write-table", metavar="CSV", type=Path, help="write the grouping, to edit it")
    parser.add_argument("--json", action="store_true", help="print JSON")
    options = parser.parse_args(arguments)

    if is_collection(options.file) or options.table or options.write_table:
        result = _records(options)
    elif options.direction:
        result = _channels(options) | _records(options)
    else:
        result = _channels(options)
    if options.json:
        print(json.dumps(result, indent=2, allow_nan=False))
        return 0
    for key in ("channels", "records"):
        if result.get(key):
            _print_table(result[key])
    for warning in result["warnings"]:
        print(f"warning: {warning}")
    return 0


def _channels(options: argparse.Namespace) -> dict[str, list]:
    channels = read_channels(options.file, dt_s=options.dt, unit=options.unit)
    keys = ("name", "npts", "dt_s", "pga_g", "vertical", "uncorrected", "format")
    warnings: list[str] = list(channels[0].warnings)
    if any(channel.uncorrected for channel in channels):
        warnings.append(
            "the record is uncorrected; consider baseline: true or highpass_hz in a study's seismic.records"
        )
    return {"channels": [{key: getattr(channel, key) for key in keys} for channel in channels], "warnings": warnings}


def _records(options: argparse.Namespace) -> dict[str, list]:
    target = options.write_table
    if target and target.exists():
        raise InputError(f"{target}: already exists, and may hold your edits; give another name")
    if target and target.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"{target}: the table is written as CSV, which Excel opens; end its name in .csv")
    found = survey(options.file, table=options.table, dt_s=options.dt, unit=options.unit, direction=options.direction)
    rows = found.records.rows
    if target:
        import pandas as pd

        write_csv(pd.DataFrame(rows, columns=list(COLUMNS)), target)
    try:
        found.raise_faults()
        if found.contradictions:
            raise InputError(f"{found.contradictions[0]}; leave that out")
        if all(row["use"] == "skip" for row in rows):
            raise found.no_record()
    except InputError as error:
        if target:
            raise InputError(f"{error}\n{target} is written: edit it, and check it with --table") from None
        raise
    return {"records": rows, "warnings": found.records.warnings}


def _print_table(rows: list[dict]) -> None:
    columns = [column for column in rows[0] if any(row[column] != "" for row in rows)]
    lines = [columns, *([_cell(row[column]) for column in columns] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)).rstrip())


def _width(text: str) -> int:
    """Return the width of a text in a terminal, where a Chinese character takes two columns."""
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
