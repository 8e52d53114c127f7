"""One bridge's expected annual loss and closure at its site, with their causes and their sensitivity."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import Curves, about_curve, fit_curves
from spanrisk.assessment.damage import DamageCounts, LossErrors
from spanrisk.assessment.methods.recommended.loss_accuracy import LossGoal
from spanrisk.assessment.site_damage import SiteDamage
from spanrisk.assessment.site_rates import curves_at_site, rate_notes, reproduced_hazard, site_notes
from spanrisk.assessment.study import BridgeStudy, Ranges
from spanrisk.config.components import SYSTEM
from spanrisk.config.variants import LossModel
from spanrisk.fragility import DAMAGE_STATES, Consequences, HazardCurve, Losses, annual_losses, assess_risk
from spanrisk.fragility.fitting import Plateau
from spanrisk.fragility.probit import Array
from spanrisk.hazard.site import SiteHazard
from spanrisk.notes import Note, warn
from spanrisk.portfolio.costs import Costs
from spanrisk.portfolio.loss_changes import Change, LossChanges
from spanrisk.portfolio.loss_curves import EXTENSIVE, LossCurves
from spanrisk.portfolio.run_losses import RunLosses

LEADING_SHARE = 0.25  # A warning on a state's rate also applies to the loss, if that state causes this share of it.


@dataclass(eq=False)
class BridgeLosses:
    """The losses of one bridge. Each array has its estimate first, and then its value in each resample.

    Attributes:
        loss_ratio: The expected annual repair cost, as a share of the replacement cost.
        closure_days: The expected days of closure in a year.
        extensive_rate: The annual rate of extensive or complete damage.
        governing: The component that causes most of the loss.
        notes: The doubts about the loss.
        shares: Rows of a component, a damage state, and their share of the loss.
        changes: How the loss changes with each assumption.
        priced: The components that have repair costs of their own.
        own_errors: The recommended method's errors of the loss and the closure, if it aimed at the loss.
        hazard: The columns of the table of `reproduced_hazard`.
    """

    loss_ratio: Array
    closure_days: Array
    extensive_rate: float
    governing: str
    notes: list[Note] = field(default_factory=list)
    shares: list[list[Any]] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    priced: list[str] = field(default_factory=list)
    hazard: dict[str, list[Any]] = field(default_factory=dict)
    own_errors: LossErrors | None = None

    def to_data(self) -> dict[str, Any]:
        arrays = {key: getattr(self, key).tolist() for key in ("loss_ratio", "closure_days")}
        return vars(self) | arrays | {"notes": list(map(vars, self.notes))}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        data = data | {key: np.array(data[key]) for key in ("loss_ratio", "closure_days")}
        data["notes"] = [Note(**note) for note in data["notes"]]
        data["changes"] = [Change(*change) for change in data["changes"]]
        if errors := data.get("own_errors"):
            data["own_errors"] = LossErrors(*errors)
        return cls(**data)


def _losses(curves: Array, hazard: HazardCurve, costs: Consequences) -> Losses:
    median, dispersion, ceiling = np.moveaxis(curves, -1, 0)
    return annual_losses(median, dispersion, hazard, costs, ceilings=ceiling)


def losses_from_curves(fitted: LossCurves, curves: Curves, hazard: HazardCurve, costs: Consequences) -> BridgeLosses:
    """Return the losses that follow from integrating the fitted curves over one hazard curve."""
    sets, system = fitted.sets(curves), curves.mle[curves.mle.component == SYSTEM].to_dict("records")
    found, notes = _losses(sets, hazard, costs), list(fitted.notes)
    parts = found.exceedance_rates[0] * np.diff(costs.cost_ratios, prepend=0)
    for at in np.flatnonzero((parts > LEADING_SHARE * parts.sum()) & np.isfinite(sets[0, :, 0])):
        analysed = (system[at]["lowest_g"], system[at]["highest_g"])
        median, dispersion, ceiling = sets[0, at]
        risk = assess_risk(Plateau(median, dispersion, im_range=analysed, ceiling=ceiling), hazard)
        notes += [about_curve(note, SYSTEM, DAMAGE_STATES[at]) for note in risk.warnings]
    governing = fitted.governing(lambda each: int(_losses(each, hazard, costs).annual_loss.argmax()))
    extensive = float(found.exceedance_rates[0, EXTENSIVE])
    return BridgeLosses(found.annual_loss, found.annual_closure_days, extensive, governing, notes)


def _losses_from_rates(at_site: SiteDamage, runs: RunLosses, costs: Costs, fitted: LossCurves) -> BridgeLosses:
    """Return the losses that are summed from the rates of the scaled records."""
    rates = np.array([at_site.runs.annual(each) for each in runs.system])
    errors = np.array([at_site.median_error_pct(SYSTEM, state) for state in DAMAGE_STATES])
    if at_site.damage.loss_errors:  # The caller adds the errors that are stated for the sums themselves.
        errors[:] = 0

    def annual(values: Array, by_state: tuple[float, ...]) -> Array:
        """Return the annual sums. The method's errors in the states are averaged by the states' shares in the sum."""
        parts = rates * np.diff(by_state, prepend=0)
        return at_site.annual(values, parts @ errors / (parts.sum() or 1))

    repair, whole = runs.repair(costs), costs.whole
    loss, days = annual(repair, whole.cost_ratios), annual(runs.of_whole_bridge(whole.closure_days), whole.closure_days)
    notes = [note for note in fitted.notes if note.code == "loss_omits_state"]
    notes += [note.changed(subject="the annual loss") for note in rate_notes(at_site, repair)]
    return BridgeLosses(loss, days, float(rates[EXTENSIVE]), "", notes)


class LossBasis(NamedTuple):
    """What a bridge's loss depends on, apart from its damage.

    Attributes:
        site: The site's hazard.
        spectra: The table of `record_spectra`. It is needed only for a hazard at several periods.
        settings: The costs that the config gives.
        replacement_cost: The cost of replacing this bridge, if it is known.
        with_closure: Whether the closure counts in the decision, so that analyses should be chosen for it too.
    """

    site: SiteHazard
    spectra: pd.DataFrame | None
    settings: LossModel
    replacement_cost: float | None = None
    with_closure: bool = False

    @classmethod
    def read(cls, data: Mapping[str, Any] | None, spectra_file: str) -> Self | None:
        """Return the basis that a rule gives as plain data, or None if it gives none."""
        if data is None:
            return None
        site, settings = SiteHazard.from_data(data["hazard"]), LossModel(**data["losses"])
        return cls(site, pd.read_parquet(spectra_file), settings, data["replacement_cost"], data["with_closure"])

    def costs(self, study: BridgeStudy) -> Costs:
        names = [part.name for part in study.damage.components]
        return Costs.of(self.settings, study.model.span_count(), self.replacement_cost, names)


def loss_goal(study: BridgeStudy, basis: LossBasis | None) -> LossGoal | None:
    """Return the loss for which the recommended method chooses its analyses, or None if it aims at the curves."""
    if basis is None or not study.recommended.loss_tolerance:
        return None
    costs = basis.costs(study)
    repair = costs.by_name
    if costs.own:
        # The rest of the bridge has no curve, so each of its components stands in for it, and so does collapse.
        whole, states = repair[SYSTEM], np.arange(len(DAMAGE_STATES))
        rest = [part for part in study.damage.components if part.system and part.counts_up_to]
        repair = {part.name: whole[np.minimum(states, part.counts_up_to - 1)] for part in rest} | costs.own
        repair[SYSTEM] = np.where(states == states[-1], whole, 0)
    return LossGoal(basis.site, basis.spectra, repair, np.array(costs.whole.closure_days), basis.with_closure)


class SiteAnswer(NamedTuple):
    """All that is found for one bridge at its site. `counts` are weighted, and `curves` are fitted to them."""

    at_site: SiteDamage
    counts: pd.DataFrame
    curves: Curves
    loss_curves: LossCurves
    losses: BridgeLosses


def assess_at_site(
    study: BridgeStudy, damage: DamageCounts, factors: tuple[pd.DataFrame, Ranges], basis: LossBasis
) -> SiteAnswer:
    """Return the curves, rates and losses of a bridge at its site, and give the notes on their assumptions.

    Args:
        study: The study of the bridge.
        damage: The damage of its runs, by IDA or by the recommended method.
        factors: The table of `factor_values`, and the ranges of those factors.
        basis: Its hazard and its costs.
    """
    at_site, settings = SiteDamage(study, damage, basis.site, basis.spectra), basis.settings
    weighted, curves = curves_at_site(study.best_method, at_site)
    fitted = LossCurves.of(weighted.counts, curves.mle, study.damage)
    costs = basis.costs(study)
    runs = RunLosses(at_site, list(costs.own), at_site.states, at_site.runs)
    shares, notes = runs.shares(costs), list(site_notes(at_site))
    if at_site.fit:
        found = _losses_from_rates(at_site, runs, costs, fitted)
        found.notes += notes
    else:
        own_curves = curves
        if damage.loss_errors:  # The errors of the sums are added below, in place of those of the curves.
            of_system = replace(damage, counts=damage.counts[damage.counts.component == SYSTEM], errors=None)
            own_curves = fit_curves(study.best_method, of_system, seed=study.seed)
        found = losses_from_curves(fitted, own_curves, at_site.site.curve, costs.whole)
        warn(*notes)
        if settings.components:  # No curve holds the joint damage of the components, so the runs are summed.
            found.loss_ratio = at_site.annual(runs.repair(costs))
    if stated := damage.loss_errors:
        found.loss_ratio = at_site.with_own_error(found.loss_ratio, stated.loss_error_pct)
        found.closure_days = at_site.with_own_error(found.closure_days, stated.closure_error_pct)
    if at_site.fit or costs.own:
        found.governing = next(iter(shares.component), "")

    changes = LossChanges(at_site, runs, costs)
    warn(*changes.fixed_capacity_notes())
    listed = [changes.of_hazard(), *changes.of_capacities(), *changes.of_random_factors(*factors)]
    found = replace(
        found,
        shares=shares.to_numpy().tolist(),
        changes=[*listed, changes.of_repair_costs(settings)],
        priced=list(costs.own),
        own_errors=damage.loss_errors,
        hazard=reproduced_hazard(at_site).to_dict("list"),
    )
    return SiteAnswer(at_site, weighted.counts, curves, fitted, found)
