"""Lognormal fragility curves fitted to counts of exceedance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc, ndtr, ndtri, xlogy

from spanrisk.errors import InputError
from spanrisk.fragility import probit
from spanrisk.fragility.plateau import find_plateau
from spanrisk.notes import Note

FitMethod = Literal["mle", "lsq"]
MAX_DISPERSION = 3.0
MAX_EXTRAPOLATION = 10.0  # A median may lie above the highest level, or below the lowest, by at most this factor.
POOR_FIT_P_VALUE = 0.01
POOR_FIT_ERROR = 0.05
CROSSING_GAP = 0.001
LEAST_PROBABILITY = 0.01  # A state that is less likely than this at every level counts as not reached.


class UnidentifiableFit(InputError):
    """The counts do not determine a curve. `reason` says why, and `note` holds the same text as a `Note`."""

    def __init__(self, reason: str, cure: str = "") -> None:
        super().__init__(reason, cure)
        self.reason = self.args[0]
        self.note = Note("no_curve", reason, cure)

    def __str__(self) -> str:
        return f"not identifiable: {self.reason}"


class TooCoarse(UnidentifiableFit):
    """The levels are too few or too far apart to show the rise of the curve. The runs' demands may still show it."""


class NotReached(UnidentifiableFit):
    """No run reaches the limit, or comes near it."""

    @classmethod
    def up_to(cls, level: float) -> "NotReached":
        return cls(f"no run exceeds the limit up to {level:g}", "add higher levels")


class LevelsOff(UnidentifiableFit):
    """The probability stops rising below 1. `curve` describes it."""

    def __init__(self, curve: "Plateau") -> None:
        reason = f"the probability levels off at {100 * curve.ceiling:.2g}%"
        if curve.ceiling > 0.5:
            reason += (
                f" after passing 50% at {curve.median * np.exp(curve.dispersion * ndtri(0.5 / curve.ceiling)):.3g}"
            )
        super().__init__(f"{reason}, so no lognormal curve fits it")
        self.curve = curve


@dataclass(frozen=True)
class Goodness:
    """The goodness of fit of a curve to the counts, as errors in probability and as a binomial deviance.

    `p_value` assumes independent runs, although runs that share a record are not. It is None for two levels.
    """

    rmse: float
    max_error: float
    deviance: float
    degrees_of_freedom: int
    p_value: float | None


@dataclass(frozen=True)
class Fragility:
    """A lognormal fragility curve: P(exceedance | im) = Phi(ln(im / median) / dispersion).

    The fields after `median` and `dispersion` describe the fit, if the curve came from one.
    """

    median: float
    dispersion: float
    method: FitMethod | None = None
    im_range: tuple[float, float] | None = None
    goodness: Goodness | None = None
    warnings: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        if not (0 < self.median < np.inf and 0 < self.dispersion < np.inf):
            raise InputError(f"a curve needs a positive median and dispersion, not {self.median} and {self.dispersion}")

    def probability(self, im: ArrayLike) -> NDArray[np.float64]:
        with np.errstate(divide="ignore"):
            return ndtr(np.log(np.asarray(im, dtype=float) / self.median) / self.dispersion)


@dataclass(frozen=True)
class Plateau(Fragility):
    """A lognormal curve times a `ceiling`. Its `median` is the intensity at which it has half of that probability."""

    ceiling: float = 1.0

    def probability(self, im: ArrayLike) -> NDArray[np.float64]:
        return self.ceiling * super().probability(im)


