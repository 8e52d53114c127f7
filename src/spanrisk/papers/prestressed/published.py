"""Compare the prestressed paper's numbers and claims with ours."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from spanrisk.comparison import ComparisonRow, cannot_fail, compare, given
from spanrisk.config.prestressed import Prestressed
from spanrisk.papers.prestressed.modes import MODES, grade, grade_limits

__all__ = ["comparison_rows"]

BETA_TOLERANCE = 0.2  # This is half the width of a grade.
NOT_CONVERGED = "not converged"


def comparison_rows(
    settings: Prestressed, published: dict[str, Any], results: pd.DataFrame, effects: pd.DataFrame
) -> Iterator[ComparisonRow]:
    """Yield the comparison rows for the modes and ages that both the run and the paper have."""
    yield given("table_01", "variables of each mode", "as listed", "as in Table 2", note=published["table_01"])
    yield given("table_02", "means and coefficients of variation", "as printed", "from the config")
    for failure, limits in published["table_03"].items():
        printed, used = (", ".join(map(str, values)) for values in (limits, grade_limits(settings, failure)))
        for item in ("table_03", "figure_01"):
            yield given(item, f"grade limits, {failure}", printed, used, note="the printed inequalities are reversed")

    ages = published["ages_years"]
    paper = pd.DataFrame(published["table_04"], index=ages)
    indices = results.pivot(index="age_years", columns="mode", values="beta").reindex(ages)
    shared = [age for age in ages if age in settings.ages_years]
    for mode in settings.modes:
        spread = effects.jc_beta[effects["mode"] == mode]
        note = (
            f"the section is assumed; changing one assumption gives {spread.min():.2f} to {spread.max():.2f} at "
            f"{settings.ages_years[0]} years"
        )
        for age in shared:
            printed_beta, beta, case = paper[mode][age], indices[mode][age], f"{mode}, {age} years"
            known = pd.notna(beta)
            computed = float(beta) if known else NOT_CONVERGED
            yield compare("table_04", f"beta, {case}", printed_beta, computed, absolute=BETA_TOLERANCE, note=note)
            yield compare(
                "table_04",
                f"grade, {case}",
                1 + sum(printed_beta <= limit for limit in published["table_03"][MODES[mode].failure]),
                grade(settings, mode, beta) if known else NOT_CONVERGED,
                absolute=0,
                note="the paper's grade is read from its Tables 3 and 4",
            )
        if shared == ages:
            trend = compare("table_04", f"beta with age, {mode}", _trend(paper[mode]), _trend(indices[mode]))
            yield cannot_fail(trend, "in Table 2 every resistance falls with age, and the total load rises")
    if len(settings.modes) == len(MODES):
        for age in shared:
            for word, pick in (("lowest", pd.Series.idxmin), ("highest", pd.Series.idxmax)):
                mode_found = pick(indices.loc[age]) if indices.loc[age].notna().all() else NOT_CONVERGED
                quantity = f"mode of {word} beta, {age} years"
                yield compare("table_04", quantity, pick(paper.loc[age]), mode_found, note="by JC, as in the paper")


def _trend(betas: pd.Series) -> str:
    if betas.isna().any():
        return NOT_CONVERGED
    return "falls" if betas.iloc[-1] < betas.iloc[0] else "does not fall"
