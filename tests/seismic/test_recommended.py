"""The recommended method against a full IDA of a model whose demands are known."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

from spanrisk.assessment import plan
from spanrisk.assessment.cases import crossed, write_cases
from spanrisk.assessment.curves import ERRORS, fit_curves
from spanrisk.assessment.damage import DamageCounts, count_damage, run_states
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.correction import corrected
from spanrisk.assessment.methods.recommended.design import cases_of, even_cases, space_filling_cases
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import PERIODS
from spanrisk.assessment.methods.recommended.mixed_model import MixedModel, Prior
from spanrisk.assessment.methods.recommended.predictions import CandidateCovariance, ProbabilityScores, Warp
from spanrisk.assessment.methods.recommended.selection import select_by_variance_reduction
from spanrisk.assessment.sampling import sample_bridges
from spanrisk.assessment.solvers import archive
from spanrisk.assessment.stages import Pipeline
from spanrisk.config import load_config
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import Recommended
from spanrisk.config.solver import Solver
from spanrisk.errors import InputError
from spanrisk.home import HOME

LEVELS = [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.8]
RECORDS = pd.DataFrame(
    {"record": [f"r{index}" for index in range(12)], "im_g": np.linspace(0.2, 0.6, 12), "analysis": True}
)
STRENGTH = dict(zip(RECORDS.record, np.random.default_rng(0).normal(0, 0.4, 12), strict=True))
SPECTRA = {name: np.tile(np.log(PERIODS) + strength, (2, 1)) for name, strength in STRENGTH.items()}
COMPONENTS = [
    {"name": "column", "demands": ["drift"], "limits": [0.03, 0.05, 0.08, 0.5]},
    {"name": "slider", "demands": ["slip"], "limits": [0.01, 0.03, 0.06, None], "worst_state": "moderate"},
    {"name": "absent", "demands": ["nothing"], "limits": [1, 2, 3, 4]},
]
MASS = {"name": "mass_factor", "range": [0.9, 1.1]}
NUMBERS = ["median_g", "dispersion"]


def study(dispersion=0, factors=("span", MASS), bridges=60, levels=LEVELS, **recommended):
    return Seismic(
        solver={"function": "unused.py:solve"},
        factors=list(factors),
        bridge={"spans": 3},
        components=[entry | {"dispersion": dispersion} for entry in COMPONENTS],
        intensity={"levels_g": levels},
        methods=["recommended"],
        bridges=bridges,
        recommended=recommended,
    )


def solved(cases):
    """A drift with a scatter that no feature explains, a slip that vanishes, and collapses that leave both blank."""
    scatter = 0.2 * np.sin(1e4 * cases.scale * cases.mass_factor * cases.span_m)
    drift = 0.09 * cases.scale * np.exp(cases.record.map(STRENGTH) + scatter) * (cases.span_m / 30) ** 0.7
    runs = cases.assign(status="ok", drift=drift, slip=np.maximum(drift - 0.04, 0), nothing=0.0)
    runs.loc[drift > 0.13, ["status", "drift", "slip", "nothing"]] = ["collapsed", *[np.inf] * 3]
    return runs


def population(config, seed=1):
    return sample_bridges(config.model, config.random_factors, config.population, seed=seed)


def curves(counts):
    return fit_curves("ida", DamageCounts(counts)).mle


def assess(config, records, spectra, solve, *, seed, intervals=False):
    """Run the method's stages on made-up spectra."""
    pipeline = Pipeline(
        plan.resolve_study(config, seed), records, {}, lambda _, cases: solve(cases) if len(cases) else cases
    )
    pipeline.spectra = spectra
    damage = pipeline.damage("recommended")
    found, runs = fit_curves("recommended", damage, seed=seed if intervals else None), pipeline.demands["recommended"]
    return SimpleNamespace(pipeline=pipeline, runs=runs, fits=found.mle, curves=found, **vars(damage))


def ida(config, seed=1):
    runs = solved(crossed(population(config, seed), RECORDS, LEVELS))
    return curves(count_damage(run_states(runs, config.damage), config.damage))


