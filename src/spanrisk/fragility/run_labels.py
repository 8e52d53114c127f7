"""Find the record and the sampled bridge of each row in a table of results."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from spanrisk.fragility.probit import Array
from spanrisk.inputs.headers import Block, is_value
from spanrisk.inputs.tables import column_key

Labels = NDArray[np.str_]
MIN_RECORDS = 3
FEWEST_SAMPLES = 5  # Fewer bridges than this are more likely to be different designs.
NUMBERED = r"(_?(id|no|num|name|number|index|file|filename))?"
RECORD = re.compile(
    rf"(records?|rec|gm|ground_?motion|motion|rsn|wave|accelerogram){NUMBERED}"
    r"|(地震波|地震动|(地震动?)?记录|波)(名称?|编号|序?号)?"
)
# One earthquake or station can give many records, so such a column names records only if its values confirm it.
PERHAPS_RECORD = re.compile(
    rf"(earthquake|quake|eq|event|station|file|input|signal|th){NUMBERED}|(地震|台站)(名称?|编号)?"
)
BRIDGE = re.compile(rf"(bridge_?)?(sample|bridge|reali[sz]ation|lhs|mc){NUMBERED}|(桥梁)?样本(编号|序?号)?")


def filled_down(cells: list[str]) -> list[str]:
    """Return the cells with each blank filled from above, if the column is mostly blank because it was merged."""
    if not cells or not cells[0] or cells.count("") < len(cells) / 2:
        return cells
    filled = list(cells)
    for row in range(1, len(filled)):
        filled[row] = filled[row] or filled[row - 1]
    return filled


def traces_curves(labels: np.ndarray, im: Array, demand: Array) -> bool:
    """Return True if the demand rises with the intensity under most labels, as it does along IDA curves."""
    _, codes, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    if len(sizes) < MIN_RECORDS or np.median(sizes) < 4:
        return False
    order = np.lexsort((im, codes))
    x, y = im[order], np.abs(demand[order])
    return bool(np.mean(((np.diff(x) > 0) & ~(y[1:] < y[:-1]))[np.diff(codes[order]) == 0]) >= 0.85)


def _distinct(*columns: np.ndarray) -> int:
    return len(set(zip(*columns, strict=True)))


def _candidates(block: Block, columns: list[int]) -> dict[int, Labels]:
    cells = {column: filled_down(block.cells(column)) for column in columns}
    return {column: np.array(each) for column, each in cells.items() if "" not in each}


def record_column(block: Block, spare: list[int], im: Array, demand: Array) -> int | None:
    """Return the one of the `spare` columns that names the records, by its heading or else by its values."""
    if headed := [column for column in spare if RECORD.fullmatch(column_key(block.name(column)))]:
        # A column of files may name a scaled copy for each run, so any other heading comes first.
        return max(headed, key=lambda column: ("file" not in block.name(column).lower(), len(set(block.cells(column)))))
    candidates = _candidates(block, spare)
    likely = [column for column in candidates if PERHAPS_RECORD.fullmatch(column_key(block.name(column)))]
    for column in (*likely, *candidates):
        if traces_curves(candidates[column], im, demand):
            return column
    levels = len(set(im))
    for column in (*likely, *candidates):
        labels, count = candidates[column], len(set(candidates[column]))
        is_text, pairs = not any(map(is_value, labels[:100].tolist())), _distinct(labels, im)
        # In a cloud of several bridges, each record is run several times at the one intensity that it has.
        has_one_intensity = MIN_RECORDS <= count < len(labels) and pairs == count and levels > count / 2
        is_once_at_each_level = count >= MIN_RECORDS and levels > 1 and pairs == len(labels) >= 0.8 * count * levels
        if (has_one_intensity and (is_text or column in likely)) or (is_once_at_each_level and column in likely):
            return column
    return None


def one_spelling(records: Labels, im: Array) -> tuple[Labels, list[str]]:
    """Return the names with one spelling for those that differ only in letter case or spaces, and a warning of it.

    Two such names stay apart if they both have a run at the same intensity.
    """
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(records.tolist()):
        spellings.setdefault("".join(unicodedata.normalize("NFKC", name).casefold().split()), []).append(name)
    records, warnings = records.copy(), []
    for names in (names for names in spellings.values() if len(names) > 1):
        rows = np.isin(records, names)
        if _distinct(records[rows], im[rows]) == len(set(im[rows])):
            records[rows] = names[0]
            warnings.append(f"{' and '.join(names)} are taken for one record; rename one if they are not")
        else:
            warnings.append(f"{' and '.join(names)} are taken for different records; spell them alike if they are not")
    return records, warnings


def bridge_column(
    block: Block, spare: list[int], records: Labels, im: Array, demand: Array
) -> tuple[int | None, list[str]]:
    """Return the column that names the sampled bridge, or else a warning if a record's rows seem to be of several."""
    count, repeats = len(set(records)), len(records) - _distinct(records, im)
    dividing = {
        column: labels
        for column, labels in _candidates(block, spare).items()
        if len(set(labels)) <= len(labels) / 2 and _distinct(records, labels) > count
    }
    for column, labels in dividing.items():
        if BRIDGE.fullmatch(column_key(block.name(column))):
            names = sorted(set(labels.tolist()))
            if len(names) >= FEWEST_SAMPLES and is_value(re.sub(r"^\D+", "", names[0])):
                return column, []
            return column, [
                f"the {len(names)} bridges of the column {block.name(column)!r} are taken for samples of one design, "
                "and share one curve; if they are different designs, give each its own table"
            ]
    is_one_curve = traces_curves(records, im, demand)
    splits = [
        block.name(column)
        for column, labels in dividing.items()
        if _distinct(records, labels, im) == len(records)
        and (
            repeats or (not is_one_curve and traces_curves(np.char.add(np.char.add(records, " "), labels), im, demand))
        )
    ]
    cure = "name sampled bridges in a column `sample`, and give each component or design its own table"
    if splits:
        return None, [f"the column {splits[0]!r} divides each record's runs, which are kept as one bridge's; {cure}"]
    if repeats and _distinct(records, im) > count:  # In a cloud, a record has one intensity however often it is run.
        return None, [f"rows that repeat a record at one intensity ({repeats:,}) are kept; {cure}"]
    return None, []
