"""The command `spanrisk fit`, which fits fragility curves to a table of intensities and demands, or of counts."""

import argparse
import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from spanrisk.errors import AmbiguousMeasure, InputError, MissingColumn, MissingRecords, UnknownSite
from spanrisk.fragility import (
    DemandFit,
    Fragility,
    HazardCurve,
    LimitFit,
    Measure,
    Runs,
    UnidentifiableFit,
    annual_rates,
    assess_risk,
    fit_demands,
    fit_lognormal,
    read_hazard,
    read_runs,
)
from spanrisk.fragility.counts import read_count_table
from spanrisk.fragility.ida import crossings
from spanrisk.hazard.measures import measure_of
from spanrisk.inputs.numbers import parse_number
from spanrisk.inputs.quantities import split_number
from spanrisk.inputs.units import conversion

DEMAND_OPTIONS = ("im", "demand", "dispersion", "kind", "record", "collapse", "collapse_at", "failed", "sheet", "seed")
FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".tif", ".tiff")
KINDS = {"cloud": "a cloud", "stripes": "stripes", "ida": "IDA curves"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanrisk fit",
        usage="spanrisk fit TABLE [--im COLUMN --demand COLUMN --limits A [B ...]] [options]",
        description="Fit lognormal fragility curves to the results of a cloud, stripes or IDA, or to counts.",
    )
    parser.add_argument("table", metavar="TABLE", help="CSV, text or xlsx; without --limits, counts: im, n and exceed")
    add = parser.add_argument_group("intensities and demands").add_argument
    add("--im", metavar="COLUMN", help="the intensity's heading, or a word of it")
    add("--demand", metavar="COLUMN", help="the demand's; not needed if each record has a column")
    add("--limits", nargs="+", metavar="A", help="the demands at which the damage states begin, rising")
    add("--dispersion", nargs="+", type=float, metavar="BETA", help="of lognormal capacities: one, or one a limit")
    add("--kind", type=str.lower, choices=tuple(KINDS), help="overrule the kind that is found from the runs")
    add("--record", metavar="COLUMN", help="the column that names each run's record, if it is not found")
    add("--collapse", metavar="COLUMN", help="a column that marks collapses with 1 or yes, if it is not found")
    add("--collapse-at", metavar="DEMAND", help="count a demand this large as a collapse")
    add("--failed", choices=("omit", "collapse"), help="what to make of runs without a demand (default: omit)")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--seed", type=int, help="of the resampling behind the 90%% intervals (default: 0)")
    add = parser.add_argument_group("counts").add_argument
    add("--method", type=str.lower, choices=("mle", "lsq"), help="maximum likelihood (default) or least squares")
    add = parser.add_argument_group("either").add_argument
    add("--hazard", metavar="FILE", help="a hazard curve: also give the annual rate and 50-year probability")
    add("--site", nargs="+", help="in a hazard file with several: its name, or its longitude and latitude")
    add("--measure", help="of the intensities, where their heading does not say: PGA, 'Sa(1.0) RotD50'")
    add("--plot", metavar="FILE", help="draw the data and the curves, as .png, .pdf or .svg")
    add("--json", action="store_true", help="print JSON")
    return parser


def main(arguments: list[str]) -> int:
    # argparse would read a site with a negative longitude, such as -122,38, as a flag.
    options = _parser().parse_args([f" {word}" if re.match(r"-[\d.]+,", word) else word for word in arguments])
    if options.site and not options.hazard:
        raise InputError("--site picks a curve of a hazard file; name the file with --hazard")
    if options.plot and Path(options.plot).suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(f"--plot {options.plot}: end the name in .png, .pdf or .svg")
    if options.limits:
        result, lines = _fit_demands(options)
    elif given := [name for name in DEMAND_OPTIONS if getattr(options, name) is not None]:
        raise InputError(f"--{given[0].replace('_', '-')} is for a table of demands; give their limits with --limits")
    else:
        result, lines = _fit_counts(options)
    if options.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        print("\n".join([*lines, *(f"warning: {warning}" for warning in result["warnings"])]))
    return 0


def _measure_and_hazard(
    options: argparse.Namespace, stated: Measure, unit: str | None
) -> tuple[Measure, HazardCurve | None]:
    """Return the table's intensity measure, completed by --measure, and the hazard curve if one is given."""
    given = measure_of(options.measure)
    if not stated.agrees_with(given):
        raise InputError(f"{options.table}: its intensity is {stated}, not {given}; leave --measure out")
    measure = stated.completed_by(given)
    if not options.hazard:
        return measure, None
    if unit not in (None, "g"):
        raise InputError(f"{options.table}: its intensity is in {unit}, and a hazard's in g; leave --hazard out")
    try:
        return measure, read_hazard(options.hazard, site=" ".join(options.site or ()), measure=measure)
    except AmbiguousMeasure as error:
        raise InputError(error.problem, "name the table's measure with --measure") from None
    except UnknownSite as error:
        raise InputError(f"{error} (the option is --site)") from None


