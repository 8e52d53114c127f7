"""Compare the composite paper's numbers with ours."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from spanrisk.comparison import ComparisonRow, cannot_fail, compare, given
from spanrisk.papers.composite.problem import GRILLAGE, PRINTED
from spanrisk.papers.composite.tables import EQUATIONS, LEVELS

Tables = Mapping[str, pd.DataFrame]
MODEL = 0.1  # The relative tolerance for a comparison between two different FE models.
TOLERANCES: dict[str, dict[str, Any]] = {
    "fe_kn": {"relative": MODEL},
    "surface_kn": {"relative": 0.02},
    "error_pct": {"relative": 0.25, "absolute": 2},
    "form_beta": {"absolute": 0.1},
    "sorm_beta": {"absolute": 0.1},
    "form_pf": {"relative": 0.5},
    "sorm_pf": {"relative": 0.5},
}
ERRATA = {
    ("equation_05", "x3"): "the printed sign is wrong",
    ("equation_05", "x1*x3"): "printed ten times too large",
    **{("equation_08", term): "left out of the printed equation" for term in ("x3^2", "x1*x2", "x1*x3", "x2*x3")},
}


def _inputs(tables: Tables, paper: Mapping[str, Any]) -> Iterator[ComparisonRow]:
    for row in tables["table_01"].query("origin == 'paper'").itertuples():
        yield given("table_01", f"{row.dimension.lower()} (m)", row.value_m)
    for row in tables["table_02"].itertuples():
        note = f"the mean used is {row.mean_used:g}, from Table 7" if row.mean_used != row.nominal_times_bias else ""
        yield given("table_02", f"nominal times bias, {row.variable}", row.nominal_times_bias, row.mean_used, note=note)
    for row in tables["table_04"].itertuples():
        yield given("table_04", f"standard deviation, {row.variable}", row.std, note="the analysis uses Table 7")
    from_covs = (tables["table_07"]["cov"] - tables["table_07"].printed_cov).abs().max() < 1e-6
    for row in tables["table_07"].itertuples():
        yield given("table_07", f"mean, {row.variable}", row.mean)
        cov = compare("table_07", f"cov, {row.variable}", row.printed_cov, row.cov, relative=0.05, note="std over mean")
        yield cannot_fail(cov, "the run uses this column") if from_covs else cov
    for item in ("table_06", "table_09"):
        for (_, row), levels in zip(tables[item].iterrows(), paper[item], strict=True):
            for level, value in zip(LEVELS, levels, strict=True):
                if "alpha" in level:
                    found = compare(item, f"{row.variable} at {level}", value, row[level], absolute=0.1)
                    yield cannot_fail(found, "it follows from the other levels")
                else:
                    yield given(item, f"{row.variable} at {level}", value, row[level])


def _capacities(tables: Tables, paper: Mapping[str, Any]) -> Iterator[ComparisonRow]:
    note = "the paper's layouts, girder count and failure criterion are lost or not given"
    layouts = tables["table_03"]
    for row, (_, capacity, deflection) in zip(layouts.itertuples(), paper["table_03"], strict=False):
        for name, published, computed in (
            ("capacity (kN)", capacity, row.capacity_kn),
            ("deflection (m)", deflection, row.deflection_m),
        ):
            yield compare("table_03", f"{name}, layout {row.layout}", published, computed, relative=MODEL, note=note)
    weakest = layouts.loc[layouts.capacity_kn.idxmin()]
    yield ComparisonRow(
        "table_03",
        "weakest layout",
        1,
        int(weakest.layout),
        "input",
        f"{weakest.description}; our numbering is our own",
    )
    leading = sorted(tables["sensitivities"].nsmallest(3, "rank").variable)
    yield compare("text", "three most sensitive variables", ", ".join(paper["most_sensitive"]), ", ".join(leading))
    for row, published in zip(tables["table_05"].itertuples(), paper["table_05"], strict=True):
        quantity = f"capacity (kN), run {row.run}"
        if published is None:
            yield given("table_05", quantity, None, row.printed_input_kn, note="lost; back-calculated from Equation 4")
        elif row.block != "centre" or row.run == 1:
            yield compare("table_05", quantity, published, row.grillage_kn, relative=MODEL)


def _equations(tables: Tables, paper: Mapping[str, Any]) -> Iterator[ComparisonRow]:
    for item, (number, units, _, heading) in EQUATIONS.items():
        for (_, row), published in zip(tables[item].iterrows(), paper[item], strict=True):
            quantity, erratum = f"{row.term}, {PRINTED}", ERRATA.get((item, row.term), "")
            if units == "natural":
                yield compare(item, quantity, published, row[heading], relative=0.005, note=erratum)
            elif number == 1:
                note = "one of the 20 runs is back-calculated from this equation"
                found = compare(item, quantity, published, row[heading], absolute=1.3, note=note)
                yield cannot_fail(found, "the lost run is fitted to it") if row.term == "x1" else found
            else:
                yield given(item, quantity, published, note="the paper does not print the runs behind it")
            if units == "coded":
                yield compare(item, f"{row.term}, {GRILLAGE}", published, row[GRILLAGE], relative=MODEL)


def _reliability(tables: Tables, paper: Mapping[str, Any]) -> Iterator[ComparisonRow]:
    for item in ("table_08", "table_10", "table_11"):
        for source in (PRINTED, GRILLAGE):
            frame = tables[item]
            found = frame[(frame.source == source) & (frame.best_supported == "yes")].tail(1).to_dict("records")
            point = found[0] if found else {}
            region = point.get("design_region", "").partition(":")[0]
            note = f"round {point['round']}, design point {region} the design" if point else "no design point"
            nearest = frame[(frame.source == source) & (frame["round"] == point.get("round"))].form_beta.min()
            if point and nearest < point["form_beta"]:
                note += f", the one that FE supports best; the nearest has beta = {nearest:.2f}"
            for name, published in paper[item].items():
                by = "; the FE model is ours" if source == PRINTED and name in ("fe_kn", "error_pct") else ""
                row = compare(item, f"{name}, {source}", published, point.get(name), **TOLERANCES[name], note=note + by)
                if name == "surface_kn":
                    row = cannot_fail(row, "at a design point the surface equals the load, which hardly varies")
                elif (item, name, source) == ("table_11", "error_pct", GRILLAGE):
                    row = cannot_fail(row, "the loop runs until this is small")
                yield row
    table = paper["table_11"]
    error = 100 * (table["fe_kn"] / table["surface_kn"] - 1)
    yield compare("table_11", "error_pct from the table's own two loads", table["error_pct"], error, absolute=0.05)


def comparison(tables: Tables, paper: Mapping[str, Any]) -> list[ComparisonRow]:
    """Return the rows of comparison.csv, sorted by item with the tables first."""
    rows = [row for part in (_inputs, _capacities, _equations, _reliability) for row in part(tables, paper)]
    return sorted(rows, key=lambda row: (not row.item.startswith("table"), row.item))
