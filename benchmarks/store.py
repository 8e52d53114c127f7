"""What the store costs at the paper's scale: 150,000 IDA cases in 75 batches, with made-up demands.

    python benchmarks/store.py

Each batch runs without the store, with an empty one, with a full one, and with one more level. Each forgets what the
last had parsed, as a new job would. The cost is set against the fast engine's time for 64 of the same cases.
"""

import functools
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from spanrisk.assessment import cases, plan, sampling
from spanrisk.assessment.motions import prepare_motions
from spanrisk.assessment.solvers import reads, sources
from spanrisk.assessment.solvers.analysis import analyse
from spanrisk.assessment.solvers.builtin import BuiltIn, Run
from spanrisk.config.seismic import Seismic
from spanrisk.engines import DEMANDS

STUDY = Seismic()


class MadeUp(BuiltIn):
    """The fast engine to the store, which hashes all its code. It counts its cases, and analyses none."""

    analysed = 0

    def run(self, table, motions, structure, progress):
        MadeUp.analysed += len(table)
        values = np.random.default_rng(1).lognormal(-2, 1, (len(table), len(DEMANDS))).tolist()
        yield [Run("ok", "fast", dict(zip(DEMANDS, row, strict=True))) for row in values]


def cpu_seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def every_batch(table, motions, store):
    for rows in np.array_split(np.arange(len(table)), -(-len(table) // plan.FAST_BATCH)):
        for cached in (sources._parse, sources._owners, reads._checksum):
            cached.cache_clear()
        analyse(table.iloc[rows], motions, STUDY.model, MadeUp(), store=store)


def main():
    motions, index, _ = prepare_motions(STUDY.records, screens=False, period_s=None)
    motions, levels = {motion.name: motion for motion in motions}, STUDY.intensity.levels_g
    bridges = sampling.sample_bridges(STUDY.model, STUDY.random_factors[:5], 500, seed=1)
    table, more = cases.crossed(bridges, index, levels), cases.crossed(bridges, index, [*levels, 1.1])

    # Groups of 16 neighbours in the table, as the engine meets them in a batch.
    groups = [table[start : start + 16] for start in np.random.default_rng(1).integers(len(table) - 16, size=4)]
    analyse(groups[0][:1], motions, STUDY.model)  # compiles it
    engine = (
        sum(cpu_seconds(functools.partial(analyse, group, motions, STUDY.model)) for group in groups) / 64 * len(table)
    )

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            "no store": (table, None),
            "empty": (table, folder),
            "full": (table, folder),
            "one more level": (more, folder),
        }
        for name, (listed, store) in runs.items():
            MadeUp.analysed = 0
            seconds = cpu_seconds(functools.partial(every_batch, listed, motions, store))
            sizes = [file.stat().st_size for file in Path(folder).rglob("*.gz")]
            rows.append((name, MadeUp.analysed, seconds, 100 * seconds / engine, len(sizes), sum(sizes) / 1e6))
    print(f"The fast engine would take {engine:,.0f} core-seconds for the {len(table):,} cases.")
    columns = ["store", "analysed", "cpu_s", "pct_of_engine", "files", "size_mb"]
    print(pd.DataFrame(rows, columns=columns).round(2).to_string(index=False))


if __name__ == "__main__":
    main()
