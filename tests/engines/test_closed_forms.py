"""The bridge model and both engines against hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, signal

from spanrisk.engines import DEMANDS, Settings, periods
from spanrisk.engines.cases import resample
from spanrisk.engines.fast import runner
from spanrisk.engines.loader import load_opensees
from spanrisk.engines.opensees import analysis, driver
from spanrisk.engines.opensees.commands import Commands, Model
from spanrisk.models import Bridge, build_frame
from spanrisk.models.frame import Frame, Gauge, Link, Node, Point, Spring
from spanrisk.models.sections import first_yield
from spanrisk.models.short_form import parts
from spanrisk.records import default_motions

G = 9.80665
# The centre bridge by hand: slab, five webs and five bulbs; surfacing; barriers.
SPAN_MASS = 30 * (2.5 * (11 * 0.18 + 5 * 0.2 * 1.82 + 5 * 0.09) + 0.36 * 11 + 1.5)
BEARING_ROW = 5 * 1200 * 0.2 * 0.25 / 0.042


def oscillators(period_x, period_y):
    """Unit masses on a spring in each horizontal direction; several, since an eigensolver needs more than one."""
    links = [Link(Point(0), Point(node), axis) for node in range(1, 9) for axis in (0, 1)]
    nodes = (Node((0, 0, 0), fixed=tuple(range(6))), *[Node((0, 0, 0), (1.0, 1.0, 0, 0, 0, 0), (2, 3, 4, 5))] * 8)
    spread = [period_x, period_y, *np.linspace(0.2, 1.0, 14)]
    springs = tuple(
        Spring(link, (2 * math.pi / period) ** 2, damped=True) for link, period in zip(links, spread, strict=True)
    )
    gauges = {name: Gauge((links[index % 2],)) for index, name in enumerate(DEMANDS)}
    return Frame(nodes, (), (), springs, gauges, Gauge(tuple(links), 1e3), damping=0.05)


@pytest.mark.parametrize("engine", ["fast", "opensees"])
@pytest.mark.slow
def test_elastic_oscillators_under_a_record(engine):
    """At the two periods where Rayleigh damping is exactly 5%."""
    settings, frame = Settings(time_step_s=0.002), oscillators(1.5, 0.3)
    ground = resample(default_motions("analysis")[0], settings.time_step_s)[:7000]
    response, _ = (runner if engine == "fast" else analysis).run_frame(frame, ground, settings)
    peaks = list(response.demands.values())
    for axis, period in enumerate((1.5, 0.3)):
        omega = 2 * math.pi / period
        times = settings.time_step_s * np.arange(len(ground))
        exact = signal.lsim(([-1], [1, 0.1 * omega, omega**2]), ground[:, axis], times)[1]
        assert peaks[axis] == pytest.approx(np.abs(exact).max(), rel=2e-3)


@pytest.mark.parametrize("engine", ["fast", "opensees"])
def test_bearings_set_the_period_on_stiff_piers(engine):
    found = periods(Bridge(pier_height=2, pier_diameter=4), engine=engine)
    on_two_bents = 2 * math.pi * math.sqrt(SPAN_MASS / (2 * BEARING_ROW))
    in_series = 1 / (1 / BEARING_ROW + 1.7 / (14350 * 11 * 2.0))
    on_an_abutment = 2 * math.pi * math.sqrt(SPAN_MASS / (BEARING_ROW + in_series))
    assert found[-1] == pytest.approx(on_two_bents, rel=1e-3)
    assert found[2:4] == pytest.approx([on_an_abutment] * 2, rel=1e-3)


@pytest.mark.parametrize("columns", [1, 2, 3])
def test_gravity_reactions(columns):
    frame, ops = build_frame(Bridge(columns=columns)), load_opensees()
    model = Model(frame)
    model.commands.run(ops)
    assert driver.apply_gravity(ops, model.weights)
    ops.reactions()
    by_station = dict.fromkeys((0, 30, 60, 90), 0.0)
    for tag, node in enumerate(frame.nodes, 1):
        if 2 in node.fixed:
            arms = ops.getConstrainedNodes(tag) if tag in ops.getRetainedNodes() else []
            by_station[node.position[0]] += sum(ops.nodeReaction(each, 3) for each in [tag, *arms])
    bent = 2.5 * (1.6**2 * 11 + columns * math.pi * 0.8**2 * 9 / 2)  # the lower half of a column rests on the base
    expected = [SPAN_MASS / 2, SPAN_MASS + bent, SPAN_MASS + bent, SPAN_MASS / 2]
    assert list(by_station.values()) == pytest.approx(
        [G * mass for mass in expected], abs=1.0
    )  # the solver converges to 0.5 kN


def test_fibres_have_the_exact_area_and_inertia():
    bent = parts.bent(Bridge())
    for section, area, inertia in (
        (bent.column, math.pi * 0.8**2, math.pi * 0.8**4 / 4),
        (bent.cap, 2.56, 1.6**4 / 12),
    ):
        y, z, areas = np.hstack([section.core.fibres, section.cover.fibres])
        assert [areas.sum(), areas @ y**2, areas @ z**2] == pytest.approx([area, inertia, inertia], rel=1e-9)
    assert bent.column.bars.fibres[2].sum() == pytest.approx(0.015 * math.pi * 0.8**2)


def moment_curvature(section, compression, curvatures):
    """From OpenSeesPy: the moment and the outermost bar's strain at each curvature."""
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1, 1, 1, 1)
    ops.fix(2, 0, 1, 1, 1, 1, 0)
    commands = Commands()
    commands.tagged("element", "zeroLengthSection", 1, 2, commands.section(section))
    commands.run(ops)
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-4, 50)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -compression, 0.0, 0.0, 0.0, 0.0, 0.0)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 6, curvatures[0])
    rows = []
    for curvature in curvatures:
        assert ops.analyze(1) == 0
        rows.append((ops.getLoadFactor(2), ops.nodeDisp(2, 1) + curvature * section.bars.fibres[0].max()))
    return np.array(rows).T


