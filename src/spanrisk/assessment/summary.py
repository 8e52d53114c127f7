"""The answer of a study, as one table."""

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import BOUNDS, ERRORS, UNIDENTIFIABLE, join_notes
from spanrisk.config.components import SYSTEM

CURVE = ["component", "state"]
INTERVALS = ["median_low_g", "median_high_g", "dispersion_low", "dispersion_high"]
NUMBERS = ["median_g", "median_low_g", "median_high_g", "dispersion", "dispersion_low", "dispersion_high"]


def summary_table(
    bridge: str,
    fits: pd.DataFrame,
    intervals: pd.DataFrame | None = None,
    risk: pd.DataFrame | None = None,
    *,
    collapsed: int = 0,
) -> pd.DataFrame:
    """One method's maximum-likelihood curves, the system's first, with their intervals, rates and every warning.

    Response surfaces have no `intervals`, and do not count the method's `collapsed` runs as complete damage.
    """
    table = fits[fits.fit == "mle"].sort_values("component", key=lambda names: names != SYSTEM, kind="stable")
    curves, fitted = table[CURVE], (table.status != UNIDENTIFIABLE).to_numpy()
    table = table.reset_index(drop=True).assign(bridge=bridge, **dict.fromkeys(INTERVALS, np.nan))
    notes, rates = [], []
    if intervals is not None:
        found = curves.merge(intervals, how="left", on=CURVE)
        table[INTERVALS] = found[INTERVALS]
        notes.append(found.note)
    else:
        warning = f"; {collapsed:,} collapsed runs entered it only by their demands, so damage may be understated"
        notes.append(pd.Series("a response surface gives no interval" + warning * bool(collapsed), table.index))
    if risk is not None:
        found = table[["method", *CURVE]].merge(risk, how="left", on=["method", *CURVE])
        rates = [column for column in risk if column.startswith(("annual_rate", "probability"))]
        table[rates] = found[rates]
    own = table.note.where(fitted, UNIDENTIFIABLE + ": " + table.note)
    notes = [note.fillna("").where(fitted, "") for note in notes]
    if risk is not None:  # A curve that levels off has a rate, though it has no median.
        notes.append(found.note.where(found.annual_rate.notna(), ""))
    table["note"] = list(map(join_notes, own, *notes))
    bounds = BOUNDS if table[BOUNDS].notna().any(axis=None) else []
    return table[["bridge", *CURVE, *NUMBERS, *rates, *bounds, *table.filter([*ERRORS, "measure"]), "method", "note"]]
