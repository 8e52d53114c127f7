"""Build ranking.csv: each bridge's annual loss, closure and rank, and how each variant differs from the first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.resampling import STATED_ERROR, interval, is_hidden_by_error
from spanrisk.config.components import SYSTEM
from spanrisk.config.variants import LossModel
from spanrisk.fragility import DAMAGE_STATES, HazardCurve
from spanrisk.fragility.bands import MIN_RECORDS
from spanrisk.fragility.probit import Array
from spanrisk.notes import Note, warn
from spanrisk.portfolio.bridge_result import BridgeResult
from spanrisk.portfolio.costs import annuity
from spanrisk.portfolio.loss_curves import EXTENSIVE, medians_of
from spanrisk.portfolio.loss_tables import SHARE

BY_LOSS, BY_MEDIAN = "annual_loss", "extensive_median_g"
BEST, TIED, NO_INTERVAL = "best", "cannot be told apart", "no interval"
IN_DOUBT = "rank_in_doubt"
NEGLIGIBLE_CHANGE = 1e-4
COLUMNS = [
    *("rank", "bridge", "annual_loss", "annual_loss_low", "annual_loss_high"),
    *("annual_closure_days", "annual_closure_days_low", "annual_closure_days_high", "governing", "tied_with_next"),
    *("cost", "change_pct", "change_low_pct", "change_high_pct", "verdict"),
    *("benefit_cost", "benefit_cost_low", "benefit_cost_high", "life_years", "discount_rate"),
    *("annual_loss_ratio", "replacement_cost", "loss_unit", *(f"{state}_median_g" for state in DAMAGE_STATES)),
    *("extensive_annual_rate", "site", "ranked_by", "status", "note"),
    *("net_benefit", "net_benefit_low", "net_benefit_high", "against_best"),
]
OWN_ERROR = "annual_loss_error_pct"  # This column is added if the recommended method aimed at the loss.
OF_VARIANTS = COLUMNS[COLUMNS.index("cost") : COLUMNS.index("discount_rate") + 1] + COLUMNS[-4:]


@dataclass
class RankedBridge:
    """A bridge to rank. `curves` has the estimate of its curves and, if it has no losses, their resamples."""

    name: str
    result: BridgeResult
    hazard: HazardCurve | None = None
    replacement_cost: float | None = None
    cost: float | None = None
    curves: Array = field(init=False)

    def __post_init__(self) -> None:
        self.curves = np.empty((0, len(DAMAGE_STATES), 3))
        if not self.result.error:
            sets = self.result.loss_curves.sets(self.result.curves)
            self.curves = sets[:1].copy() if self.result.losses else sets
            # The resampled curves of a thousand bridges would take 100 MB.
            self.result = replace(self.result, curves=replace(self.result.curves, resampled={}))

    @property
    def reducible_errors(self) -> list[float]:
        """The standard errors of the loss and the closure that more analyses would remove, as shares of them.

        The list is empty unless the analyses were chosen for the loss.
        """
        if not (self.result.losses and self.result.losses.own_errors):
            return []
        *stated, practical = self.result.losses.own_errors
        return [math.sqrt(max(error**2 - practical**2, 0)) / (100 * STATED_ERROR) for error in stated]


@dataclass
class _Line:
    """One bridge's row of the ranking. The bridges are ranked by `score`, and a larger score is worse."""

    entry: RankedBridge
    cells: dict[str, Any]
    notes: list[Note]
    score: Array | None = None
    days: Array | None = None
    net_benefit: Array | None = None

    def note(self, code: str, problem: str, cure: str = "") -> None:
        self.notes.append(Note(code, problem, cure))

    @property
    def sample_size(self) -> int:
        return self.entry.result.curves.sample_size


def _with_interval(name: str, values: Array, size: int, unit: str = "") -> dict[str, float]:
    low, high = interval(values, size)
    return {f"{name}{unit}": values[0], f"{name}_low{unit}": low, f"{name}_high{unit}": high}


