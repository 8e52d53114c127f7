"""The checks that runs must pass before any surrogate is fitted to them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError


def checked_runs(
    points: ArrayLike, responses: ArrayLike, names: Sequence[str] | None
) -> tuple[NDArray[np.float64], NDArray[np.float64], tuple[str, ...]]:
    """Return copies of the points and responses, and the names of the factors (x1, x2, ... by default).

    Raises InputError if the shapes do not match, a value is not finite, or a factor is the same in every run.
    """
    x, y = np.array(points, dtype=float), np.array(responses, dtype=float)
    if x.ndim != 2 or y.shape != x.shape[:1] or y.size == 0:
        raise InputError(f"a surface needs one response for each run, not shapes {x.shape} and {y.shape}")
    labels = tuple(f"x{i + 1}" for i in range(x.shape[1])) if names is None else tuple(names)
    if len(labels) != x.shape[1]:
        raise InputError(f"there are {len(labels)} names for {x.shape[1]} factors")
    if (bad := np.flatnonzero(~(np.isfinite(x).all(axis=1) & np.isfinite(y)))).size:
        raise InputError(f"run {bad[0] + 1} holds a value that is not a finite number, so no surface can be fitted")
    if (fixed := np.flatnonzero(np.ptp(x, axis=0) == 0)).size:
        raise InputError(f"{labels[fixed[0]]} is the same in every run, so its effect cannot be fitted")
    return x, y, labels
