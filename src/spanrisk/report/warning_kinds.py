"""The warnings as a reader of the report sees them: one plain sentence for each kind, with the details under it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from spanrisk.language import tr
from spanrisk.notes import MAX_NAMES, Note, summarise_notes
from spanrisk.report.terms import listed

OTHER = "There is a further warning."
# Each sentence is followed by the codes of the notes that it stands for.
KINDS = {
    "A bridge could not be analysed, so it has no result.": "bridge_failed",
    "Some analyses failed, and are left out of the curves.": "failed_runs solver_failed",
    "Some analyses ended in collapse, so their demands are only lower bounds.": "collapsed_runs",
    "Some curves are less precise than their target. More analyses would narrow them.": "method_error method_errors",
    "Some losses are less precise than their tolerance.": "least_loss_error loss_error",
    "Some bridges or variants are tied, but more analyses would probably tell them apart.": "rank_in_doubt",
    "Some assumptions can change the decision, so check them first.": "decision_changes",
    "The loss would change if the capacities were treated as uncertain.": "fixed_capacities",
    "Some capacities are treated as exact.": "no_dispersion",
    "The loss may be too low, because the intensity levels do not cover all the damage.": (
        "loss_omits_state loss_too_low"
    ),
    "Without a hazard there is no annual loss.": "no_hazard",
    "Without a replacement cost, a loss is not known in money, and a bridge may have no rank.": "no_replacement_cost",
    "A variant has no benefit-cost ratio.": "no_benefit_cost",
    "The first variant has no result to compare with.": "no_baseline",
    "A variant ties with the first one, although their fitted curves differ.": "tie",
    "A worse damage state is given a lower cost than a milder one.": "falling_cost",
    "The money has two different names, and nothing is converted. Check that all sums are in one unit.": (
        "two_currencies"
    ),
    "Some results have no interval, so their precision is unknown.": "no_interval",
    "Some damage states, or whole bridges, have no curve.": "no_curve levels_off not_exported",
    "Some curves rest on few data, or on an assumed shape.": (
        "assumed_curve cloud demand_jumps early_crossings few_crossings interpolated stopped_early"
    ),
    "Some curves do not fit the analyses closely.": "poor_fit not_lognormal curve_misses_rate",
    "The curves of two damage states cross.": "curves_cross",
    "Some results lie beyond the range that was analysed.": (
        "extrapolated_limit extrapolated_median extrapolated_rate extrapolated_scenario outside_design"
    ),
    "The annual rates rest on one hazard curve, so they can be several times too high.": "one_hazard_curve",
    "The hazard is only approximate, because it comes from the zoning map.": "approximate_hazard",
    "The hazard is not given at every period that matters, so some periods are estimated.": (
        "distant_shape filled_periods inferred_period interpolated_period period_left_out thinned_spectrum"
    ),
    "The annual rates may be too low, because the hazard does not cover all the intensities that matter.": (
        "hazard_ends_early hazard_starts_late"
    ),
    "The hazard that is given is not the mean hazard.": "hazard_not_mean",
    "The records do not match the site's hazard well.": "poor_site_fit",
    "The results rest on few records.": "few_effective_records few_records",
    "Check that the hazard and the curves use the same intensity measure.": "measure",
    "Check that the right site was taken for the bridge.": "site",
    "The shaking is unknown at some bridges. That does not mean that they are undamaged.": "outside_map no_place",
    "The uncertainty of the shaking is not given at every bridge.": "no_sigma",
    "The ranking mixes curves from different sources, which may not be comparable.": "mixed_basis",
    "Some values of the bridge were left blank, and are assumed.": (
        "assumed_value old_practice varying_skew wing_wall"
    ),
    "Modern details are assumed for an old bridge, which can make it look too safe.": "modern_detail",
    "Some records shake the bridge in one horizontal direction only.": "one_component",
    "The figures cannot show some letters of a name.": "missing_letters",
    "Some results of your solver are not used.": "unread_demand",
    "A very large skew governs a bridge's curve, so check that value.": "large_skew",
    "A unit was not stated, and is assumed.": "assumed_unit heading",
    "Some names are missing, repeated or unreadable.": "bad_name",
    "A part of an input file was not read.": (
        "bad_cell passed_over unread_cell unread_column unread_file unread_header unread_row "
        "unread_sheet unread_spectrum unread_text unread_year"
    ),
    "Check the records: some were left out, or may have been misread.": (
        "axis file_overrules no_direction one_sign record_direction record_left_out repeated_record "
        "uncorrected vertical"
    ),
    "A setting has no effect.": "no_effect value_replaced",
    "A setting may not act as you expect.": (
        "bearing_types factor_adds_part factor_cut_off not_screened one_method similar_name slip_as_strain soil_law "
        "unlike_soil"
    ),
    "The fast engine was not checked against OpenSeesPy.": "not_checked",
    "Some analyses were not stored, so the next build repeats them.": "edited store_not_written",
    "A reliability calculation may not have converged.": "network not_converged",
}
SENTENCES = {code: sentence for sentence, codes in KINDS.items() for code in codes.split()}


class WarningKind(NamedTuple):
    """One kind of warning: its sentence in the current language, and a line in English for each case of it."""

    text: str
    details: list[str]
    of_bridges: bool


def group_warnings(notes: Iterable[Note]) -> list[WarningKind]:
    """Return the kinds of the notes that are not minor, in the order in which they first occur."""
    groups = defaultdict(list)
    for note in notes:
        if not note.minor:
            groups[SENTENCES.get(note.code, OTHER)].append(note)
    kinds = []
    for sentence, group in groups.items():
        text = tr(sentence)
        if of_bridges := all(note.bridge for note in group):
            names = listed(dict.fromkeys(note.bridge for note in group), MAX_NAMES)
            text = tr("{warning} This concerns {names}.", warning=text, names=names)
        kinds.append(WarningKind(text, summarise_notes(group), of_bridges))
    return kinds
