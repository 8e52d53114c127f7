"""Distinguish a record from other numbers that are kept beside records: steps, counts, scale factors and spectra."""

import math

import numpy as np
from numpy.typing import NDArray

from spanrisk.inputs.numbers import parse_number
from spanrisk.records.channel import STEP_RANGE_S
from spanrisk.records.formats.blocks import Block
from spanrisk.records.formats.fields import ACCELERATION
from spanrisk.records.formats.header import Header, Line
from spanrisk.records.formats.refusals import MAX_SPECTRUM_CROSSINGS, MIN_JUDGED, SPECTRUM, NotARecord

MIN_RECORD_VALUES = 100
Array = NDArray[np.float64]


def list_refusal(block: Block, where: str) -> NotARecord | None:
    """Return the error for a block of numbers that is a list, or None if it may be a record, even a damaged one."""
    if _claims_to_be_record(Header(Line(line, " ".join(cells)) for line, cells in block.above)):
        return None
    rows = [cells for _, cells in block.body if len(cells) == block.width]
    try:
        grid = np.array(rows, dtype=float)
    except ValueError:
        grid = np.array([[_number(cell) for cell in cells] for cells in rows])
    columns = [finite for column in grid.T if len(finite := column[np.isfinite(column)])]
    if not any(column.any() for column in columns):
        return None
    traces = [column for column in columns if not _only_rises(column)]
    signed = [trace for trace in traces if _changes_sign(trace)]
    if 2 * len(signed) >= len(traces) and sum(map(len, signed)) >= MIN_RECORD_VALUES:
        return None
    if any(map(_is_wave, traces)):
        return None
    if len(traces) == len(columns) and _is_wave(grid[np.isfinite(grid)]):  # One trace may run along the rows.
        return None
    if traces and any(map(_is_time, columns)) and (signed or not any(map(np.ptp, traces))):
        return None
    if any(map(_changes_sign, columns)):
        return NotARecord(f"{where}: this is a list, not a record, because its values do not vary as a wave does")
    return NotARecord(f"{where}: this is a list or a spectrum file, not a record, because its values never change sign")


def _claims_to_be_record(header: Header) -> bool:
    if header.step()[0] or header.count():
        return True
    return bool(header.unit()[0] and ACCELERATION.search(header.text) and not SPECTRUM.search(header.text))


def _number(cell: str) -> float:
    """Return a cell's value, or NaN. Only the shape of a column matters here, so any comma may be a decimal comma."""
    try:
        return parse_number(cell, "," if "," in cell else ".")
    except ValueError:
        return math.nan


def _changes_sign(values: Array) -> bool:
    return bool(values.min() < 0 < values.max())


def _only_rises(values: Array) -> bool:
    return bool(values[-1] > values[0] and (np.diff(values) >= 0).all())


def _is_time(values: Array) -> bool:
    steps = np.diff(values)
    return bool(len(steps) > 1 and STEP_RANGE_S[0] <= steps[0] <= STEP_RANGE_S[1] and np.allclose(steps, steps[0]))


def _is_wave(values: Array) -> bool:
    """Return True if consecutive values are correlated, and the values oscillate about zero or about an offset."""
    values = values[np.diff(values, prepend=np.inf) != 0]  # A list may repeat a value for each component.
    deviation = values - values.mean()
    if len(values) < MIN_JUDGED or deviation[1:] @ deviation[:-1] <= 0.4 * (deviation @ deviation):
        return False
    if _changes_sign(values):
        return True
    # A raw record can have a steady offset, and swings as far above it as below. A spectrum is skewed and has a trend.
    crossings = np.count_nonzero(np.diff(deviation > 0))
    if len(values) < MIN_RECORD_VALUES or crossings <= MAX_SPECTRUM_CROSSINGS or deviation.max() > -3 * deviation.min():
        return False
    return all(abs(np.median(half)) < 0.3 * deviation.std() for half in np.array_split(deviation, 2))
