"""What an inventory costs. Its bridges are made up, and drawn from a seed.

    python benchmarks/inventory.py build 100 [DIR]     the whole build, with its analyses, on two cores
    python benchmarks/inventory.py scaling 100 1000    all but the bridges' analyses, on made-up demands
    python benchmarks/inventory.py results 100 DIR     the same, keeping its results to look at

`scaling` measures the dry run, Snakemake's scheduling of the jobs, and the jobs that fit and rank the bridges.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.stages import Pipeline
from spanrisk.config import load_config
from spanrisk.home import HOME
from spanrisk.portfolio.bridge_result import BridgeResult, analyse_bridge
from spanrisk.portfolio.bridges import folder_of, one_bridge

RESULTS = Path("results/inventory")
# `build` uses these settings in place of the example's, so that its times compare between versions.
BUILD_SETTINGS = {
    "records": {"analysis": 30},
    "intensity": {"component": "geomean", "levels_g": [0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.45, 0.65, 1.0, 1.5]},
    "uncertain_capacities": False,
    "site_specific": False,
}


def mixed_bridge(number: int, rng: np.random.Generator) -> dict[str, object]:
    spans, length = rng.choice([1, 2, 3, 4, 5], p=[0.15, 0.25, 0.35, 0.15, 0.1]), rng.choice([16, 20, 25, 30, 35])
    section = "slab" if length == 16 else rng.choice(["t_girder", "box"], p=[0.7, 0.3])
    heights, width = rng.uniform(5, 14, spans - 1).round(1), rng.choice([9, 12, 15])
    row = {
        "bridge": f"Bridge {number}",
        "site": rng.choice(["plain", "hills", "valley"]),
        "replacement_cost": 8000 * spans * length * width,
        "deck.spans": f"{spans}x{length}",
        "deck.section": section,
        "deck.width": width,
        "deck.skew": rng.choice([0, 0, 15, 30, 45]),
        "bearings.type": rng.choice(["rubber", "lead_rubber"], p=[0.85, 0.15]),
        "joints.seat_width": rng.choice([0.4, 0.6, 0.85]),
        "shear_keys": rng.choice(["yes", "no"]),
    }
    piers = {
        "deck.continuity": "continuous" if section == "box" else rng.choice(["continuous", "simply_supported"]),
        "piers.height": "; ".join(map(str, heights)),
        "piers.columns": 1 if section == "box" else 3 if width == 15 else 2,
        "piers.diameter": round(1.0 + 0.04 * heights.max(initial=0) + 0.5 * (section == "box"), 1),
        "piers.stirrup_spacing_mm": rng.choice([100, 150, 200]),
        "piers.bar_loss": rng.choice([0, 0, 0, 0.15]),
    }
    return row | (piers if spans > 1 else {})


def write_study(folder: Path, count: int) -> pd.DataFrame:
    """The example `inventory`, with other bridges."""
    shutil.copytree(HOME / "examples/inventory", folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results"))
    rng = np.random.default_rng(1)
    table = pd.DataFrame([mixed_bridge(number, rng) for number in range(1, count + 1)], dtype=object)
    table.to_csv(folder / "bridges.csv", index=False)
    return table


def use_build_settings(file: Path) -> None:
    """Give a config `BUILD_SETTINGS`, and fix its damping at the default."""
    config = yaml.safe_load(file.read_text())
    factors = [factor for factor in config["seismic"]["factors"] if factor["name"] != "damping"]
    config["seismic"] |= BUILD_SETTINGS | {"factors": factors}
    file.write_text(yaml.safe_dump(config))


def measured(folder: Path, *words: str, quiet: bool = True) -> str:
    """The CPU time, wall time and peak memory of `spanrisk run`."""
    started, output = time.monotonic(), subprocess.DEVNULL if quiet else None
    command = [sys.executable, "-m", "spanrisk", "run", *words]
    process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed in {folder}")
    cpu, wall = usage.ru_utime + usage.ru_stime, time.monotonic() - started
    return f"{cpu:.1f} CPU s, {wall:.1f} s of wall time, {usage.ru_maxrss / 1024:.0f} MB"


def made_up_results(folder: Path, names: pd.Series) -> None:
    """Write the first bridge's analyses, with made-up demands, as those of every bridge."""
    config = folder / "config.yaml"
    changes = {"inventory": str(folder / "bridges.csv"), "methods": ["ida"], "bridges": 2}
    study = one_bridge(load_config(config, {"seismic": changes}).seismic, names[1])
    rng, records = np.random.default_rng(2), pd.read_parquet(folder / RESULTS / "seismic/records/index.parquet")
    severity = dict(zip(records.record, rng.lognormal(0, 0.4, len(records)), strict=True))
    limits = {name: min(filter(None, row)) for part in study.damage.components for name, row in part.limits.items()}

    def solve(stage: str, cases: pd.DataFrame) -> pd.DataFrame:
        shaking = cases.im_g * cases.record.map(severity)
        demands = {name: limit * shaking * (1 + at % 3) * 1.5 for at, (name, limit) in enumerate(limits.items())}
        return cases[["case", "bridge", "record", "im_g"]].assign(status="ok", engine="fast", **demands)

    first = analyse_bridge(Pipeline(resolve_study(study, 1), records, {}, solve), BridgeResult())
    for name in names:
        first.write_analyses(folder / RESULTS / "seismic/bridges" / folder_of(name))


def scaling(folder: Path, count: int) -> None:
    table = write_study(folder, count)
    print(f"{count:,} bridges\n  dry run: {measured(folder, '-n')}", flush=True)
    unchecked = ["--cores", "1", "--config", "seismic={engine: opensees}"]  # so that there is no cross-check to run
    measured(folder, "seismic_records", *unchecked)
    made_up_results(folder, table.bridge)
    jobs = ["--touch", "--forcerun", "seismic_bridge", "--until", "seismic_bridge"]
    print(f"  scheduling, with the checks: {measured(folder, *jobs, *unchecked)}", flush=True)
    print(f"  curves, losses, ranking and report, with the checks: {measured(folder, *unchecked)}", flush=True)


if __name__ == "__main__":
    what, *words = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        if what == "scaling":
            for count in words:
                scaling(Path(scratch, count), int(count))
        else:
            study = Path(words[1] if words[1:] else scratch)
            if what == "results":
                scaling(study, int(words[0]))
            else:
                write_study(study, int(words[0]))
                use_build_settings(study / "config.yaml")
                print(measured(study, "--cores", "2", quiet=False))
