"""The table at the top of the report of variants or an inventory, made from ranking.csv."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from spanrisk.report.tables import format_number, read_rows, short_interval, short_number

__all__ = ["Ranking", "read_ranking"]


class Cell(NamedTuple):
    """A cell of the ranking. Its column is sorted by `key`, and `detail` is shown in small type below the text."""

    text: str
    key: str = ""
    detail: str = ""


@dataclass(frozen=True)
class Ranking:
    headings: list[tuple[str, str]]  # each with its style: number, word or name
    rows: list[list[Cell]]
    by_loss: bool
    variants: bool
    ties: bool


def _estimate(row: dict[str, str], name: str, unit: str = "") -> Cell:
    """Return a cell that shows an estimate with its interval."""
    value, low, high = (row.get(f"{name}{part}{unit}", "") for part in ("", "_low", "_high"))
    return Cell(short_number(value), value, short_interval(low, high))


def read_ranking(file: Path) -> Ranking:
    """Return the table for ranking.csv, without the columns that are empty."""
    rows = read_rows(file)
    unit = next((f" ({row['loss_unit']})" for row in rows if row["loss_unit"]), "")

    def cells(row: dict[str, str]) -> dict[tuple[str, str], Cell]:
        tied, failed = row["tied_with_next"] == "true", row["status"] == "failed"
        return {
            ("rank", "number"): Cell(row["rank"] + (" \N{ALMOST EQUAL TO}" if tied else ""), row["rank"]),
            ("bridge", "name"): Cell(row["bridge"], detail="failed: see the warnings" if failed else ""),
            (f"annual loss{unit}", "number"): _estimate(row, "annual_loss"),
            ("change (%)", "number"): _estimate(row, "change", "_pct"),
            ("against the first", "word"): Cell(row.get("verdict", "")),
            ("benefit over cost", "number"): _estimate(row, "benefit_cost"),
            ("closure (days a year)", "number"): _estimate(row, "annual_closure_days"),
            ("governed by", "word"): Cell(row["governing"]),
            ("extensive damage, median (g)", "number"): _estimate(row, "extensive_median_g"),
            ("cost", "number"): Cell(format_number(row.get("cost", "")), row.get("cost", "")),
            ("site", "word"): Cell(row["site"]),
        }

    table = [cells(row) for row in rows]
    headings = [heading for heading in table[0] if any(row[heading].text for row in table)]
    return Ranking(
        headings,
        [[row[heading] for heading in headings] for row in table],
        by_loss=any(row["annual_loss"] for row in rows),
        variants="verdict" in rows[0],
        ties=any(row["tied_with_next"] == "true" for row in rows),
    )