def test_first_yield_matches_a_moment_curvature_analysis():
    bent = parts.bent(Bridge(), 3)
    no_tension = {
        name: replace(patch, material=replace(patch.material, tensile_strength=1e-3))
        for name, patch in (("core", bent.column.core), ("cover", bent.column.cover))
    }
    sharp = replace(bent.column.bars, material=replace(bent.column.bars.material, r0=500.0))
    curvatures = 1e-5 * np.arange(1, 300)
    moments, strains = moment_curvature(replace(bent.column, bars=sharp, **no_tension), bent.axial_load, curvatures)
    expected = [np.interp(367.5 / 2e5, strains, values) for values in (curvatures, moments)]
    assert first_yield(bent.column, bent.axial_load) == pytest.approx(expected, rel=5e-3)
    assert bent.yield_drift[0] == pytest.approx(expected[0] * 9**2 / 3, rel=5e-3)
    assert 0.5 < bent.yield_drift[1] / bent.yield_drift[0] < 0.6  # a stiff cap beam nearly halves it


def test_capacity_matches_the_stress_block_of_a_circular_section():
    bent = parts.bent(Bridge())
    radius, ring, steel, concrete = 0.8, 0.725, 0.015 * math.pi * 0.8**2 * 367.5e3, 0.85 * 28e3

    def axial(angle):  # a compressed segment of this half-angle, and a fully yielded ring of bars
        bars = math.acos(radius * math.cos(angle) / ring)
        return concrete * radius**2 * (angle - math.sin(2 * angle) / 2) + steel * (2 * bars / math.pi - 1), bars

    angle = optimize.brentq(lambda angle: axial(angle)[0] - bent.axial_load, 0.5, 2)
    plastic = concrete * 2 / 3 * (radius * math.sin(angle)) ** 3 + steel * ring * 2 / math.pi * math.sin(
        axial(angle)[1]
    )
    moments, _ = moment_curvature(bent.column, bent.axial_load, 5e-5 * np.arange(1, 300))
    assert moments.max() == pytest.approx(plastic, rel=0.05)