def assert_near(fits, expected):
    assert fits.median_g.isna().tolist() == expected.median_g.isna().tolist() == (fits.component == "absent").tolist()
    assert fits.median_g.tolist() == pytest.approx(expected.median_g.tolist(), rel=0.03, nan_ok=True)
    assert fits.dispersion.tolist() == pytest.approx(expected.dispersion.tolist(), rel=0.08, nan_ok=True)


@pytest.mark.parametrize("dispersion", [0, 0.3])
@pytest.mark.slow
def test_it_returns_the_curves_of_the_ida(dispersion):
    config = study(dispersion, analyses=1500)
    found = assess(config, RECORDS, SPECTRA, solved, seed=1)
    assert len(found.runs.drop_duplicates(["bridge", "record", "im_g"])) == found.runs.case.max() == 1500
    assert_near(found.fits, ida(config))
    again = count_damage(found.states, config.damage.model_copy(update={"components": []}))
    assert again.exceed.tolist() == pytest.approx(found.counts.exceed[-len(again) :].tolist(), abs=1)


@pytest.mark.slow
def test_it_takes_the_space_filling_design_of_demand_tables_and_leaves_failures_out():
    """Of three seeds, the middle one meets the target for each curve. The worst is 4.7% off in one median."""
    config, found = study(), []
    resolved, given = plan.resolve_study(config, 1), (population(config), RECORDS, SPECTRA)
    for seed in (1, 2, 3):
        runs = solved(space_filling_cases(config.model, config.random_factors, RECORDS, LEVELS, 1500, seed=seed))
        runs.loc[::17, ["status", *config.damage.demands]] = ["failed", *[np.nan] * 3]
        found.append(curves(counts := emulate_ida(resolved, runs, *given).counts))
    assert counts.equals(emulate_ida(resolved, runs[runs.status != "failed"], *given).counts)
    assert_near(found[0].assign(**pd.concat(found)[NUMBERS].groupby(level=0).median()), ida(config))


@pytest.mark.slow
def test_the_stated_error_covers_the_real_one_and_is_not_idly_wide():
    """The errors of one seed's curves go together, so it takes many seeds."""
    ratios = []
    for seed in range(20):
        config = study(analyses=200)
        fits = assess(config, RECORDS, SPECTRA, solved, seed=seed).fits
        ratios.append(
            (100 * np.log(fits[NUMBERS] / ida(config, seed)[NUMBERS]).abs() / fits[ERRORS].to_numpy()).dropna()
        )
    ratios = pd.concat(ratios)
    assert (ratios <= 1).mean().min() >= 0.9
    assert ratios.mean().min() > 0.15


@pytest.mark.slow
def test_it_warns_when_it_is_over_the_target_and_adds_analyses_until_a_tolerance_or_the_limit(caplog):
    def run(**settings):
        caplog.clear()
        found = assess(study(analyses=80, **settings), RECORDS, SPECTRA, solved, seed=1)
        return len(found.runs), found.fits[ERRORS].max(), found.fits.note.str.cat()

    analyses, errors, notes = run()
    assert analyses == 80 and errors.iloc[0] > 5 and "over 3% in median" in notes and "the worst is" in caplog.text
    analyses, errors, notes = run(tolerance=0.04, max_analyses=4000)
    assert 80 < analyses < 2000 and (errors <= [4, 10.67]).all() and "own error" not in notes + caplog.text
    analyses, errors, notes = run(tolerance=0.005, max_analyses=150)
    assert analyses == 150 and "raise seismic.recommended.max_analyses" in notes


@pytest.mark.parametrize(("factors", "bridges"), [([], 100), (["span"], 3)])
@pytest.mark.slow
def test_an_ida_of_fewer_runs_is_run_whole(factors, bridges):
    config = study(factors=factors, bridges=bridges, analyses=400)
    found = assess(config, RECORDS, SPECTRA, solved, seed=1)
    assert len(found.runs) == config.population * len(RECORDS) * len(LEVELS)
    pd.testing.assert_frame_equal(found.fits[NUMBERS], ida(config)[NUMBERS])
    assert found.fits[ERRORS].max(axis=None) == 0


