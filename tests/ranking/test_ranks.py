"""Losses, ranks and comparisons, against closed forms."""

import io
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment.cross_check import CheckedCases, compare
from spanrisk.assessment.curves import Curves
from spanrisk.assessment.damage import LossErrors
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.stages import Pipeline
from spanrisk.config.components import Component, damage_model
from spanrisk.config.seismic import Seismic
from spanrisk.config.variants import LossModel
from spanrisk.fragility import DAMAGE_STATES, HazardCurve
from spanrisk.hazard.site import SiteHazard
from spanrisk.notes import collect_notes
from spanrisk.portfolio.bridge_result import BridgeResult, analyse_bridge, contained, fit_bridge
from spanrisk.portfolio.costs import consequences
from spanrisk.portfolio.loss_curves import LossCurves
from spanrisk.portfolio.losses import LossBasis, losses_from_curves
from spanrisk.portfolio.ranking import RankedBridge, ranking_table
from spanrisk.portfolio.tables import exports_of

K0, K, BETA = 1e-4, 2.5, 0.4
IM = np.geomspace(1e-3, 30, 40)
HAZARD = HazardCurve(IM, K0 * IM**-K)
MEDIANS = np.array([0.2, 0.4, 0.6, 0.9])
NAN = pytest.approx(np.nan, nan_ok=True)
SHAKES = np.exp(0.1 * np.random.default_rng(1).standard_normal((2, 400)))


def closed_form(medians, values):
    rates = K0 * medians**-K * np.exp((K * BETA) ** 2 / 2)
    return -np.diff(rates, append=0) @ values


def entry(name, strength=1.0, shake=SHAKES[0], hazard=HAZARD, spans=2, losses=None, **money):
    curves = np.column_stack([strength * MEDIANS, [BETA] * 4, [1] * 4])
    fits = {"component": "system", "state": DAMAGE_STATES, "fit": "mle", "median_g": curves[:, 0]}
    resampled = dict(zip(DAMAGE_STATES, curves[:, None] * shake[:, None] ** [1, 0, 0], strict=True))
    result = BridgeResult(
        spans=spans,
        records=30,
        counts={"failed": 0},
        curves=Curves(pd.DataFrame(fits).assign(lowest_g=0.01, highest_g=9), resampled=resampled, sample_size=30),
        loss_curves=LossCurves(
            {"seat": [[None, 1, 1]] * 3 + [curves[3]], "pier": curves * [1.1, 1, 1], "system": curves}
        ),
    )
    if hazard:
        costs = consequences(LossModel(**losses or {}), spans)
        result.losses = losses_from_curves(result.loss_curves, result.curves, hazard, costs)
    return RankedBridge(name, result, hazard, **{"replacement_cost": 1e6} | money)


def ranked(*entries, variants=True, **losses):
    return ranking_table(entries, LossModel(**losses), variants=variants).set_index("bridge")


def test_losses_and_ranks():
    table = ranked(entry("cheap"), entry("long", spans=5, replacement_cost=3e6), entry("strong", 2), variants=False)
    assert list(table.index) == ["long", "cheap", "strong"] and list(table["rank"]) == [1, 2, 3]
    assert table.annual_loss.long == pytest.approx(3e6 * closed_form(MEDIANS, [0.03, 0.08, 0.25, 0.4]), rel=1e-4)
    assert table.annual_closure_days.cheap == pytest.approx(closed_form(MEDIANS, [0.6, 2.5, 75, 230]), rel=1e-4)
    high = np.quantile(SHAKES[0], 0.042) ** -K  # Student's 1.699, times the root of 30 / 29, leaves this tail
    assert (table.annual_loss_high / table.annual_loss).cheap == pytest.approx(high, rel=0.01)
    assert set(table.governing) == {"pier"} and "verdict" not in table


def test_benefit_over_cost():
    losses = {"life_years": 30, "discount_rate": 0.04, "closure_cost_per_day": 500, "cost_ratios": [0.1, 0.2, 0.5, 1]}
    table = ranked(entry("old", cost=1000, losses=losses), entry("new", 1.5, cost=51_000, losses=losses), **losses)
    before = closed_form(MEDIANS, 1e6 * np.array(losses["cost_ratios"]) + 500 * np.array([0.6, 2.5, 75, 230]))
    benefit = sum(before * (1 - 1.5**-K) / 1.04**year for year in range(1, 31))
    assert table.benefit_cost.new == pytest.approx(benefit / 50_000, rel=1e-4)
    assert table.change_pct.new == pytest.approx(100 * (1.5**-K - 1), rel=1e-4)
    assert list(table.net_benefit[["old", "new"]]) == pytest.approx([0, benefit - 50_000], abs=1e-4 * benefit)


