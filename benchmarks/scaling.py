"""CPU time and peak memory of the seismic chain outside the solver, from paper scale to ten times that.

    python benchmarks/scaling.py [MULTIPLE ...]

Only IDA grows with the number of bridges, so this runs its steps, with random demands in place of a solver's.
Each step has a process of its own, as in the workflow, and the time to start it is left out.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from spanrisk.assessment import cases, curves, damage, demands, plan, resampling, sampling
from spanrisk.assessment.solvers import archive
from spanrisk.config.seismic import Seismic
from spanrisk.engines import DEMANDS
from spanrisk.outputs import write_parquet

STUDY = Seismic()
RECORDS = pd.DataFrame({"record": [f"R{n}" for n in range(30)], "im_g": 0.4, "source": "", "checksum": "0"})


def case_table(folder, multiple):
    bridges = sampling.sample_bridges(STUDY.model.values, STUDY.random_factors[:5], 500 * multiple, seed=1)
    cases.write_cases(cases.crossed(bridges, RECORDS, STUDY.intensity.levels_g), folder / "cases.parquet")


def batches(folder, multiple):
    count, random = 150_000 * multiple // plan.FAST_BATCH, np.random.default_rng(1)
    for batch in range(1, count + 1):
        part = cases.read_batch(folder / "cases.parquet", batch, count)
        values = np.outer(part.im_g, [0.2, 0.2, 2, 2, 0.05, 0.05]) * random.lognormal(0, 0.5, (len(part), 6))
        table = part[["case"]].assign(
            status="ok", engine="fast", **dict(zip(DEMANDS, values.T.astype("f4"), strict=True))
        )
        write_parquet(table, folder / f"batches/{batch:05d}.parquet")


def gather(folder, multiple):
    keys = pd.read_parquet(folder / "cases.parquet", columns=[*cases.KEYS, cases.THICKNESS])
    found = pd.concat(map(pd.read_parquet, sorted(folder.glob("batches/*"))), ignore_index=True)
    write_parquet(keys.join(found.drop(columns="case")), folder / "demands.parquet")


def counts_and_fits(folder, multiple):
    table = pd.read_parquet(folder / "demands.parquet")
    demands.moments(table, "ida", DEMANDS)
    states = damage.run_states(table, STUDY.damage)
    write_parquet(states, folder / "states.parquet")
    curves.fit_curves("ida", damage.DamageCounts(damage.count_damage(states, STUDY.damage)))


def confidence(folder, multiple):
    states = pd.read_parquet(folder / "states.parquet")
    curves.fit_curves("ida", damage.DamageCounts(damage.count_damage(states, STUDY.damage), states), seed=1)
    resampling.record_choice(states, RECORDS, seed=1)


def write_archive(folder, multiple):
    stage = (folder / "cases.parquet", folder / "demands.parquet")
    archive.write_archive(folder / "archive", {"ida": stage}, RECORDS, {}, {})


def measure(step, folder, multiple):
    started = time.process_time()
    step(folder, multiple)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return {"step": step.__name__, "multiple": multiple, "cpu_s": time.process_time() - started, "peak_mb": peak}


def main(multiples):
    rows = []
    for multiple in multiples:
        with tempfile.TemporaryDirectory() as name:
            for step in (case_table, batches, gather, counts_and_fits, confidence, write_archive):
                with multiprocessing.get_context("fork").Pool(1) as pool:
                    rows.append(pool.apply(measure, (step, Path(name), multiple)))
            size = Path(name, "archive/ida.parquet").stat().st_size
            print(f"{150_000 * multiple:,} analyses: archive of {size / 1e6:.1f} MB")
    table = pd.DataFrame(rows).pivot_table(index="step", columns="multiple", sort=False)
    table.loc["all"] = [*table.cpu_s.sum(), *table.peak_mb.max()]
    print(table.round(1).to_string())
    for quantity in ("cpu_s", "peak_mb"):
        first, last = table.loc["all", quantity].iloc[[0, -1]]
        print(f"{multiples[-1] / multiples[0]:g} times the analyses: {last / first:.1f} times the {quantity}")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [1, 3, 10])
