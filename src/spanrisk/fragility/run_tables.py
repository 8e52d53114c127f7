"""Read a user's table of intensities and demands, in any of the common layouts."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

import numpy as np

from spanrisk.errors import InputError
from spanrisk.fragility.run_cells import is_status, outcome, read_demands, read_intensities, read_status
from spanrisk.fragility.run_labels import RECORD, bridge_column, filled_down, one_spelling, record_column, traces_curves
from spanrisk.fragility.runs import Runs
from spanrisk.hazard.measures import Measure, heading_warnings, is_intensity
from spanrisk.inputs.grids import Row, sheets_of
from spanrisk.inputs.headers import Block, check_width, find_block, is_summary, is_value, matching
from spanrisk.inputs.quantities import split_number, split_unit
from spanrisk.inputs.tables import HEADER_SEARCH_ROWS, column_key, find_header, is_note
from spanrisk.inputs.text import MEGABYTE, read_bytes
from spanrisk.inputs.units import conversion
from spanrisk.notes import list_names

MAX_BYTES = 10 * MEGABYTE
MAX_RUNS = 100_000
MIN_COLUMNS = 3  # At least this many columns of records are needed to recognise a table with a column for each record.
NOT_A_RECORD = re.compile(r"|no|id|index|step|level|run|unnamed_\d+|sf|scale(_factor)?|序号|编号|工况|调幅系数")
QUANTITY = re.compile(
    r"drift|disp|ductility|curvature|strain|shear|moment|force|rotation|magnitude|distance|位移|延性|曲率|应变|剪力|弯矩|震级"
)
LEVEL = re.compile(r"(?:(\D.*?) ?[= _] ?)?([\d.].*)")


class _Absent(InputError):
    """A sheet does not hold the table, though another may."""


@dataclass(frozen=True)
class _Names:
    im: str | None
    demand: str | None
    record: str | None
    collapse: str | None


def read_runs(
    path: str | Path,
    im: str | None = None,
    demand: str | None = None,
    *,
    record: str | None = None,
    collapse: str | None = None,
    sheet: str | None = None,
) -> Runs:
    """Return the intensities and demands in a table of analysis results.

    The table may have a row for each run. It may instead have a column, a pair of columns, a row or a sheet for each
    record. A column is named by its heading, with or without the unit, or by some of its words. A column that is not
    named is found automatically if there is only one clear choice.

    Args:
        path: A CSV or xlsx file.
        im: The name of the column of intensities.
        demand: The name of the column of demands.
        record: The name of the column that labels the records.
        collapse: The name of the column that marks the collapses.
        sheet: The name of the sheet to read.

    Returns:
        The runs, with arrays of shape (runs,). Intensities that are accelerations are converted to g. Demands keep
        their unit, and are absolute values. A collapse is an infinite demand, and a failed run is NaN.

    Raises:
        InputError: If the file cannot be read, or a column is missing or ambiguous, or a cell is not valid.
    """
    sheets = sheets_of(read_bytes(path, MAX_BYTES), str(path))
    if sheet is not None:
        chosen = {name: rows for name, rows in sheets.items() if name.casefold() == sheet.casefold()}
        if not chosen:
            raise InputError(
                f"{path}: has no sheet {sheet!r}; its sheets are: {_list_headings(list(sheets)) or 'none'}"
            )
        sheets = chosen
    found, absent = {}, []
    for name, lines in sheets.items():
        rows = list(islice(lines, MAX_RUNS + HEADER_SEARCH_ROWS))
        if next(lines, None):
            raise InputError(f"{path}: over the limit of {MAX_RUNS:,} rows")
        try:
            found[name] = _read_sheet(
                rows, f"{path}, sheet {name}" if name else str(path), _Names(im, demand, record, collapse)
            )
        except _Absent as error:
            absent.append(str(error))
    if not found:
        raise InputError("\n  ".join(absent[:5]))
    name, runs = next(iter(found.items()))
    if len(found) > 1:
        runs = _sheets_as_records(found, str(path))
    elif len(sheets) > 1:
        runs = replace(runs, layout=f"{runs.layout}, in sheet {name}")
    if len(runs) > MAX_RUNS:
        raise InputError(f"{path}: over the limit of {MAX_RUNS:,} runs")
    warnings = list(runs.warnings)
    if negative := int((runs.demand < 0).sum()):
        warnings.append(f"negative demands ({negative:,}, down to {np.nanmin(runs.demand):g}) count by their size")
    return replace(runs, demand=np.abs(runs.demand), warnings=tuple(dict.fromkeys(warnings)))


def _sheets_as_records(sheets: dict[str, Runs], where: str) -> Runs:
    parts = [runs for name, runs in sheets.items() if not is_summary(name)]
    if len(parts) < MIN_COLUMNS or not all(
        (runs.records is None or len(set(runs.records)) == 1)
        and (np.diff(runs.im) > 0).all()
        and (runs.im_unit, runs.demand_unit) == (parts[0].im_unit, parts[0].demand_unit)
        for runs in parts
    ):
        raise InputError(
            f"{where}: the sheets {_list_headings(list(sheets))} each hold such a table; name one with --sheet"
        )
    return replace(
        parts[0],
        im=np.concatenate([runs.im for runs in parts]),
        demand=np.concatenate([runs.demand for runs in parts]),
        bridges=None,
        records=np.repeat([name for name in sheets if not is_summary(name)], [len(runs) for runs in parts]),
        layout="a sheet for each record",
        warnings=tuple(warning for runs in parts for warning in runs.warnings),
    )


def _read_sheet(rows: list[Row], where: str, names: _Names) -> Runs:
    def find(cells: list[str]) -> list[int]:
        if names.im is None:
            return [column for column, cell in enumerate(cells) if is_intensity(cell)]
        return matching(names.im, [[cell] for cell in cells])

    # The table has no header, so its columns are named by their numbers.
    if names.im and names.im.isdecimal() and rows and any(map(is_value, rows[0][1])):
        rows = [(0, [str(column + 1) for column in range(max(len(cells) for _, cells in rows))]), *rows]
    elif turned := _record_rows(rows, where, names):
        runs = _read_long(turned, 1, 2, _Names(None, None, "record", names.collapse))
        return replace(runs, layout="a row for each record, and a column for each level")
    block = find_block(rows, where, find)
    if block is None:
        header = max((cells for _, cells in rows[:5]), key=lambda cells: sum(map(bool, cells)), default=[])
        raise _Absent(
            f"{where}: found no column {names.im or 'of intensities'} with numbers under it; name one of "
            f"{_list_headings(header)} with --im, or give its number if the table has no header"
        )
    own = [block.name(column) for column in range(len(block.headings)) if block.name(column)]
    above = block.titles[-1] if block.titles else []
    named_above = names.demand and not matching(names.demand, block.headings) and not "".join(above[:1])
    if above and (len(set(own)) < len(own) or (named_above and matching(names.demand or "", [[c] for c in above]))):
        block.raise_header()
    warnings = check_width(block)
    runs = _by_layout(block, names)
    return replace(runs, warnings=(*warnings, *runs.warnings))


def _by_layout(block: Block, names: _Names) -> Runs:
    ims = block.found
    others = [column for column, heading in enumerate(block.headings) if heading and column not in ims]
    labelled = names.record is not None or any(RECORD.fullmatch(column_key(block.name(column))) for column in others)
    numeric = [
        column
        for column in others
        if not (NOT_A_RECORD.fullmatch(key := column_key(block.name(column))) or RECORD.fullmatch(key))
        and not is_status(block, column)
        and any(is_value(cell) or outcome(cell) == np.inf for cell in block.cells(column))
    ]
    named = [others[i] for i in matching(names.demand, [block.headings[c] for c in others])] if names.demand else []
    columns = named or numeric
    if len(ims) == 1 and len(columns) == 1 and (named or not names.demand):
        return _read_long(block, ims[0], columns[0], names)
    summaries = [column for column in columns if any(map(is_summary, block.headings[column]))]
    if len(ims) > 1 and len(ims) == len(columns) and not labelled:
        pairs, layout = list(zip(ims, columns, strict=True)), "a pair of columns for each record"
    elif len(ims) > 1:
        raise InputError(
            f"{block.where}: {_list_headings([block.name(c) for c in ims])} could each be the intensity; name one"
        )
    elif (
        not labelled
        and len(columns) - len(summaries) >= MIN_COLUMNS
        and _has_unique_levels(block.cells(ims[0]))
        and (named or _could_be_records([block.name(c) for c in columns if c not in summaries], names.demand))
    ):
        pairs, layout = [(ims[0], column) for column in columns], "a column for each record"
    else:
        fault = f"found no column {names.demand}" if names.demand and not named else "cannot tell which is the demand"
        choice = _list_headings([block.name(column) for column in (named or others)])
        raise (InputError if named else _Absent)(f"{block.where}: {fault}; name one of {choice} with --demand")
    runs = _read_wide(block, [pair for pair in pairs if pair[1] not in summaries], names)
    warnings = list(runs.warnings)
    if summaries:
        warnings.append(f"left out, as statistics of the records: {_list_headings([block.name(c) for c in summaries])}")
    unnamed = [c for c in range(1, len(block.headings)) if not block.headings[c] and any(block.cells(c))]
    empty = [column for column in others if not any(block.cells(column))]
    if unread := [block.name(column) or f"column {column + 1}" for column in unnamed + empty]:
        warnings.append(f"left out, as they lack a heading or numbers: {_list_headings(unread)}")
    warnings += _unused(block, [column for column in others if column not in columns])
    warnings += heading_warnings(block.table(ims[0]), "the column") if len(ims) == 1 else []
    if not named:
        taken = (
            f"{_list_headings([block.name(c) for c in columns if c not in summaries], 4)} are each taken for a record"
        )
        warnings.append(f"no column is headed {names.demand}, so {taken}" if names.demand else taken)
    return replace(runs, layout=layout, warnings=tuple(warnings))


def _has_unique_levels(cells: list[str]) -> bool:
    """Return True if a column could hold the intensity levels of all records, because no level appears twice."""
    levels = [cell for cell in cells if is_value(cell)]
    return len(set(levels)) == len(levels)


def _could_be_records(headings: list[str], demand: str | None) -> bool:
    """Return True if the headings look like record names.

    They do not if they name different quantities, or if one of them looks like a misspelling of `demand`.
    """
    quantities = {match[0] if (match := QUANTITY.search(text.casefold())) else is_intensity(text) for text in headings}
    keys = [column_key(split_unit(text)[0]) for text in headings]
    return len(quantities) == 1 and len(get_close_matches(column_key(demand or ""), keys, cutoff=0.7)) != 1


def _drop_remarks(block: Block, columns: list[int]) -> list[str]:
    """Remove the rows that are remarks or statistics from the block, and return a warning that lists them."""
    kept, dropped = [], []
    for line, cells in block.rows:
        label = next(cell for cell in cells if cell)
        values = [cells[column] for column in columns if column < len(cells)]
        if label.startswith("# ") or (len(cells) == 1 and label.startswith("#")):
            continue
        remark = sum(map(bool, cells)) <= 2 and not any(is_value(cell) or outcome(cell) == np.inf for cell in values)
        if remark or (not label[-1].isdigit() and is_summary(label) and not (label in values and is_value(label))):
            dropped.append(f"line {line} ({label[:30]})")
        else:
            kept.append((line, cells))
    block.rows = kept
    return [f"left out, as remarks or statistics: {_list_headings(dropped)}"] if dropped else []


def _column(block: Block, name: str, what: str) -> int:
    found = matching(name, block.headings)
    if len(found) != 1:
        choice = _list_headings([block.name(column) for column in found or range(len(block.headings))])
        raise InputError(f"{block.where}: {name!r} is not one column; name one of {choice} with --{what}")
    return found[0]


def _read_long(block: Block, im_col: int, demand_col: int, names: _Names) -> Runs:
    warnings = _drop_remarks(block, [im_col, demand_col])
    im, im_unit = read_intensities(block, im_col, demand_col, filled_down(block.cells(im_col)))
    demand, unit = read_demands(block, demand_col, im_col)
    _check_intensities(block, im_col, np.isnan(im))
    spare = [column for column, heading in enumerate(block.headings) if heading and column not in (im_col, demand_col)]
    statuses = [column for column in spare if is_status(block, column)]
    if names.collapse:
        statuses.append(_column(block, names.collapse, "collapse"))
    for column in statuses:
        collapsed, failed = read_status(block, column)
        if unfinished := int((failed & np.isfinite(demand)).sum()):
            warnings.append(
                f"the column {block.name(column)!r} marks {unfinished:,} runs as failed, so their demands are not used"
            )
        demand = np.where(collapsed | np.isinf(demand), np.inf, np.where(failed, np.nan, demand))
    spare = [column for column in spare if column not in statuses]
    label = _column(block, names.record, "record") if names.record else record_column(block, spare, im, demand)
    records, bridges, layout = None, None, "a row for each run"
    if label is not None:
        cells = filled_down(block.cells(label))
        if "" in cells:
            line = block.rows[cells.index("")][0]
            raise InputError(f"{block.where}, line {line}, column {block.name(label)}: the record has no name; give it")
        records, respelled = one_spelling(np.array(cells), im)
        layout, spare = f"{layout} and records named by {block.name(label)!r}", [c for c in spare if c != label]
        sample, repeated = bridge_column(block, spare, records, im, demand)
        warnings += respelled + repeated
        if sample is not None:
            bridges = np.array(filled_down(block.cells(sample)))
            layout, spare = f"{layout}, bridges by {block.name(sample)!r}", [c for c in spare if c != sample]
    elif len(set(im)) > len(im) / 2 and traces_curves(rises := np.cumsum(np.diff(im, prepend=np.inf) < 0), im, demand):
        records, layout = rises.astype(str), f"{layout}, and a new record wherever the intensity falls"
    im_name, name = (split_unit(block.name(column))[0] for column in (im_col, demand_col))
    warnings += [*heading_warnings(block.table(im_col), "the column"), *_unused(block, spare)]
    measure = Measure.parse(block.name(im_col))
    return Runs(im, demand, records, measure, im_name, im_unit, name, unit, layout, tuple(warnings), bridges)


def _unused(block: Block, columns: list[int]) -> list[str]:
    """Return a warning that lists these columns, except for empty ones and those that are marked as notes."""
    headings = [block.name(column) for column in columns if any(block.cells(column))]
    headings = [heading for heading in headings if not is_note(heading)]
    return [f"these columns are not used: {_list_headings(headings, 50)}"] if headings else []


def _check_intensities(block: Block, column: int, missing: np.ndarray) -> None:
    if missing.any():
        line = block.rows[int(missing.argmax())][0]
        raise InputError(f"{block.where}, line {line}, column {block.name(column)}: the intensity is missing; give it")


def _read_wide(block: Block, pairs: list[tuple[int, int]], names: _Names) -> Runs:
    if names.collapse:
        raise InputError(f"{block.where}: with columns for each record, write collapse in the demand's own cell")
    warnings = _drop_remarks(block, [column for pair in pairs for column in pair])
    levels = {at: read_intensities(block, at, of, block.cells(at)) for at, of in dict(pairs).items()}
    measures = [Measure.parse(block.headings[at][-1]).completed_by(Measure.parse(block.name(at))) for at in levels]
    if len({measure.name for measure in measures}) > 1:
        raise InputError(
            f"{block.where}: {_list_headings([block.name(at) for at in levels])} are different measures; name one"
        )
    demands = [read_demands(block, of, at) for at, of in pairs]
    stated = [unit for _, unit in demands if unit]
    # Most columns must state a unit, because the end of one record's name may look like a unit.
    unit = stated[0] if len(stated) > len(pairs) / 2 else None
    headings = [block.name(of) for _, of in pairs]
    curves = []
    for (at, of), (demand, own_unit) in zip(pairs, demands, strict=True):
        im, blank = levels[at][0], np.array([not cell for cell in block.cells(of)])
        if (factor := conversion(own_unit, unit) if own_unit and unit else 1.0) is None:
            raise InputError(
                f"{block.where}: {_list_headings(headings)} differ in unit, so are not records; name one demand"
            )
        # A collapse in the last row of a record's own pair of columns may have no intensity.
        if len(levels) > 1 and (open_ended := np.isnan(im) & np.isinf(demand)).any():
            warnings.append("a collapse without an intensity is placed just above its record's last run")
            im = np.where(open_ended, np.nanmax(im, initial=0) * (1 + 1e-6), im)
        _check_intensities(block, at, np.isnan(im) & ~np.isnan(demand))
        demand = np.where(blank & (im > np.nanmin(im[np.isinf(demand)], initial=np.inf)), np.inf, demand * factor)
        inside = im < np.nanmax(im[~blank], initial=0)
        # A record with many blanks was run at only some of the levels, so its blanks are not failed runs.
        sparse = (~blank).sum() < 2 or (blank & inside).sum() > 0.3 * inside.sum()
        used = ~np.isnan(im) & ~(blank & sparse)
        name = block.name(of) if headings.count(block.name(of)) == 1 else f"{block.name(of)} in column {of + 1}"
        curves.append((im[used], demand[used], np.full(used.sum(), name)))
    im, demand, records = (np.concatenate(parts) for parts in zip(*curves, strict=True))
    measure = measures[0] if len(set(measures)) == 1 else Measure(measures[0].name)
    at = pairs[0][0]
    im_name = split_unit(block.name(at) if len(levels) == 1 else names.im or block.headings[at][-1])[0]
    name = split_unit(names.demand or "Demand")[0].strip("*_ ")
    return Runs(im, demand, records, measure, im_name, levels[at][1], name, unit, "", tuple(warnings))


def _levels(cells: list[str]) -> dict[int, str]:
    """Return, by column, the level that each cell such as 0.1, 0.1g or PGA=0.1 gives."""
    parts = [LEVEL.fullmatch(cell) for cell in cells]
    return {
        column: (cell if is_value(cell) else part[2])
        for column, (cell, part) in enumerate(zip(cells, parts, strict=True))
        if part and is_value(part[2]) and (not part[1] or ("=" in cell and is_intensity(part[1])))
    }


def _record_rows(rows: list[Row], where: str, names: _Names) -> Block | None:
    """Return a table whose headings are levels, such as 0.1g or PGA=0.1, rearranged with a row for each run.

    The result is None if the table does not have that layout.
    """
    top, found = find_header(rows, lambda position: len(_levels(rows[position][1])) > 1)
    if not found:
        return None
    cells = rows[top][1]
    levels = _levels(cells)
    first, below = min(levels), rows[top + 1 :]
    above = rows[top - 1][1] if top else []
    # Whole numbers may be record numbers and not levels.
    numbered = all(level.isdecimal() for level in levels.values())
    if len(levels) < MIN_COLUMNS or not below or sum(map(bool, above)) >= len(levels):
        return None
    if not first and not split_number(levels[0])[1] and "=" not in cells[0]:
        return None
    if numbered and is_value("".join(below[0][1][first - 1 : first])):
        return None
    prefix = LEVEL.fullmatch(cells[first])
    labels = [prefix[1] if prefix and prefix[1] else "", *cells[:first], *above]
    unit = split_number(levels[first])[1]
    stated = next((text for text in labels if is_intensity(text)), None)
    values = [split_number(level)[0].replace(",", ".") for level in levels.values()]
    if (
        not (stated or unit or names.im)
        or not all(map(_is_float, values))
        or (np.diff(np.array(values, float)) <= 0).any()
    ):
        return None
    body = [
        (
            line,
            [
                "".join(row[first - 1 : first]) if first else f"line {line}",
                level,
                "".join(row[column : column + 1]),
            ],
        )
        for line, row in below
        if sum(map(bool, row)) > 1
        for column, level in levels.items()
    ]
    for row in range(1, len(body)):  # A record is not run again after its collapse, so later blanks are collapses too.
        (_, before), (_, now) = body[row - 1], body[row]
        if not now[2] and now[0] == before[0] and outcome(before[2]) == np.inf:
            now[2] = before[2]
    headings = [["record"], [stated or names.im or "Intensity"], [names.demand or "Demand"]]
    return Block(where, headings, ["", "", ""], [1], body)


def _is_float(text: str) -> bool:
    return bool(re.fullmatch(r"\d*\.?\d+([eE][-+]?\d+)?", text))


def _list_headings(items: list[str], most: int = 12) -> str:
    return list_names([item[:40] for item in items if item], most)
