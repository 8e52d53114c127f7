"""The effect of each assumption on the reliability index, changed one at a time.

The indices are those of the exact limit state at the first age.
"""

import numpy as np
import pandas as pd

from spanrisk.config.prestressed import Prestressed
from spanrisk.papers.prestressed.modes import exact_problem
from spanrisk.reliability import Problem, form, jc

__all__ = ["assumption_effects"]


def assumption_effects(settings: Prestressed, *, seed: int) -> pd.DataFrame:
    """Return a row for each mode as assumed, and a row for each alternative that changes its limit state."""

    def betas(problem: Problem) -> dict[str, float | None]:
        return {"jc_beta": jc(problem).beta, "nearest_beta": form(problem, seed=seed).beta}

    rows, age = [], settings.ages_years[0]
    for mode in settings.modes:
        base = exact_problem(settings, mode, age)
        probes = 3 * np.random.default_rng(seed).standard_normal((2000, base.dimension))
        case = {"mode": mode, "age_years": age}
        rows.append({**case, "assumption": "as assumed", "assumed": "", "value": "", **betas(base)})
        for alternative in settings.alternatives:
            for value in alternative.values:
                girder = settings.girder_with(alternative.key, value)
                changed = exact_problem(settings, mode, age, girder)
                if not np.allclose(changed.margin(probes), base.margin(probes), rtol=1e-9):
                    key = alternative.key.strip().lower()
                    assumed, tried = (_text(getattr(section, key)) for section in (settings.girder, girder))
                    rows.append({**case, "assumption": key, "assumed": assumed, "value": tried, **betas(changed)})
    table = pd.DataFrame(rows).astype({"jc_beta": float, "nearest_beta": float})
    as_assumed = table[table.assumption == "as assumed"].set_index("mode").jc_beta
    return table.assign(jc_change=(table.jc_beta - table["mode"].map(as_assumed)).round(4))


def _text(value: float | None) -> str:
    if value is None:
        return "none"
    return ("yes" if value else "no") if isinstance(value, bool) else f"{value:g}"
