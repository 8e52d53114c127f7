"""The paper's inputs: its random variables, its two designs and its limit state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanrisk.designs import Coding, composite_blocks
from spanrisk.variables import RandomVector, Variable

Array = NDArray[np.float64]
REFERENCE_LOAD_KN = 6000.0


@dataclass(frozen=True)
class Strength:
    """A lognormal strength in MPa, as the paper's Tables 2, 4 and 7 give it. These tables disagree with each other."""

    name: str
    nominal: float
    bias: float
    std_table_4: float
    mean: float
    std: float
    cov: float

    @property
    def column(self) -> str:
        return f"{self.name}_mpa"


STRENGTHS = (
    Strength("concrete_strength", 25, 1.395, 6.0, 33.5, 6.0, 0.24),
    Strength("steel_yield", 235, 1.12, 16.45, 263.2, 16.45, 0.07),
    Strength("rebar_yield", 250, 1.15, 20.0, 287.5, 23.0, 0.08),
)
COLUMNS = [strength.column for strength in STRENGTHS]
CODED = ["x1", "x2", "x3"]
RELIABILITY = ["form_beta", "form_pf", "sorm_beta", "sorm_pf"]
AGREEMENT = ["fe_kn", "surface_kn", "fe_over_surface", "error_pct"]
GRILLAGE, PRINTED, REFIT = "grillage", "printed data", "refit"  # These name the source of a surface.
LOAD = {"mean": 952.6, "std": 25.28, "cov": 0.026}  # Table 7, in kN

_MEANS = [strength.mean for strength in STRENGTHS]
INITIAL = Coding(_MEANS, [9.0, 27.6, 34.5])  # Table 6
WIDENED = Coding(_MEANS, [15.0, 73.7, 57.5])  # Table 9


def random_vector(spread_from: str) -> RandomVector:
    """Return the random variables: the three strengths and then the load.

    `spread_from` names the column of Table 7 that gives their scatter: "std" or "cov".
    """
    rows = [(s.column, "lognormal", s.mean, getattr(s, spread_from)) for s in STRENGTHS]
    rows.append(("load_kn", "normal", LOAD["mean"], LOAD[spread_from]))
    return RandomVector(
        [
            Variable.model_validate({"name": name, "distribution": family, "mean": mean, spread_from: spread})
            for name, family, mean, spread in rows
        ]
    )


def design(coding: Coding) -> pd.DataFrame:
    """Return the 20 runs of the rotatable central composite design, in the order of Table 5."""
    blocks = composite_blocks(len(STRENGTHS), axial="rotatable", centres=6)
    corners = blocks.corners[np.argsort(blocks.corners.sum(axis=1), kind="stable")]
    coded = np.vstack([blocks.centre, corners, blocks.axial])
    frame = pd.DataFrame(np.hstack([coded, coding.to_natural(coded)]), columns=[*CODED, *COLUMNS])
    frame.insert(0, "block", np.repeat(["centre", "corner", "axial"], [6, len(corners), len(blocks.axial)]))
    frame.insert(0, "run", frame.index + 1)
    return frame
