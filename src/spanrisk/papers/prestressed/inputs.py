"""Tables 1 to 3, which describe the model as it is run and hold no result."""

import pandas as pd

from spanrisk.config.prestressed import Prestressed
from spanrisk.papers.prestressed.modes import MODES, grade_limits

__all__ = ["input_tables"]


def input_tables(settings: Prestressed) -> dict[str, pd.DataFrame]:
    """Return Tables 1 to 3, by name."""
    modes, given = {name: MODES[name] for name in settings.modes}, dict(settings.variables)
    factors = [
        {
            "mode": name,
            "failure": mode.failure,
            "load_effects": ", ".join(mode.loads),
            "resistance": ", ".join(mode.resistances),
        }
        for name, mode in modes.items()
    ]
    variables = [
        {
            "mode": name,
            "variable": key,
            **{f"mean_{age}_years": mean for age, mean in zip(settings.ages_years, given[key].means, strict=True)},
            "cov": given[key].cov,
            "distribution": given[key].distribution,
        }
        for name, mode in modes.items()
        for key in mode.loads + mode.resistances
    ]
    grades = [
        {"failure": failure, "grade": index + 1, "beta_above": above, "beta_up_to": up_to}
        for failure in ("ductile", "brittle")
        for limits in [grade_limits(settings, failure)]
        for index, (above, up_to) in enumerate(zip([*limits, None], [None, *limits], strict=True))
    ]
    return {"table_01": pd.DataFrame(factors), "table_02": pd.DataFrame(variables), "table_03": pd.DataFrame(grades)}