def test_the_best_choice_is_compared_with_each_option_in_the_same_resamples():
    options = {
        "best": entry("best", 2, cost=1000),
        "dearer": entry("dearer", 2, cost=1001),  # The two intervals nearly coincide, but the difference is certain.
        "unpaired": entry("unpaired", 2, SHAKES[1], cost=1001),
        "costly": entry("costly", 3, cost=1e7),
    }
    table = ranked(entry("old"), *options.values(), entry("no cost", 4))
    assert list(table.against_best[["old", *options]]) == ["worse", "best", "worse", "cannot be told apart", "worse"]
    assert table.verdict.costly == "better" and table.net_benefit_high.costly < 0
    assert table.loc["no cost", ["net_benefit", "against_best"]].isna().all()


def test_pairing_tells_apart_what_two_intervals_cannot():
    table = ranked(
        entry("a"), entry("paired", 1.02), entry("unpaired", 1.03, SHAKES[1]), entry("same"), entry("aged", 0.9)
    )
    assert table.annual_loss_low.a < table.annual_loss.paired < table.annual_loss_high.a
    verdicts = ["baseline", "better", "cannot be told apart", "cannot be told apart", "worse"]
    assert list(table.verdict[["a", "paired", "unpaired", "same", "aged"]]) == verdicts
    assert list(table.tied_with_next[:4]) == ["false", "true", "false", "true"]


def with_own_error(name, loss, error_pct, least_pct=0.0, **money):
    """Return a bridge whose resamples share the records' scatter, and have an error of their own as it states."""
    found, random = entry(name, **money), np.random.default_rng(list(name.encode()))
    factors = loss * np.exp(np.append(0, random.standard_normal(400)) * error_pct / 196)
    found.result.losses.loss_ratio *= factors
    found.result.losses.closure_days *= factors
    found.result.losses.own_errors = LossErrors(error_pct, error_pct, least_pct)
    return found


def in_doubt(*entries, **keys):
    with collect_notes() as notes:
        ranked(*entries, **keys)
    return {note.bridge for note in notes if note.code == "rank_in_doubt"}


def test_a_rank_is_in_doubt_only_if_more_analyses_could_settle_it():
    def with_second(second):
        return in_doubt(with_own_error("far", 3, 10, 5), with_own_error("a", 1.0, 10, 5), second, variants=False)

    assert with_second(with_own_error("b", 0.91, 10, 5)) == {"a", "b"}
    assert not with_second(with_own_error("b", 0.7, 10, 5))  # They are already told apart.
    assert not with_second(with_own_error("b", 0.98, 10, 5))  # The least errors would still hide the difference.
    assert not with_second(with_own_error("b", 0.91, 10, 5, shake=SHAKES[1]))  # The choice of records hides it.
    assert not with_second(entry("b", 1.04))  # Its number of analyses is fixed.


def test_the_best_variant_is_in_doubt_if_the_methods_error_hides_its_lead():
    first = with_own_error("old", 1.0, 1)
    options = [with_own_error(name, loss, 10, cost=1) for name, loss in (("a", 0.5), ("b", 0.54), ("c", 0.8))]
    assert in_doubt(first, *options) == {"a", "b"}


def test_what_is_missing_is_said_and_the_rest_is_given():
    failed = RankedBridge("failed", BridgeResult(error="it fell"))
    table = ranked(failed, entry("nowhere", hazard=None), entry("priceless", replacement_cost=None), entry("whole"))
    assert list(table.index) == ["whole", "priceless", "nowhere", "failed"] and table["rank"].count() == 1
    assert table.annual_loss.count() == 1 and table.annual_loss_ratio.priceless == table.annual_loss_ratio.whole
    assert all(word in note for word, note in zip(["compare", "cost", "hazard", "it fell"], table.note, strict=True))

    shares = ranked(entry("a", replacement_cost=None), entry("b", 2, replacement_cost=None, cost=5))
    assert shares.annual_loss.a == shares.annual_loss_ratio.a and shares.loss_unit.a == "share of replacement cost"
    assert np.isnan(shares.benefit_cost.b) and "needs a replacement cost" in shares.note.b

    curves = ranked(entry("a", hazard=None), entry("b", 0.8, hazard=None))
    assert list(curves.index) == ["b", "a"] and curves.annual_loss.isna().all()
    assert (curves.change_pct.b, curves.verdict.b, curves.governing.b) == (pytest.approx(-20), "worse", "pier")