def _paired(*arrays: Any) -> list[Array]:
    """Return the arrays with the same resamples, or with only their estimates if one of them has no resamples."""
    return [array[: min(map(len, arrays))] for array in arrays]


def _ratio(score: Any, other: Any) -> Array:
    numerator, denominator = _paired(score, other)
    with np.errstate(all="ignore"):
        return np.where(numerator == denominator, 1.0, numerator / denominator)


def _verdict(ratio: Array, size: int) -> str:
    """Return the verdict on a ratio of two scores, whose resamples follow it. A missing interval is not a tie."""
    low, high = interval(ratio, size)
    if np.isnan(low):
        return NO_INTERVAL
    return "worse" if low > 1 else "better" if high < 1 else TIED


def _note_doubt(pair: tuple[_Line, _Line], differences: Array, errors: Sequence[float], what: str) -> None:
    """Give both bridges a note if only the method's own `errors` keep them from being told apart in `what`."""
    if is_hidden_by_error(differences, math.hypot(*errors), min(line.sample_size for line in pair)):
        for line, other in (pair, pair[::-1]):
            problem = f"more analyses would probably tell its {what} apart from that of {other.entry.name}"
            cure = "lower seismic.recommended.loss_tolerance"
            line.notes.append(Note(IN_DOUBT, problem, cure, minor=line is not pair[0]))


def _note_doubt_of_losses(line: _Line, other: _Line) -> None:
    if line.entry.reducible_errors and other.entry.reducible_errors:
        with np.errstate(divide="ignore"):
            differences = np.log(_ratio(line.score, other.score))
        _note_doubt((line, other), differences, [each.entry.reducible_errors[0] for each in (line, other)], "loss")


def _error_of_benefit(line: _Line, losses: LossModel) -> float:
    """Return the standard error that the method causes in the present value of a variant's repairs and closures."""
    assert line.score is not None and line.days is not None
    annual = np.dot([line.score[0], losses.closure_cost_per_day * line.days[0]], line.entry.reducible_errors)
    return float(annual * annuity(losses.life_years, losses.discount_rate))


def _is_never_more_damaged(entry: RankedBridge, other: RankedBridge) -> bool:
    """Return True if two bridges differ only in their damage, and the first's runs are no worse at any level."""
    severity, other_severity = (np.array(each.result.severity, dtype=float) for each in (entry, other))
    terms = [(each.replacement_cost, each.result.spans, each.result.site_key) for each in (entry, other)]
    if any(each.result.losses and each.result.losses.priced for each in (entry, other)):
        return False  # The whole bridge's damage then does not decide the loss.
    return (
        terms[0] == terms[1]
        and severity.size > 0
        and severity.shape == other_severity.shape
        and bool((severity <= other_severity).all())
    )


def _line(entry: RankedBridge, *, by_loss: bool, in_shares: bool) -> _Line:
    result, hazard = entry.result, entry.hazard
    cells: dict[str, Any] = {"bridge": entry.name, "cost": entry.cost, "replacement_cost": entry.replacement_cost}
    if result.error:
        return _Line(entry, cells | {"status": "failed"}, [Note("bridge_failed", f"failed: {result.error}")])
    found, fits = result.losses, result.curves.mle
    cells |= {f"{fit['state']}_median_g": fit["median_g"] for fit in fits[fits.component == SYSTEM].to_dict("records")}
    cells |= {"status": "ok", "governing": found.governing if found else result.loss_curves.governing()}
    line = _Line(entry, cells, list(found.notes if found else result.loss_curves.notes))
    if len(found.loss_ratio if found else entry.curves) == 1:
        if result.records < MIN_RECORDS:
            line.note("no_interval", f"no interval: it needs five or more records, and there are {result.records}")
        else:
            problem = "no interval: too few resamples of the records give a curve"
            line.note("no_interval", problem, "add intensity levels")
    if failed := result.counts["failed"]:
        line.note("failed_runs", f"{failed:,} failed runs are left out", "see the bounds in summary.csv")
    if hazard is None or found is None:
        line.notes.append(Note("no_hazard", "no hazard, so no annual loss", minor=not by_loss))
        line.score = None if by_loss else 1 / medians_of(entry.curves)[:, EXTENSIVE]
        return line

    line.notes += [note for note in hazard.warnings if note.code == "approximate_hazard"]
    line.days = found.closure_days.copy()
    if found.own_errors:
        line.cells[OWN_ERROR] = found.own_errors.loss_error_pct
    line.cells |= _with_interval("annual_closure_days", line.days, line.sample_size) | {"site": hazard.site}
    line.cells |= {"annual_loss_ratio": found.loss_ratio[0], "extensive_annual_rate": found.extensive_rate}
    if entry.replacement_cost is None and not in_shares:
        line.note("no_replacement_cost", "no replacement cost, so its loss is only a share of it")
    else:
        line.score = found.loss_ratio * (entry.replacement_cost or 1)
        line.cells |= _with_interval("annual_loss", line.score, line.sample_size)
    return line


