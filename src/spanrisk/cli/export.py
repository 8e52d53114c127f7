"""The command `spanrisk export`, which writes one bridge and one record as an OpenSeesPy script."""

import argparse
import sys
from pathlib import Path

from spanrisk.cli import options as common
from spanrisk.engines.opensees.script import write_script
from spanrisk.errors import InputError
from spanrisk.models import build_frame
from spanrisk.outputs import write_text


def check_output(flag: str, path: str, *suffixes: str) -> None:
    """Refuse a folder or a wrong suffix, so that a typing mistake cannot overwrite a config or a record."""
    if Path(path).is_dir() or Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{flag} {path}: give the name of a file that ends in {suffixes[0]}")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="spanrisk export", description="Write a bridge and a record as an OpenSeesPy script that runs by itself."
    )
    common.add_bridge_options(parser)
    common.add_record_options(parser)
    parser.add_argument("--pga", required=True, type=float, metavar="G", help="of the stronger horizontal")
    parser.add_argument("-o", "--output", required=True, metavar="MODEL.py")
    options = parser.parse_args(arguments)
    check_output("-o", options.output, ".py")
    common.check_pga(options.pga)
    study = common.chosen_study(options)
    bridge, settings = common.chosen_bridge(options, study)
    motion = common.chosen_motion(options)

    warnings = common.warnings_of(motion)
    source = f"that of {Path(options.config).name}" if options.config else "the paper's"
    notes = [
        f"Bridge: {source}"
        + (", with each factor at the middle of its range" if study.random_factors else "")
        + (f", changed by {' '.join(options.set)}" if options.set else ""),
        f"Record: {', '.join(Path(file).name for file in options.records)}; {motion.duration_s:.1f} s"
        + ("" if options.no_trim else ", without its quiet ends"),
        *warnings,
    ]
    frame = build_frame(bridge, settings.fibre_refinement)
    write_text(write_script(frame, motion, options.pga, settings, notes), options.output)
    for warning in warnings:
        print(warning, file=sys.stderr)
    print(f"Wrote {options.output}. Run it with Python, NumPy and OpenSeesPy.")
    return 0
