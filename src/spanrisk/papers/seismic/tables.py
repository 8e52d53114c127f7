"""The seismic paper's Table 7 and its Equations 9 and 10.

Its other tables are the standard tables of any study, given the paper's table numbers.
"""

import re

import pandas as pd

from spanrisk.config.components import SHORT_FORM, DamageModel
from spanrisk.fragility import DAMAGE_STATES
from spanrisk.models.short_form.bridge import FACTORS

EQUATION_DEMAND, EQUATION_LEVEL_G = "bearing_long_m", 0.5


def limit_states(damage: DamageModel) -> pd.DataFrame:
    """Return Table 7: the demand at which each damage state begins."""
    columns = {}
    for component in damage.components:
        key, demands = SHORT_FORM.get(component.name, ("", ()))
        first, *others = component.limits.values()
        as_in_paper = set(component.limits) <= set(demands) and component.shear_strain == (component.name == "bearing")
        if as_in_paper and others == [first]:
            columns[key] = first
        else:
            columns |= {f"{component.name}: {demand}": limits for demand, limits in component.limits.items()}
    return pd.DataFrame({"state": DAMAGE_STATES, **columns})


def bearing_equation(surfaces: pd.DataFrame, statistic: str) -> pd.DataFrame:
    """Return Equation 9 (`statistic` is "mean") or Equation 10 ("std"), in coded factors.

    The equation is that of the intensity level nearest to the paper's 0.5 g.
    """
    level = surfaces.im_g.iloc[(surfaces.im_g - EQUATION_LEVEL_G).abs().argmin()]
    rows = surfaces[(surfaces.im_g == level) & (surfaces.demand == EQUATION_DEMAND) & (surfaces.statistic == statistic)]
    symbols = {name: factor.symbol for name, factor in FACTORS.items()}
    terms = [re.sub(r"[^*^]+", lambda name: symbols.get(name[0], name[0]), term) for term in rows.term]
    return pd.DataFrame(
        {"term": terms, "factors": rows.term, "coefficient_m": rows.coefficient.round(10), "im_g": level}
    )
