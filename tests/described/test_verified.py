"""Every kind of part follows its table of force against displacement, on both engines.

Each file in `verified/` holds the cases of one kind of part. A case says how its table was derived by hand, and gives
the parts that it adds to a stiff span of 20 m and 200 t. The middle of that span is pushed to each displacement (m) in
turn, and the force (kN) on it is compared with the table. A case can also give:

- `turn_degrees`: the direction of the push, from the bridge's axis;
- `at: pier`: push the top of a column;
- `loop`: compare the force in this part, and not the whole force;
- `speed`: move the span at this speed in m/s, and not slowly;
- `tolerance`: a share of the largest force; or `row_tolerance`: a share of each force.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

from spanrisk.engines.histories import follow, push
from spanrisk.models import build_frame, make_bridge
from spanrisk.models.described.part import Kind
from spanrisk.models.described.reading import GROUPS
from spanrisk.models.frame import Point, X

TABLES = {
    path.stem: yaml.safe_load(path.read_text()) for path in sorted(Path(__file__).with_name("verified").iterdir())
}
CASES = {f"{kind}-{number}": case for kind, cases in TABLES.items() for number, case in enumerate(cases, 1)}
# A deck that is 100 times stiffer in plan is too stiff for the fast engine's single-precision tangent in a pushover.
SECTION = {"area": 4, "inertia_vertical": 900, "inertia_plan": 90, "torsion": 2000, "centroid": 0.05}
DECK = {"spans": 20, "width": 10, "added_load": 0, "section": {"type": "properties", **SECTION}}
RIGID_ABUTMENTS = {"piles": 200, "pile_stiffness": 5e6, "mass": 1, "backfill_stiffness": 0}
STEPS, TIME_STEP = 40, 0.005


def frame_of(parts):
    bridge = {"abutments": RIGID_ABUTMENTS, "joints": {"gap": 1.5}} | parts
    return build_frame(make_bridge(bridge | {"deck": DECK | parts.get("deck", {})}))


def pushed(case, frame, displacements, engine):
    starts = (0, *displacements[:-1])
    path = np.concatenate([np.linspace(a, b, STEPS + 1)[1:] for a, b in zip(starts, displacements, strict=True)])
    columns = [beam for beam in frame.fibre_beams if beam.name.startswith("column")]
    point = columns[-1].ends[1] if case.get("at") == "pier" else Point(2)
    signals = {"force": frame.loops[case["loop"]].force} if "loop" in case else {}
    history = push(frame, point, X, path, signals, turn=math.radians(case.get("turn_degrees", 0)), engine=engine)
    assert history.status == "ok"
    return history.signals["force"][STEPS::STEPS]


def moved_at_speed(case, frame, displacements, engine):
    """The deck is made so heavy that it stays in place, while a short pulse sets the ground moving."""
    nodes = [replace(node, mass=(1e6, 1e6, *node.mass[2:])) if node.name == "deck" else node for node in frame.nodes]
    ground = np.zeros((round(displacements[-1] / case["speed"] / TIME_STEP) + 5, 3))
    turn = math.radians(case.get("turn_degrees", 0))
    ground[1, :2] = -case["speed"] / TIME_STEP * np.array([math.cos(turn), math.sin(turn)])
    loop = frame.loops[case["loop"]]
    signals = {"displacement": loop.deformation, "force": loop.force}
    history = follow(replace(frame, nodes=tuple(nodes), damping=0.0), ground, signals, engine=engine)
    assert history.status == "ok"
    return np.interp(displacements, history.signals["displacement"], history.signals["force"])


def test_every_kind_of_part_has_a_table():
    kinds = [kind for name, part in GROUPS.items() for kind in (part.kinds() if issubclass(part, Kind) else [name])]
    assert sorted(kinds) == sorted(TABLES)


@pytest.mark.parametrize("engine", ["fast", "opensees"])
@pytest.mark.parametrize("name", CASES)
def test_a_part_follows_its_table(name, engine):
    case = CASES[name]
    displacements, forces = np.array(case["table"], dtype=float).T
    found = (moved_at_speed if "speed" in case else pushed)(case, frame_of(case["bridge"]), displacements, engine)
    if "row_tolerance" in case:
        assert found == pytest.approx(forces, rel=case["row_tolerance"])
    else:
        assert found == pytest.approx(forces, abs=case.get("tolerance", 0.002) * np.abs(forces).max())
