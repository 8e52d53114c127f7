"""Counts of damage in Monte Carlo draws from the response surfaces (the paper's Equations 8, 14 and 15)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import THICKNESS, bearing_thickness
from spanrisk.assessment.damage import DamageCounts, count_damage, damage_states, with_failures
from spanrisk.assessment.demands import correlations
from spanrisk.assessment.methods.surfaces import predict, surface_ranges
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.config.components import DamageModel


def simulate_damage(
    surfaces: pd.DataFrame,
    bridges: pd.DataFrame,
    ranges: Ranges,
    levels: Sequence[float],
    damage: DamageModel,
    *,
    samples: int,
    seed: int,
    correlation: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return the counts of damage in random draws of the demands, at each level.

    Each demand is normal, and the demands are independent unless `correlation` is given. Uncertain capacities are
    handled by integration. A negative demand counts as no damage, and a negative standard deviation is taken as 0. The
    columns `negative_draws` and `negative_stds` say how often these occur.
    """
    draws, names = -(-samples // len(bridges)), surfaces.demand.unique()
    thickness = np.tile(bearing_thickness(bridges), draws)
    parts = []
    for level in levels:
        predicted = predict(surfaces, bridges, ranges, level)
        noise = generator(seed, f"monte carlo {level:g}").standard_normal((draws, *predicted["mean"].shape))
        if correlation is not None:
            noise = noise @ np.linalg.cholesky(correlation.loc[names, names] + 1e-9 * np.eye(len(names))).T
        demands = predicted["mean"] + np.maximum(predicted["std"], 0) * noise
        runs = pd.DataFrame(demands.reshape(-1, len(names)), columns=names).assign(**{THICKNESS: thickness})
        counts = count_damage(damage_states(runs, damage).assign(im_g=level), damage)
        parts.append(counts.assign(negative_draws=(demands < 0).mean(), negative_stds=(predicted["std"] < 0).mean()))
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def count_simulated_damage(
    study: BridgeStudy, method: str, kept: Ranges, surfaces: pd.DataFrame, demands: pd.DataFrame, bridges: pd.DataFrame
) -> DamageCounts:
    """Return the damage in draws from a method's surfaces at the sampled `bridges`. `demands` are its design's."""
    correlation = correlations(demands, method, list(surfaces.demand.unique())) if study.correlated_demands else None
    given = surfaces, bridges, surface_ranges(study, method, kept), study.levels, study.damage
    counts = simulate_damage(*given, samples=study.samples, seed=study.seed, correlation=correlation)
    return DamageCounts(with_failures(counts, demands, study.levels).assign(measure=study.intensity.full_label))
