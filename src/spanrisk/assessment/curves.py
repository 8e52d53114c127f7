"""Fragility curves of a method, their errors against IDA, and the risk that follows from them."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.state_fits import fit_state
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic_parts import Intensity
from spanrisk.fragility import (
    FitMethod,
    Fragility,
    HazardCurve,
    Measure,
    UnidentifiableFit,
    assess_risk,
    crossing_warnings,
    fit_lognormal,
    read_hazard,
)
from spanrisk.fragility.fitting import Plateau

log = logging.getLogger(__name__)
UNIDENTIFIABLE = "not identifiable"
INTERPOLATED = "the levels are far apart for this curve, so it is fitted to demands that are interpolated between them"
NUMBERS = ["median_g", "dispersion", "lowest_g", "highest_g", "rmse", "max_error", "deviance", "p_value"]
OUTCOMES = ("collapsed", "survived")
MEDIAN_IF, DISPERSION_IF = "median_if_failed_{}_g", "dispersion_if_failed_{}"
BOUNDS = [column.format(outcome) for column in (MEDIAN_IF, DISPERSION_IF) for outcome in OUTCOMES]
ERRORS = ["median_error_pct", "dispersion_error_pct"]
PLATEAU = ["plateau_median_g", "plateau_dispersion", "plateau"]  # of a probability that levels off
TEXT = ("component", "demand", "factor", "record", "note")


def join_notes(*notes: str) -> str:
    """Notes as one, each said once."""
    return "; ".join(dict.fromkeys(part for note in notes for part in note.split("; ") if part))


def _bounds(counts: pd.DataFrame, fit: FitMethod, damageable: bool) -> tuple[dict[str, float], str]:
    """The curves if every failed run had collapsed, and if every one had survived; and a warning that gives both."""
    if "failed_share" not in counts or not counts.failed_share.any():
        return {}, ""
    failed, runs = counts.failed_share, counts.n.max()
    warning = f"failed runs are left out, up to {100 * failed.max():.3g}% (at {counts.im_g[failed.idxmax()]:g} g)"
    if not damageable:
        return {}, warning
    known = (1 - failed) * (counts.exceed / counts.n).fillna(0)
    bounds: dict[str, float] = {}
    medians = []
    for outcome, share in zip(OUTCOMES, (known + failed, known), strict=True):
        try:
            curve = fit_lognormal(counts.im_g, runs, runs * share.round(12), method=fit)
        except UnidentifiableFit:
            medians.append(f"no curve fits if they all {outcome}")
        else:
            bounds |= {MEDIAN_IF.format(outcome): curve.median, DISPERSION_IF.format(outcome): curve.dispersion}
            medians.append(f"the median is {curve.median:.3g} g if they all {outcome}")
    return bounds, f"{warning}: {', and '.join(medians)}"


def fit_curves(
    method: str, counts: pd.DataFrame, errors: pd.DataFrame | None = None, states: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each component, state and kind of fit. Counts that determine no curve get a label and no number.

    `errors` are those that the method states for its maximum-likelihood curves, with their notes. With the
    `states` of its runs, a curve that is too steep for the counts is fitted to the runs' crossings of the limit.
    """
    rows = []
    for component, of_component in counts.groupby("component", sort=False):
        for fit in ("lsq", "mle"):
            milder: dict[str, Fragility] = {}
            for state, data in of_component.groupby("state", sort=False):
                bounds, warning = _bounds(data, fit, component == SYSTEM or of_component.exceed.any())
                analysed = data.im_g[data.n > 0]
                row = {"method": method, "component": component, "state": state, "fit": fit, **bounds}
                row |= {"lowest_g": analysed.min(), "highest_g": analysed.max()}
                curve, basis, reason = fit_state((data.im_g, data.n, data.exceed), states, component, state, fit)
                row["basis"] = basis
                if isinstance(curve, Plateau):
                    row |= dict(zip(PLATEAU, (curve.median, curve.dispersion, curve.ceiling), strict=True))
                if curve is None or isinstance(curve, Plateau):
                    rows.append(row | {"status": UNIDENTIFIABLE, "note": join_notes(reason, warning)})
                    continue
                interpolated = INTERPOLATED if basis == "crossings" else ""
                note = join_notes(warning, interpolated, *curve.warnings, *crossing_warnings({**milder, state: curve}))
                milder = {state: curve}
                numbers = {"median_g": curve.median, "dispersion": curve.dispersion}
                goodness = asdict(curve.goodness) if curve.goodness else {}
                # The test counts runs: not draws from a surrogate, which are as many as one likes, nor probabilities.
                if method != "ida" or (data.exceed % 1).any():
                    goodness |= {"deviance": np.nan, "p_value": np.nan}
                rows.append(row | numbers | goodness | {"status": "fitted", "note": note})
    names = ["method", "component", "state", "fit", "status", *NUMBERS, "note", *BOUNDS, "basis", *PLATEAU]
    fits = pd.DataFrame(rows, columns=names)
    for row in fits[(fits.component == SYSTEM) & (fits.fit == "mle") & (fits.note != "")].itertuples():
        log.warning("%s, system, %s: %s", method, row.state, row.note)
    if errors is not None:
        stated = fits[["component", "state", "fit", "basis"]].merge(
            errors.assign(fit="mle", basis="counts"), how="left"
        )
        fits[ERRORS], fits["note"] = stated[ERRORS], list(map(join_notes, fits.note, stated.note.fillna("")))
    return fits.assign(measure=counts.measure.iloc[0]) if "measure" in counts else fits


