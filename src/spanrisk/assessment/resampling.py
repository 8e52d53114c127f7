"""How sure the curves of an IDA, real or emulated, are, given that its records and bridges are samples."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.damage import reached
from spanrisk.assessment.motions import is_of_field
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.state_fits import fit_state, refitted
from spanrisk.config.components import SYSTEM, DamageModel
from spanrisk.fragility import DAMAGE_STATES, UnidentifiableFit, fit_lognormal
from spanrisk.fragility.bands import Resamples, band_of, drawn_counts, score_lines

LEVEL = 0.9
RESAMPLES, BAND_RESAMPLES = 400, 1000


def resamples_of(states: pd.DataFrame, *, seed: int, count: int) -> Resamples:
    """Return resamples of the records and bridges of `states`. Raises UnidentifiableFit for too few records."""
    return Resamples.draw((len(states),), pd.factorize(states.record)[0], states.bridge, seed=seed, count=count)


def confidence(states: pd.DataFrame, model: DamageModel, *, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """90% intervals of the maximum-likelihood parameters, and the bands of the system's curves.

    A curve whose resamples give no interval keeps its own numbers, and its note says why it has none.
    """
    drawn = functools.cache(lambda: resamples_of(states, seed=seed, count=BAND_RESAMPLES))
    grid = np.linspace(0, states.im_g.max(), 101)[1:]
    rows, bands = [], [pd.DataFrame(columns=["state", "im_g", "probability", "lower", "upper"])]
    for component, state in model.curves:
        counts = (states.im_g, 1, reached(states, component, state).to_numpy(float))
        curve, basis, reason = fit_state(counts, states, component, state)
        if curve is None or basis == "plateau":
            rows.append((component, state, *[np.nan] * 6, str(UnidentifiableFit(reason))))
            continue
        median = dispersion = (np.nan, np.nan)
        note, lines = "", {"probability": curve.probability(grid), "lower": grid * np.nan, "upper": grid * np.nan}
        try:
            resampled = refitted(states, component, state, basis, drawn())
            band = band_of(curve, score_lines(curve, resampled), drawn().clusters, LEVEL, grid)
        except UnidentifiableFit as error:
            note = f"no confidence interval: {error.reason}"
        else:
            median, dispersion = band.median, band.dispersion
            lines |= {"lower": band.lower, "upper": band.upper}
        rows.append((component, state, curve.median, *median, curve.dispersion, *dispersion, note))
        if component == SYSTEM:
            bands.append(pd.DataFrame({"state": state, "im_g": grid, **lines}))
    columns = ["median_g", "median_low_g", "median_high_g", "dispersion", "dispersion_low", "dispersion_high", "note"]
    return pd.DataFrame(rows, columns=["component", "state", *columns]), pd.concat(bands[1:] or bands)


def record_choice(states: pd.DataFrame, records: pd.DataFrame, *, seed: int) -> pd.DataFrame:
    """The system's least-squares medians from subsets of the records, and from resampled sets of them."""
    hits = pd.DataFrame({"n": 1, **{state: reached(states, SYSTEM, state) for state in DAMAGE_STATES}})
    counts = hits.groupby([states.record, states.im_g]).sum().unstack(fill_value=0)
    levels, names = counts["n"].columns.to_numpy(), counts.index
    tallies = {column: counts[column].to_numpy(float) for column in hits}

    def medians(weights: Any) -> list[float]:
        found = []
        for state in DAMAGE_STATES:
            try:
                found.append(
                    fit_lognormal(levels, weights @ tallies["n"], weights @ tallies[state], method="lsq").median
                )
            except UnidentifiableFit:
                found.append(np.nan)
        return found

    size, source = len(names), records.set_index("record").source[names]
    severity = np.sum([tallies[state] for state in DAMAGE_STATES], axis=(0, 2)) / tallies["n"].sum(axis=1)
    rank = np.argsort(np.argsort(severity, kind="stable"))
    subsets = {
        "all records": np.ones(size, bool),
        **{f"{field}-field only": np.array([is_of_field(text, field) for text in source]) for field in ("far", "near")},
        "the least damaging half": rank < size // 2,
        "the most damaging half": rank >= size - size // 2,
    }
    rows = [
        (name, int(chosen.sum()), *medians(chosen.astype(float))) for name, chosen in subsets.items() if chosen.any()
    ]
    if size > 1:
        weights = drawn_counts(generator(seed, "record choice"), size, RESAMPLES)
        found = np.array([medians(row) for row in weights])
        for percent in (5, 95):  # leaving out more than a few sets that give no curve would bias these
            ends = [np.nanpercentile(some, percent) if np.isnan(some).mean() < 0.02 else np.nan for some in found.T]
            rows.append((f"resampled, {percent}th percentile", size, *ends))
    table = pd.DataFrame(rows, columns=["records", "count", *(f"{state}_median_g" for state in DAMAGE_STATES)])
    return table.assign(note=np.where(table.isna().any(axis=1), "blank: not identifiable", ""))