def check_rising(levels: probit.Array, runs: probit.Array, hits: probit.Array) -> None:
    """Raise LevelsOff or NotReached if counts at rising `levels` do not rise toward 1, as a lognormal curve does."""
    if not hits.any():
        raise NotReached.up_to(levels[-1])
    x = np.log(levels / levels[-1])
    if (hits / runs)[-1] < 1:
        intercept, slope = probit.maximum_likelihood(x, runs[None], hits[None])[0]
        found = find_plateau(levels, runs, hits, ndtr(intercept + slope * x)) if slope > 0 else None
        if found is not None:
            median, dispersion, ceiling = found.tolist()
            analysed = (float(levels[0]), float(levels[-1]))
            raise LevelsOff(Plateau(median, dispersion, im_range=analysed, ceiling=ceiling))
    if (hits % 1).any() and (hits / runs).max() < LEAST_PROBABILITY:
        raise NotReached(f"no run comes near the limit up to {levels[-1]:g}, so any median is far beyond the levels")


def fit_lognormal(im: ArrayLike, n: ArrayLike, exceed: ArrayLike, *, method: FitMethod = "mle") -> Fragility:
    """Fit P(exceedance | im) = Phi(ln(im / median) / dispersion) to counts of exceedance.

    Args:
        im: The intensity of each row, in any one unit, with shape (rows,). Rows with the same intensity are pooled.
        n: The number of runs, as one number or with shape (rows,).
        exceed: The number of runs that exceed the limit, with shape (rows,). It may be fractional: to fit
            probabilities, give them here with `n=1`.
        method: `mle` for maximum likelihood, or `lsq` for least squares, which gives all levels the same weight.

    Returns:
        The curve, with its median in the unit of `im`, its goodness of fit and its warnings.

    Raises:
        UnidentifiableFit: If the counts do not determine a rising curve near the levels.
        InputError: If the arrays differ in length, or a value is out of range.
    """
    if method not in ("mle", "lsq"):
        raise InputError(f"method must be mle or lsq, not {method!r}")
    levels, runs, hits = _pooled(im, n, exceed)
    _check_identifiable(levels, runs, hits)
    centre = np.log(levels).mean()
    x = np.log(levels) - centre
    line = probit.maximum_likelihood(x, runs[None], hits[None])[0]
    if not np.isfinite(line).all():
        raise TooCoarse("the likelihood has no clear maximum", "add runs, or levels nearer the median")
    if method == "lsq" and line[1] > 0:
        line = probit.least_squares(x, hits / runs, line)
        if not np.isfinite(line).all():
            raise UnidentifiableFit("a sudden step fits best by least squares", "use mle, or add levels near the step")
    intercept, slope = line
    with np.errstate(all="ignore"):
        curve = checked_curve(np.exp(centre - intercept / slope), 1 / slope, (float(levels[0]), float(levels[-1])))
    goodness = _goodness(intercept + slope * x, runs, hits)
    warnings = list(curve.warnings)
    if goodness.p_value is not None and goodness.p_value < POOR_FIT_P_VALUE and goodness.max_error > POOR_FIT_ERROR:
        problem = f"the curve misses the counts by up to {goodness.max_error:.2f} in probability"
        warnings.append(Note("poor_fit", problem))
    return replace(curve, method=method, goodness=goodness, warnings=tuple(warnings))


def checked_curve(median: float, dispersion: float, im_range: tuple[float, float]) -> Fragility:
    """Return the fitted curve. Raise UnidentifiableFit if it hardly rises, or its median is far from `im_range`."""
    low, high = im_range
    if not 0 < dispersion <= MAX_DISPERSION:
        raise UnidentifiableFit(
            f"exceedance hardly rises with intensity, if at all (dispersion over {MAX_DISPERSION:g})"
        )
    if not low / MAX_EXTRAPOLATION <= median <= high * MAX_EXTRAPOLATION:
        raise UnidentifiableFit(
            f"the median is over {MAX_EXTRAPOLATION:g} times beyond the levels", "widen their range"
        )
    problem = f"the median, {median:.3g}, is extrapolated: the analysed range is {low:g} to {high:g}"
    warnings = () if low <= median <= high else (Note("extrapolated_median", problem),)
    return Fragility(float(median), float(dispersion), im_range=im_range, warnings=warnings)


