"""Assess the named bridges of a study, and spend more analyses on those whose place in the ranking is in doubt."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from spanrisk.assessment.sites import Sites
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.study import BridgeStudy
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import LEAST_LOSS_TOLERANCE
from spanrisk.fragility.probit import Array
from spanrisk.notes import Note, collect_notes, warn
from spanrisk.portfolio.bridge_result import BridgeResult, analyse_named_bridge, fit_bridge
from spanrisk.portfolio.inventory import Inventory, NamedBridge
from spanrisk.portfolio.losses import LossBasis
from spanrisk.portfolio.ranking import IN_DOUBT, ranking_table
from spanrisk.portfolio.tables import bridges_to_rank
from spanrisk.portfolio.variants import changes_of, shared_settings, with_loss_tolerance

FINER = (
    0.5  # A bridge whose place is in doubt is analysed to this share of the study's tolerance, if that is practical.
)
OVER_TOLERANCE = ("loss_error", "least_loss_error")


@dataclass
class Assessor:
    """Runs the two steps of any named bridge of a study.

    Attributes:
        site_spectra: A function that returns the table of `record_spectra`. It is called only for a bridge with a site.
        log_spectra: The result of `log_spectra`, if it is already known.
    """

    study: Seismic
    seed: int
    solver_for: Callable[[BridgeStudy], StageSolver]
    site_spectra: Callable[[], pd.DataFrame]
    log_spectra: Mapping[str, Array] | None = None

    def __post_init__(self) -> None:
        self._sites = Sites(self.study)

    def _basis(self, row: NamedBridge) -> LossBasis | None:
        site, losses = self._sites.hazard(row.variant, row.coordinates), self.study.losses
        cost = row.variant.replacement_cost or losses.replacement_cost
        return LossBasis(site, self.site_spectra(), losses, cost, self.study.aims_at_closure) if site else None

    def analyse(self, row: NamedBridge, loss_tolerance: float | None = None) -> BridgeResult:
        """Return the bridge's analyses and damage. A `loss_tolerance` takes the place of the study's."""
        basis, tolerance = self._basis(row), loss_tolerance or self.study.loss_tolerance
        shared = with_loss_tolerance(shared_settings(self.study), tolerance if basis else None)
        changes = changes_of(row.variant)
        return analyse_named_bridge(shared, changes, self.seed, self.solver_for, basis, self.log_spectra)

    def fit(self, row: NamedBridge, result: BridgeResult) -> BridgeResult:
        return fit_bridge(result, self._basis(row))


def _refined(assessor: Assessor, row: NamedBridge, first: BridgeResult) -> BridgeResult:
    """Return a bridge's result at the finer tolerance. Missing only that tolerance gets no note."""
    tolerance = assessor.study.loss_tolerance
    assert tolerance and first.losses and first.losses.own_errors
    finer = max(FINER * tolerance, first.losses.own_errors.practical_error_pct / 100, LEAST_LOSS_TOLERANCE)
    result = assessor.fit(row, assessor.analyse(row, finer))
    if result.error:
        problem = f"its further analyses failed, so it keeps its first result: {result.error}"
        warn(Note("solver_failed", problem, bridge=row.variant.name))
    if not any(note.code in OVER_TOLERANCE for note in first.notes):
        result.notes = [note for note in result.notes if note.code not in OVER_TOLERANCE]
    return result


def refine_doubtful_bridges(
    assessor: Assessor, inventory: Inventory, results: Iterable[BridgeResult]
) -> dict[str, BridgeResult]:
    """Return new results, by name, for the bridges whose place is in doubt only because of the method's own error.

    `results` has the first result of each row. A new result can put another bridge in doubt, so the ranking is
    repeated. No bridge is refined twice. A new result that has an `error` must not replace the first, and gets a note.
    """
    study, rows = assessor.study, {row.variant.name: row for row in inventory.rows}
    entries = {entry.name: entry for entry in bridges_to_rank(study, inventory, results)}
    rank = partial(ranking_table, losses=study.losses, variants=bool(study.variants))
    refined: dict[str, BridgeResult] = {}
    while True:
        with collect_notes() as notes:
            rank(list(entries.values()))
        waiting = {note.bridge for note in notes if note.code == IN_DOUBT} - refined.keys()
        if not waiting:
            return refined
        for name in sorted(waiting):
            refined[name] = _refined(assessor, rows[name], entries[name].result)
            if not refined[name].error:
                entries[name] = replace(entries[name], result=refined[name])
