"""Compare the annual losses of the example bridges in PGA and in Sa(1 s), by the recommended method and by IDA.

    python benchmarks/site_bridges.py FOLDER HAZARD... [--examples retrofit ...] [--records 50] [--fixed]

Each HAZARD is a table with curves at several periods. The analyses are kept in FOLDER, so a run can be continued.
The last columns give what the same runs give with one hazard curve.
"""

import argparse
import contextlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from spanrisk.assessment.motions import prepare_motions, record_spectra
from spanrisk.assessment.resampling import interval
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.config.seismic import Seismic
from spanrisk.home import HOME
from spanrisk.inputs import read_yaml
from spanrisk.notes import collect_notes
from spanrisk.portfolio.bridge_result import analyse_named_bridge, fit_bridge
from spanrisk.portfolio.losses import LossBasis
from spanrisk.portfolio.variants import shared_settings

MEASURES = {
    "PGA": {"measure": "pga", "levels_g": np.geomspace(0.04, 2.5, 11).round(3).tolist()},
    "Sa(1 s)": {"measure": "sa", "period_s": 1.0, "levels_g": np.geomspace(0.03, 1.9, 11).round(3).tolist()},
}
METHODS = ("ida", "recommended")
SAMPLED_BRIDGES, ANALYSES = 6, 900


def losses(example, measure, method, options):
    """Yield a row for each site, with the loss as a share of the replacement cost."""
    given = read_yaml(HOME / "examples" / example / "config.yaml")["seismic"]
    study = Seismic(
        bridge=given["bridge"],
        factors=given["factors"],
        variants=[{"name": example}],
        uncertain_capacities=not options.fixed,
        records={"analysis": options.records},
        intensity=MEASURES[measure] | {"component": "geomean"},
        methods=[method],
        bridges=SAMPLED_BRIDGES,
        recommended={"analyses": ANALYSES},
    )
    prepared, records, _ = prepare_motions(
        study.records, screens=False, period_s=study.intensity.period_s, component="geomean"
    )
    motions = {motion.name: motion for motion in prepared}
    spectra = record_spectra(motions, records, "geomean")
    analysed = analyse_named_bridge(
        shared_settings(study), {}, 1, lambda own: StageSolver(own, records, motions, "store")
    )
    for hazard in options.hazards:
        row = {"example": example, "site": hazard.stem, "method": method, "measure": measure}
        for name, specific in (("loss", True), ("one curve", False)):
            site = Sites(study.model_copy(update={"hazard": str(hazard), "site_specific": specific})).hazard()
            result = fit_bridge(replace(analysed), LossBasis(site, spectra, study.losses))
            if result.error:
                raise SystemExit(result.error)
            low, high = interval(result.losses.loss_ratio, result.curves.sample_size)
            row |= {name: result.losses.loss_ratio[0]} | ({"high over low": high / low} if specific else {})
        yield row


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("hazards", nargs="+", type=lambda path: Path(path).resolve())
    parser.add_argument("--examples", nargs="+", default=["retrofit", "continuous", "overpass"])
    parser.add_argument("--records", type=int, default=50)
    parser.add_argument("--fixed", action="store_true", help="use fixed capacities")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    cases = [(name, measure, method) for name in options.examples for measure in MEASURES for method in METHODS]
    with contextlib.chdir(options.folder), threadpool_limits(1), collect_notes():
        rows = pd.DataFrame(row for case in cases for row in losses(*case, options))
    table = rows.pivot_table(index=["example", "site", "method"], columns="measure", sort=False)
    shown = {
        "loss in Sa(1 s), per million": 1e6 * table["loss", "Sa(1 s)"],
        "high over low": table["high over low", "Sa(1 s)"],
        "PGA over Sa(1 s)": table["loss", "PGA"] / table["loss", "Sa(1 s)"],
        **{f"one curve of {name} over it": table["one curve", name] / table["loss", "Sa(1 s)"] for name in MEASURES},
    }
    print(pd.DataFrame(shown).sort_index().round(2).to_string())


if __name__ == "__main__":
    main()
