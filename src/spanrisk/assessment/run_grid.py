"""The runs of an IDA, real or predicted, arranged by IDA curve and level, and their damage between the levels."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from spanrisk.fragility.bands import Resamples
from spanrisk.fragility.probit import Array
from spanrisk.hazard.record_rates import SCALE_STEP, RecordRates

CERTAIN = 5.0  # The normal score of a probability is limited to plus or minus this value.
UNREACHED = -2.0  # A run that did not reach a fixed capacity has at most this score.
LEAST_SLOPE = 2.0  # Below the lowest level, a score falls at least this fast with the log intensity.


class RunGrid:
    """The layout of a table of states. An IDA curve is one sampled bridge under one record, at every level.

    Attributes:
        names: The records, in the order of their first runs.
        levels: The intensity levels, in g.
        record: For each IDA curve, the position of its record in `names`.
        bridge: For each IDA curve, the number of its sampled bridge.
        first_runs: For each IDA curve, the row of its first run.
    """

    def __init__(self, states: pd.DataFrame) -> None:
        record, names = pd.factorize(states.record)
        bridge = states.bridge.to_numpy()
        self.levels, self.run_level = np.unique(states.im_g.to_numpy(float), return_inverse=True)
        key = record * (bridge.max() + 1) + bridge
        _, self.first_runs, self.run_curve = np.unique(key, return_index=True, return_inverse=True)
        self.names, self.run_record = list(names), record
        self.record, self.bridge = record[self.first_runs], bridge[self.first_runs]

    def arranged(self, values: pd.Series | Array) -> Array:
        """Return a value of each run, with shape (IDA curves, levels).

        A run that failed takes the mean of the other bridges under its record and level, or else the value of the
        nearest lower level. So failed runs are left out, as they are from the counts.
        """
        table = np.full((len(self.record), len(self.levels)), np.nan)
        table[self.run_curve, self.run_level] = values
        if np.isnan(table).any():
            frame = pd.DataFrame(table)
            table = frame.fillna(frame.groupby(self.record).transform("mean")).ffill(axis=1).bfill(axis=1).to_numpy()
        return table

    def record_means(self, values: Array) -> Array:
        """Return the mean over each record's IDA curves, of values that have a row for each IDA curve."""
        starts = np.flatnonzero(np.diff(self.record, prepend=-1))
        return np.add.reduceat(values, starts) / np.bincount(self.record)[:, None]


