"""Find the positions of the trucks that give the bridge its lowest capacity."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from spanrisk.config.composite import AXLE_SPACING_M, Composite, Layout
from spanrisk.papers.composite.model import CompositeBridge, Mesh, bridge_of, mesh_of, wheels_of
from spanrisk.papers.composite.solver import push

TRANSVERSE_POSITIONS = 7  # The number of positions that are tried from one edge of the deck to the other.
LONGITUDINAL_STEP_M = 0.7  # The trucks move toward either support in steps of this length.
Trials = list[tuple[Layout, float]]


def _weakest(trials: Trials) -> tuple[Layout, float]:
    """Return the trial with the lowest capacity.

    Capacities are rounded to 1 kN, so that the solver's numerical noise does not choose between mirror images.
    """
    return min(trials, key=lambda trial: round(trial[1]))


def slide(bridge: CompositeBridge, layout: Layout, reach: float, mesh: Mesh) -> Trials:
    """Return every position tried for one layout, with its capacity (kN).

    The trucks first move together transversely, up to `reach` (m) from the centre line. From the weakest position, they
    then move longitudinally for as long as the capacity falls.
    """

    def trial(start: Layout, longitudinal: float, transverse: float) -> tuple[Layout, float]:
        trucks = [(round(x + longitudinal, 9), round(y + transverse, 9), heading) for x, y, heading in start.trucks]
        moved = Layout(name=start.name, trucks=trucks)
        return moved, push(bridge, wheels_of(moved), mesh).capacity_kn

    offsets = [y for _, y, _ in layout.trucks]
    shifts = np.linspace(reach - max(offsets), -reach - min(offsets), TRANSVERSE_POSITIONS).tolist()
    trials = [trial(layout, 0, shift) for shift in shifts]
    start = _weakest(trials)
    for step in (LONGITUDINAL_STEP_M, -LONGITUDINAL_STEP_M):
        current, capacity = start
        while all(AXLE_SPACING_M < x + step < bridge.span - AXLE_SPACING_M for x, _, _ in current.trucks):
            trials.append(trial(current, step, 0))
            if trials[-1][1] >= capacity:
                break
            current, capacity = trials[-1]
    return trials


def place_trucks(settings: Composite) -> tuple[list[Layout], pd.DataFrame]:
    """Return the layouts to analyse, and a table of every position tried.

    After a search, the weakest layout comes first.
    """
    bridge, coarse = bridge_of(settings.deck), mesh_of(settings.grillage.coarse())
    if settings.searches:
        trials = [slide(bridge, layout, settings.deck.widest_offset_m, coarse) for layout in settings.layouts]
        layouts = [_weakest(tried)[0] for tried in trials]
        first, _ = _weakest(
            [(at, push(bridge, wheels_of(at), mesh_of(settings.grillage)).capacity_kn) for at in layouts]
        )
        layouts.sort(key=lambda layout: layout is not first)
    else:
        layouts = settings.layouts
        trials = [[(layout, push(bridge, wheels_of(layout), coarse).capacity_kn)] for layout in layouts]
    rows = [
        (layout.name, *np.mean(layout.trucks, axis=0)[:2], capacity, "yes" if layout in layouts else "no")
        for tried in trials
        for layout, capacity in tried
    ]
    return layouts, pd.DataFrame(rows, columns=["description", "along_m", "across_m", "capacity_kn", "chosen"])


def read_layouts(file: str | Path) -> list[Layout]:
    """Return the placed layouts from the build's layouts.json."""
    return [Layout(**layout) for layout in json.loads(Path(file).read_text(encoding="utf-8"))]
