"""Bridges at sites, each with its full IDA, for scoring the annual loss that the recommended method finds.

    python benchmarks/loss_problems.py FOLDER SET... [--sampled 6] [--names BRIDGE ...]

This runs the IDAs and keeps them in FOLDER, so a run can be continued. The set `development` has ten of the random
bridges of inventory.py. Any other SET is an example that has variants or an inventory. Every setting is the example's,
except that there are only six sampled bridges, which makes an IDA of 3,600 analyses, unless `--sampled` gives more.
"""

import argparse
import contextlib
import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from inventory import write_study
from threadpoolctl import threadpool_limits

from spanrisk.assessment.methods.ida import ida_cases
from spanrisk.assessment.motions import prepare_motions, record_spectra
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.stages import Pipeline
from spanrisk.config import load_config
from spanrisk.config.seismic import Seismic
from spanrisk.hazard.site import SiteHazard
from spanrisk.home import HOME
from spanrisk.notes import collect_notes
from spanrisk.portfolio.bridges import folder_of, named_bridges, one_bridge

DEVELOPMENT_BRIDGES = 10


@dataclass
class Problem:
    name: str
    config: Seismic
    site: SiteHazard
    spectra: pd.DataFrame
    pipeline: Pipeline
    file: Path

    def ida(self) -> pd.DataFrame:
        if not self.file.exists():
            pipeline, started = self.pipeline, time.process_time()
            cases = ida_cases(pipeline.study, pipeline.population, pipeline.records)
            pipeline.solve("ida", cases).to_parquet(self.file)
            print(f"{self.name}: {len(cases):,} analyses in {time.process_time() - started:.0f} s", flush=True)
        return pd.read_parquet(self.file)


def problems_of(name: str, options: argparse.Namespace) -> Iterator[Problem]:
    folder = (options.folder / f"{name}-{options.sampled}").resolve()
    if name == "development":
        write_study(folder, DEVELOPMENT_BRIDGES)
    else:
        shutil.copytree(HOME / "examples" / name, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results"))
    with contextlib.chdir(folder):
        changes = {"seismic": {"bridges": options.sampled, "methods": ["ida"]}}
        config = load_config(Path("config.yaml"), changes).seismic
        rows, sites, intensity = named_bridges(config).rows, Sites(config), config.intensity
        prepared, records, _ = prepare_motions(
            config.records,
            screens=False,
            period_s=intensity.period_s,
            component=intensity.component,
            sites=sites.for_records((row.variant, row.coordinates) for row in rows),
        )
        rows = [row for row in rows if row.variant.name in (options.names or [row.variant.name])]
        bridges = [(row.variant, one_bridge(config, row.variant.name), sites.hazard(row.variant)) for row in rows]
    motions = {motion.name: motion for motion in prepared}
    spectra = record_spectra(motions, records, intensity.component)
    for variant, own, site in bridges:
        own = own.model_copy(update={"losses": config.losses})
        study = resolve_study(own, 1)
        pipeline = Pipeline(study, records, motions, StageSolver(study, records, motions))
        file = f"{folder_of(variant.name)}.parquet"
        yield Problem(variant.name, own, site, spectra, pipeline, folder / file)


def problems(options: argparse.Namespace) -> Iterator[Problem]:
    for name in options.sets:
        yield from problems_of(name, options)


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--sampled", type=int, default=6, help="the number of sampled bridges")
    parser.add_argument("--names", nargs="+", help="take only these bridges of the sets")
    return parser


if __name__ == "__main__":
    with threadpool_limits(1), collect_notes():
        for problem in problems(argument_parser(__doc__).parse_args()):
            problem.ida()
