"""What the seismic paper leaves open: its backfill, its records, the correlation of its demands, and its claims."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal, norm

from spanrisk.assessment.cases import bridge_table, to_bridge
from spanrisk.assessment.demands import correlations
from spanrisk.assessment.methods.simulation import simulate_damage
from spanrisk.assessment.motions import prepare_motions
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.stages import Pipeline
from spanrisk.config import load_config
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import Records
from spanrisk.engines import DEMANDS
from spanrisk.home import HOME
from spanrisk.inputs import read_yaml
from spanrisk.models import Bridge, build_frame
from spanrisk.models.short_form.model import ShortForm
from spanrisk.papers.seismic import readings
from spanrisk.papers.seismic.findings import findings
from spanrisk.records import intensity

PAPER = read_yaml(HOME / "resources/seismic/published.yaml")


def test_elastic_backfill_has_no_strength_and_only_its_own_tables_name_it():
    for backfill, strength in (("yielding", 239 * 11 * 2 * 2 / 1.7), ("elastic", math.inf)):
        springs = build_frame(Bridge(backfill=backfill)).springs
        along = next(spring for spring in springs if spring.name.startswith("backfill"))
        assert (along.stiffness, along.strength) == pytest.approx((14350 * 11 * 2 / 1.7, strength))
    plain, elastic = (bridge_table(values, [], np.empty((1, 0))) for values in ({}, {"backfill": "elastic"}))
    assert "backfill" not in plain
    assert to_bridge(elastic.to_dict("records")[0], ShortForm(values={"backfill": "elastic"})) == Bridge(
        backfill="elastic"
    )


def test_like_sets_are_apart_and_have_like_spectra():
    def ratio(draw):
        motions, index, _ = prepare_motions(Records(draw=draw), screens=True, period_s=None)
        assert (index.analysis.sum(), index.screening.sum(), len(index)) == (30, 10, 40)
        shapes = np.log([intensity(motion, 1.2) / motion.pga_g for motion in motions])
        far = index.source.str.contains("far-field")
        return np.exp(shapes[index.screening].mean() - shapes[index.analysis].mean()), far[index.screening].sum()

    assert ratio("in_order") == (pytest.approx(1.76, abs=0.05), 0)
    assert ratio("alike") == (pytest.approx(1, abs=0.1), pytest.approx(22 / 4, abs=0.5))


@pytest.mark.parametrize("rho", [None, 0.7])
def test_correlated_demands_give_the_bivariate_normal(rho):
    components = [{"name": "part", "demands": ["a", "b"], "limits": [1.2, None, None, None]}]
    model = Seismic(solver={"tables": "unused"}, factors=[], components=components).damage
    draws = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 4000)
    level = np.tile([1.0, 5.0], 2000)  # the means and spreads differ between points, and must not count
    runs = pd.DataFrame(level[:, None] * (3 + draws), columns=["a", "b"]).assign(bridge=1, im_g=level, status="ok")
    surfaces = pd.DataFrame(
        {"im_g": 1.0, "demand": demand, "statistic": statistic, "term": "1", "coefficient": value}
        for demand in "ab"
        for statistic, value in (("mean", 1.0), ("std", 0.2))
    )
    correlation = rho and correlations(runs, "improved", ["a", "b"])
    counts = simulate_damage(
        surfaces, pd.DataFrame({"bridge": [1]}), {}, [1.0], model, samples=100_000, seed=1, correlation=correlation
    )
    standing = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([1, 1]) if rho else norm.cdf(1) ** 2
    assert counts.exceed[0] / counts.n[0] == pytest.approx(1 - standing, abs=0.005)


@pytest.fixture(scope="module")
def made_up():
    """A bearing whose demand is normal and quadratic in the span, so that a surface for each level is right."""
    study = load_config(HOME / "config/paper.yaml").seismic.model_copy(update={"bridges": 20})
    _, records, _ = prepare_motions(study.records, screens=True, period_s=None)
    noise = pd.concat(
        pd.Series(norm.ppf((np.arange(len(names)) + 0.5) / len(names)), names)
        for names in (records.record[records.analysis], records.record[records.screening])
    )

    def solve(stage, cases):
        size = cases.im_g**0.5 * (1 + 0.3 * cases.record.map(noise).fillna(0)) * cases.span_m / 30
        scales = dict(zip(DEMANDS, (0.11, 0.2, 1.0, 0.5, 0.01, 0.01), strict=True))
        return cases.assign(status="ok", engine="fast", **{name: scale * size for name, scale in scales.items()})

    evidence = readings.Evidence(Pipeline(resolve_study(study, 1, as_paper=True), records, {}, solve), readings.STAGES)
    return study, evidence, list(findings(evidence, PAPER)), solve


@pytest.mark.slow
def test_the_verdicts_on_demands_whose_truth_is_known(made_up):
    _, evidence, all_found, _ = made_up
    verdicts = {found.claim: found.verdict for found in all_found}
    assert verdicts["Structural factors move the response more than material ones"] == "holds"
    assert verdicts["Bearings are the most fragile"] == verdicts["Piers are more fragile than abutments"] == "holds"
    assert verdicts["The improved method stands in for IDA as closely as this"] == "holds"
    assert verdicts["The surfaces predict every demand with a small average error"] == "holds"
    assert verdicts["The medians by IDA are these, to 15%"] == "fails"
    assert verdicts["The improved method costs far less than IDA"] == "input"
    alone = readings.Evidence(evidence.pipeline, [])
    assert {found.verdict for found in findings(alone, PAPER)} == {"untested", "input"}


@pytest.mark.slow
def test_a_reading_is_analysed_only_if_the_runs_own_analyses_do_not_cover_it(made_up, monkeypatch):
    study, evidence, _, solve = made_up
    monkeypatch.setattr(readings, "solver_for", lambda *_: solve)
    found = {
        reading.name: readings.evidence_under(study.read_as(reading), study, evidence.pipeline)
        for reading in study.readings
    }
    reduced = [name for name, each in found.items() if each.reduced]
    assert reduced == ["Records in the order of P695", "Backfill that yields", "30 mm of rubber"]
    found["30 mm of rubber"].pipeline.damage("ida")
    assert set(found["30 mm of rubber"].pipeline.demands["ida"].bearing_thickness_m) == {0.03}
    far, near = (set(found[f"{field}-field records only"].pipeline.demands["ida"].record) for field in ("Far", "Near"))
    assert far and near and not far & near and len(far | near) == 30
