"""Rank the factors by a first-order regression on the Plackett-Burman runs (the paper's Equation 6)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import factor_column
from spanrisk.assessment.demands import moments
from spanrisk.assessment.sampling import Ranges, coding
from spanrisk.surrogates import fit_surface

WHOLE = "whole_bridge"


def contributions(design: pd.DataFrame, demands: pd.DataFrame, ranges: Ranges, names: Sequence[str]) -> pd.DataFrame:
    """Each factor's coded coefficient for each demand of `names`, and its share of their absolute sum, in rank.

    Demands differ in unit, so the share for the whole bridge is the mean of the shares, not of the coefficients.
    """
    runs = design.merge(moments(demands, "screening", names, least=1), on="bridge")
    points = runs[[factor_column(design, name) for name in ranges]].to_numpy(float)
    parts = []
    for demand in names:
        surface = fit_surface(points, runs[f"mean_{demand}"], coding=coding(ranges), order=1)
        slopes = surface.coefficients[1:] * (surface.r_squared is not None)  # a constant demand ranks nothing
        shares = np.abs(slopes) / (np.abs(slopes).sum() or 1.0)
        parts.append(pd.DataFrame({"demand": demand, "factor": list(ranges), "coefficient": slopes, "share": shares}))
    total = np.sum([part.share for part in parts], axis=0)
    parts.append(pd.DataFrame({"demand": WHOLE, "factor": list(ranges), "share": total / (total.sum() or 1.0)}))
    ranked = [part.iloc[np.argsort(-part.share.round(9), kind="stable")] for part in parts]
    return pd.concat([part.assign(cumulative_share=part.share.cumsum()) for part in ranked], ignore_index=True)


def select(ranking: pd.DataFrame, ranges: Ranges, keep: int) -> list[str]:
    """The factors that matter most to the whole bridge, in the config's order."""
    top = set(ranking.factor[ranking.demand == WHOLE].iloc[:keep])
    return [name for name in ranges if name in top]