@pytest.mark.parametrize("records", [1, 2, 12])
@pytest.mark.parametrize("levels", [[0.001, 0.002], [0.1, 0.3], [0.05, 9]])
@pytest.mark.parametrize("factors", [[], ["span"]])
@pytest.mark.slow
def test_the_smallest_studies_give_chances(records, levels, factors):
    config = study(0.3, factors, 3, levels, analyses=20, rounds=10 if records == 12 else 3)
    found = assess(config, RECORDS[:records], SPECTRA, solved, seed=2)
    assert found.counts.exceed.between(0, found.counts.n).all()
    pipeline = found.pipeline
    emulation = emulate_ida(pipeline.study, found.runs, pipeline.population, RECORDS[:records], SPECTRA)
    assert np.isfinite(emulation.covariance).all()


@pytest.mark.parametrize("analyses", [170, 251])
@pytest.mark.slow
def test_rounds_that_leave_few_runs_unmade_take_none_twice(analyses):
    runs = assess(study(bridges=3, analyses=analyses), RECORDS, SPECTRA, solved, seed=1).runs
    assert len(runs) == len(runs.drop_duplicates(["bridge", "record", "im_g"])) == analyses


@pytest.mark.parametrize("source", ["records", "bridges", "method"])
@pytest.mark.slow
def test_an_interval_widens_with_each_source_of_error(source):
    """Each study has little uncertainty but for one source, whose standard error is known."""
    sizes = {"records": (12, 1), "bridges": (200, 12), "method": (200, 1)}[source]
    scores = {count: ndtri((np.arange(count) + 0.5) / count) for count in sizes}
    record, bridge, im = (a.ravel() for a in np.meshgrid(*map(np.arange, sizes), np.geomspace(0.02, 2, 60)))
    scatter = 0.4 * scores[12][bridge if source == "bridges" else record] if source != "method" else 0 * im
    capacity = 0.2 * np.exp(scatter + (source != "records") * 0.02 * scores[sizes[0]][record])
    model = study().damage.model_copy(update={"components": study().damage.components[:1]})
    runs = pd.DataFrame({"case": 0, "record": record, "bridge": bridge, "im_g": im, "status": "ok"})
    states = run_states(runs.assign(drift=0.03 * im / capacity), model)
    stated = {
        "component": ["system"],
        "state": "slight",
        "note": "",
        "median_error_pct": 19.6,
        "dispersion_error_pct": 1,
    }
    errors = pd.DataFrame(stated) if source == "method" else None
    found = fit_curves("ida", DamageCounts(count_damage(states, model), states, errors), seed=1).intervals
    slight = found.set_index(["component", "state"]).loc["system", "slight"]
    expected = 1.653 * 0.1 if source == "method" else 1.796 * 0.4 * scores[12].std(ddof=1) / 12**0.5
    assert np.log(slight.median_high_g / slight.median_g) == pytest.approx(expected, rel=0.1)


@pytest.mark.slow
def test_resamples_are_paired_between_bridges_but_for_the_methods_own_error():
    def weaker(cases):
        return solved(cases.assign(scale=1.1 * cases.scale))

    found = [
        assess(study(analyses=150), RECORDS, SPECTRA, each, seed=1, intervals=True) for each in (solved, solved, weaker)
    ]
    first, same, other = (np.log(each.curves.resampled["slight"][:, 0]) for each in found)
    own_errors = [each.fits.query("component == 'system'").median_error_pct.iloc[0] / 196 for each in found[1:]]
    assert (first == same).all()
    assert (first - other).mean() == pytest.approx(np.log(1.1), abs=0.06)
    assert 0.9 < (first - other).std() / np.hypot(*own_errors) < 1.3 and (first - other).std() < 0.5 * first.std()


def test_the_regression_is_the_gaussian_process_and_its_errors_are_those_of_leaving_each_run_out(monkeypatch):
    monkeypatch.setattr(
        "spanrisk.assessment.methods.recommended.mixed_model.ITERATIONS", 1
    )  # the variances stay as they begin
    rng = np.random.default_rng(2)
    shared, own, values, record = rng.random((40, 4)), rng.random((40, 3)), rng.normal(size=40), np.arange(40) % 3
    values = (values - values.mean()) / values.std()
    priors = Prior(np.eye(4)[None], np.array([2.0])), Prior(np.eye(3)[None], np.array([0.5]))
    rows = [np.flatnonzero(record == index) for index in range(3)]
    model = MixedModel(shared, own, rows, priors, values, np.zeros(40), slice(0, 1))
    kernel = 2 * shared @ shared.T + 0.5 * own @ own.T * (record == record[:, None]) + 0.02 * np.eye(40)
    weights = np.linalg.solve(kernel[1:, 1:], kernel[0, 1:])
    assert model.left_out[0] == pytest.approx(weights @ values[1:])
    assert model.spread[0] ** 2 == pytest.approx(kernel[0, 0] - weights @ kernel[0, 1:])


