"""The agreement of two solvers, the archive, and the shipped archive against today's model."""

import json

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment import cases, sampling
from spanrisk.assessment.agreement import ENGINES, ROUNDING, agreement
from spanrisk.assessment.cross_check import scale_sensitivity
from spanrisk.assessment.motions import prepare_motions
from spanrisk.assessment.plan import archive_folder, resolve_study
from spanrisk.assessment.solvers import archive
from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.config import load_config
from spanrisk.config.components import Component, damage_model
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import Records
from spanrisk.engines import DEMANDS
from spanrisk.errors import InputError
from spanrisk.home import HOME

RECORDS = pd.DataFrame({"record": ["A", "B"], "im_g": [0.3, 0.7], "checksum": ["a", "b"]})
RELEASED = {"bridge": {}, "components": None, "records": {}, "readings": []}  # what the configs of version 0.1 left out


def table(count):
    values = np.random.default_rng(1).uniform(0.001, 0.002, (count, 6)).astype(np.float32)
    return pd.DataFrame(values, columns=list(DEMANDS)).assign(status="ok", engine="fast", bearing_thickness_m=0.042)


@pytest.mark.parametrize(
    ("count", "moved", "factor", "tolerance", "passes"),
    [
        (2, 1, 1.2, ENGINES, True),
        (2, 2, 1.05, ENGINES, False),
        (16, 2, 1.2, ENGINES, True),
        (16, 5, 1.2, ENGINES, False),
        (16, 16, 1.01, ENGINES, False),
        (300, 14, 1.2, ENGINES, True),
        (300, 17, 1.2, ENGINES, False),
        (300, 300, 1.004, ENGINES, True),
        (300, 160, 1.006, ENGINES, False),
        (8, 8, 1.00001, ROUNDING, True),
        (8, 8, 1.001, ROUNDING, False),
    ],
)
def test_an_outlier_passes_and_a_bias_does_not(count, moved, factor, tolerance, passes):
    tested = table(count)
    tested.loc[: moved - 1, "abutment_trans_m"] *= factor
    assert agreement(tested, table(count), damage_model(), tolerance).passed is passes


@pytest.mark.parametrize(
    ("moved", "factor", "chaotic", "passes"),
    [(30, 1.2, 30, True), (30, 1.2, 20, True), (30, 1.2, 10, False), (30, 1.5, 30, False), (200, 1.2, 200, False)],
)
def test_only_what_a_nudge_of_the_record_does_too_is_put_down_to_chaos(moved, factor, chaotic, passes):
    def nudge(rows):
        assert list(rows) == list(range(moved))
        return pd.DataFrame(dict.fromkeys(DEMANDS, 0.1 * (rows < chaotic)), index=rows)

    tested = table(300)
    tested.loc[: moved - 1, "abutment_trans_m"] *= factor
    result = agreement(tested, table(300), damage_model(), sensitivity=nudge)
    assert result.passed is passes and not result.summary.meets_target.all()


@pytest.mark.slow
def test_a_gentle_run_is_not_chaotic():
    motions, index, _ = prepare_motions(Records(analysis=1), screens=False, period_s=None)
    listed = cases.crossed(cases.bridge_table({}, [], np.empty((1, 0))), index, [0.02])
    moved = scale_sensitivity(
        resolve_study(Seismic(factors=[]), 1), listed, {motion.name: motion for motion in motions}
    )
    assert moved.bearing_long_m[0] == pytest.approx(2e-4, rel=0.3)


def test_damage_states_must_agree_too():
    tested = table(300)
    tested.loc[:6, "status"] = "collapsed"
    summary = agreement(tested, table(300), damage_model()).summary
    assert summary.quantity[~summary.passed].tolist() == ["system damage state", "pier damage state"]


def test_a_components_state_must_agree_where_another_governs_the_system():
    reference = table(300).assign(bearing_long_m=1.0, pier_long_ductility=1.001)
    summary = agreement(reference.assign(pier_long_ductility=0.999), reference, damage_model()).summary
    assert summary.quantity[~summary.passed].tolist() == ["pier damage state"]