def _risk(curve: Fragility, hazard: HazardCurve) -> tuple[dict[str, Any], tuple[str, ...]]:
    risk = assess_risk(curve, hazard)
    return {"annual_rate": risk.annual_rate, "probability_50_years": risk.probability}, risk.warnings


def _fit_counts(options: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """Fit a curve to a table of counts, and return the result for JSON and the lines to print."""
    try:
        counts = read_count_table(options.table)
        curve = fit_lognormal(counts.im, counts.n, counts.exceed, method=options.method or "mle")
    except UnidentifiableFit as error:
        raise InputError(f"{options.table}: {error}") from None
    except MissingColumn as error:
        raise InputError(error, "for a table of demands, give --im, --demand and --limits") from None
    result = asdict(curve)
    result["warnings"] += counts.warnings
    _, hazard = _measure_and_hazard(options, counts.measure, counts.im_unit)
    if hazard:
        rates, warnings = _risk(curve, hazard)
        result |= rates
        result["warnings"] += hazard.warnings + warnings
    if options.plot:
        from spanrisk.fragility import figures

        figures.save(figures.counts_figure(counts, curve), options.plot)
    return result, [
        f"{key.replace('_', ' '):<22}{value:{'.4g' if isinstance(value, float) else ''}}"
        for key, value in (result | result["goodness"]).items()
        if isinstance(value, str | int | float)
    ]


def _parse_demand(text: str, runs: Runs, flag: str) -> float:
    """Return the demand that a flag gives, in the table's unit. The text may state another unit."""
    number, unit = split_number(text)
    try:
        value = parse_number(number, ".")
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    if "," in number:
        raise InputError(f"{flag}: {text!r} has a comma; write 0.5 for a half, and put spaces between limits")
    if (factor := conversion(unit, runs.demand_unit) if unit else 1.0) is None:
        raise InputError(f"{flag}: the table does not give its demands in a unit like {unit}; write a plain number")
    return value * factor


def _fit_demands(options: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """Fit a curve for each limit to a table of demands, and return the result for JSON and the lines to print."""
    if options.method == "lsq":
        raise InputError("--method lsq is for counts; leave it out for a table of demands")
    if (options.seed or 0) < 0:
        raise InputError("--seed must be 0 or more")
    runs = read_runs(
        options.table, options.im, options.demand, record=options.record, collapse=options.collapse, sheet=options.sheet
    )
    measure, hazard = _measure_and_hazard(options, runs.measure, runs.im_unit)
    limits = [_parse_demand(text.rstrip(","), runs, "--limits") for text in options.limits]
    demand = runs.demand
    if options.collapse_at:
        if (ceiling := _parse_demand(options.collapse_at, runs, "--collapse-at")) < max(limits):
            raise InputError("--collapse-at must be no smaller than the limits, as a collapse reaches them all")
        demand = np.where(demand >= ceiling, np.inf, demand)
    if options.failed == "collapse":
        demand = np.where(np.isnan(demand), np.inf, demand)
    try:
        fit = fit_demands(
            runs.im,
            demand,
            limits,
            records=runs.records,
            kind=options.kind,
            dispersion=options.dispersion or 0.0,
            seed=options.seed or 0,
            bridges=runs.bridges,
        )
    except MissingRecords as error:
        raise InputError(f"{options.table}: {error}", "name the column of records with --record") from None
    except InputError as error:
        finite = demand[np.isfinite(demand)]
        span = f"\n  {runs.demand_name} runs from {finite.min():.3g} to {finite.max():.3g}" if finite.size else ""
        advice = span if isinstance(error, UnidentifiableFit) else ""
        raise InputError(f"{options.table}: {error}{advice}") from None

    curves = [_curve(each, fit, hazard) for each in fit.curves]
    cure = "use --failed collapse to count them as collapses"
    notes = [note.changed(cure=cure) if note.code == "failed_runs" else note for note in fit.warnings]
    warnings = [*runs.warnings, *notes, *(hazard.warnings if hazard else ())]
    warnings += [f"limit {curve['limit']:g}: {warning}" for curve in curves for warning in curve["warnings"]]
    collapsed = np.isinf(fit.runs.demand)
    result = {
        "kind": fit.kind,
        "reason": fit.reason,
        "layout": runs.layout,
        "im": {"name": runs.im_name, "unit": runs.im_unit, "measure": str(measure) if measure.name else None},
        "demand": {"name": runs.demand_name, "unit": runs.demand_unit},
        "runs": len(fit.runs),
        "collapses": len(set(fit.runs.curve[collapsed])) if fit.kind == "ida" else int(collapsed.sum()),
        "curves": curves,
        **({"regression": asdict(fit.cloud)} if fit.cloud else {}),
        "warnings": warnings,
    }
    if options.plot:
        from spanrisk.fragility import figures

        figures.save(figures.demands_figure(fit, runs), options.plot)
    return result, _lines(result, fit)


def _curve(each: LimitFit, fit: DemandFit, hazard: HazardCurve | None) -> dict[str, Any]:
    """Return the JSON entry of one limit's curve."""
    curve, band = each.curve, each.band
    entry: dict[str, Any] = {
        "limit": each.limit,
        "median": curve and curve.median,
        "dispersion": curve and curve.dispersion,
        "median_interval": band and band.median,
        "dispersion_interval": band and band.dispersion,
        "capacity_dispersion": each.capacity_dispersion,
        "warnings": [*(curve.warnings if curve else ()), *filter(None, [each.note])],
    }
    if curve and hazard:
        rates, warnings = _risk(curve, hazard)
        entry |= rates | {"annual_rate_interval": None, "warnings": [*entry["warnings"], *warnings]}
        if band:
            resampled = annual_rates(band.resampled[:, :1], band.resampled[:, 1:], hazard)
            entry["annual_rate_interval"] = np.nanquantile(
                resampled, [0.5 - band.level / 2, 0.5 + band.level / 2]
            ).tolist()
    entry["band"] = band and {"level": band.level} | {
        key: getattr(band, key).tolist() for key in ("im", "lower", "upper")
    }
    if fit.kind == "ida" and fit.runs.records is not None:
        entry["capacities"] = _capacities(fit.runs, each.limit)
    return entry


def _capacities(runs: Runs, limit: float) -> list[dict[str, Any]]:
    """Return the bounds of the intensity at which each IDA curve reaches a limit, by record and then by bridge."""
    entries = []
    for run, low, high in zip(runs.first_runs, *crossings(runs, np.array([limit])), strict=True):
        labels = {"record": runs.records, "bridge": runs.bridges}
        entry: dict[str, Any] = {key: str(names[run]) for key, names in labels.items() if names is not None}
        entries.append(entry | {"low": float(low[0]), "high": float(high[0]) if np.isfinite(high[0]) else None})
    return sorted(entries, key=lambda entry: entry["record"])


def _lines(result: dict[str, Any], fit: DemandFit) -> list[str]:
    def cell(curve: dict[str, Any], key: str) -> str:
        interval = curve.get(f"{key}_interval")
        value = "none" if curve.get(key) is None else f"{curve[key]:.4g}"
        return value + (f" ({interval[0]:.3g} to {interval[1]:.3g})" if interval else "")

    im, demand = (
        f"{result[key]['name']} ({result[key]['unit']})"
        if result[key]["unit"] not in (None, "-")
        else result[key]["name"]
        for key in ("im", "demand")
    )
    keys = ["limit", "median", "dispersion"]
    if any("annual_rate" in curve for curve in result["curves"]):
        keys += ["annual_rate", "probability_50_years"]
    table = [
        [key.replace("_", " ") for key in keys],
        *([cell(curve, key) for key in keys] for curve in result["curves"]),
    ]
    widths = [max(map(len, column)) + 3 for column in zip(*table, strict=True)]
    lines = [
        f"Taken as {KINDS[fit.kind]}: {fit.reason}. --kind overrules this.",
        f"Read {demand} against {im}, with {result['layout']}: "
        f"{result['runs']:,} runs, {result['collapses']:,} collapses.",
    ]
    if fit.cloud:
        lines.append(
            f"ln demand = {fit.cloud.ln_a:.4g} + {fit.cloud.b:.4g} ln im, with a scatter of {fit.cloud.scatter:.4g}"
        )
    if fit.cloud and fit.cloud.collapse:
        lines.append("logit P(collapse) = {:.4g} + {:.4g} ln im".format(*fit.cloud.collapse))
    lines += ["", *("".join(map(str.ljust, row, widths)).rstrip() for row in table)]
    return [*lines, "In brackets, 90% confidence intervals."] if any(each.band for each in fit.curves) else lines