def test_the_errors_of_new_runs_are_those_of_the_gaussian_process(monkeypatch):
    monkeypatch.setattr("spanrisk.assessment.methods.recommended.mixed_model.ITERATIONS", 1)
    rng = np.random.default_rng(3)
    shared, own, values, record = rng.random((46, 4)), rng.random((46, 3)), rng.normal(size=40), np.arange(46) % 3
    priors = Prior(np.eye(4)[None], np.array([2.0])), Prior(np.eye(3)[None], np.array([0.5]))
    rows = [np.flatnonzero(record[:40] == index) for index in range(3)]
    model = MixedModel(shared[:40], own[:40], rows, priors, values, np.zeros(40), slice(0, 1))
    (common, alone), noise = model.prediction_errors(shared[40:], own[40:], record[40:])
    same = record == record[:, None]
    kernel = 2 * shared @ shared.T + 0.5 * own @ own.T * same
    left = kernel[40:, 40:] - kernel[40:, :40] @ np.linalg.solve(kernel[:40, :40] + 0.02 * np.eye(40), kernel[:40, 40:])
    assert common @ common.T + same[40:, 40:] * (alone @ alone.T) == pytest.approx(values.var() * left)
    assert noise == pytest.approx(0.02 * values.var())


@pytest.mark.parametrize("seed", range(5))
def test_each_chosen_run_is_the_one_that_most_lowers_the_variances(seed):
    """Against conditioning afresh on every candidate. Two outputs each act on three sums."""
    rng = np.random.default_rng(seed)
    sums, runs, noise = rng.normal(size=(2, 3, 8)), rng.normal(size=(2, 20, 8)), rng.uniform(1, 9, (2, 20))
    lessons = [CandidateCovariance(a @ b.T, b @ b.T, c) for a, b, c in zip(sums, runs, noise, strict=True)]

    def variances(taken):
        precision = np.eye(8) + runs[:, taken].mT / noise[:, None, taken] @ runs[:, taken]
        return np.einsum("ovi,oij,ovj->v", sums, np.linalg.inv(precision), sums)

    taken = []
    for _ in range(7):
        left = [run for run in range(20) if run not in taken]
        taken.append(min(left, key=lambda run: variances(taken) @ variances([*taken, run])))
    assert np.flatnonzero(select_by_variance_reduction(lessons, variances([]), 7)).tolist() == sorted(taken)


@pytest.mark.parametrize("fault", ["none", "tilt", "bridges"])
def test_the_correction_finds_what_the_regression_missed_and_invents_nothing(fault):
    rng, made, size = np.random.default_rng(5), 1500, 20_000
    score, log_im, bridge = rng.normal(size=size), rng.uniform(-1, 1, size), rng.integers(20, size=size)
    true = score + {"none": 0, "tilt": 0.6 * log_im, "bridges": rng.normal(size=20)[bridge]}[fault]
    outcomes = (rng.normal(size=made) < true[:made]).astype(float)
    found, changes = corrected(
        ProbabilityScores(score, np.zeros(size, int), *np.ones((2, size))), outcomes, log_im, bridge
    )
    before, after = (np.abs(ndtr(each) - ndtr(true))[made:].mean() for each in (score, found.score))
    assert after < max(0.35 * before, 0.02)
    assert (changes[-1].mean() > 0.1) == (fault == "bridges")


@pytest.mark.parametrize(("median", "error", "warned"), [(0.88, 0.13, True), (0.88, 0.07, False), (1.2, 0.6, False)])
def test_a_median_past_the_levels_by_less_than_its_error_is_warned_of(median, error, warned):
    levels = np.array(LEVELS)
    probability = ndtr(np.log(levels / median) / 0.6).reshape(1, 1, -1, 1)

    def accuracy(variance):
        covariance, emulator = variance * np.eye(len(levels))[None], SimpleNamespace(runs=range(500))
        return Accuracy(
            SimpleNamespace(levels=levels, probability=probability, covariance=covariance, emulator=emulator),
            Recommended(),
        )

    found = accuracy((error / accuracy(1).errors[0, 0]) ** 2)
    assert found.errors[0, 0] == pytest.approx(error) and found.over.tolist() == [warned]