def read_result(file: str | Path) -> pd.DataFrame:
    """A CSV file of the chain. A user's names stay text, be they 001 or NA, and an empty note is empty."""
    table = pd.read_csv(file, dtype=dict.fromkeys(TEXT, str), keep_default_na=False, na_values=[""])
    return table.fillna({"note": ""})


def read_fits(files: Iterable[str | Path]) -> pd.DataFrame:
    return pd.concat(map(read_result, files), ignore_index=True)


def failure_warnings(fits: pd.DataFrame) -> pd.Series:
    """The part of each fit's note that is about failed runs."""
    return fits.note.str.extract("(failed runs are left out[^;]*)", expand=False).fillna("")


def curve_of(fit: Mapping[Any, Any]) -> Fragility | None:
    """Return the curve of one row of fits: a lognormal one, a `Plateau`, or None."""
    analysed = (fit["lowest_g"], fit["highest_g"])
    if fit.get("basis") == "plateau":
        median, dispersion, ceiling = (fit[key] for key in PLATEAU)
        return Plateau(median, dispersion, im_range=analysed, ceiling=ceiling)
    return None if fit["status"] == UNIDENTIFIABLE else Fragility(fit["median_g"], fit["dispersion"], im_range=analysed)


def to_curves(fits: pd.DataFrame, fit: str = "mle") -> dict[str, dict[str, Fragility | None]]:
    """One method's lognormal curves by component and state; None where there is none."""
    curves: dict[str, dict[str, Fragility | None]] = {}
    for row in fits[fits.fit == fit].to_dict("records"):
        curves.setdefault(row["component"], {})[row["state"]] = (
            None if row["status"] == UNIDENTIFIABLE else curve_of(row)
        )
    return curves


def method_errors(fits: pd.DataFrame) -> pd.DataFrame:
    """Signed errors of each method's system curves against IDA's of the same kind of fit."""
    system = fits[fits.component == SYSTEM]
    both = system[system.method != "ida"].merge(
        system[system.method == "ida"], on=["state", "fit"], suffixes=("", "_ida")
    )
    return both[["method", "fit", "state"]].assign(
        median_error_pct=100 * (both.median_g / both.median_g_ida - 1),
        dispersion_error_pct=100 * (both.dispersion / both.dispersion_ida - 1),
        note=np.where(both.median_g.isna() | both.median_g_ida.isna(), UNIDENTIFIABLE, ""),
    )


def site_hazard(file: str | Path, site: Any, intensity: Intensity) -> HazardCurve:
    """The file's curve for a site, in the study's own measure. Raises InputError if it states another."""
    return read_hazard(file, site=site, measure=Measure(intensity.measure, intensity.period_s, intensity.component))


def risk_table(fits: pd.DataFrame, hazard: HazardCurve) -> pd.DataFrame:
    """Annual rates and 50-year probabilities of reaching each state, from the maximum-likelihood curves."""
    fits, rows = fits[fits.fit == "mle"], []
    for fit, warning in zip(fits.to_dict("records"), failure_warnings(fits), strict=True):
        row = {key: fit[key] for key in ("method", "component", "state")}
        row |= {"annual_rate": np.nan, "probability_50_years": np.nan, "note": join_notes(UNIDENTIFIABLE, warning)}
        if curve := curve_of(fit):
            risk = assess_risk(curve, hazard, years=50)
            row |= {"annual_rate": risk.annual_rate, "probability_50_years": risk.probability}
            row["note"] = join_notes(warning, *risk.warnings, *hazard.warnings)
            if isinstance(curve, Plateau):
                row["note"] = join_notes("the rate is that of the curve that levels off", row["note"])
        for outcome in OUTCOMES:
            if pd.notna(median := fit[MEDIAN_IF.format(outcome)]):
                bound = Fragility(median, fit[DISPERSION_IF.format(outcome)])
                row[f"annual_rate_if_failed_{outcome}"] = assess_risk(bound, hazard).annual_rate
        rows.append(row | {key: fit[key] for key in fits.filter(["measure"])})
    return pd.DataFrame(rows)