class ScaledRuns:
    """Every IDA curve at every scale that has an annual rate. It turns values of the runs into annual sums.

    With a `shift`, every earthquake's logarithm of intensity is higher by that much.
    """

    def __init__(self, grid: RunGrid, rates: RecordRates, shift: float = 0.0) -> None:
        self.grid, self.rates = grid, rates
        # The levels part the axis into segments, of which the first and the last are beyond the levels.
        self._x, x = np.log(grid.levels), rates.log_im[grid.record] + shift
        self._segment = np.searchsorted(self._x, x)
        self._past = x - self._x[np.maximum(self._segment - 1, 0)]
        self._cell = self._segment + (len(self._x) + 1) * np.arange(len(x))[:, None]
        self.weights = (rates.annual_rates / np.bincount(grid.record)[:, None])[grid.record]

    def _lines(self, values: Array) -> tuple[Array, Array]:
        """Return the value at the level that each segment starts from, and its slope. It is 0 beyond the levels."""
        slopes = np.pad(np.diff(values) / np.diff(self._x), ((0, 0), (1, 1)))
        return np.column_stack([values[:, 0], values]), slopes

    def _on_lines(self, starts: Array, slopes: Array) -> Array:
        return starts.take(self._cell) + slopes.take(self._cell) * self._past

    def interpolated(self, values: Array) -> Array:
        """Return values of the runs at every scale: linear between the levels, and constant beyond them."""
        return self._on_lines(*self._lines(self.grid.arranged(values)))

    def probability(self, reached: pd.Series | Array, ratios: pd.Series | Array) -> Array:
        """Return the probability of reaching a state, with shape (IDA curves, scales).

        `reached` is each run's probability, whose normal score is linear in the log intensity between the levels, and
        continues beyond them. A fixed capacity or a collapse makes the probability jump to 1 instead. The jump is put
        where the `ratios` of demand to capacity pass 1 or, if they do not show that, is spread between the two levels.
        """
        probability = self.grid.arranged(reached)
        scores = np.clip(ndtri(np.clip(probability, 0, 1)), -CERTAIN, CERTAIN)
        starts, slopes = self._lines(scores)
        slopes[:, 0], slopes[:, -1] = LEAST_SLOPE, np.maximum(slopes[:, -2], 0)
        with np.errstate(divide="ignore"):
            log_ratios = np.log(self.grid.arranged(ratios))
        # Below the lowest level the demand is proportional to the intensity, so the score has the slope that it has
        # against the log ratio. Fixed capacities give no such slope.
        smooth = (np.abs(scores) < CERTAIN) & (np.abs(log_ratios) > 0.1) & np.isfinite(log_ratios)
        if smooth.any():
            slopes[:, 0] = slope = max(np.median(scores[smooth] / log_ratios[smooth]), LEAST_SLOPE)
            beyond = (scores[:, 0] == CERTAIN) & np.isfinite(log_ratios[:, 0])
            starts[beyond, 0] = np.maximum(slope * log_ratios[beyond, 0], CERTAIN)
            # Under a fixed capacity, an analysed run has a probability of 0, but a predicted run at the next level may
            # have more. The line between the two then starts from the score that the analysed run's ratio implies.
            rises = (probability[:, :-1] == 0) & (np.abs(scores[:, 1:]) < CERTAIN)
            implied = np.clip(slope * log_ratios[:, :-1], -CERTAIN, np.minimum(scores[:, 1:], UNREACHED))
            starts[:, 1:-1] = np.where(rises, implied, starts[:, 1:-1])
            slopes[:, 1:-1] = np.where(rises, (scores[:, 1:] - implied) / np.diff(self._x), slopes[:, 1:-1])
        # In each segment, the probability is floor + rise * Phi(score).
        ends = np.column_stack([np.zeros(len(scores)), probability, probability[:, -1]])
        certain = np.pad(scores == CERTAIN, ((0, 0), (1, 0)))
        jumps = np.pad(certain[:, 1:] != certain[:, :-1], ((0, 0), (0, 1)))
        jumps[:, 0] &= not smooth.any()
        if jumps.any():
            jump_starts, jump_slopes = self._jump_lines(log_ratios)
            jumps &= np.isfinite(jump_starts)
            starts, slopes = np.where(jumps, jump_starts, starts), np.where(jumps, jump_slopes, slopes)
        floor, rise = np.where(jumps, ends[:, :-1], 0), np.where(jumps, np.diff(ends), 1)
        scores = self._on_lines(starts, slopes)
        return floor.take(self._cell) + rise.take(self._cell) * np.where(scores > -CERTAIN, ndtr(scores), 0.0)

    def _jump_lines(self, log_ratios: Array) -> tuple[Array, Array]:
        """Return the lines of scores that rise through a jump in each segment, or NaN where its place is unknown."""
        widths = np.concatenate([[np.nan], np.diff(self._x), [np.nan]])
        with np.errstate(divide="ignore", invalid="ignore"):
            starts, slopes = self._lines(log_ratios)
            slopes[:, 0] = 1.0
            place = -starts / slopes
            located = np.isfinite(slopes) & (place >= 0) & (place <= widths)
        located[:, 0] = np.isfinite(place[:, 0]) & (place[:, 0] <= 0)
        spread = np.where(located, SCALE_STEP / 2.5, widths / 3)  # A located jump is smoothed over one step of scale.
        return -np.where(located, place, widths / 2) / spread, 1 / spread

    def annual(self, values: Array) -> float:
        """Return the annual sum of values that have the shape (IDA curves, scales)."""
        return float(np.vdot(values, self.weights))

    def resampled(self, values: Array, draws: Resamples | None) -> Array:
        """Return the annual sum, followed by its value in each resample of the records and the sampled bridges."""
        if draws is None:
            return np.array([self.annual(values)])
        by_group, bridge = values @ self.rates.groups.T, draws.bridge[self.grid.first_runs]
        sums = np.zeros(len(draws))
        for record, weights in enumerate(np.moveaxis(self.rates.weights[1:], 1, 0)):
            own = self.grid.record == record
            counts = draws.bridge_weights[:, bridge[own]] + 1e-9  # A record may meet none of the drawn bridges.
            sums += (weights * (counts @ by_group[own])).sum(axis=1) / counts.sum(axis=1)
        return np.append(self.annual(values), sums)

    def effective_records(self, values: Array) -> float:
        """Return how many records with equal shares would give an annual sum as precisely (Kish's formula)."""
        parts = np.bincount(self.grid.record, (values * self.weights).sum(axis=1))
        return float(parts.sum() ** 2 / (parts @ parts)) if parts.any() else np.nan

    def share(self, values: Array, part: NDArray[np.bool_]) -> float:
        """Return the share of an annual sum that comes from a part of the scaled runs."""
        return self.annual(values * part) / (self.annual(values) or 1)

    def share_beyond_levels(self, values: Array) -> float:
        """Return the share of an annual sum that rests on continuing the IDA curves beyond the levels."""
        above = self._segment == len(self._x)
        at_highest = values[np.arange(len(values)), above.argmax(axis=1)]
        rise = np.maximum(values - at_highest[:, None], 0) * above
        return self.annual(values * (self._segment == 0) + rise) / (self.annual(values) or 1)
