"""The seismic paper's conclusions, judged on one reading of it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import fit_curves, method_errors
from spanrisk.assessment.damage import DamageCounts
from spanrisk.assessment.methods.screening import WHOLE
from spanrisk.assessment.methods.surfaces import errors_against_ida
from spanrisk.config.components import SYSTEM
from spanrisk.models.short_form.bridge import FACTORS
from spanrisk.papers.claims import Finding, judged
from spanrisk.papers.seismic.published import TOLERANCE, fragile_first
from spanrisk.papers.seismic.readings import Evidence

STRUCTURAL = list(FACTORS)[:7]  # The paper's Table 1 calls the other six factors material.
NOT_RUN = "this run has no result for it"
Paper = Mapping[str, Any]


def _listed(values: Iterable[float], digits: int = 2) -> str:
    return ", ".join("none" if np.isnan(value) else f"{value:.{digits}f}" for value in values)


def _named(names: Iterable[str]) -> str:
    return ", ".join(FACTORS[name].label.lower() if name in FACTORS else name for name in names)


def _screening(evidence: Evidence, paper: Paper) -> Iterator[Finding]:
    kinds: tuple[str, bool | None] = NOT_RUN, None
    by_symbol = {factor.symbol: name for name, factor in FACTORS.items()}
    five, chosen = [by_symbol[symbol] for symbol in paper["table_03"][WHOLE]["factors"].split()], kinds
    if "screening" in evidence.stages and set(evidence.pipeline.study.ranges) == set(FACTORS):
        ranking = evidence.pipeline.factor_ranking
        shares = 100 * ranking[ranking.demand == WHOLE].set_index("factor").share
        structural, material, top = shares[STRUCTURAL].mean(), shares.drop(STRUCTURAL).mean(), shares.index[: len(five)]
        kinds = f"a mean share of {structural:.1f}% each, against {material:.1f}%", structural > material
        chosen = f"{top.isin(five).sum()} of them: {_named(top)}", set(top) == set(five)
    yield judged(
        "Structural factors move the response more than material ones", "the leading five are structural", *kinds
    )
    yield judged("Screening keeps these five factors", _named(five), *chosen)


def _components(counts: Mapping[str, pd.DataFrame], paper: Paper) -> Iterator[Finding]:
    best = next((counts[method] for method in ("ida", "improved", "traditional") if method in counts), None)
    order, published = [] if best is None else fragile_first(best), paper["figure_05"].split(", ")
    computed, comparable = ", ".join(order) or NOT_RUN, set(order) == set(published)
    yield judged(
        "Bearings are the most fragile", paper["figure_05"], computed, order[0] == published[0] if comparable else None
    )
    more = order.index("pier") < order.index("abutment") if comparable else None
    yield judged("Piers are more fragile than abutments", paper["figure_05"], computed, more)


def _methods(counts: Mapping[str, pd.DataFrame], paper: Paper) -> Iterator[Finding]:
    columns = ["median_error_pct", "dispersion_error_pct"]
    medians = np.full(4, np.nan)
    errors = dict.fromkeys(("improved", "traditional"), np.full((4, 2), np.nan))
    if "ida" in counts:
        system = {name: DamageCounts(table[table.component == SYSTEM]) for name, table in counts.items()}
        fits = pd.concat(fit_curves(name, damage).fits for name, damage in system.items())
        fits = fits[fits.fit == "lsq"]
        medians = fits.median_g[fits.method == "ida"].to_numpy(float)
        errors |= {str(name): rows[columns].to_numpy(float) for name, rows in method_errors(fits).groupby("method")}
    new, old = (np.abs(errors[method]).max(axis=0) for method in ("improved", "traditional"))
    printed = {name: [row.get(f"max_{column}") for column in columns] for name, row in paper["table_09"].items()}

    def finding(claim: str, published: str, computed: str, holds: Any, *needed: Any) -> Finding:
        known = all(np.isfinite(values).all() for values in needed)
        return judged(claim, published, computed if known else NOT_RUN, bool(holds) if known else None)

    published = paper["table_08"]["ida"]["median_g"]
    yield finding(
        f"The medians by IDA are these, to {TOLERANCE:.0%}",
        f"{_listed(published)} g",
        f"{_listed(medians, 3)} g",
        (np.abs(medians / published - 1) <= TOLERANCE).all(),
        medians,
    )
    for index, name in enumerate(("median", "dispersion")):
        yield finding(
            f"A surface for each PGA beats the traditional one in {name}",
            f"{printed['improved'][index]}% off IDA, against {printed['traditional'][index]}%",
            f"{new[index]:.0f}% off IDA, against {old[index]:.0f}%",
            new[index] < old[index],
            new,
            old,
        )
    yield finding(
        "The improved method stands in for IDA as closely as this",
        "{}% in median and {}% in dispersion".format(*printed["improved"]),
        "{:.0f}% in median and {:.0f}% in dispersion".format(*new),
        (new.round() <= printed["improved"]).all(),
        new,
    )
    signed = errors["traditional"]
    yield finding(
        "The traditional surface gives lower medians and wider curves than IDA",
        "in all four states",
        f"lower in {(signed[:, 0] < 0).sum()} states, and wider in {(signed[:, 1] > 0).sum()}",
        (signed[:, 0] < 0).all() and (signed[:, 1] > 0).all(),
        signed,
    )


def findings(evidence: Evidence, paper: Paper) -> Iterator[Finding]:
    """Yield the verdict on each of the paper's conclusions."""
    pipeline, demands, worst = evidence.pipeline, evidence.pipeline.demands, np.nan
    methods = [method for method in ("ida", "improved", "traditional") if method in evidence.stages]
    counts: dict[str, pd.DataFrame] = {method: pipeline.damage(method).counts for method in methods}
    if {"ida", "improved"} <= counts.keys():
        errors = errors_against_ida(pipeline.surfaces("improved"), pipeline.population, demands["ida"], pipeline.kept)
        worst = errors.avg_err_pct.max()

    yield from _screening(evidence, paper)
    yield from _components(counts, paper)
    yield from _methods(counts, paper)
    most = max(row[0] for demand in paper["table_06"].values() for row in demand.values())
    yield judged(
        "The surfaces predict every demand with a small average error",
        f"{most}% at worst",
        NOT_RUN if np.isnan(worst) else f"{worst:.1f}% at worst",
        None if np.isnan(worst) else worst <= most * (1 + TOLERANCE),
    )
    sizes = {stage: f"{len(demands[stage]):,}" if stage in demands else "none" for stage in ("improved", "ida")}
    yield Finding(
        "The improved method costs far less than IDA",
        "{improved[analyses]:,} analyses against {ida[analyses]:,}".format(**paper["table_09"]),
        "{improved} against {ida}, by design".format(**sizes),
        "input",
    )
