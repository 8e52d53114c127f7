"""What the inspection shows, against hand calculations and the engines' own results."""

import math
from dataclasses import replace

import numpy as np
import pytest

from spanrisk.config.components import damage_model
from spanrisk.engines import Case, Settings, run_cases, time_histories
from spanrisk.engines.matrices import assemble
from spanrisk.models import Bridge, default_components, make_bridge
from spanrisk.models.sections import first_yield
from spanrisk.models.short_form import parts
from spanrisk.records import read_motion
from spanrisk.report.inspection.charts import Line, chart, number, svg_path
from spanrisk.report.inspection.drawing import elevation_and_plan
from spanrisk.report.inspection.gravity import gravity
from spanrisk.report.inspection.inputs import bridge_keys
from spanrisk.report.inspection.layout import layout_of
from spanrisk.report.inspection.modes import modes
from spanrisk.report.inspection.piers import piers

G = 9.80665
SLAB = {"spans": [20, 20], "width": 10, "section": {"type": "slab", "depth": 1}, "added_load": 0}  # 25 t/m
PIER = {"height": 8, "diameter": 1.4}
BRIDGES = {
    "short": Bridge(bearing_type="sliding"),
    "one column": Bridge(columns=1, spans=2, pier_diameter=2),
    "one span": make_bridge({"deck": {"spans": 20}, "abutments": {"type": "integral"}}),
    "jointed": make_bridge(
        {
            "deck": SLAB | {"continuity": "simply_supported", "skew": 25},
            "piers": {"height": 7, "columns": 3, "along": 1.0, "across": 1.4},
            "foundations": dict.fromkeys(("along", "across", "vertical", "torsion"), 1e6)
            | {"rocking_along": 1e7, "rocking_across": 1e7, "each_column": True},
            "shear_keys": True,
            "restrainers": {"slack": 0.01},
            "dampers": {"coefficient": 100},
        }
    ),
    "built in": make_bridge({"deck": SLAB | {"skew": -30}, "piers": PIER | {"connection": "built_in"}}),
}


def pushed(bridge):
    layout = layout_of(bridge)
    defaults = None if isinstance(bridge, Bridge) else default_components(bridge)
    return piers(layout, gravity(layout).columns, damage_model(defaults=defaults).components, Settings())


@pytest.mark.parametrize("name", BRIDGES)
def test_the_ground_carries_the_weight_and_the_modes_move_all_the_mass(name):
    layout = layout_of(BRIDGES[name])
    dead, matrices = gravity(layout), assemble(layout.frame)
    assert sum(dead.reactions.values()) == pytest.approx(G * sum(node.mass[2] for node in layout.frame.nodes), rel=1e-4)
    assert modes(matrices, matrices.stiffness.initial).shares.sum(axis=0) == pytest.approx(1)
    assert elevation_and_plan(BRIDGES[name]).axes


def test_two_equal_spans_load_their_supports_in_eighths():
    bridge = make_bridge({"deck": SLAB, "piers": PIER, "bearings": {"setback": 0}})
    assert list(gravity(layout_of(bridge)).bearings.values()) == pytest.approx(
        np.array([3, 10, 3]) / 8 * 25 * 20 * G, rel=0.01
    )


def test_a_deck_on_soft_bearings_is_the_mass_of_the_first_modes():
    bearings = {"count": 2, "length": 0.4, "width": 0.5, "rubber_thickness": 0.2, "shear_modulus": 0.5}
    walls = {"mass": 250, "pile_stiffness": 1e6}
    matrices = assemble(
        layout_of(make_bridge({"deck": SLAB | {"spans": 20}, "bearings": bearings, "abutments": walls})).frame
    )
    found = modes(matrices, matrices.stiffness.initial)
    for axis in (0, 1):
        assert found.periods[found.governing[axis]] == pytest.approx(2 * math.pi * math.sqrt(500 / 2000), rel=0.01)
        assert found.shares[found.governing[axis], axis] == pytest.approx(500 / 1000, rel=0.01)


