"""The tables and equations of the composite study."""

import pandas as pd

from spanrisk.config.composite import Composite
from spanrisk.designs import Coding
from spanrisk.papers.composite.model import bridge_of
from spanrisk.papers.composite.problem import (
    AGREEMENT,
    CODED,
    COLUMNS,
    GRILLAGE,
    INITIAL,
    LOAD,
    PRINTED,
    REFIT,
    RELIABILITY,
    STRENGTHS,
    WIDENED,
    design,
    random_vector,
)

LEVELS = ["minus_alpha", "minus_one", "centre", "plus_one", "plus_alpha"]
# For each equation: its round, its units, and the source and heading of its column of printed data.
EQUATIONS = {
    "equation_04": (1, "coded", REFIT, "refit_of_printed_table_5"),
    "equation_05": (1, "natural", PRINTED, "expansion_of_printed_equation_4"),
    "equation_07": (2, "coded", PRINTED, "printed_equation_7"),
    "equation_08": (2, "natural", PRINTED, "expansion_of_printed_equation_7"),
}


def _dimensions(settings: Composite) -> pd.DataFrame:
    bridge = bridge_of(settings.deck)
    given = {
        "Span": bridge.span,
        "Slab width": bridge.width,
        "Slab thickness": bridge.slab_thickness,
        "Girder depth": bridge.girder_depth,
        "Web thickness": bridge.web_thickness,
        "Top flange width": bridge.top_flange[0],
        "Top flange thickness": bridge.top_flange[1],
        "Bottom flange width": bridge.bottom_flange[0],
        "Bottom flange thickness": bridge.bottom_flange[1],
    }
    assumed = {
        "Girder spacing": bridge.spacing,
        "Bar spacing": bridge.bar_spacing,
        "Cover to bar centre": bridge.bar_cover,
    }
    rows = [(*item, origin) for origin, values in (("paper", given), ("assumed", assumed)) for item in values.items()]
    return pd.DataFrame(rows, columns=["dimension", "value_m", "origin"])


def _levels(coding: Coding) -> pd.DataFrame:
    runs = design(coding)
    return pd.DataFrame([(name, *sorted(runs[name].unique())) for name in COLUMNS], columns=["variable", *LEVELS])


def input_tables(settings: Composite) -> dict[str, pd.DataFrame]:
    """Return the tables that need no analysis, by name."""
    bridge = bridge_of(settings.deck)
    strengths = [(s.column, "lognormal", s.nominal, s.bias, s.nominal * s.bias, s.mean) for s in STRENGTHS]
    sizes = [(f"{name}_mm", 1000 * getattr(bridge, name)) for name, _ in settings.dimension_cov]
    printed_covs = [*(s.cov for s in STRENGTHS), LOAD["cov"]]
    variables = [(v.name, v.distribution, *v.moments()) for v in random_vector(settings.spread_from).variables]
    return {
        "table_01": _dimensions(settings),
        "table_02": pd.DataFrame(
            strengths + [(name, "normal", size, 1.0, size, size) for name, size in sizes],
            columns=["variable", "distribution", "nominal", "bias", "nominal_times_bias", "mean_used"],
        ),
        "table_04": pd.DataFrame(
            [(s.column, "lognormal", s.nominal, s.std_table_4, s.std_table_4 / s.nominal) for s in STRENGTHS],
            columns=["variable", "distribution", "nominal", "std", "std_over_nominal"],
        ),
        "table_06": _levels(INITIAL),
        "table_07": pd.DataFrame(variables, columns=["variable", "distribution", "mean", "std"]).assign(
            cov=lambda frame: frame["std"] / frame["mean"], printed_cov=printed_covs
        ),
        "table_09": _levels(WIDENED),
    }


def result_tables(
    runs: pd.DataFrame, printed_runs: pd.DataFrame, surfaces: pd.DataFrame, points: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the loop's tables and equations, each with results from the printed data and from the grillage."""
    first = runs[runs["round"] == 1].set_index("run").capacity_kn
    tables = {
        "table_05": printed_runs[["run", "block", *CODED]].assign(
            grillage_kn=printed_runs.run.map(first), printed_input_kn=printed_runs.capacity_kn
        )
    }
    for name, (number, units, printed, heading) in EQUATIONS.items():
        computed, published = (
            surfaces[(surfaces["round"] == number) & (surfaces.source == source)].set_index("term")[units]
            for source in (GRILLAGE, printed)
        )
        # A plane has only four terms, so the others are filled with zero.
        columns = {GRILLAGE: computed.reindex(published.index, fill_value=0.0), heading: published}
        tables[name] = pd.DataFrame(columns).reset_index()

    key = ["source", "round", "best_supported"]
    revised = points[(points["round"] == 2) | (points["round"] == runs["round"].max())]
    check = [*key, "form_beta", *COLUMNS, *AGREEMENT, "design_region"]
    return tables | {
        "table_08": points[points["round"] == 1][check],
        "table_10": revised[[*key, *RELIABILITY, "design_region"]],
        "table_11": revised[check],
    }
