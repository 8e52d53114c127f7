"""Load exported curves in pelicun and OpenQuake themselves, and compare their probabilities with ours.

Usage: python tests/fragility/exports/prove.py FOLDER [pelicun] [openquake] [openquake-discrete]

Each program caps packages that spanrisk needs, so each is installed in its own environment under FOLDER.
"""

import json
import os
import subprocess
import sys
import venv
from functools import partial
from pathlib import Path

import numpy as np

from spanrisk.fragility import DAMAGE_STATES, Fragility, openquake_xml, pelicun_csv

# Packages, exporter, file, and tolerance in probability: pelicun samples, and OpenQuake evaluates a formula or a table.
PROGRAMS = {
    "pelicun": ("pelicun==3.10.0", pelicun_csv, "fragility.csv", 1e-3),
    "openquake": ("openquake-engine==3.25.1 fiona", openquake_xml, "fragility.xml", 1e-6),
    "openquake-discrete": ("openquake-engine==3.25.1 fiona", partial(openquake_xml, discrete=True), "table.xml", 1e-3),
}
LEVELS = [0.05, 0.3, 0.8]
CURVES = {
    "system": dict(zip(DAMAGE_STATES, (Fragility(median, 0.5) for median in (0.2, 0.35, 0.5, 0.9)), strict=True)),
    "NA": dict(zip(DAMAGE_STATES, (Fragility(0.4, 0.7), Fragility(0.6, 0.7), None, None), strict=True)),
}


def prove(program, folder):
    packages, exporter, name, tolerance = PROGRAMS[program]
    program = program.removesuffix("-discrete")
    python = folder / program / "bin" / "python"
    if not python.exists():
        venv.create(folder / program, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages.split()], check=True)
    for period in (None, 1.3):
        (folder / name).write_text(exporter(CURVES, period_s=period).text, encoding="utf-8")
        loader = Path(__file__).with_name(f"in_{program}.py")
        request = json.dumps({"file": str(folder / name), "levels": LEVELS, "period": period})
        environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}  # spares OpenQuake compiling its hazard models
        output = subprocess.check_output([python, loader, request], env=environment, text=True)
        loaded = json.loads(output.splitlines()[-1])
        assert set(loaded) == ({"system", "NA_"} if program == "pelicun" else {"system"}), loaded
        for key, theirs in loaded.items():
            ours = [curve.probability(LEVELS) for curve in CURVES[key.rstrip("_")].values() if curve]
            np.testing.assert_allclose(theirs, ours, atol=tolerance, rtol=0)
            print(f"{program}, {key}, period {period}: differs by {np.abs(np.subtract(theirs, ours)).max():.1e}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for program in sys.argv[2:] or PROGRAMS:
        prove(program, Path(sys.argv[1]).resolve())