def _keep_order_of_runs(line: _Line, first: _Line, *, by_loss: bool) -> None:
    """Give a variant the first variant's loss or closure, if its fitted curves contradict the order of their runs.

    A higher capacity can widen a fitted dispersion, and so add a little loss although no run is more damaged.
    """
    stronger, weaker = _is_never_more_damaged(line.entry, first.entry), _is_never_more_damaged(first.entry, line.entry)
    score = ("loss", "annual_loss") if by_loss else ("fragility", "")
    for (what, column), own, other in (
        (score, line.score, first.score),
        (("closure", "annual_closure_days"), line.days, first.days),
    ):
        if own is None or other is None:
            continue
        if stronger and own[0] > other[0]:
            side = "more"
        elif weaker and own[0] < other[0]:
            side = "less"
        else:
            continue
        paired, baseline = _paired(own, other)
        if not np.isclose(own[0], other[0], rtol=NEGLIGIBLE_CHANGE, atol=0):
            line.note("tie", f"its fitted curves give {side} {what} than the first's, but its runs do not, so it ties")
        paired[:] = np.minimum(paired, baseline) if side == "more" else np.maximum(paired, baseline)
        if column:
            line.cells |= _with_interval(column, own, line.sample_size)
        if column == "annual_loss":
            line.cells["annual_loss_ratio"] = first.cells["annual_loss_ratio"]


def _compare(line: _Line, first: _Line, losses: LossModel, *, by_loss: bool, in_shares: bool) -> None:
    """Add to a variant's row its change from the first variant, the verdict, and the benefit-cost ratio."""
    if line is first:
        line.cells["verdict"] = "baseline"
        return
    if line.score is None or first.score is None:
        if line.score is not None:
            line.note("no_baseline", "the first variant has no result to compare with")
        return
    _keep_order_of_runs(line, first, by_loss=by_loss)
    size, worse = min(line.sample_size, first.sample_size), _ratio(line.score, first.score)
    change = worse if by_loss else _ratio(first.score, line.score)
    line.cells |= _with_interval("change", 100 * (change - 1), size, "_pct")
    verdict = _verdict(worse, size)
    if verdict == NO_INTERVAL and len(line.score) > 1:
        line.note("no_interval", "no interval of the change, as the first variant has none")
    line.cells["verdict"] = verdict
    _note_doubt_of_losses(line, first)
    if line.entry.cost is None:
        return
    extra, in_money = line.entry.cost - (first.entry.cost or 0), by_loss and not in_shares
    if in_money:
        before, after, days_before, days_after = _paired(first.score, line.score, first.days, line.days)
        saved = before - after + losses.closure_cost_per_day * (days_before - days_after)
        benefit = saved * annuity(losses.life_years, losses.discount_rate)
        line.net_benefit = benefit - extra
        line.cells |= _with_interval("net_benefit", benefit - extra, size)
    if extra <= 0:
        if line.entry.cost:
            line.note("no_benefit_cost", "it costs no more than the first, so it has no benefit-cost ratio")
    elif in_money:
        line.cells |= _with_interval("benefit_cost", benefit / extra, size)
        line.cells |= {"life_years": losses.life_years, "discount_rate": losses.discount_rate}
    else:
        line.note("no_benefit_cost", f"the benefit-cost ratio needs a {'replacement cost' if by_loss else 'hazard'}")


