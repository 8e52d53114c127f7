"""Where the fast engine's time goes: one time step, against the fibre updates in it.

python benchmarks/sweep.py
"""

import time
from typing import Any

import numba
import numpy as np

from spanrisk.engines import Settings
from spanrisk.engines.cases import resample
from spanrisk.engines.fast.group import Group, Shaking
from spanrisk.engines.fast.lanes import LANES, OPTIONS, fill, load, store
from spanrisk.engines.fast.runner import packed_bridge
from spanrisk.engines.fast.section import LATEST, SECTION_ROWS, section
from spanrisk.models import Bridge
from spanrisk.records import default_motions, trim


@numba.njit(**OPTIONS)
def update_fibres(model: Any, state: Any, sweeps: int) -> None:
    """Sway every section about its last state. Few fibres reach a new extreme, so this is their cheapest case."""
    for sweep in range(sweeps):
        sway = 1.0 + (0.01 if sweep % 2 else -0.01)
        for point in range(len(model.section_kinds)):
            at = SECTION_ROWS * point + LATEST
            e = (load(state.sections, at), sway * load(state.sections, at + 1), sway * load(state.sections, at + 2))
            sums = section(model, state, point, fill(1.0) > 0.0, fill(-1.0), e)
            for row in range(len(sums)):  # or the compiler would drop the sums
                store(state.step, row, sums[row])


def main() -> None:
    settings, motion = Settings(), trim(default_motions("analysis")[0])
    frame, ground = packed_bridge(Bridge(), 1), resample(motion, settings.time_step_s)
    runs = [Shaking(frame, ground, pga / motion.pga_g) for pga in np.linspace(0.1, 1, LANES)]
    sweeps, whole, fibres = 4000, [], []
    for _ in range(5):
        start = time.process_time()
        group = Group(runs, settings)
        group.shake()
        model, state = group.model, group.state
        middle = time.process_time()
        update_fibres(model, state, sweeps)
        whole.append((middle - start) / state.sweeps.max())
        fibres.append((time.process_time() - middle) / sweeps)
    per_step, count = state.sweeps.mean() / len(ground), 2 * np.diff(model.patches[::3])[model.section_kinds].sum()
    print(f"{len(model.axes)} equations, {count} fibres, {per_step:.2f} sweeps a step")
    print(f"a step of one case: {1e6 * min(whole) * per_step / LANES:.2f} us")
    print(f"its fibres alone: {1e6 * min(fibres) * per_step / LANES:.2f} us, {min(fibres) / min(whole):.0%} of it")


if __name__ == "__main__":
    main()
