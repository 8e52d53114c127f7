"""The results of analyses, and which kind of study they come from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError
from spanrisk.fragility.probit import Array
from spanrisk.hazard.measures import Measure

Kind = Literal["cloud", "stripes", "ida"]
SAME_LEVEL = 0.005  # Scaled records match their level only to its printed digits, so this relative gap is ignored.
MIN_CURVE_POINTS = 3
MIN_STRIPE_RUNS = 3
MAX_STRIPES = 60
MIN_CURVE_CORRELATION = 0.35


@dataclass(frozen=True, eq=False)
class Runs:
    """An intensity and a peak demand for each analysis. A collapse is an infinite demand, and a failed run a NaN.

    `records` names each run's ground motion, and `bridges` its sampled bridge, where they are known. The other fields
    describe the table, if any.
    """

    im: Array
    demand: Array
    records: NDArray[np.str_] | None = None
    measure: Measure = field(default_factory=Measure)
    im_name: str = "Intensity"
    im_unit: str | None = None
    demand_name: str = "Demand"
    demand_unit: str | None = None
    layout: str = ""
    warnings: tuple[str, ...] = ()
    bridges: NDArray[np.str_] | None = None

    def __len__(self) -> int:
        return len(self.im)

    @classmethod
    def of(
        cls, im: ArrayLike, demand: ArrayLike, records: ArrayLike | None = None, bridges: ArrayLike | None = None
    ) -> "Runs":
        """Return checked runs, sorted so that the given order has no effect. Runs at zero intensity are dropped.

        Args:
            im: The intensity of each run, with shape (runs,).
            demand: The peak demand of each run, with shape (runs,). Infinity is a collapse, and NaN is a failed run.
            records: The label of each run's record, with shape (runs,), if it is known.
            bridges: The label of each run's sampled bridge, with shape (runs,), if there are several.

        Raises:
            InputError: If the shapes differ, a value is negative, or an intensity is not finite.
        """
        x, y = np.asarray(im, dtype=float), np.asarray(demand, dtype=float)
        names, samples = (None if labels is None else np.asarray(labels).astype(str) for labels in (records, bridges))
        labels = [each for each in (samples, names) if each is not None]
        if x.ndim != 1 or any(each.shape != x.shape for each in (y, *labels)):
            raise InputError("im, demand and records must be lists with one entry a run")
        if not (np.isfinite(x) & (x >= 0)).all() or (y < 0).any():
            raise InputError("intensities must be finite and, like demands, 0 or more")
        order = np.lexsort((*labels, y, x))
        return cls(x, y, names, bridges=samples).where(order[x[order] > 0])

    def where(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Runs":
        records, bridges = (None if labels is None else labels[rows] for labels in (self.records, self.bridges))
        return replace(self, im=self.im[rows], demand=self.demand[rows], records=records, bridges=bridges)

    @cached_property
    def record(self) -> NDArray[np.intp]:
        """Return each run's record number, from 0 in order of appearance. Without names, each run has its own."""
        if self.records is None:
            return np.arange(len(self))
        _, first, codes = np.unique(self.records, return_index=True, return_inverse=True)
        return np.argsort(np.argsort(first))[codes]

    @cached_property
    def bridge(self) -> NDArray[np.intp]:
        """Return the number of each run's sampled bridge, from 0. Without names, all runs are of one bridge."""
        return np.zeros(len(self), np.intp) if self.bridges is None else np.unique(self.bridges, return_inverse=True)[1]

    @cached_property
    def curve(self) -> NDArray[np.intp]:
        """Return the number of each run's IDA curve, from 0. A curve is one bridge under one record."""
        return np.unique(self.record * (self.bridge.max(initial=0) + 1) + self.bridge, return_inverse=True)[1]

    @cached_property
    def first_runs(self) -> NDArray[np.intp]:
        """Return the position of the first run of each IDA curve."""
        return np.unique(self.curve, return_index=True)[1]

    @cached_property
    def level(self) -> Array:
        """Return each run's intensity, with intensities that differ only by rounding made equal."""
        values, index = np.unique(self.im, return_inverse=True)
        starts = np.flatnonzero(np.diff(np.log(values), prepend=-np.inf) > SAME_LEVEL)
        ends = np.append(starts[1:], len(values)) - 1
        if (values[ends] / values[starts]).max() > 1 + 4 * SAME_LEVEL:
            return self.im
        return np.repeat(values[(starts + ends) // 2], ends - starts + 1)[index]

    def kind(self) -> tuple[Kind, str]:
        """Return the kind of study (`cloud`, `stripes` or `ida`), and the reason for that choice."""
        levels, level, sizes = np.unique(self.level, return_inverse=True, return_counts=True)
        lengths = np.bincount(self.curve)
        distinct = len(np.unique(self.curve * len(levels) + level))
        curves = np.median(lengths) >= MIN_CURVE_POINTS and distinct >= 0.9 * len(self)
        striped = (
            len(levels) <= MAX_STRIPES
            and np.mean(sizes[level] >= MIN_STRIPE_RUNS) >= 0.9
            # A large cloud with rounded intensities has few runs at its ends.
            and np.median(sizes) >= 0.4 * sizes.max()
        )
        if curves and striped and self._correlation(level) < MIN_CURVE_CORRELATION:
            return "stripes", (
                f"the runs lie at {len(levels)} levels, and a name's demand at one level says little of that at the "
                "next, so the names are taken for different records"
            )
        if curves:
            what = "records" if self.bridges is None else "pairs of a record and a bridge"
            return "ida", f"each of {len(lengths):,} {what} is run at several intensities"
        if striped:
            return "stripes", f"the runs lie at {len(levels)} levels, and do not trace one curve for each record"
        return "cloud", "the runs have intensities of their own, and do not trace one curve for each record"

    def _correlation(self, level: NDArray[np.intp]) -> float:
        """Return the correlation between a record's demand ranks at consecutive levels, or 1 for too few runs."""
        from scipy.stats import rankdata

        rank = np.full(len(self), np.nan)
        for each in range(level.max() + 1):
            rows = np.flatnonzero((level == each) & ~np.isnan(self.demand))
            rank[rows] = (rankdata(self.demand[rows]) - 0.5) / max(len(rows), 1) - 0.5
        order = np.lexsort((level, self.curve))
        pairs = np.array([rank[order][:-1], rank[order][1:]])[:, np.diff(self.curve[order]) == 0]
        first, second = pairs[:, ~np.isnan(pairs).any(axis=0)]
        spread = np.sqrt((first @ first) * (second @ second))
        return float(first @ second / spread) if len(first) >= 30 and spread else 1.0