def assessed(limits, severity, levels=(0.05, 0.1, 0.2, 0.3, 0.45, 0.7, 1.0), costs=None):
    """By IDA, where the demand is the intensity times the record's severity."""
    parts = [{"name": "pier", "demands": ["drift"], "limits": limits}]
    keys = {"intensity": {"levels_g": levels}, "methods": ["ida"], "solver": {"function": "a.py:b"}}
    records = pd.DataFrame({"record": [f"r{at}" for at in range(len(severity))], "im_g": 1.0, "analysis": True})

    def solve(stage, cases):
        drift = cases.im_g * cases.record.map(dict(zip(records.record, severity, strict=True)))
        return cases[["case", "bridge", "record", "im_g"]].assign(status="ok", engine="own", drift=drift)

    result = analyse_bridge(
        Pipeline(resolve_study(Seismic(components=parts, **keys), 1), records, {}, solve), BridgeResult()
    )
    return fit_bridge(result, LossBasis(SiteHazard(HAZARD, {}, "one curve"), None, LossModel(cost_ratios=costs)))


@pytest.fixture(scope="module")
def severity():
    from scipy.special import ndtri

    return np.exp(BETA * ndtri((np.arange(60) + 0.5) / 60))


def test_from_demands_to_a_loss(severity):
    table = ranked(RankedBridge("a", assessed(list(MEDIANS), severity), HAZARD, 1.0))
    assert table.annual_loss.a == pytest.approx(closed_form(MEDIANS, [0.03, 0.08, 0.25, 1]), rel=0.05)


def test_a_state_without_a_curve_does_not_cost_a_bridge_its_rank(severity):
    result = assessed([0.001, 0.4, 2.0, 50], severity)
    assert list(result.curves.mle.median_g[-4:]) == [
        NAN,
        pytest.approx(0.4, rel=0.03),
        pytest.approx(2.0, rel=0.1),
        NAN,
    ]
    assert [median for median, *_ in result.loss_curves.by_name["system"]][2:] == [pytest.approx(2.0, rel=0.1), None]
    row = ranked(RankedBridge("a", result, HAZARD, 1.0)).iloc[0]
    assert row["rank"] == 1 and row.annual_loss_low < row.annual_loss < row.annual_loss_high
    assert "every run reaches slight" in row.note and "no run reaches complete" in row.note


def test_a_state_that_one_record_reaches_gets_a_stand_in(severity):
    result = assessed([0.2, 0.4, 2.5, 50], severity)
    assert result.curves.mle.median_g.iloc[-2] == NAN and "extensive damage has no curve" in result.losses.notes[0]
    assert result.loss_curves.by_name["system"][2][0] == pytest.approx(2.5, rel=0.1)


@pytest.mark.slow
def test_exports_keep_names_apart(severity):
    names = ["a-b", "a b", "桥<1>"]
    files = exports_of([RankedBridge(name, assessed(list(MEDIANS), severity[::6])) for name in names], Seismic(), "")
    ids = [line.partition(",")[0] for line in files["pelicun.csv"].splitlines()[1:]]
    assert len(set(ids)) == 6 and all(f'id="{name}"' in files["openquake.xml"] for name in ids)
    assert all(f"{name} is exported as" in files["notes.txt"] for name in names)


@pytest.mark.parametrize(
    ("error", "chaotic", "passes"), [(1.0001, 0, True), (1.05, 0, False), (1.0001, 4, True), (1.0001, -4, False)]
)
def test_one_case_of_each_bridge_can_fail_the_cross_check_unless_it_is_chaotic(error, chaotic, passes, monkeypatch):
    """Some cases are 10% apart. With a positive `chaotic`, a tiny change of the record moves them as far."""

    def sensitivity(study, cases, motions):
        return pd.DataFrame({"drift": 0.1 * (chaotic > 0)}, index=cases.index)

    monkeypatch.setattr("spanrisk.assessment.cross_check.scale_sensitivity", sensitivity)
    parts = []
    for number, own in enumerate(["rubber", "isolator"] * 6):
        second = pd.DataFrame({"stage": [str(number)], "status": "ok", "engine": "opensees", "drift": 1.0, own: 2.0})
        first = second.assign(engine="fast", drift=1.1 if number < abs(chaotic) else error)
        damage = damage_model([Component(name=name, demands=[name], limits=[3, 4, 5, 6]) for name in ("drift", own)])
        parts.append(CheckedCases(SimpleNamespace(damage=damage), first[["stage"]], first, second))
    found = compare("cross_check", parts, {})
    assert found.passed == passes and list(found.cases.stage) == list(map(str, range(12)))


def test_wider_seats_on_a_long_viaduct_are_not_worse():
    narrow, wide = entry("narrow", spans=20), entry("wide", np.array([1, 1, 1, 3]), spans=20)
    table = ranked(narrow, wide)
    assert table.annual_loss.wide == pytest.approx(table.annual_loss.narrow) and table.verdict.wide != "worse"
    assert table.annual_loss.narrow == pytest.approx(1e6 * closed_form(MEDIANS, [0.03, 0.08, 0.25, 0.25]), rel=1e-4)


