"""The short form as a `BridgeModel`: the columns of its values, and formulas for its periods."""

import functools
import math
from dataclasses import asdict, fields
from typing import Any, Literal

import numpy as np

from spanrisk.models.protocol import BridgeModel, Values
from spanrisk.models.short_form import parts
from spanrisk.models.short_form.bridge import COUNTS, FACTORS, LIMITS, Bridge
from spanrisk.units import MPA

BRIDGE_KEYS = tuple(field.name for field in fields(Bridge))
VARIABLE_KEYS = tuple(name for name in LIMITS if name not in COUNTS)
DEFAULTS = asdict(Bridge())
ONLY_IF_GIVEN = ("backfill",)  # Stored tables and archives lack these columns, and must still match their cases.


def _column(name: str) -> str:
    if name in FACTORS:
        return FACTORS[name].column
    return name + {"m": "_m", "MPa": "_mpa"}.get(LIMITS[name][0] if name in LIMITS else "", "")


# The column of each key of the short form, which carries its unit.
COLUMNS = {name: _column(name) for name in BRIDGE_KEYS}


@functools.lru_cache(maxsize=4096)
def _features(bridge: Bridge) -> list[float]:
    """Return a span's period on its bearings alone, and on cracked piers in the longitudinal and the transverse
    direction; the piers' share of each displacement over their yield drift; and every number of the bridge.
    """
    bent, bearings = parts.bent(bridge), 2 * parts.bearings(bridge).horizontal
    mass, drift = parts.deck(bridge).mass * bridge.span, np.array(bent.yield_drift)
    # The columns are cantilevers of 0.4 EI. Frame action stiffens them transversely, as the yield drifts suggest.
    rigidity = 0.4 * bridge.concrete_modulus * MPA * math.pi * bridge.pier_diameter**4 / 64
    piers = bridge.columns * 3 * rigidity / bridge.pier_height**3 * (drift[0] / drift) ** 2
    periods = 2 * np.pi * np.sqrt(mass * (1 / bearings + np.append(0, 1 / piers)))
    return [*periods, *(bearings / (bearings + piers) / drift), *(getattr(bridge, name) or 1 for name in LIMITS)]


class ShortForm(BridgeModel):
    """The seismic paper's bridge, given by a few numbers."""

    form: Literal["short"] = "short"

    @property
    def columns(self) -> dict[str, str]:
        listed = {name: COLUMNS[name] for name in COLUMNS if name not in ONLY_IF_GIVEN or name in self.values}
        return listed | {name: name for name in self.values if name not in listed}

    @property
    def defaults(self) -> dict[str, Any]:
        return DEFAULTS

    @property
    def symbols(self) -> dict[str, str]:
        return {name: factor.symbol for name, factor in FACTORS.items()}

    def bridge(self, values: Values | None = None) -> Bridge:
        return Bridge(**self.bridge_values(values))

    def case_values(self) -> dict[str, Any]:
        return self.values | asdict(self.bridge())

    def all_values(self) -> dict[str, Any]:
        return self.case_values()

    def span_count(self) -> int:
        return self.bridge().spans

    def features(self, values: Values) -> list[float]:
        return _features(self.bridge(values))
