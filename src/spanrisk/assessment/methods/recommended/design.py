"""The cases of the recommended method: runs of the IDA that are chosen in rounds, or one space-filling design."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanrisk.assessment.cases import RUN, Centre, bridge_table, case_table, rounded
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.solvers.archive import read_chosen
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.config.factors import RandomFactor

Round = tuple[pd.DataFrame, pd.DataFrame]  # A case table, and its demand table.
MOST_RUNS = 150_000  # The largest number of runs that are emulated.
GOLDEN = (5**0.5 - 1) / 2  # The fractional parts of its first n multiples are evenly spread, for any n.
EXPLORATION = 0.02  # This share of the mean importance is added to the importance of every run.
MARGIN = 1.1  # The space-filling design extends past the lowest and the highest level by this factor.


def space_filling_cases(
    centre: Centre,
    factors: Sequence[RandomFactor],
    records: pd.DataFrame,
    levels_g: Sequence[float],
    size: int,
    *,
    seed: int,
) -> pd.DataFrame:
    """Return cases that each have a new bridge, a record and a log-uniform intensity, from a scrambled Sobol sequence.

    The first n bridges of a design are the design of size n. Users' demand tables and archives refer to exactly these
    cases.
    """
    from scipy.stats import qmc

    sobol = qmc.Sobol(2 + len(factors), seed=generator(seed, "recommended design"))
    record, intensity, *shares = sobol.random_base2(int(np.ceil(np.log2(size))))[:size].T
    values = np.array([factor.law.ppf(share) for factor, share in zip(factors, shares, strict=True)])
    low, high = min(levels_g) / MARGIN, max(levels_g) * MARGIN
    runs = bridge_table(centre, [factor.name for factor in factors], values.reshape(-1, size).T).assign(
        record=records.record.to_numpy()[(record * len(records)).astype(int)],
        im_g=rounded(low * (high / low) ** intensity),
    )
    return case_table(runs, records)


def assign_bridges(bridges: int, records: int, levels: int) -> NDArray[np.intp]:
    """Return the rows of the population that are emulated under each record, with shape (records, bridges of a record).

    Each record gets all the bridges, unless that would make more than `MOST_RUNS` runs.
    """
    each = max(min(bridges, MOST_RUNS // (records * levels)), 1)
    return np.arange(records * each).reshape(records, each) % bridges


def cases_of(chosen: pd.DataFrame, population: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Return the case table of the `chosen` runs of the IDA."""
    return case_table(population.merge(chosen[RUN]), records)


def even_cases(
    population: pd.DataFrame, records: pd.DataFrame, levels_g: Sequence[float], size: int, *, seed: int
) -> pd.DataFrame:
    """Return `size` runs of the IDA (or all, if it has fewer), spread evenly over records, levels and bridges.

    A larger design holds the smaller one of the same seed.
    """
    rng, levels = generator(seed, "recommended first round"), len(levels_g)
    assigned = assign_bridges(len(population), len(records), levels)
    sweep, position = np.divmod(np.arange(min(size, assigned.size * levels)), len(records))
    (visit, turn), record = np.divmod(sweep, levels), rng.permutation(len(records))[position]
    level = (np.argsort(np.argsort(np.arange(levels) * GOLDEN % 1))[turn] + position) % levels
    first = rng.permutation(len(records) * levels)[record * levels + level]
    place = rng.permutation(assigned.shape[1])[(first + visit) % assigned.shape[1]]
    chosen = {
        "bridge": population.bridge.to_numpy()[assigned[record, place]],
        "record": records.record.to_numpy()[record],
        "im_g": np.array(levels_g, float)[level],
    }
    return cases_of(pd.DataFrame(chosen), population, records)


def choose(runs: pd.DataFrame, importance: NDArray[np.float64], size: int, *, seed: int) -> pd.DataFrame:
    """Return `size` of the `runs` that are not yet `made`, drawn with probabilities proportional to their importance.

    The sampling is systematic, which spreads the chosen runs over the records and levels.
    """
    left = runs[~runs.made]
    if size >= len(left) or not size:
        return left[:size]
    importance = importance[~runs.made] + EXPLORATION * (importance.mean() or 1)
    probability = importance * size / importance.sum()
    while (probability > 1).any():
        certain = probability >= 1
        probability = np.where(certain, 1, importance * (size - certain.sum()) / importance[~certain].sum())
    start = generator(seed, f"recommended round after {len(runs) - len(left)}").uniform(1e-6, 1 - 1e-6)
    return left.iloc[np.searchsorted(np.cumsum(probability), start + np.arange(size))]


def gathered(rounds: Sequence[Round], records: pd.DataFrame) -> pd.DataFrame:
    """Return the rounds' case tables as one case table, with the demands of each case in further columns."""
    parts = [
        cases.reset_index(drop=True).join(
            demands[[name for name in demands if name not in cases]].reset_index(drop=True)
        )
        for cases, demands in rounds
        if len(cases)
    ]
    return case_table(pd.concat(parts, ignore_index=True).drop(columns="case"), records)


def planned_cases(
    study: BridgeStudy, stage: str, kept: Ranges, population: pd.DataFrame, records: pd.DataFrame
) -> pd.DataFrame:
    """Return the cases that need no earlier result: the space-filling design, the first round, or an archived round."""
    records, levels, seed = records[records.analysis], study.levels, study.seed
    if not study.rounds:
        size = study.recommended.analyses
        return space_filling_cases(study.model, study.factors_named(kept), records, levels, size, seed=seed)
    if study.archive and stage != next(iter(study.rounds)):
        return cases_of(read_chosen(study.archive, stage, study.rounds[stage]), population, records)
    return even_cases(population, records, levels, study.rounds[stage], seed=seed)


def join_rounds(rounds: Sequence[Round], records: pd.DataFrame) -> Round:
    """Return the case tables of all the rounds as one, and their demand tables as one."""
    runs = gathered(rounds, records)
    return runs[rounds[0][0].columns], runs[list(dict.fromkeys(name for _, demands in rounds for name in demands))]
