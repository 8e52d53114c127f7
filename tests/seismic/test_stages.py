"""Case tables, their batches, and a user's own records."""

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment import cases, plan, sampling
from spanrisk.assessment.motions import prepare_motions
from spanrisk.assessment.solvers import builtin
from spanrisk.config import load_config
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import Records
from spanrisk.errors import InputError
from spanrisk.home import HOME
from spanrisk.models import Bridge
from spanrisk.models.short_form.model import ShortForm
from spanrisk.progress import StageProgress
from spanrisk.records import spectral_acceleration


def write_records(folder, count):
    folder.mkdir()
    for number in range(1, count + 1):
        for component in ("000", "090"):
            values = 0.1 * np.random.default_rng([number, int(component)]).standard_normal(200)
            header = (
                f"PEER NGA STRONG MOTION DATABASE RECORD\nQuake, 1/1/2000, Station {number}, {component}\n"
                "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  200, DT=   .0100 SEC\n"
            )
            (folder / f"RSN{number}_Q_S{component}.AT2").write_text(
                header + "\n".join(f"{v:.6E}" for v in values) + "\n"
            )
    return str(folder)


@pytest.fixture
def stage(tmp_path):
    motions, index, _ = prepare_motions(Records(source=write_records(tmp_path / "in", 2)), screens=False, period_s=0.8)
    design = sampling.composite_design({"bearing_type": "sliding", "bearing_count": 4}, {"span": [20, 40]})
    return cases.crossed(design, index, [0.2, 0.4]), index, {motion.name: motion for motion in motions}


def test_the_paper_config_has_the_papers_cases():
    study = load_config(HOME / "config/paper.yaml").seismic
    records = pd.DataFrame({"record": [f"R{n}" for n in range(30)], "im_g": 0.4})
    kept, levels = {name: study.ranges[name] for name in study.kept_in_advance}, study.intensity.levels_g
    tables = {
        "screening": cases.crossed(sampling.screening_design(study.model.values, study.ranges), records[:10], [0.5]),
        "improved": cases.crossed(sampling.composite_design(study.model.values, kept), records, levels),
        "traditional": cases.crossed(
            sampling.composite_design(study.model.values, kept | {"im_g": [0.1, 0.9]}), records
        ),
        "ida": cases.crossed(
            sampling.sample_bridges(study.model.values, [], study.population, seed=1), records, levels
        ),
    }
    stages = plan.plan_stages(study)
    assert (
        [len(table) for table in tables.values()]
        == [stages[name].cases for name in tables]
        == [200, 12_900, 2310, 150_000]
    )
    assert sorted(set(tables["traditional"].im_g)) == [0.1, 0.5, 0.9]
    assert stages["cross_check"].cases >= 300 and not plan.reduced_label(stages, compares_with_paper=True)
    assert plan.reduced_label(
        plan.plan_stages(load_config(HOME / "config/test.yaml").seismic), compares_with_paper=True
    )


def test_only_the_fast_engine_is_cross_checked():
    assert "cross_check" not in plan.plan_stages(Seismic(engine="opensees"))
    mixed = Seismic(engine="opensees", stage_engines={"ida": "fast"})
    assert plan.cross_checked(mixed) == ["ida"]
    assert [stage.batches for stage in plan.plan_stages(mixed).values()] == [10, 645, 116, 15, 4]


def test_a_study_past_the_limit_is_refused():
    with pytest.raises(InputError, match="over the limit of 5,000,000"):
        plan.plan_stages(Seismic(bridges=20_000))


@pytest.mark.parametrize("batches", [1, 3, 7])
@pytest.mark.parametrize("bridges", [1, 1100])
def test_batches_hold_every_case_once(tmp_path, bridges, batches):
    records = pd.DataFrame({"record": ["B", "A"], "im_g": [0.5, 0.25]})
    table = cases.crossed(sampling.sample_bridges({}, [], bridges, seed=1), records, [0.1, 0.2])
    cases.write_cases(table, tmp_path / "cases.parquet")
    parts = [cases.read_batch(tmp_path / "cases.parquet", n + 1, batches) for n in range(batches)]
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), table)


def test_a_case_is_its_bridge_under_a_record_scaled_to_sa(stage):
    table, _, motions = stage
    for row, case in zip(table.itertuples(), builtin.to_cases(table, motions, ShortForm()), strict=True):
        assert case.bridge == Bridge(span=row.span_m, bearing_type="sliding", bearing_count=4)
        assert case.scale * spectral_acceleration(case.motion, 0.8) == pytest.approx(row.im_g)


def test_screening_takes_the_last_of_a_users_records(tmp_path, caplog):
    source = write_records(tmp_path / "in", 5)
    _, index, _ = prepare_motions(Records(source=source, screening=2), screens=True, period_s=None)
    assert index.screening.tolist() == [False] * 3 + [True] * 2 == (~index.analysis).tolist()
    _, index, _ = prepare_motions(Records(source=source), screens=True, period_s=None)
    assert index.analysis.all() and "too few records" in caplog.text
    with pytest.raises(InputError, match="5 records are for analysis"):
        prepare_motions(Records(source=source, analysis=6), screens=False, period_s=None)


def test_time_left_counts_every_running_batch(tmp_path, capsys):
    now = [0.0]
    first, second = (
        StageProgress("ida", 10_000, 2000, tmp_path / f"{batch}.log", "", lambda: now[0]) for batch in (1, 2)
    )
    now[0] = 100.0
    first(500)
    second(500)
    assert capsys.readouterr().err.splitlines()[-1] == "ida: 1,000 of 10,000 analyses (10%), about 15 min left"
