"""The two engines against each other, and what they promise about batches, failures and caches."""

import json
import math
import os
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from spanrisk.cli import main
from spanrisk.engines import DEMANDS, Case, Settings, periods, run_cases
from spanrisk.engines.fast import runner
from spanrisk.engines.fast.group import Group
from spanrisk.engines.fast.integrator import STUCK
from spanrisk.engines.fast.packing import pack
from spanrisk.engines.opensees import analysis, driver
from spanrisk.engines.opensees.worker import SolverCrash, Worker
from spanrisk.errors import InputError
from spanrisk.models import FACTORS, Bridge, build_frame
from spanrisk.records import default_motions


@pytest.fixture(scope="module")
def motion():
    """The strongest four seconds of a record: enough to yield the piers and close the joints."""
    whole = default_motions("analysis")[0]
    return replace(whole, acceleration_g=whole.acceleration_g[:, round(4.5 / whole.dt_s) : round(8.5 / whole.dt_s)])


def at(pga, motion, **bridge):
    return Case(Bridge(**bridge), motion, pga / motion.pga_g)


@pytest.mark.parametrize(
    "bridge",
    [
        {},
        {"spans": 2, "columns": 1, "pier_diameter": 2.0},
        {"spans": 2, "columns": 3, "bearing_type": "sliding"},
        {"spans": 4, "columns": 1, "bearing_type": "sliding", "bearing_count": 8, "bearing_length": 0.4},
    ],
    ids=str,
)
@pytest.mark.slow
def test_engines_agree(motion, bridge):
    case = at(0.6, motion, **bridge)
    (fast,), (reference,) = run_cases([case]), run_cases([case], engine="opensees")
    assert (fast.engine, fast.status, reference.status) == ("fast", "ok", "ok")
    assert fast.demands["bearing_long_m"] > case.bridge.joint_gap
    assert fast.demands == pytest.approx(reference.demands, rel=0.01)
    assert periods(case.bridge) == pytest.approx(periods(case.bridge, engine="opensees"), rel=1e-6)


@pytest.mark.slow
def test_every_factor_changes_the_response(motion):
    cases = [at(1.0, motion), *(at(1.0, motion, **{name: factor.high}) for name, factor in FACTORS.items())]
    centre, *others = (np.array(list(response.demands.values())) for response in run_cases(cases))
    changes = {name: np.abs(other / centre - 1).max() for name, other in zip(FACTORS, others, strict=True)}
    assert min(changes.values()) > 1e-4, changes


def test_a_result_does_not_depend_on_its_batch(motion):
    rng = np.random.default_rng(3)
    motions = [motion, replace(motion, acceleration_g=motion.acceleration_g[::-1, :250])]
    cases = [
        at(
            rng.uniform(0.1, 1.5),
            motions[index % 2],
            spans=3 - (index % 7 == 0),
            **{name: rng.uniform(factor.low, factor.high) for name, factor in FACTORS.items()},
        )
        for index in range(24)
    ]
    together = run_cases(cases)
    assert run_cases(cases[::-3]) == together[::-3]
    assert [run_cases([case])[0] for case in cases[:6]] == together[:6]


def test_both_engines_stop_at_the_collapse_drift(motion):
    settings, case = Settings(collapse_drift=0.003), at(1.0, motion)
    (fast,), (reference,) = (run_cases([case], engine=engine, settings=settings) for engine in ("fast", "opensees"))
    assert fast.status == reference.status == "collapsed"
    assert fast.demands == pytest.approx(reference.demands, rel=1e-3)
    gauges = build_frame(case.bridge).gauges
    drift = max(fast.demands[name] * gauges[name].unit for name in DEMANDS if "pier" in name) / 9
    assert 0.003 < drift < 0.004


@pytest.mark.slow
def test_a_case_that_takes_over_a_lane_gives_the_bits_that_it_gives_alone(motion):
    rng = np.random.default_rng(3)
    cases = [
        Case(
            Bridge(pier_height=rng.uniform(6, 12), pier_diameter=1.2),
            replace(motion, acceleration_g=motion.acceleration_g[:, : rng.integers(50, 400)]),
            rng.uniform(0.2, 6) / motion.pga_g,
        )
        for _ in range(40)
    ]
    together = run_cases(cases)
    assert {response.status for response in together} == {"ok", "collapsed"}
    assert together == [run_cases([case])[0] for case in cases]


def test_a_section_that_is_not_symmetric_is_refused():
    frame = build_frame(Bridge())
    beam = frame.fibre_beams[0]
    bars = replace(beam.section.bars, fibres=beam.section.bars.fibres + np.array([[0.01], [0], [0]]))
    lopsided = replace(beam, section=replace(beam.section, bars=bars))
    with pytest.raises(ValueError, match="symmetric about their centre"):
        pack(replace(frame, fibre_beams=(lopsided, *frame.fibre_beams[1:])))


def test_an_unconverged_case_goes_to_opensees(motion, monkeypatch):
    shake = Group.shake

    def stick_first_lane(group):
        shake(group)
        group.state.status[0] = STUCK

    monkeypatch.setattr(Group, "shake", stick_first_lane)
    short, finished = replace(motion, acceleration_g=motion.acceleration_g[:, :50]), []
    responses = run_cases([at(0.1, short), at(0.2, short)], progress=finished.append)
    assert [(response.engine, response.status) for response in responses] == [("fast", "ok"), ("opensees", "ok")]
    assert sum(finished) == 2


