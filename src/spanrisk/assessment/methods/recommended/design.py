"""The cases of the recommended method: runs of the IDA in rounds, or a space-filling design in one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanrisk.assessment.cases import Centre, bridge_table, case_table, rounded
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.solvers.archive import read_chosen
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.config.factors import RandomFactor

RUN = ["bridge", "record", "im_g"]  # what tells the runs of an IDA apart
MOST_RUNS = 150_000  # that are emulated
GOLDEN = (5**0.5 - 1) / 2  # any first few of its multiples, less their whole parts, are evenly spread
EXPLORATION = 0.02  # of the mean worth, added to that of every run
MARGIN = 1.1  # the space-filling design reaches this far past the lowest and highest levels


def space_filling_cases(
    centre: Centre,
    factors: Sequence[RandomFactor],
    records: pd.DataFrame,
    levels_g: Sequence[float],
    size: int,
    *,
    seed: int,
) -> pd.DataFrame:
    """Each case has a fresh bridge, one record and a log-uniform intensity, all from one scrambled Sobol sequence.

    The first n bridges of a design are the design of size n. Users' demand tables and archives name these very cases.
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


def deal(bridges: int, records: int, levels: int) -> NDArray[np.intp]:
    """The rows of the population that are emulated under each record: all, unless that makes too many runs."""
    each = max(min(bridges, MOST_RUNS // (records * levels)), 1)
    return np.arange(records * each).reshape(records, each) % bridges


def cases_of(chosen: pd.DataFrame, population: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """The case table of some runs of the IDA."""
    return case_table(population.merge(chosen[RUN]), records)


def even_cases(
    population: pd.DataFrame, records: pd.DataFrame, levels_g: Sequence[float], size: int, *, seed: int
) -> pd.DataFrame:
    """`size` runs of the IDA, or all if it has fewer, spread evenly over records, levels and bridges.

    A larger design holds the smaller one of the same seed.
    """
    rng, levels = generator(seed, "recommended first round"), len(levels_g)
    dealt = deal(len(population), len(records), levels)
    sweep, position = np.divmod(np.arange(min(size, dealt.size * levels)), len(records))
    (visit, turn), record = np.divmod(sweep, levels), rng.permutation(len(records))[position]
    level = (np.argsort(np.argsort(np.arange(levels) * GOLDEN % 1))[turn] + position) % levels
    first = rng.permutation(len(records) * levels)[record * levels + level]
    place = rng.permutation(dealt.shape[1])[(first + visit) % dealt.shape[1]]
    chosen = {
        "bridge": population.bridge.to_numpy()[dealt[record, place]],
        "record": records.record.to_numpy()[record],
        "im_g": np.array(levels_g, float)[level],
    }
    return cases_of(pd.DataFrame(chosen), population, records)


def choose(runs: pd.DataFrame, worth: NDArray[np.float64], size: int, *, seed: int) -> pd.DataFrame:
    """`size` of the `runs` that are not yet `made`, with chances in proportion to their worth.

    The sampling is systematic, which spreads the chosen over records and levels.
    """
    left = runs[~runs.made]
    if size >= len(left) or not size:
        return left[:size]
    worth = worth[~runs.made] + EXPLORATION * (worth.mean() or 1)
    chance = worth * size / worth.sum()
    while (chance > 1).any():
        sure = chance >= 1
        chance = np.where(sure, 1, worth * (size - sure.sum()) / worth[~sure].sum())
    start = generator(seed, f"recommended round after {len(runs) - len(left)}").uniform(1e-6, 1 - 1e-6)
    return left.iloc[np.searchsorted(np.cumsum(chance), start + np.arange(size))]


def gathered(rounds: Sequence[tuple[pd.DataFrame, pd.DataFrame]], records: pd.DataFrame) -> pd.DataFrame:
    """Case tables, each with its demand table, as one case table with the demands in further columns."""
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


def join_rounds(
    rounds: Sequence[tuple[pd.DataFrame, pd.DataFrame]], records: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the case tables of all the rounds as one, and their demand tables as one."""
    runs = gathered(rounds, records)
    return runs[rounds[0][0].columns], runs[list(dict.fromkeys(name for _, demands in rounds for name in demands))]
