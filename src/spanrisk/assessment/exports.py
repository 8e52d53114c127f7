"""Export a method's curves as files for pelicun and OpenQuake, with notes for the user of those files."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, cast

import pandas as pd

from spanrisk.assessment.curves import curve_of
from spanrisk.config.seismic_parts import Intensity
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES, Fragility, openquake_xml, pelicun_csv
from spanrisk.fragility.export import identifier
from spanrisk.fragility.fitting import Plateau
from spanrisk.notes import Note

DISCRETE = "openquake-discrete.xml"
NEVER = Plateau(1.0, 1.0, ceiling=0.0)
OF_SITE = "The curves hold only for the site's own hazard. summary.csv says where one misses its annual rate."
FOR_LOSS = (
    "The analyses were chosen for the annual loss. summary.csv states each curve's error. "
    "For more precise curves, set seismic.recommended.tolerance."
)
ADVICE = f"In OpenQuake, use {DISCRETE} if steps_per_interval is over 1: openquake.xml is then wrong."


def absence_warnings(texts: Mapping[str, str], names: Sequence[str]) -> dict[str, Note]:
    """Return a note for each of these exported names that one of the files holds no curve for."""
    held = {"pelicun.csv": {line.partition(",")[0] for line in texts["pelicun.csv"].splitlines()[1:]}}
    for file in ("openquake.xml", DISCRETE):
        held[file] = set(re.findall(r'<fragilityFunction id="([^"]*)"', texts[file]))
    warnings = {}
    for name in names:
        if files := [file for file in held if name not in held[file]]:
            problem = f"left out of {' and '.join(files)}, as a damage state has no lognormal curve"
            warnings[name] = Note("not_exported", problem, "" if DISCRETE in files else f"use {DISCRETE}")
    return warnings


def export_name(name: str) -> str:
    """Return a name in ASCII, which both programs require. Any other character is written as its code point."""
    return identifier(re.sub(r"[^A-Za-z0-9_. -]", lambda letter: f"u{ord(letter[0]):04x}", name))


def _by_state(own: dict[str, Fragility | None]) -> dict[str, Fragility | None]:
    """Return a curve for each state, as both programs number them by position.

    A state without a capacity is reached with the next worse one, and never if there is none.
    """
    curves, worse = {}, cast(Fragility | None, NEVER)
    for state in reversed(DAMAGE_STATES):
        curves[state] = worse = own.get(state, worse)
    return dict(reversed(curves.items()))


def export_files(
    fits: pd.DataFrame, intensity: Intensity, description: str, notes: Sequence[str] = ()
) -> dict[str, str]:
    """Return the text of each file, by its name, for the maximum-likelihood curves. `notes` go first in notes.txt.

    Neither format has a field for the horizontal component or for a warning.
    """
    measure = f"The intensity is {intensity.full_label}, in g; use a hazard of that measure."
    fits, lines = fits[fits.fit == "mle"], [measure, ADVICE, *notes]
    lognormal, tabulated = {}, {}
    for component, rows in fits.groupby("component", sort=False):
        own = {
            row["state"]: NEVER if row.get("basis") == "unreached" else curve_of(row) for row in rows.to_dict("records")
        }
        name, curves = export_name(component), _by_state(own)
        if name in tabulated:
            raise InputError(f"two curves would both be exported as {name}; use ASCII names that differ")
        if name != component:
            lines.append(f"{component} is exported as {name}")
        with_capacity = DAMAGE_STATES[: max(map(DAMAGE_STATES.index, own)) + 1]
        lognormal[name], tabulated[name] = {state: curves[state] for state in with_capacity}, curves
        lines += [
            f"{component} has no capacity for {state} damage, which takes the curve of the next worse state"
            for state in with_capacity
            if state not in own
        ]
        lines += [
            f"{DISCRETE}: no run of {component} reaches {state} damage, so its probability is 0 there, "
            f"though it is not known above {rows.highest_g.max():g} g"
            for state, curve in own.items()
            if curve is NEVER
        ]
    noted = fits[fits.median_g.notna() & (fits.note != "")]
    lines += [f"{row.component}, {row.state}: {row.note}" for row in noted.itertuples()]
    options: dict[str, Any] = {"period_s": intensity.period_s, "description": f"{description}. {measure}"}
    exports = {
        "pelicun.csv": pelicun_csv(lognormal, period_s=intensity.period_s),
        "openquake.xml": openquake_xml(lognormal, **options),
        DISCRETE: openquake_xml(tabulated, **options, discrete=True),
    }
    lines += [f"{file}: {note}" for file, export in exports.items() for note in export.warnings]
    return {file: export.text for file, export in exports.items()} | {
        "pelicun.json": json.dumps({"_GeneralInformation": {"Description": options["description"]}}, indent=2) + "\n",
        "notes.txt": "".join(f"{line}\n" for line in lines),
    }
