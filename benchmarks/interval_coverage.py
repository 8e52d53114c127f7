"""How often the 90% intervals of a whole study hold the truth, on a model whose curve is known.

    python benchmarks/interval_coverage.py [STUDIES]

Each study draws new records and new bridges, and runs the pipeline's own stages. Beside its intervals stand those that
leave out one source of error.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.methods.recommended.features import PERIODS
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.stages import Pipeline
from spanrisk.config.seismic import Seismic
from spanrisk.fragility import fit_lognormal
from spanrisk.notes import collect_notes

LEVELS = [0.06, 0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.1]
LIMIT = 0.27
# The logarithm of the demand scatters between records and between runs, and is uniform between bridges.
RECORD_STD, RUN_STD, BRIDGE_HALF_WIDTH = 0.3, 0.3, 0.5
_BRIDGES = np.linspace(-1, 1, 2001)[:, None] * BRIDGE_HALF_WIDTH
TRUTH = fit_lognormal(
    LEVELS, 1, ndtr((np.log(np.array(LEVELS) / LIMIT) + _BRIDGES) / np.hypot(RECORD_STD, RUN_STD)).mean(axis=0)
)


def one_study(method: str, records: int, bridges: int, analyses: int, seed: int) -> dict[str, list[bool]]:
    """Return whether the intervals of the median and of the dispersion hold the truth, for each kind of interval."""
    rng = np.random.default_rng(seed)
    strength = {f"r{number}": value for number, value in enumerate(rng.normal(0, RECORD_STD, records))}
    config = Seismic(
        solver={"function": "unused.py:solve"},
        factors=[{"name": "softness", "range": [-BRIDGE_HALF_WIDTH, BRIDGE_HALF_WIDTH]}],
        components=[{"name": "pier", "demands": ["drift"], "limits": [LIMIT, None, None, None]}],
        intensity={"levels_g": LEVELS},
        methods=[method],
        bridges=bridges,
        recommended={"analyses": analyses},
    )

    def solve(stage: str, cases: pd.DataFrame) -> pd.DataFrame:
        scatter = np.array([strength[name] for name in cases.record]) + rng.normal(0, RUN_STD, len(cases))
        return cases.assign(status="ok", engine="own", drift=cases.im_g * np.exp(cases.softness + scatter))

    index = pd.DataFrame({"record": list(strength), "im_g": 1.0, "analysis": True})
    pipeline = Pipeline(resolve_study(config, seed), index, {}, solve)
    # The spectra tell half of a record's strength, so that the regression has the rest to learn.
    pipeline.spectra = {name: np.tile(np.log(PERIODS) + value / 2, (2, 1)) for name, value in strength.items()}
    with collect_notes():
        damage = pipeline.damage(method)
    damage = replace(damage, counts=damage.counts.query("component == 'system' and state == 'slight'"))
    kinds = {"all sources": damage, "without the bridges": replace(damage, states=damage.states.assign(bridge=1))}
    if method == "recommended":
        kinds["without the method's error"] = replace(damage, errors=None)
    held = {}
    for kind, given in kinds.items():
        row = fit_curves(method, given, seed=seed).intervals.iloc[0]
        median, dispersion = row[["median_low_g", "median_high_g"]], row[["dispersion_low", "dispersion_high"]]
        held[kind] = [
            low <= true <= high for (low, high), true in ((median, TRUTH.median), (dispersion, TRUTH.dispersion))
        ]
    return held


def coverage(method: str, records: int, bridges: int, analyses: int, studies: int) -> dict[str, np.ndarray]:
    """Return the shares of the studies whose intervals hold the median and the dispersion. No interval is a miss."""
    with threadpool_limits(1):
        found = [one_study(method, records, bridges, analyses, seed) for seed in range(studies)]
    return {kind: np.mean([each[kind] for each in found], axis=0) for kind in found[0]}


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    print("method, records, bridges, analyses: coverage of the median and of the dispersion")
    for case in [
        ("ida", 30, 20, 20),
        ("recommended", 30, 20, 300),
        ("recommended", 30, 100, 100),
        ("recommended", 10, 20, 100),
    ]:
        print(*case, {kind: shares.round(2).tolist() for kind, shares in coverage(*case, count).items()}, flush=True)
