"""Quadratic surfaces for the mean and standard deviation of each demand (the paper's Equations 7, 8 and 11-13)."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanrisk.assessment.cases import crossed, factor_column
from spanrisk.assessment.demands import moments as demand_moments
from spanrisk.assessment.sampling import coding, composite_design
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.errors import InputError
from spanrisk.surrogates import fit_surface

STATISTICS = ("mean", "std")


def _points(table: pd.DataFrame, ranges: Ranges) -> NDArray[np.float64]:
    return table[[factor_column(table, name) for name in ranges]].to_numpy(float)


def _at_moments(bridges: pd.DataFrame, moments: pd.DataFrame) -> pd.DataFrame:
    return bridges.drop(columns="im_g", errors="ignore").merge(moments, on="bridge")


def fit_surfaces(design: pd.DataFrame, moments: pd.DataFrame, ranges: Ranges) -> pd.DataFrame:
    """Return the coded coefficients: of one set of surfaces if `ranges` has `im_g`, otherwise of one for each level."""
    runs = _at_moments(design, moments)
    demands = [column.removeprefix("mean_") for column in moments if column.startswith("mean_")]
    rows = []
    for level, group in [(np.nan, runs)] if "im_g" in ranges else runs.groupby("im_g"):
        points = _points(group, ranges)
        for demand, statistic in product(demands, STATISTICS):
            responses = group[f"{statistic}_{demand}"].to_numpy()
            terms = {"1": responses[0]}  # This is for a fixed bridge.
            if ranges:
                surface = fit_surface(points, responses, names=list(ranges), coding=coding(ranges))
                terms = dict(zip(surface.terms, surface.coefficients, strict=True))
            rows += [(level, demand, statistic, *term) for term in terms.items()]
    return pd.DataFrame(rows, columns=["im_g", "demand", "statistic", "term", "coefficient"])


def surface_ranges(study: BridgeStudy, method: str, kept: Ranges) -> Ranges:
    """Return the ranges of a surface's variables. The traditional method has the intensity as one of them."""
    return {**kept, "im_g": study.traditional_range} if method == "traditional" else kept


def surface_cases(
    study: BridgeStudy, method: str, kept: Ranges, records: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a method's central composite design, and its case table. The improved method runs it at every level."""
    if records.analysis.sum() < 2:
        raise InputError("a response surface needs two or more records, for a standard deviation; add some")
    design = composite_design(study.model, surface_ranges(study, method, kept))
    return design, crossed(design, records[records.analysis], study.levels if method == "improved" else None)


def fit_demand_surfaces(
    study: BridgeStudy, method: str, kept: Ranges, design: pd.DataFrame, demands: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the mean and standard deviation of each demand over the records, and the surfaces that fit them."""
    moments = demand_moments(demands, method, study.fitted_demands)
    return moments, fit_surfaces(design, moments, surface_ranges(study, method, kept))


def predict(
    surfaces: pd.DataFrame, bridges: pd.DataFrame, ranges: Ranges, level: float
) -> dict[str, NDArray[np.float64]]:
    """Return the `mean` and the `std` of the demands at one level (g), each with shape (bridges, demands)."""
    coded = dict(zip(ranges, coding(ranges).to_coded(_points(bridges.assign(im_g=level), ranges)).T, strict=True))
    coded["1"] = np.ones(len(bridges))
    chosen = surfaces if "im_g" in ranges else surfaces[np.isclose(surfaces.im_g, level, rtol=1e-9, atol=0)]
    table = chosen.pivot(index="term", columns=["statistic", "demand"], values="coefficient")
    products = [[term[:-2]] * 2 if term.endswith("^2") else term.split("*") for term in table.index]
    basis = np.column_stack([np.prod([coded[name] for name in names], axis=0) for names in products])
    demands, place = surfaces.demand.unique(), {column: at for at, column in enumerate(table.columns)}
    values = table.to_numpy()
    return {statistic: basis @ values[:, [place[statistic, name] for name in demands]] for statistic in STATISTICS}


def surface_errors(
    surfaces: pd.DataFrame, bridges: pd.DataFrame, moments: pd.DataFrame, ranges: Ranges
) -> pd.DataFrame:
    """Return the average, largest and root-mean-square error at each level, in percent of the mean analysed value."""
    rows, demands = [], surfaces.demand.unique()
    for level, group in _at_moments(bridges, moments).dropna(subset=f"std_{demands[0]}").groupby("im_g"):
        predicted = predict(surfaces, group, ranges, level)
        for (column, demand), statistic in product(enumerate(demands), STATISTICS):
            actual = group[f"{statistic}_{demand}"].to_numpy()
            error = 100 * np.abs(predicted[statistic][:, column] - actual) / (actual.mean() or np.nan)
            rows.append((level, demand, statistic, error.mean(), error.max(), np.sqrt(np.mean(error**2))))
    return pd.DataFrame(rows, columns=["im_g", "demand", "statistic", "avg_err_pct", "max_err_pct", "rmse_pct"])


def errors_against_ida(
    surfaces: pd.DataFrame, population: pd.DataFrame, ida: pd.DataFrame, kept: Ranges
) -> pd.DataFrame:
    """Return the `surface_errors` at the sampled bridges, which the surfaces have not seen. `ida` has their demands."""
    return surface_errors(
        surfaces, population, demand_moments(ida, "ida", list(surfaces.demand.unique()), least=0), kept
    )