def test_zeros_neither_fail_the_check_nor_hide_a_fault():
    model = damage_model([Component(name="slider", demands=["slip", "key"], limits=[0.1, 1, 2, 3])])
    slip = np.r_[np.zeros(250), np.full(20, 0.001), np.linspace(0.2, 0.5, 30)]
    reference = pd.DataFrame({"status": "ok", "slip": slip, "key": 0.0, "unread": 0.0})
    result = agreement(reference.assign(slip=slip + 4e-5, key=1e-9), reference, model)
    assert result.passed and result.summary.cases_negligible[:6].tolist() == [250, 250, 300, 300, 300, 300]
    for fault in ({"slip": 1.05 * slip}, {"key": 0.01}, {"unread": 0.01}):
        assert not agreement(reference.assign(**fault), reference, model).passed


def test_fallbacks_and_failures_are_no_evidence():
    tested, reference = table(2).assign(engine=["opensees", "fast"]), table(2).assign(status=["ok", "failed"])
    result = agreement(tested, reference, damage_model())
    assert not result.cases.compared.any() and not result.passed


@pytest.fixture
def archived(tmp_path):
    listed = cases.crossed(sampling.composite_design({}, {"span": [20, 40]}), RECORDS, [0.1, 0.2])
    demands = table(len(listed))
    demands.loc[3, ["status", *DEMANDS]] = ["failed", *[np.nan] * 6]
    cases.write_cases(listed, tmp_path / "cases.parquet")
    demands.to_parquet(tmp_path / "demands.parquet")
    stages = {"ida": (tmp_path / "cases.parquet", tmp_path / "demands.parquet")}
    archive.write_archive(tmp_path / "archive", stages, RECORDS, {"step": 1}, {})
    return tmp_path / "archive", listed, demands


def test_the_archive_returns_the_very_same_demands(archived):
    folder, listed, demands = archived
    columns = ["status", "engine", *DEMANDS]
    found = archive.read_stage(folder, "ida", listed, RECORDS, {"step": 1})
    pd.testing.assert_frame_equal(found[columns], demands[columns], check_exact=True)


def test_the_archive_refuses_what_it_does_not_describe(archived):
    folder, listed, _ = archived
    for message, arguments in [
        ("other bridges", ("ida", listed.assign(damping=0.02), RECORDS, {"step": 1})),
        ("other bridges", ("ida", listed, RECORDS.assign(checksum="c"), {"step": 1})),
        ("numerics", ("ida", listed, RECORDS, {"step": 2})),
        ("no stage", ("improved", listed, RECORDS, {"step": 1})),
    ]:
        with pytest.raises(InputError, match=message):
            archive.read_stage(folder, *arguments)
    (folder / "ida.parquet").write_bytes((folder / "ida.parquet").read_bytes()[:-1])
    with pytest.raises(InputError, match="checksum"):
        archive.read_stage(folder, "ida", listed, RECORDS, {"step": 1})
    (folder / "manifest.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(InputError, match="version 99"):
        archive.read_manifest(folder)


@pytest.mark.parametrize(("folder", "changes"), [("archive", {}), ("archive-0.1", RELEASED)])
@pytest.mark.slow
def test_each_shipped_archive_is_found_by_its_config_and_matches_the_present_model(folder, changes):
    config = load_config(HOME / "config/archive.yaml")
    study = Seismic(**config.seismic.model_dump() | changes)
    shipped, numerics = archive_folder(study), study.numerics.model_dump()
    assert shipped == HOME / "resources/seismic" / folder
    motions, index, _ = prepare_motions(study.records, screens=True, period_s=None)
    factors = [factor for factor in study.random_factors if factor.name in study.kept_in_advance]
    bridges = sampling.sample_bridges(study.model.values, factors, study.bridges, seed=config.seed)
    listed = cases.crossed(bridges, index.query("analysis"), study.intensity.levels_g)
    stored = archive.read_stage(shipped, "ida", listed, index, numerics)

    some = listed.sample(16, random_state=config.seed)
    fresh = analyse(some, {motion.name: motion for motion in motions}, study.model)
    before = stored.loc[some.index].assign(bearing_thickness_m=some.bearing_thickness_m)
    result = agreement(before, fresh, study.damage, ROUNDING)
    assert result.passed, result.summary.to_string()
    assert sum(file.stat().st_size for file in shipped.iterdir()) < 15e6
