"""From the curves of a bridge's damage states and a hazard, to its expected annual loss and closure."""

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
HAZUS_CLOSURE_DAYS = (0.6, 2.5, 75.0, 230.0)  # the means of its restoration curves


def falling_warning(name: str, values: Sequence[float]) -> str:
    """Return a warning if a worse damage state has a smaller value than a milder one, and otherwise nothing."""
    raised = np.maximum.accumulate(values).tolist()
    if raised == list(values):
        return ""
    return f"{name}: a worse damage state cannot cost less than a milder one, so {raised} is used for {list(values)}"


@dataclass(frozen=True)
class Consequences:
    """For each damage state, mildest first: the repair cost over the replacement cost, and the days of closure.

    A worse state never costs less than a milder one. A value that would is raised to the milder's, with a warning.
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
        """Hazus' values for highway bridges, but for those given.

        Hazus' complete damage costs two spans at the most. Past eight spans that is less than its extensive damage, so
        the cost of extensive damage is taken instead.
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
    """Annual rates of reaching each state and of ending in it, and the expected loss and closure in a year.

    The rates have the shape of the curves; the others lack their last axis.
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
    """The losses of curves as `annual_rates` takes them, with the bridge repaired after each earthquake.

    The loss is in the money of `replacement_cost`, or a share of it by default.
    """
    if not 0 <= replacement_cost < np.inf:
        raise InputError(f"replacement_cost = {replacement_cost:g} must be 0 or more")
    reached = annual_rates(medians, dispersions, hazard, ceilings=ceilings)
    if reached.shape[-1] != len(consequences.cost_ratios):
        raise InputError(f"{reached.shape[-1]} damage states have curves, and {len(consequences.cost_ratios)} a cost")
    within = np.maximum(-np.diff(reached, append=0), 0)  # against rounding alone
    return Losses(
        reached, within, replacement_cost * (within @ consequences.cost_ratios), within @ consequences.closure_days
    )