@pytest.mark.parametrize(("connection", "hinges"), [("bearings", 1), ("built_in", 2)])
def test_a_pier_is_as_strong_as_its_hinges(connection, hinges):
    (pier,) = pushed(make_bridge({"deck": SLAB | {"skew": 30}, "piers": PIER | {"connection": connection}}))
    ((section,), (along, across)) = pier.sections["column"], pier.pushovers
    for curve, count in ((along, hinges), (across, 2)):
        marks = [mark for mark in curve.marks if mark.component == "column"]
        assert [mark.state for mark in marks] == ["slight", "moderate", "extensive", "complete"]
        shear = (count * section.marks[1].y - pier.load * marks[1].x) / 8
        assert 1 < marks[1].y / (2 * shear) < 1.15  # a hinge's section lies a little way from its end


def test_the_short_forms_curves_pass_through_its_first_yield():
    bent, (pier,) = parts.bent(Bridge()), pushed(Bridge())
    assert pier.names == ["pier 1", "pier 2"] and pier.load == pytest.approx(bent.axial_load, rel=1e-3)
    for curve, drift in zip(pier.pushovers, bent.yield_drift, strict=True):
        assert [mark.x for mark in curve.marks] == pytest.approx(drift * np.array([1, 1.2, 1.76, 4.76]), rel=0.02)
    (curve,), (curvature, moment) = pier.sections["column"], first_yield(bent.column, bent.axial_load)
    assert np.interp(curvature, curve.x, curve.y) == pytest.approx(moment, rel=0.02)


@pytest.mark.parametrize("name", ["short", "jointed"])
def test_histories_hold_the_cases_peaks_and_loops_that_take_energy(name, write_record, tmp_path):
    case = Case(BRIDGES[name], read_motion(write_record(tmp_path, "wave")), 2.0)
    run, (response,) = time_histories(case), run_cases([case])
    assert run.response.status == response.status == "ok"
    assert run.response.demands == pytest.approx(response.demands, rel=1e-6, abs=1e-9)
    assert run.table.ground_along_g.abs().max() == pytest.approx(2 * np.abs(case.motion.acceleration_g[0]).max())
    bearings = run.table.filter(regex="^bearing.*along_m$").abs().max().max()
    assert 0.7 * response.demands["bearing_long_m"] < bearings <= response.demands["bearing_long_m"] + 1e-9
    for part, (deformation, force) in run.loops.items():  # a wrong sign would give energy out
        work = np.trapezoid(run.table[force], run.table[deformation])
        assert work > (0 if part.startswith(("column", "bearing", "dampers")) else -1), part


def test_a_collapse_ends_the_histories(write_record, tmp_path):
    case = Case(Bridge(), read_motion(write_record(tmp_path, "wave")), 2.0)
    run = time_histories(case, settings=replace(Settings(), collapse_drift=0.002))
    assert run.response.status == "collapsed" and 0.1 < run.table.time_s.iloc[-1] < 1.2


def test_each_key_says_where_its_value_came_from():
    bridge = make_bridge({"deck": {"spans": "3x30"}, "piers": PIER | {"cover_mm": [40, None]}}, {"joints.gap": 0.05})
    keys = {key.path: (key.value, key.origin) for key in bridge_keys(bridge, {"deck", "piers"}, {"joints.gap"})}
    assert keys["piers.height"] == ("8", "given") and keys["deck.width"] == ("12", "default")
    assert keys["piers.cover_mm"] == ("40, 50", "partly default") and keys["deck.section.depth"] == ("", "default")
    assert keys["joints.gap"][1] == "factor" and keys["damping"] == ("0.05", "default")
    assert "piers.along" not in keys and "shear_keys.gap" not in keys


def test_a_thinned_line_keeps_its_peaks_on_the_right_ticks():
    time = np.linspace(0, 30, 6001)
    drawn = chart("", ("", ""), [Line("", time, np.where(time == 15, 2.0, np.sin(time)))])
    start, steps = svg_path(*drawn.lines[0][1:3])[1:].split("l")
    points = np.cumsum(np.array(f"{start} {steps.replace('-', ' -')}".split(), int).reshape(-1, 2), axis=0) / 2
    ticks = {text: at for at, text in drawn.ticks[1]}
    assert len(points) < 1000 and (points[:, 1].min(), points[:, 1].max()) == pytest.approx(
        (ticks["2"], ticks["-1"]), abs=0.6
    )
    assert [number(each) for each in (23691.7, 0.0123456, -0.0, math.nan)] == ["23,692", "0.0123", "0", "-"]
