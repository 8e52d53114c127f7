"""How far a case's demands move when its record is changed by next to nothing. Pounding can make that far."""

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import demand_columns
from spanrisk.assessment.solvers.analysis import Solver, analyse
from spanrisk.assessment.solvers.builtin import Motions
from spanrisk.config.structure import Structure

GAINS = (1, 0.9998, 0.9999, 1.0001, 1.0002)


def nudged(cases: pd.DataFrame, motions: Motions, structure: Structure, solver: Solver) -> pd.DataFrame:
    """The largest relative change of each demand of each case, under records up to 0.02% weaker or stronger."""
    scaled = pd.concat(cases.assign(scale=gain * cases.scale) for gain in GAINS)
    runs = analyse(scaled, motions, structure, solver)
    names = demand_columns(runs)
    plain, *others = runs[names].to_numpy(float).reshape(len(GAINS), len(cases), -1)
    change = np.abs(np.array(others) - plain).max(axis=0) / np.where(plain > 0, plain, np.inf)
    return pd.DataFrame(change, index=cases.index, columns=names)
