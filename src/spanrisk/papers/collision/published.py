"""Compare the collision paper's numbers with ours."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from spanrisk.comparison import ComparisonRow, cannot_fail, compare, given
from spanrisk.config.collision import Collision
from spanrisk.papers.collision.tables import DIRECT, SURFACE

CORRELATION = 0.05  # The absolute tolerance of a correlation, which is five standard errors at 10,000 samples.


def same_probability(first: float, second: float, samples: int) -> float:
    """Return the tolerance between two estimates of a probability: two standard errors of their difference."""
    pooled = (first + second) / 2
    return float(f"{2 * math.sqrt(2 * pooled * (1 - pooled) / samples):.2g}")


def _displacement(item: str, case: str, pf: float) -> ComparisonRow:
    row = compare(item, f"pf in displacement, {case}", 0.0, pf, absolute=0)
    return cannot_fail(row, "no pier comes near the assumed limit")


def _probability(item: str, quantity: str, published: float, row: Any, fitted_to: float | None) -> ComparisonRow:
    if fitted_to is not None:
        note = f"the impact height is back-calculated from a probability of {fitted_to:g}, so this is no evidence"
        return given(item, quantity, published, row.pf_stress, note=note)
    tolerance = same_probability(published, row.pf_stress, row.samples)
    return compare(item, quantity, published, row.pf_stress, absolute=tolerance, note="two standard errors")


def comparison(
    settings: Collision, tables: Mapping[str, pd.DataFrame], paper: Mapping[str, Any]
) -> Iterator[ComparisonRow]:
    """Yield the rows of comparison.csv."""
    fitted_to = settings.calibration_pf if settings.impact_height_m is None else None
    variables = tables["table_01"].set_index("symbol")
    for symbol, (mean, cov, note) in paper["table_01"].items():
        yield given("table_01", f"mean of {symbol}", mean, variables.loc[symbol, "mean"], note=note)
        yield given("table_01", f"cov of {symbol}", cov, variables.loc[symbol, "cov"])

    for row in tables["table_02"].itertuples():
        if row.samples in paper["table_02"]:
            published = paper["table_02"][row.samples]
            yield _probability("table_02", f"pf in stress, N = {row.samples}", published, row, fitted_to)
            yield _displacement("table_02", f"N = {row.samples}", row.pf_drift)

    methods = {DIRECT: "direct", SURFACE: "surface"}
    for row in tables["table_03"].itertuples():
        published = paper["table_03"][methods[row.method]]
        # Nothing was fitted to the paper's result on the response surface.
        fitted = fitted_to if row.method == DIRECT else None
        yield _probability("table_03", f"pf in stress, {row.method}", published, row, fitted)
        yield _displacement("table_03", row.method, row.pf_drift)
    direct, surface = tables["table_03"].itertuples()
    yield compare(
        "table_03",
        "pf on the surface over pf on FE",
        paper["table_03"]["surface"] / paper["table_03"]["direct"],
        surface.pf_stress / direct.pf_stress if direct.pf_stress else None,
        relative=0.1,
        note="ours are on common samples, and the ratio should be 1",
    )
    cost = paper["cost"]
    yield compare("text", "280 min over 5 min", cost["ratio"], cost["direct_min"] / cost["surface_min"], absolute=0.5)
    yield compare(
        "text",
        "cost of FE over cost of surface",
        cost["ratio"],
        direct.fe_analyses / surface.fe_analyses,
        relative=0.25,
        note="ours counts FE analyses; the table timings has measured times",
    )

    for row in tables["table_04"].itertuples():
        values = paper["table_04"][methods[row.method]]
        for name in ("spearman", "linear"):
            quantity = f"{name} correlation of force and stress, {row.method}"
            yield compare("table_04", quantity, values[name], getattr(row, name), absolute=CORRELATION)
        for name in ("trendline", "accuracy"):
            note = "the paper gives no definition or unit, so nothing compares"
            yield ComparisonRow("table_04", f"{name}, {row.method}", values[name], None, "input", note)

    for item, method in (("figure_05", DIRECT), ("figure_06", SURFACE)):
        frame = tables["sensitivities"]
        spearman = frame[frame.method == method].set_index("symbol").spearman.abs()
        ranking = paper["ranking"][methods[method]]
        yield compare(item, "three most sensitive inputs", ", ".join(ranking), ", ".join(spearman.nlargest(3).index))
        for symbol, value in paper["sensitivity"].items():
            yield compare(
                item, f"size of Spearman's coefficient, {symbol}", value, spearman[symbol], absolute=CORRELATION
            )
