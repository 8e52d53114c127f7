"""How far the mean demands move with the time step, the fibre mesh and the trimming of records.

    python benchmarks/convergence.py [--config FILE ...] [--engine opensees] [--triplets FOLDER]

Pounding is chaotic, so any small change scatters single runs. To see through that, the means are over 100 motions:
the 50 packaged records, each in two orientations. The last change, a record 0.01% stronger, shows the scatter alone.
With configs, it takes their bridges, and prints only the demand that moves most.
With a folder of three-component records, it also measures what the stand-in vertical costs.
"""

import argparse
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from spanrisk.config import load_config
from spanrisk.engines import Case, Settings, run_cases
from spanrisk.engines.cases import Engine
from spanrisk.models import AnyBridge, Bridge, demand_names
from spanrisk.records import GroundMotion, default_motions, read_records, trim
from spanrisk.records.channel import STAND_IN_RATIO

BRIDGES = {
    "centre": Bridge(),
    "flexible": Bridge(span=40, pier_height=12, deck_width=13.5, pier_diameter=1.2, rebar_ratio=1),
    "stiff": Bridge(span=20, pier_height=6, deck_width=8.5, pier_diameter=2, rebar_ratio=2),
}
LEVELS = (0.5, 1.0)
Runs = dict[tuple[str, float], tuple[pd.DataFrame, np.ndarray]]


def both_ways(motions: list[GroundMotion]) -> list[GroundMotion]:
    return motions + [replace(motion, acceleration_g=motion.acceleration_g[[1, 0, 2]]) for motion in motions]


def with_stand_in(motion: GroundMotion) -> GroundMotion:
    horizontal = motion.acceleration_g[:2]
    stronger = horizontal[np.abs(horizontal).max(axis=1).argmax()]
    return replace(motion, acceleration_g=np.vstack([horizontal, STAND_IN_RATIO * stronger]))


def demands(
    bridges: dict[str, AnyBridge], motions: list[GroundMotion], settings: Settings, engine: Engine, gain: float = 1.0
) -> Runs:
    """For each bridge and level: the demands under each record, and which runs ended `ok`."""
    runs = {}
    for name, bridge in bridges.items():
        for pga in LEVELS:
            cases = [Case(bridge, motion, gain * pga / motion.pga_g) for motion in motions]
            responses = run_cases(cases, engine=engine, settings=settings)
            standing = np.array([response.status == "ok" for response in responses])
            runs[name, pga] = pd.DataFrame(response.demands for response in responses), standing
    return runs


def report(change: str, base: Runs, other: Runs, every_demand: bool) -> None:
    for (name, pga), (before, stood) in base.items():
        after, stands = other[name, pga]
        both = stood & stands  # a collapsed run's peaks are cut off at a moment that any change moves
        shifts = 100 * (after[both].mean() / before[both].mean() - 1).fillna(0)
        with_collapses = max(100 * (after.mean() / before.mean() - 1).fillna(0), key=abs)
        collapses = "" if both.all() else f"{sum(~both)} ({with_collapses:+.1f})"
        worst = shifts.abs().idxmax()
        moved = [f"{shift:+.1f}" for shift in shifts] if every_demand else [f"{shifts[worst]:+.1f}", worst]
        print("|", " | ".join(map(str, [change, name, pga, *moved, collapses])), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", nargs="+", default=[])
    parser.add_argument("--engine", default="fast", choices=["fast", "opensees"])
    parser.add_argument("--triplets")
    options = parser.parse_args()
    described = {config.name: config.seismic.model.bridge() for config in map(load_config, options.config)}
    run, show = (
        partial(demands, described or BRIDGES, engine=options.engine),
        partial(report, every_demand=not described),
    )
    settings = Settings()
    whole = both_ways([*default_motions("analysis"), *default_motions("screening"), *default_motions("unused")])
    trimmed = [trim(motion) for motion in whole]
    heads = ("Largest change", "Of") if described else demand_names(Bridge())
    print("| Change | Bridge | PGA (g) |", " | ".join(heads), "| Collapsed (largest change with them) |")
    base = run(trimmed, settings)
    for change, motions, varied in (
        ("half the step", trimmed, replace(settings, time_step_s=settings.time_step_s / 2)),
        ("finer fibres", trimmed, replace(settings, fibre_refinement=2)),
        ("no trimming", whole, settings),
    ):
        show(change, base, run(motions, varied))
    show("scatter alone", base, run(trimmed, settings, gain=1.0001))
    if options.triplets:
        real = both_ways([trim(motion) for motion in read_records(options.triplets).motions])
        show("stand-in vertical", run(real, settings), run([with_stand_in(motion) for motion in real], settings))


if __name__ == "__main__":
    main()
