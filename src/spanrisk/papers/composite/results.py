"""Tables of runs, surfaces and design points, in one format for our loop and for the paper's printed data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.config.composite import Composite
from spanrisk.designs import Coding
from spanrisk.papers.composite.loop import CHECK_COLUMNS, Capacity, Check, Round, best_supported, check_surface
from spanrisk.papers.composite.problem import (
    CODED,
    COLUMNS,
    GRILLAGE,
    INITIAL,
    PRINTED,
    REFIT,
    WIDENED,
    design,
    random_vector,
)
from spanrisk.surrogates import Surface, fit_surface


def _coefficients(source: str, number: int, surface: Surface) -> pd.DataFrame:
    terms = replace(surface, names=tuple(CODED)).terms
    values = {"coded": surface.coefficients, "natural": surface.natural_coefficients}
    return pd.DataFrame({"source": source, "round": number, "term": terms, **values})


def _design_points(source: str, checks: Sequence[list[Check]]) -> pd.DataFrame:
    rows = [
        (source, number, "yes" if check is best_supported(found) else "no", *check.row())
        for number, found in enumerate(checks, start=1)
        for check in found
    ]
    return pd.DataFrame(rows, columns=["source", "round", "best_supported", *CHECK_COLUMNS])


def from_rounds(rounds: Sequence[Round]) -> dict[str, pd.DataFrame]:
    """Return the tables of the loop's runs, surfaces and design points."""
    numbered = list(enumerate(rounds, start=1))
    return {
        "runs": pd.concat(item.runs.assign(round=number) for number, item in numbered),
        "surfaces": pd.concat(_coefficients(GRILLAGE, number, item.surface) for number, item in numbered),
        "design_points": _design_points(GRILLAGE, [item.checks for item in rounds]),
    }


def summary(rounds: Sequence[Round]) -> pd.DataFrame:
    """Return a row for each round: its design, its surface's quality, and the check at its best design point."""
    rows = []
    for number, item in enumerate(rounds, start=1):
        best, surface = best_supported(item.checks), item.surface
        lack = surface.lack_of_fit()
        rows.append(
            {
                "round": number,
                **{f"centre_{name}": value for name, value in zip(COLUMNS, surface.coding.centre, strict=True)},
                "runs": len(item.runs),
                "curvature_pct": 100 * item.curvature.relative_difference,
                "lack_of_fit_kn": np.sqrt(lack.sum_of_squares / lack.degrees_of_freedom),
                "cross_validation_kn": surface.cross_validation_rmse(),
                "design_points": len(item.checks),
                "form_beta": best and best.beta,
                "error_pct": best and 100 * best.error,
                "outcome": item.outcome,
            }
        )
    return pd.DataFrame(rows)


def refit(capacities: Sequence[float | None], lost_run_kn: float) -> Surface:
    """Return the quadratic fitted to the printed Table 5, with `lost_run_kn` in place of the missing value."""
    filled = [lost_run_kn if value is None else value for value in capacities]
    return fit_surface(design(INITIAL)[COLUMNS], filled, names=COLUMNS, coding=INITIAL)


def printed_surface(coefficients: Sequence[float], coding: Coding) -> Surface:
    """Return the surface of a printed equation in coded units, with the design that the equation belongs to."""
    points = design(coding)[COLUMNS].to_numpy()
    surface = Surface(tuple(COLUMNS), 2, coding, np.array(coefficients), points, np.zeros(len(points)))
    return replace(surface, responses=surface.predict(points))


def from_printed(
    paper: Mapping[str, Any], capacity: Capacity, settings: Composite, seed: int
) -> dict[str, pd.DataFrame]:
    """Return the tables for the paper's printed data: the refit of Table 5, and Equations 4 and 7.

    The design points of the two equations are checked on our FE model.
    """
    fitted, variables = refit(paper["table_05"], settings.lost_run_kn), random_vector(settings.spread_from)
    surfaces = [printed_surface(paper["equation_04"], INITIAL), printed_surface(paper["equation_07"], WIDENED)]
    equations = [_coefficients(PRINTED, number, surface) for number, surface in enumerate(surfaces, start=1)]
    return {
        "runs": design(INITIAL).assign(capacity_kn=fitted.responses, round=1),
        "surfaces": pd.concat([_coefficients(REFIT, 1, fitted), *equations]),
        "design_points": _design_points(PRINTED, [check_surface(s, variables, capacity, seed) for s in surfaces]),
    }