def test_the_correction_leaves_a_certainty_alone():
    """The outcomes scatter more than was predicted, which flattens the chances. Weak shaking still does no damage."""
    rng, score = np.random.default_rng(6), np.append(np.linspace(-2.5, 2.5, 1000), [-4.6, 4.6])
    chance = ProbabilityScores(score, np.zeros(1002, int), *np.ones((2, 1002)))
    found, _ = corrected(
        chance, (rng.normal(size=1000) < 0.7 * score[:1000]) * 1.0, np.zeros(1002), np.zeros(1002, int)
    )
    assert -2 < found.score[0] < -1 and found.score[-2:].tolist() == [-4.6, 4.6]


def test_a_bridge_that_is_run_often_does_not_bend_the_warp():
    severity = np.linspace(-1, 1, 200)
    demand = np.exp(severity)
    often = np.append(demand, np.full(300, 1.0)), np.append(severity, np.linspace(-1, 1, 300))
    warp = Warp(*often, 1.0, np.append(np.ones(200), np.full(300, 1 / 300)))
    assert warp(demand) == pytest.approx(severity, abs=0.02)


def test_a_larger_first_round_holds_the_smaller_and_uses_records_and_levels_evenly():
    bridges = population(study())
    small, large = (even_cases(bridges, RECORDS, LEVELS, size, seed=4).drop(columns="case") for size in (50, 200))
    assert len(small.merge(large)) == 50
    assert large.groupby(["record", "im_g"]).size().between(2, 3).all() and large.record.nunique() == 12


def test_the_rounds_add_up_and_a_limit_needs_a_tolerance():
    assert Recommended(analyses=500).sizes == [200, 150, 150] and Recommended(analyses=77, rounds=1).sizes == [77]
    assert np.cumsum(Recommended(analyses=500, tolerance=0.02).sizes).tolist()[2:] == [500, 707, 1000, 1414, 2000]
    for settings in ({"max_analyses": 3000}, {"tolerance": 0.02, "max_analyses": 100}, {"tolerance": 2}):
        with pytest.raises(ValueError):
            Recommended(**settings)


def test_demand_tables_and_the_first_archive_keep_their_space_filling_cases():
    tables = {"solver": Solver(tables="unused")}
    assert not plan.rounds_of(study().model_copy(update=tables))
    assert len(plan.rounds_of(study(rounds=2).model_copy(update=tables))) == 2
    released = {"seismic": {"archive": {"folder": str(HOME / "tests/seismic/released/archive")}}}
    assert not plan.rounds_of(load_config(HOME / "config/archive.yaml", released).seismic)
    # These numbers are the first release's.
    config = study()
    cases = space_filling_cases(config.model, config.random_factors, RECORDS, LEVELS, 100, seed=4)
    assert cases.query("bridge == 77")[["record", "im_g", "span_m"]].to_numpy().tolist() == [["r7", 0.378749315, 40.0]]


def test_an_archive_holds_the_cases_that_a_round_chose(tmp_path):
    bridges, records, stage = population(study()), RECORDS.assign(checksum="c"), plan.ROUND.format(2)
    cases = even_cases(bridges, records, LEVELS, 30, seed=9)
    demands = solved(cases)[["case", "bridge", "record", "im_g", "status", "drift"]].assign(engine="fast")
    files = tmp_path / "cases", tmp_path / "demands"
    write_cases(cases, files[0])
    demands.to_parquet(files[1])
    archive.write_archive(tmp_path, {stage: files}, records, {}, {})
    again = cases_of(archive.read_chosen(tmp_path, stage, 30), bridges, records)
    assert archive.read_stage(tmp_path, stage, again, records, {}).drift.tolist() == demands.drift.tolist()
    with pytest.raises(InputError, match="asks for 29"):
        archive.read_chosen(tmp_path, stage, 29)
