"""The uncertainty of the curves of an IDA, real or predicted, found by resampling (the bootstrap).

One set of resamples serves every interval of a bridge. Each resample draws the records and the sampled bridges again,
with replacement, and adds a draw of the method's own error. Bridges with the same seed and records share the draws of
the records, so that their losses can be compared resample by resample.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from spanrisk.assessment.damage import DamageCounts, reached
from spanrisk.assessment.motions import is_of_field
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.state_fits import Basis, refitted
from spanrisk.config.components import SYSTEM
from spanrisk.fragility import DAMAGE_STATES, UnidentifiableFit, fit_lognormal
from spanrisk.fragility.bands import Resamples, drawn_counts
from spanrisk.fragility.probit import Array

LEVEL = 0.9
RESAMPLES = 1000
RECORD_SETS = 400
STATED_ERROR = ndtri(0.975)  # The recommended method states 95% bounds, which are this many standard errors.


def draw_resamples(states: pd.DataFrame, seed: int) -> Resamples:
    """Return the resamples of a table of states. Raises UnidentifiableFit if there are too few records."""
    return Resamples.draw((len(states),), pd.factorize(states.record)[0], states.bridge, seed=seed, count=RESAMPLES)


def own_error_draws(counts: pd.DataFrame, seed: int) -> Array:
    """Return two standard normal numbers for each resample. Two bridges share them only if their damage is the same."""
    return generator(seed, f"own error {counts.exceed.round(3).tolist()}").standard_normal((RESAMPLES, 2))


def student_factor(size: float, fitted: float = 1) -> float:
    """Return the half width of a 90% interval in standard errors, if `fitted` constants come from the sample."""
    return float(stdtrit(size - fitted, (1 + LEVEL) / 2) * np.sqrt(size / (size - fitted)))


def interval(values: Array, size: int) -> tuple[float, float]:
    """Return the 90% interval from an estimate and its resamples.

    It is widened by Student's t for a sample of `size` records or bridges.
    """
    if len(values) < 2 or np.isnan(values).any():
        return np.nan, np.nan
    tail = ndtr(-student_factor(size))
    low, high = np.quantile(values[1:], [tail, 1 - tail], method="nearest")
    return float(low), float(high)


def is_hidden_by_error(differences: Array, standard_error: float, size: int) -> bool:
    """Return True if the interval of a difference contains zero only because of an error that its resamples include."""
    if len(differences) < 2 or not np.isfinite(differences).all() or not (spread := differences[1:].std()):
        return False
    remaining = np.sqrt(max(1 - (standard_error / spread) ** 2, 0))
    low, high = interval(differences, size)
    narrow_low, narrow_high = interval(differences[0] + remaining * (differences - differences[0]), size)
    return low <= 0 <= high and not narrow_low <= 0 <= narrow_high


def _on_shifted_levels(curves: Array, levels: Array, shifts: Array) -> Array:
    """Return rows of (median, dispersion) after the logarithms of each row's levels are moved by its `shifts`."""
    ends = np.log(curves[:, :1]) + curves[:, 1:] * [-1, 1]
    ends += [np.interp(own, np.log(levels), shift) for own, shift in zip(ends, shifts, strict=True)]
    with np.errstate(over="ignore"):
        return np.column_stack([np.exp(ends.mean(axis=1)), np.diff(ends) / 2])


class Resampler:
    """Refits curves to resamples of the runs in `states`. Raises UnidentifiableFit if there are too few records."""

    def __init__(self, states: pd.DataFrame, damage: DamageCounts, seed: int) -> None:
        self.states, self._shifts = states, damage.level_shifts
        self.draws = replace(draw_resamples(states, seed), level_weights=damage.level_weights)
        self._normal = own_error_draws(damage.counts, seed)

    def curves(self, component: str, state: str, basis: Basis, error: tuple[float, float, float] | None) -> Array:
        """Return a row of (median, dispersion, ceiling) for each resample, with NaN where it gives no curve.

        `error` holds the method's own errors of the median and of the dispersion, in percent, and their correlation.
        """
        rows = refitted(self.states, component, state, basis, self.draws)
        if self._shifts is not None:
            rows[:, :2] = _on_shifted_levels(rows[:, :2], np.unique(self.states.im_g), self._shifts)
        if error is not None:
            *bounds, correlation = np.nan_to_num(error)
            mixing = np.array([[1, correlation], [0, np.sqrt(max(1 - correlation**2, 0))]])
            with np.errstate(over="ignore"):
                rows[:, :2] *= np.exp(self._normal @ mixing * bounds / (100 * STATED_ERROR))
        return np.where((np.isfinite(rows) & (rows > 0)).all(axis=1, keepdims=True), rows, np.nan)


def record_choice(states: pd.DataFrame, records: pd.DataFrame, *, seed: int) -> pd.DataFrame:
    """Return the system's least-squares medians (g) for subsets of the records, and for resampled sets of them."""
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
        weights = drawn_counts(generator(seed, "record choice"), size, RECORD_SETS)
        found = np.array([medians(row) for row in weights])
        # The percentiles would be biased if more than a few sets gave no curve and were left out.
        for percent in (5, 95):
            ends = [np.nanpercentile(each, percent) if np.isnan(each).mean() < 0.02 else np.nan for each in found.T]
            rows.append((f"resampled, {percent}th percentile", size, *ends))
    table = pd.DataFrame(rows, columns=["records", "count", *(f"{state}_median_g" for state in DAMAGE_STATES)])
    return table.assign(note=np.where(table.isna().any(axis=1), "blank: not identifiable", ""))