def _choose(lines: Sequence[_Line], losses: LossModel) -> None:
    """Mark the variant with the largest benefit less cost, and say of each other whether it is surely behind it."""
    options = [(line, line.net_benefit) for line in lines if line.net_benefit is not None]
    if not options:
        return
    lines[0].cells["net_benefit"] = 0.0
    options.insert(0, (lines[0], np.zeros(max(len(net) for _, net in options))))
    best, highest = max(options, key=lambda option: option[1][0])
    for line, net in options:
        lead = np.subtract(*_paired(highest, net))
        low, _ = interval(lead, min(line.sample_size, best.sample_size))
        if line.entry.reducible_errors and best.entry.reducible_errors:
            _note_doubt((line, best), lead, [_error_of_benefit(each, losses) for each in (line, best)], "net benefit")
        behind = NO_INTERVAL if np.isnan(low) else "worse" if low > 0 else TIED
        line.cells["against_best"] = BEST if line is best else behind


def _order(line: _Line) -> tuple[Any, ...]:
    """Return the sort key of a row.

    Ranked bridges come first. Then come those whose loss is only a share of the replacement cost, then those that have
    only curves, and last those that failed.
    """
    if line.entry.result.error:
        return (3,)
    weakness = tuple(medians_of(line.entry.curves)[0, EXTENSIVE::-1])
    if line.score is not None:
        return 0, -line.score[0], *weakness
    return (1, -line.cells["annual_loss_ratio"]) if line.days is not None else (2, *weakness)


def ranking_table(
    entries: Sequence[RankedBridge], losses: LossModel, *, variants: bool, money: str = ""
) -> pd.DataFrame:
    """Return the table of ranking.csv, with the largest annual loss first.

    If no bridge has a replacement cost, losses are shares of that cost. If no bridge has a hazard, the lowest median of
    extensive damage comes first. Otherwise, a bridge that lacks a replacement cost or a hazard has no rank.
    """
    sited = [entry for entry in entries if entry.hazard and not entry.result.error]
    how = {"by_loss": bool(sited), "in_shares": not any(entry.replacement_cost for entry in sited)}
    lines = [_line(entry, **how) for entry in entries]
    for line in lines if variants else ():
        _compare(line, lines[0], losses, **how)
    _choose(lines, losses)
    lines.sort(key=_order)
    ranked = [line for line in lines if line.score is not None]
    for line, below in pairwise(ranked):
        verdict = _verdict(_ratio(line.score, below.score), min(line.sample_size, below.sample_size))
        line.cells["tied_with_next"] = None if verdict == NO_INTERVAL else verdict == TIED
        if not variants:
            _note_doubt_of_losses(line, below)
    for rank, line in enumerate(ranked, 1):
        line.cells |= {"rank": rank, "ranked_by": BY_LOSS if sited else BY_MEDIAN}
        line.cells["loss_unit"] = (SHARE if how["in_shares"] else money) if sited else ""
    failed_first = sorted(lines, key=lambda line: not line.entry.result.error)
    warn(*(note.changed(bridge=line.entry.name) for line in failed_first for note in line.notes))
    if not sited:
        problem = "with no hazard there is no annual loss, so ranking.csv is in order of the median of extensive damage"
        warn(Note("no_hazard", problem, "give seismic.hazard"))
    elif how["in_shares"]:
        problem = "there is no replacement cost, so losses are shares of it"
        warn(Note("no_replacement_cost", problem, "give seismic.losses.replacement_cost"))
    rows = [line.cells | {"note": "; ".join(line.notes)} for line in lines]
    columns = [name for name in COLUMNS if variants or name not in OF_VARIANTS]
    if any(OWN_ERROR in row for row in rows):
        columns.append(OWN_ERROR)
    table = pd.DataFrame(rows, columns=columns)
    table["tied_with_next"] = table.tied_with_next.map({True: "true", False: "false"})
    return table.astype({"rank": "Int64"})