def crossing_warnings(curves: Mapping[str, Fragility], im_range: tuple[float, float] | None = None) -> list[Note]:
    """Return a warning for each damage state that is more likely than the milder one before it.

    Differences in probability of up to `CROSSING_GAP` are ignored.

    Args:
        curves: The curves by the name of their damage state, with the mildest first.
        im_range: The lowest and highest intensity to check, in the unit of the medians. The default is the range that
            the curves were fitted on.
    """
    warnings = []
    for (mild, first), (severe, second) in pairwise(curves.items()):
        medians = (first.median, second.median)
        low, high = im_range or first.im_range or (min(medians) / MAX_EXTRAPOLATION, max(medians) * MAX_EXTRAPOLATION)
        grid = np.geomspace(low, high, 1001)
        gap = second.probability(grid) - first.probability(grid)
        if gap.max() > CROSSING_GAP:
            wrong = grid[gap > 0]
            problem = f"the curves cross: {severe} is likelier than {mild} from {wrong[0]:.3g} to {wrong[-1]:.3g}"
            warnings.append(Note("curves_cross", f"{problem}, by up to {gap.max():.3f}"))
    return warnings


def _pooled(im: ArrayLike, n: ArrayLike, exceed: ArrayLike) -> tuple[probit.Array, probit.Array, probit.Array]:
    levels, runs, hits = (np.asarray(values, dtype=float) for values in (im, n, exceed))
    if levels.ndim != 1 or hits.shape != levels.shape or runs.shape not in ((), levels.shape):
        raise InputError("im, n and exceed must be lists of the same length")
    runs = np.broadcast_to(runs, levels.shape)
    if not (np.isfinite([levels, runs, hits]).all() and (levels >= 0).all() and ((hits >= 0) & (hits <= runs)).all()):
        raise InputError("im, n and exceed must be finite, with im >= 0 and 0 <= exceed <= n")
    if hits[levels == 0].any():
        raise InputError("runs exceed the limit at im = 0, which a lognormal curve cannot describe")
    used = (levels > 0) & (runs > 0)
    levels, level = np.unique(levels[used], return_inverse=True)
    return levels, np.bincount(level, runs[used]).astype(float), np.bincount(level, hits[used]).astype(float)


def _check_identifiable(levels: probit.Array, runs: probit.Array, hits: probit.Array) -> None:
    if len(levels) < 2:
        raise UnidentifiableFit("a curve needs runs at two or more intensity levels")
    check_rising(levels, runs, hits)
    if (hits == runs).all():
        raise TooCoarse(f"every run exceeds the limit from {levels[0]:g}", "add lower levels")
    first, last = levels[hits > 0][0], levels[hits < runs][-1]
    if first == levels[-1]:
        raise TooCoarse(f"runs exceed the limit only at the highest level, {first:g}", "add higher levels")
    if last == levels[0]:
        raise TooCoarse(f"every run exceeds the limit above the lowest level, {last:g}", "add lower levels")
    if first >= last:
        raise TooCoarse(
            f"no run exceeds the limit below {first:g} and every run does above {last:g}, "
            "which leaves the dispersion open",
            "add levels near there",
        )
    if not probit.overlap(levels, runs, hits):
        raise UnidentifiableFit("exceedance falls as intensity rises", "check that exceed counts the damaged runs")


def _goodness(z: probit.Array, runs: probit.Array, hits: probit.Array) -> Goodness:
    share = hits / runs
    error = ndtr(z) - share
    saturated = (xlogy(hits, share) + xlogy(runs - hits, 1 - share)).sum()
    deviance = max(float(2 * (saturated - probit.log_likelihood(z, runs, hits))), 0.0)
    freedom = len(z) - 2
    p_value = float(chdtrc(freedom, deviance)) if freedom else None
    return Goodness(float(np.sqrt(np.mean(error**2))), float(np.abs(error).max()), deviance, freedom, p_value)
