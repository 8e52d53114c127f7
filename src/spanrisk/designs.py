"""Designs of experiments.

A design is an array with one row for each run and one column for each factor. It is in coded units, in which the two
factorial levels are -1 and +1.
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError

__all__ = [
    "Coding",
    "CompositeBlocks",
    "box_behnken",
    "central_composite",
    "composite_blocks",
    "latin_hypercube",
    "plackett_burman",
]

Array = NDArray[np.float64]
Axial = Literal["face", "rotatable"]
MAX_COMPOSITE_FACTORS = 16  # A full factorial of 16 factors already has 65,536 corner runs.


@dataclass(frozen=True, eq=False)
class Coding:
    """The conversion between natural and coded units: natural = centre + step * coded.

    `centre` and `step` have shape (factors,), and are in each factor's own (natural) unit.
    """

    centre: Array
    step: Array

    def __init__(self, centre: ArrayLike, step: ArrayLike) -> None:
        object.__setattr__(self, "centre", np.array(centre, dtype=float, ndmin=1))
        object.__setattr__(self, "step", np.array(step, dtype=float, ndmin=1))
        if self.centre.shape != self.step.shape or not np.all(np.isfinite(self.centre + self.step) & (self.step > 0)):
            raise InputError("every factor needs a finite centre and an upper level above its lower level")

    @classmethod
    def from_range(cls, lower: ArrayLike, upper: ArrayLike) -> Self:
        """Return the coding that puts -1 at `lower` and +1 at `upper`."""
        return cls(np.add(upper, lower) / 2, np.subtract(upper, lower) / 2)

    def to_natural(self, coded: ArrayLike) -> Array:
        """Convert points of shape (..., factors) from coded units to the factors' own units."""
        return self.centre + self.step * np.asarray(coded, dtype=float)

    def to_coded(self, natural: ArrayLike) -> Array:
        """Convert points of shape (..., factors) from the factors' own units to coded units."""
        return (np.asarray(natural, dtype=float) - self.centre) / self.step


@dataclass(frozen=True, eq=False)
class CompositeBlocks:
    """The three blocks of a central composite design, in the order in which a sequential study runs them.

    The axial runs are needed only if a curvature test of the first two blocks finds curvature. Each block has shape
    (runs, factors), in coded units.
    """

    centre: Array
    corners: Array
    axial: Array


def _require(factors: int, least: int, design: str) -> None:
    if factors < least:
        raise InputError(f"a {design} design needs {least} or more factors, not {factors}")


def plackett_burman(factors: int, *, runs: int | None = None) -> Array:
    """Return a Plackett-Burman design, which is an orthogonal two-level design for screening factors.

    Args:
        factors: The number of factors.
        runs: The number of runs: a multiple of 4, and more than `factors`. The default is the smallest number that
            leaves four degrees of freedom for the error, which is 20 for 13 factors.

    Returns:
        An array of shape (runs, factors), whose values are -1 and +1.

    Raises:
        InputError: If there is no factor, or `runs` breaks the rule above.
    """
    from pydoe import pbdesign

    _require(factors, 1, "Plackett-Burman")
    if runs is None:
        runs = 4 * (factors // 4 + 2)
    if runs % 4 or runs <= factors:
        raise InputError(f"a Plackett-Burman design of {factors} factors needs a larger multiple of 4 runs, not {runs}")
    return np.asarray(pbdesign(runs - 1), dtype=float)[:, :factors]


def composite_blocks(factors: int, *, axial: Axial = "rotatable", centres: int = 6) -> CompositeBlocks:
    """Return the centre, corner and axial runs of a central composite design as separate blocks.

    Args:
        factors: The number of factors, from 1 to 16.
        axial: "face" puts the axial runs at a distance of 1. "rotatable" puts them at the fourth root of the number of
            corner runs.
        centres: The number of centre runs.

    Returns:
        The blocks, in coded units. Among the corner runs, the first factor alternates fastest.

    Raises:
        InputError: If the number of factors is out of range.
    """
    _require(factors, 1, "central composite")
    if factors > MAX_COMPOSITE_FACTORS:
        raise InputError(f"a central composite design takes at most {MAX_COMPOSITE_FACTORS} factors; screen them first")
    corners = 2.0 * (np.arange(2**factors)[:, None] >> np.arange(factors) & 1) - 1
    distance = {"face": 1.0, "rotatable": len(corners) ** 0.25}[axial]
    star = np.kron(np.eye(factors), [[-distance], [distance]]) + 0.0  # Adding zero turns -0.0 into 0.0.
    if factors == 1 and axial == "face":
        star = star[:0]  # With one factor, the axial runs would repeat the corner runs.
    return CompositeBlocks(np.zeros((centres, factors)), corners, star)


def central_composite(factors: int, *, axial: Axial = "face", centres: int = 1) -> Array:
    """Return a central composite design with a full factorial core.

    Args:
        factors: The number of factors, from 1 to 16.
        axial: The position of the axial runs, as in `composite_blocks`.
        centres: The number of centre runs.

    Returns:
        An array of shape (runs, factors), in coded units: the centre runs, then the corner runs, then the axial runs.
    """
    blocks = composite_blocks(factors, axial=axial, centres=centres)
    return np.vstack([blocks.centre, blocks.corners, blocks.axial])


def box_behnken(factors: int, *, centres: int = 1) -> Array:
    """Return a Box-Behnken design. With one centre run, it has 13 runs for 3 factors and 49 runs for 6.

    Args:
        factors: The number of factors, at least 3.
        centres: The number of centre runs.

    Returns:
        An array of shape (runs, factors), in coded units. The centre runs come last.
    """
    from pydoe import bbdesign

    _require(factors, 3, "Box-Behnken")
    return np.asarray(bbdesign(factors, center=centres), dtype=float)


def latin_hypercube(size: int, factors: int, *, seed: int) -> Array:
    """Return a Latin hypercube sample of the unit cube, which a variable's `ppf` turns into its values.

    Args:
        size: The number of points.
        factors: The number of factors.
        seed: The seed of the random numbers.

    Returns:
        An array of shape (size, factors). Its values are between 0 and 1, and are not in coded units.
    """
    from scipy.stats import qmc

    _require(factors, 1, "Latin hypercube")
    return qmc.LatinHypercube(factors, seed=np.random.default_rng(seed)).random(size)
