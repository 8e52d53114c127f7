"""Damage states from demands and limits."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError

DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")


def damage_state(demand: ArrayLike, limits: ArrayLike) -> NDArray[np.int64]:
    """Return the damage state of each demand, which is the number of limits that it reaches.

    The state of a series system is the largest of the states of its components.

    Args:
        demand: The demands, in any shape. An infinite demand reaches all limits.
        limits: The rising limits, in the unit of the demand, with shape (limits,).

    Returns:
        The states, with the shape of `demand`. 0 means no damage.

    Raises:
        InputError: If the limits do not rise, or a demand is NaN, as that of a failed run is.
    """
    demands, steps = np.asarray(demand, dtype=float), np.asarray(limits, dtype=float)
    if steps.ndim != 1 or not steps.size or not np.isfinite(steps).all() or (np.diff(steps) <= 0).any():
        raise InputError(f"the limits of the damage states must be a list that rises, not {steps.tolist()}")
    if np.isnan(demands).any():
        raise InputError("a demand is NaN; set failed runs aside, and count them, before finding damage states")
    return np.asarray(np.searchsorted(steps, demands, side="right"), dtype=np.int64)