def test_a_missing_interval_is_no_tie_and_its_note_gives_the_cause(severity):
    few = [
        RankedBridge(name, assessed(list(MEDIANS * k), severity[7::15]), HAZARD, 1.0)
        for name, k in (("a", 1), ("b", 2))
    ]
    table = ranked(*few)
    assert table.verdict.b == "no interval" and table.tied_with_next.isna().all()
    assert "five or more records, and there are 4" in table.note.b


def test_steep_curves_between_few_levels_still_tell_a_retrofit_apart(severity):
    alike, levels = severity[3::6] ** 0.25, (0.05, 0.15, 0.45, 1.35)
    before, after = (assessed(list(MEDIANS * strength), alike, levels) for strength in (1, 1.3))
    assert list(before.curves.mle.median_g[-4:]) == pytest.approx(MEDIANS, rel=0.01)
    table = ranked(RankedBridge("a", before, HAZARD, 1.0), RankedBridge("b", after, HAZARD, 1.0))
    assert table.verdict.b == "better" and table.change_pct.b == pytest.approx(100 * (1.3**-K - 1), abs=1)


def test_a_retrofit_that_no_run_damages_is_better(severity):
    before, after = (assessed(list(MEDIANS * strength), severity[3::6]) for strength in (1, 100))
    table = ranked(RankedBridge("a", before, HAZARD, 1.0), RankedBridge("b", after, HAZARD, 1.0))
    assert (table.annual_loss.b, table.verdict.b) == (0, "better")


def test_a_verdict_does_not_rest_on_the_fitting_alone():
    before, after = entry("a"), entry("b", 0.98)
    before.result.severity, after.result.severity = [[0.2, 0.9]] * 4, [[0.2, 0.8]] * 4
    table = ranked(before, after)
    assert table.verdict.b == "cannot be told apart" and "its runs do not" in table.note.b
    assert table.annual_loss.b == table.annual_loss.a and table.annual_closure_days.b == table.annual_closure_days.a
    assert table.change_pct.b == table.change_high_pct.b == 0

    before, after = entry("a"), entry("b", 0.98)
    before.result.severity, after.result.severity = [[0.2, 0.9]] * 4, [[0.3, 0.8]] * 4
    assert ranked(before, after).verdict.b == "worse"


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_raising_a_capacity_never_raises_the_loss(seed):
    rng = np.random.default_rng(seed)
    severity, limits = np.exp(rng.uniform(0.15, 0.6) * rng.standard_normal(12)), np.sort(rng.uniform(0.1, 1.2, 4))
    raised = limits.copy()
    raised[rng.integers(4)] *= rng.uniform(1.05, 2)
    costs = list(consequences(LossModel(), int(rng.integers(1, 41))).cost_ratios)
    results = [assessed(np.maximum.accumulate(each).tolist(), severity, costs=costs) for each in (limits, raised)]
    assert (np.array(results[1].severity) <= np.array(results[0].severity)).all()
    table = ranked(*(RankedBridge(name, each, HAZARD, 1.0) for name, each in zip("ab", results, strict=True)))
    assert table.annual_loss.b <= table.annual_loss.a and table.verdict.b != "worse"


@pytest.mark.slow
def test_a_bridge_that_lacks_a_curve_is_exported_in_the_discrete_file_and_named(severity, caplog):
    entries = [
        RankedBridge(name, assessed(limits, severity[::6]))
        for name, limits in (("NA", list(MEDIANS)), ("Strong", [0.3, 0.5, 0.8, 90]))
    ]
    files = exports_of(entries, Seismic(), "")
    assert 'id="Strong"' in files["openquake-discrete.xml"] and 'id="Strong"' not in files["openquake.xml"]
    assert "Strong: left out of openquake.xml" in caplog.text
    assert list(pd.read_csv(io.StringIO(files["pelicun.csv"])).ID) == ["NA_.pier", "NA_", "Strong.pier", "Strong"]


def test_an_error_of_the_machine_fails_the_job_and_is_not_the_bridges_result():
    result = BridgeResult()
    with pytest.raises(OSError, match="No space"), contained(result):
        raise OSError(28, "No space left on device")
    assert not result.error


def test_a_retrofit_is_better_though_its_counts_are_the_same(severity):
    alike, levels = severity[3::6] ** 0.1, (0.05, 0.2, 0.8, 3.2)
    before, after = (assessed([strength * x for x in (0.1, 0.4, 0.45, 1.5)], alike, levels) for strength in (1, 1.5))
    assert ranked(RankedBridge("a", before, HAZARD, 1.0), RankedBridge("b", after, HAZARD, 1.0)).verdict.b == "better"
