"""The expected annual loss and closure of a bridge, from its fragility curves and a hazard curve."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spanrisk.errors import InputError
from spanrisk.fragility.probit import Array
from spanrisk.fragility.risk import annual_rates
from spanrisk.hazard.curves import HazardCurve

HAZUS_COST_RATIOS = (0.03, 0.08, 0.25, 1.0)
HAZUS_CLOSURE_DAYS = (0.6, 2.5, 75.0, 230.0)  # These are the means of the Hazus restoration curves.


def falling_warning(name: str, values: Sequence[float]) -> str:
    """Return a warning if a worse damage state has a smaller value than a milder one, and otherwise nothing."""
    raised = np.maximum.accumulate(values).tolist()
    if raised == list(values):
        return ""
    return f"{name}: a worse damage state cannot cost less than a milder one, so {raised} is used for {list(values)}"


@dataclass(frozen=True)
class Consequences:
    """The repair cost and the closure time of each damage state, with the mildest state first.

    A more severe state never costs less than a milder one. A smaller value is raised to the milder state's value, with
    a warning.

    Attributes:
        cost_ratios: The repair costs, as fractions of the replacement cost.
        closure_days: The closure times, in days.
        source: Where the values come from.
    """

    cost_ratios: tuple[float, ...]
    closure_days: tuple[float, ...]
    source: str = "as given"

    def __post_init__(self) -> None:
        for name in ("cost_ratios", "closure_days"):
            values = np.asarray(getattr(self, name), dtype=float)
            if values.shape != (len(self.cost_ratios),) or not (np.isfinite(values) & (values >= 0)).all():
                raise InputError(f"{name} needs a number, 0 or more, for each damage state, not {values.tolist()}")
            if warning := falling_warning(name, values.tolist()):
                warnings.warn(warning, stacklevel=3)
            object.__setattr__(self, name, tuple(np.maximum.accumulate(values).tolist()))

    @classmethod
    def hazus(
        cls,
        spans: int = 1,
        *,
        cost_ratios: tuple[float, ...] | None = None,
        closure_days: tuple[float, ...] | None = None,
    ) -> "Consequences":
        """Return the Hazus values for highway bridges, except for the values that are given.

        In Hazus, complete damage costs at most two spans. With more than eight spans that is less than the cost of
        extensive damage, so the cost of extensive damage is used instead.

        Args:
            spans: The number of spans.
            cost_ratios: The repair costs as fractions of the replacement cost, or None for those of Hazus.
            closure_days: The closure times in days, or None for those of Hazus.
        """
        if spans < 1:
            raise InputError(f"spans = {spans} must be 1 or more")
        costs, days = ("Hazus" if given is None else "as given" for given in (cost_ratios, closure_days))
        *milder, whole = HAZUS_COST_RATIOS
        return cls(
            (*milder, min(whole, max(2 / spans, milder[-1]))) if cost_ratios is None else cost_ratios,
            HAZUS_CLOSURE_DAYS if closure_days is None else closure_days,
            f"repair costs: {costs}; closure days: {days}",
        )


@dataclass(frozen=True, eq=False)
class Losses:
    """The annual rates of the damage states, and the expected loss and closure in a year.

    Attributes:
        exceedance_rates: The annual rate of reaching each state or a more severe one, with shape (..., states).
        state_rates: The annual rate of ending in exactly each state, with shape (..., states).
        annual_loss: The expected repair cost per year, with shape (...).
        annual_closure_days: The expected days of closure per year, with shape (...).
    """

    exceedance_rates: Array
    state_rates: Array
    annual_loss: Array
    annual_closure_days: Array


def annual_losses(
    medians: ArrayLike,
    dispersions: ArrayLike,
    hazard: HazardCurve,
    consequences: Consequences,
    *,
    replacement_cost: float = 1.0,
    ceilings: ArrayLike = 1.0,
) -> Losses:
    """Return the expected annual loss and closure of a bridge that is repaired after each earthquake.

    Args:
        medians: The medians in the unit of `hazard.im`, with shape (..., states), as for `annual_rates`.
        dispersions: The dispersions, which are broadcast against the medians.
        hazard: The hazard curve.
        consequences: The repair cost and the closure time of each state.
        replacement_cost: The cost of replacing the bridge. The loss is in the same currency. With the default of 1, the
            loss is a fraction of the replacement cost.
        ceilings: The factors on curves that level off below 1, which are broadcast against the medians.

    Raises:
        InputError: If the cost is negative, a curve is not valid, or the curves and costs differ in number.
    """
    if not 0 <= replacement_cost < np.inf:
        raise InputError(f"replacement_cost = {replacement_cost:g} must be 0 or more")
    reached = annual_rates(medians, dispersions, hazard, ceilings=ceilings)
    if reached.shape[-1] != len(consequences.cost_ratios):
        raise InputError(f"{reached.shape[-1]} damage states have curves, and {len(consequences.cost_ratios)} a cost")
    within = np.maximum(-np.diff(reached, append=0), 0)  # Only rounding can make a difference negative.
    return Losses(
        reached, within, replacement_cost * (within @ consequences.cost_ratios), within @ consequences.closure_days
    )
