"""Published values beside computed ones, with a verdict that follows from a stated tolerance."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

from spanrisk.outputs import write_csv

__all__ = ["ComparisonRow", "cannot_fail", "compare", "given", "write_comparison"]

COLUMNS = ["study", "item", "quantity", "published", "computed", "verdict", "note"]
Value = float | str | None


@dataclass(frozen=True)
class ComparisonRow:
    item: str
    quantity: str
    published: Value
    computed: Value
    verdict: Literal["agrees", "differs", "input"]
    note: str


def compare(
    item: str,
    quantity: str,
    published: float | str,
    computed: Value,
    *,
    relative: float | None = None,
    absolute: float | None = None,
    note: str = "",
) -> ComparisonRow:
    """Return a row that compares a number within a tolerance, or a text by equality.

    A number agrees if it is within either the `relative` or the `absolute` tolerance. A value that could not be
    computed (None, NaN, or text in place of a number) gets the verdict `differs`.
    """
    if isinstance(published, str):
        agrees, rule = published == computed, "must be the same"
    elif relative is None and absolute is None:
        raise ValueError(f"{item}, {quantity}: a number needs a tolerance")
    else:
        allowed = max((relative or 0.0) * abs(published), absolute or 0.0)
        distance = math.inf if computed is None or isinstance(computed, str) else abs(computed - published)
        agrees = distance <= allowed * (1 + 1e-9)
        stated = [f"{100 * relative:g}%"] if relative is not None else []
        rule = "tolerance " + " or ".join(stated + ([f"{absolute:g}"] if absolute is not None else []))
    return ComparisonRow(item, quantity, published, computed, "agrees" if agrees else "differs", _join(rule, note))


def given(item: str, quantity: str, published: Value, used: Value = None, *, note: str = "") -> ComparisonRow:
    """Return a row for a value that was taken from the paper or fitted to it, and so is no evidence of agreement."""
    return ComparisonRow(item, quantity, published, published if used is None else used, "input", note)


def cannot_fail(row: ComparisonRow, reason: str) -> ComparisonRow:
    """Return the row with the verdict `input` if it agrees, for a comparison that the inputs alone make agree.

    Such an agreement is no evidence. A row that differs is returned unchanged.
    """
    return replace(row, verdict="input", note=f"cannot fail: {reason}") if row.verdict == "agrees" else row


def _join(*notes: str) -> str:
    return "; ".join(note for note in notes if note)


def write_comparison(study: str, rows: Iterable[ComparisonRow], path: str | Path, *, label: str = "") -> None:
    """Write a study's comparison.csv. `label` is added to every note, for example to say that the run is reduced."""
    import pandas as pd

    records = [{**asdict(row), "study": study, "note": _join(row.note, label)} for row in rows]
    write_csv(pd.DataFrame(records, columns=COLUMNS, dtype=object), path, digits=6)
