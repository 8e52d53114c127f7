"""Rank the factors by a first-order regression on the Plackett-Burman runs (the paper's Equation 6)."""

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import crossed, factor_column
from spanrisk.assessment.demands import moments
from spanrisk.assessment.sampling import coding, screening_design
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.surrogates import fit_surface

WHOLE = "whole_bridge"


def screening_cases(study: BridgeStudy, records: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the Plackett-Burman bridges, and the case table of each under every screening record."""
    design = screening_design(study.model, study.ranges)
    return design, crossed(design, records[records.screening], [study.screening.level_g])


def rank_factors(study: BridgeStudy, design: pd.DataFrame, demands: pd.DataFrame) -> pd.DataFrame:
    """Return each factor's coded coefficient for each demand, and its share of their absolute sum, largest first.

    Demands differ in unit, so the share for the whole bridge is the mean of the shares, not of the coefficients.
    """
    ranges, names = study.ranges, study.fitted_demands
    runs = design.merge(moments(demands, "screening", names, least=1), on="bridge")
    points = runs[[factor_column(design, name) for name in ranges]].to_numpy(float)
    parts = []
    for demand in names:
        surface = fit_surface(points, runs[f"mean_{demand}"], coding=coding(ranges), order=1)
        slopes = surface.coefficients[1:] * (surface.r_squared is not None)  # A constant demand ranks no factor.
        shares = np.abs(slopes) / (np.abs(slopes).sum() or 1.0)
        parts.append(pd.DataFrame({"demand": demand, "factor": list(ranges), "coefficient": slopes, "share": shares}))
    total = np.sum([part.share for part in parts], axis=0)
    parts.append(pd.DataFrame({"demand": WHOLE, "factor": list(ranges), "share": total / (total.sum() or 1.0)}))
    ranked = [part.iloc[np.argsort(-part.share.round(9), kind="stable")] for part in parts]
    return pd.concat([part.assign(cumulative_share=part.share.cumsum()) for part in ranked], ignore_index=True)


def select_factors(study: BridgeStudy, ranking: pd.DataFrame | None) -> Ranges:
    """Return the ranges of the factors that stay random: the top of the `ranking`, or else those of the config."""
    kept = study.kept if ranking is None else list(ranking.factor[ranking.demand == WHOLE][: study.screening.keep])
    return {name: ends for name, ends in study.ranges.items() if name in (kept or ())}
