"""The command `spanrisk analyse`, which runs one bridge under one record."""

import argparse
import json
import math
import time
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from threadpoolctl import threadpool_limits

from spanrisk.cli import options as common
from spanrisk.engines import Case, periods, run_cases
from spanrisk.engines.cases import Engine


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="spanrisk analyse", description="Run one bridge under one record.")
    common.add_bridge_options(parser)
    common.add_record_options(parser)
    parser.add_argument("--pga", nargs="+", required=True, type=float, metavar="G", help="of the stronger horizontal")
    parser.add_argument("--engine", choices=get_args(Engine), help="default: the config's, or fast")
    parser.add_argument("--json", action="store_true")
    return parser


def _print_table(result: dict[str, Any]) -> None:
    runs = result["runs"]
    rows = {"pga_g": [f"{run['pga_g']:g}" for run in runs], "status": [run["status"] for run in runs]}
    for name in runs[0]["demands"]:
        rows[name] = ["-" if run["demands"][name] is None else f"{run['demands'][name]:.4f}" for run in runs]
    print("Periods (s):", "  ".join(f"{period:.3f}" for period in result["periods_s"]))
    for name, cells in rows.items():
        print(name.ljust(max(map(len, rows))), *(cell.rjust(10) for cell in cells))
    print(f"Solver time: {result['seconds']:.2f} s", *result["warnings"], sep="\n")


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    study = common.chosen_study(options)
    (bridge, settings), engine = common.chosen_bridge(options, study), options.engine or study.engine
    for pga in options.pga:
        common.check_pga(pga)
    motion = common.chosen_motion(options)

    with threadpool_limits(1):
        natural_periods = periods(bridge, engine=engine)
        at_rest = replace(motion, dt_s=settings.time_step_s, acceleration_g=np.zeros((3, 2)))
        run_cases([Case(bridge, at_rest, 1.0)], engine=engine)  # This starts the solver before the timing begins.
        start = time.perf_counter()
        cases = [Case(bridge, motion, pga / motion.pga_g) for pga in options.pga]
        responses = run_cases(cases, engine=engine, settings=settings)
        seconds = time.perf_counter() - start

    runs = [
        {
            "pga_g": pga,
            "status": response.status,
            "engine": response.engine,
            "demands": {name: None if math.isnan(value) else value for name, value in response.demands.items()},
        }
        for pga, response in zip(options.pga, responses, strict=True)
    ]
    result = {"periods_s": natural_periods, "seconds": seconds, "runs": runs, "warnings": common.warnings_of(motion)}
    if options.json:
        print(json.dumps(result))
    else:
        _print_table(result)
    return 0