@pytest.mark.slow
def test_a_failure_is_no_number_and_spares_its_neighbours(motion):
    short = replace(motion, acceleration_g=motion.acceleration_g[:, :20])
    bad, good = run_cases([Case(Bridge(), short, math.nan), at(0.1, short)])
    assert bad.status == "failed"
    assert all(math.isnan(value) for value in bad.demands.values())
    assert good == run_cases([at(0.1, short)])[0]


def test_retried_steps_reach_the_same_answer(motion, monkeypatch):
    ground = 0.8 / motion.pga_g * runner.resample(motion, 0.005)[:400]
    frame = build_frame(Bridge(spans=2))
    direct = analysis.shake(frame, ground, Settings())
    monkeypatch.setattr(driver, "TEST", (*driver.TEST[:2], 3))  # too few for many of the steps
    assert analysis.shake(frame, ground, Settings()).demands == pytest.approx(direct.demands, rel=2e-3)


@pytest.mark.slow
def test_worker_tells_a_crash_from_a_kill_and_recovers():
    worker = Worker()
    with pytest.raises(SolverCrash, match="status 3"):
        worker.call(os._exit, 3)
    first = worker.call(os.getpid)
    threading.Timer(0.2, worker.process.kill).start()
    with pytest.raises(ChildProcessError, match="killed"):
        worker.call(__import__("time").sleep, 30)
    processes = {worker.call(os.getpid) for _ in range(30)}
    worker.close()
    assert len(processes - {first}) == 2


@pytest.mark.slow
def test_jobs_that_start_together_compile_once_for_a_plain_cpu(tmp_path, motion):
    """`generic` has no AVX and no fused multiply-add on x86, and only NEON on ARM."""
    np.save(tmp_path / "ground.npy", motion.acceleration_g)
    program = (
        "import json, numba, numpy\n"
        "from spanrisk.engines import Case, run_cases\n"
        "from spanrisk.models import Bridge\n"
        "from spanrisk.records import GroundMotion\n"
        f"motion = GroundMotion('m', {motion.dt_s}, numpy.load('ground.npy'))\n"
        "response = run_cases([Case(Bridge(), motion, 1.0)])[0]\n"
        "print(json.dumps([response.engine, response.demands]))"
    )
    environment = {
        **os.environ,
        "NUMBA_CACHE_DIR": str(tmp_path),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_DEBUG_CACHE": "1",
    }
    options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "text": True}
    jobs = [subprocess.Popen([sys.executable, "-c", program], **options) for _ in range(2)]
    outputs = [job.communicate()[0] for job in jobs]
    assert sorted("data saved" in output for output in outputs) == [False, True]
    here = run_cases([Case(Bridge(), motion, 1.0)])[0].demands
    for output in outputs:
        assert json.loads(output.splitlines()[-1]) == ["fast", pytest.approx(here, rel=2e-3)]


@pytest.mark.parametrize(
    ("bridge", "message"),
    [
        ({"pier_height": 1600}, r"pier_height = 1600 .* \(unit: m\)"),
        ({"rebar_ratio": 0.015}, r"unit: %"),
        ({"spans": 2.5}, "whole number"),
        ({"span": math.nan}, "must be a number"),
        ({"columns": 5, "pier_diameter": 3}, "do not fit"),
        ({"columns": 1, "pier_diameter": 0.6, "span": 60, "deck_width": 30}, "cannot carry"),
    ],
)
def test_impossible_bridges_are_refused(bridge, message):
    with pytest.raises(InputError, match=message):
        build_frame(Bridge(**bridge))


@pytest.fixture
def analyse(tmp_path, motion):
    files = [tmp_path / f"水平 {index}.txt" for index in range(3)]
    for file, row in zip(files, motion.acceleration_g, strict=True):
        np.savetxt(file, row)
    return ["analyse", "--records", *map(str, files), "--dt", str(motion.dt_s), "--unit", "g", "--no-trim"]


def test_analyse_gives_the_library_s_numbers(analyse, motion, capsys):
    assert main([*analyse, "--pga", "0.2", "0.5", "--set", "span=25", "columns=3", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    cases = [at(pga, motion, span=25, columns=3) for pga in (0.2, 0.5)]
    assert [run["demands"] for run in result["runs"]] == [pytest.approx(r.demands, rel=1e-4) for r in run_cases(cases)]
    assert result["periods_s"] == pytest.approx(periods(cases[0].bridge), rel=1e-9)
    assert main([*analyse, "--pga", "0.2"]) == 0
    assert "bearing_long_m" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--pga", "490"], "is in g"),
        (["--pga", "0.3", "--set", "pier_hight=9"], "use pier_height"),
        (["--pga", "0.3", "--set", "span=long"], "must be a number"),
        (["--pga", "0.3", "--set", "span"], "NAME=VALUE"),
    ],
)
def test_analyse_names_a_mistake(analyse, arguments, message, capsys):
    assert main(analyse + arguments) == 1
    assert message in capsys.readouterr().err
