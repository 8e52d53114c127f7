"""The figures of `spanrisk fit`, which show the data beside the fitted curves."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from spanrisk.fragility import ida
from spanrisk.fragility.counts import Counts
from spanrisk.fragility.demands import DemandFit, LimitFit, exceedance
from spanrisk.fragility.fitting import Fragility
from spanrisk.fragility.probit import Array
from spanrisk.fragility.runs import Runs
from spanrisk.hazard.measures import Measure
from spanrisk.outputs import atomic
from spanrisk.plotting.style import COLOURS, GREY, MARKERS, SINGLE, legible, new_figure, panel_title, plain

TITLES = {"cloud": "Cloud", "stripes": "Stripes", "ida": "IDA curves"}
MAX_VECTOR_POINTS = 5000


def save(figure: Figure, path: str | Path) -> None:
    with atomic(path) as partial:
        figure.savefig(partial, dpi=220, bbox_inches="tight", pad_inches=0.05)


def counts_figure(counts: Counts, curve: Fragility) -> Figure:
    figure, axes = new_figure(width=1.3 * SINGLE)
    levels, level = np.unique(counts.im, return_inverse=True)
    axes.plot(levels, np.bincount(level, counts.exceed) / np.bincount(level, counts.n), "o", label="Share of the runs")
    grid = np.linspace(0, 1.1 * levels[-1], 200)
    label = f"Median {curve.median:.3g}, dispersion {curve.dispersion:.2f}"
    axes.plot(grid, curve.probability(grid), color=COLOURS[0], label=label)
    _probability_axes(axes, _label(_measure(counts.measure), counts.im_unit), grid[-1])
    axes.legend(loc="lower right")
    return figure


def demands_figure(fit: DemandFit, table: Runs) -> Figure:
    """Return a figure of the runs with the limits, and of the curves with their bands.

    `table` gives the names and the units for the axes.
    """
    figure, (left, right) = new_figure(1, 2, height=3.4 + 0.15 * len(fit.curves))
    im_label = _label(legible(table.im_name, _measure(table.measure)), table.im_unit)
    _draw_runs(left, fit)
    left.set(xlabel=im_label, ylabel=_label(legible(table.demand_name, "Demand"), table.demand_unit))
    panel_title(left, 0, f"{TITLES[fit.kind]}: {len(fit.runs):,} runs")
    grid = np.linspace(0, fit.runs.im.max(), 201)[1:]
    for index, each in enumerate(fit.curves):
        colour = COLOURS[index % len(COLOURS)]
        left.axhline(each.limit, color=colour, linewidth=0.9, linestyle="--")
        name = f"Limit {each.limit:g}"
        if each.curve is None:
            right.plot([], [], color=colour, linestyle="--", label=f"{name}: no curve")
            continue
        label = f"{name}: median {each.curve.median:.3g}, dispersion {each.curve.dispersion:.2f}"
        right.plot(grid, each.curve.probability(grid), color=colour, label=label)
        if each.band:
            right.fill_between(each.band.im, each.band.lower, each.band.upper, color=colour, alpha=0.15, linewidth=0)
        _draw_observed(right, fit, each, grid, colour, MARKERS[index % len(MARKERS)])
    _probability_axes(right, im_label, grid[-1] * 1.02)
    band = next((each.band for each in fit.curves if each.band), None)
    panel_title(right, 1, "Fragility curves" + (f" and {band.level:.0%} bands" if band else ""))
    if fit.kind == "stripes":
        right.plot([], [], "o", color=GREY, label="Share of the runs at each level")
    elif fit.kind == "ida":
        right.plot([], [], color=GREY, linewidth=0.6, label="Steps: share of the records that have reached the limit")
    elif fit.cloud and fit.cloud.collapse:
        right.plot([], [], ":", color=GREY, label="Regression with collapses, before it is made lognormal")
    for axes in (left, right):
        axes.legend(loc="upper left", bbox_to_anchor=(-0.05, -0.2))
    return figure


def _draw_runs(axes: Axes, fit: DemandFit) -> None:
    runs, limits = fit.runs, [each.limit for each in fit.curves]
    standing, dense = np.isfinite(runs.demand), len(runs) > MAX_VECTOR_POINTS
    shown = runs.demand[standing & (runs.demand > 0)]
    if fit.cloud:
        bottom, top = min(shown.min(), limits[0]) / 1.5, max(shown.max(), limits[-1]) * 1.5
        axes.set(xscale="log", yscale="log")
        for axis, span in ((axes.xaxis, runs.im.max() / runs.im.min()), (axes.yaxis, top / bottom)):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 300 else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
        ends = np.array([runs.im.min(), runs.im.max()])
        line, scatter = np.exp(fit.cloud.ln_a) * ends**fit.cloud.b, np.exp(fit.cloud.scatter)
        label = f"{np.exp(fit.cloud.ln_a):.3g} im^{fit.cloud.b:.2f}, with a scatter of {fit.cloud.scatter:.2f}"
        axes.plot(ends, line, color="black", label=label, zorder=3)
        axes.fill_between(ends, line / scatter, line * scatter, color="black", alpha=0.08, linewidth=0)
    else:  # The axis is limited, because a few runs near collapse would otherwise flatten the rest.
        bottom, top = 0.0, 1.1 * min(shown.max(initial=limits[-1]), 2.5 * limits[-1])
        axes.set_xlim(0, runs.im.max() * 1.04)
    style: dict[str, Any] = {"color": GREY, "alpha": 0.7 if len(runs) < 1000 else 0.25, "rasterized": dense}
    collapses = runs.im[~standing]
    if fit.kind == "ida":
        first_collapses, x, y = [], [], []
        order = np.lexsort((runs.im, runs.curve))
        for rows in np.split(order, np.flatnonzero(np.diff(runs.curve[order])) + 1):
            survived = np.logical_and.accumulate(standing[rows])
            x += [0.0, *runs.im[rows[survived]], np.nan]
            y += [0.0, *runs.demand[rows[survived]], np.nan]
            first_collapses += list(runs.im[rows[~survived]][:1])
        axes.plot(x, y, linewidth=0.5, label="A record", **style)
        collapses = np.array(first_collapses)
    else:
        y_shown = runs.demand[standing].clip(min=bottom)
        axes.plot(runs.im[standing], y_shown, "o", markersize=2.8, markeredgewidth=0, label="A run", **style)
        if len(over := runs.im[standing & (runs.demand > top)]):
            label = f"Runs above the axis ({len(over):,})"
            axes.plot(over, np.full(len(over), top), "^", color=GREY, clip_on=False, label=label)
    if len(collapses):
        label = f"Collapses ({len(collapses):,}), at the top"
        axes.plot(collapses, np.full(len(collapses), top), "x", color="black", clip_on=False, label=label)
    axes.set_ylim(bottom, top)


def _draw_observed(axes: Axes, fit: DemandFit, each: LimitFit, grid: Array, colour: str, marker: str) -> None:
    runs = fit.runs
    if fit.kind == "stripes":
        levels, level = np.unique(runs.level, return_inverse=True)
        hits = exceedance(runs.demand, each.limit, each.capacity_dispersion)
        axes.plot(levels, np.bincount(level, hits) / np.bincount(level), marker, color=colour, markersize=3.5)
    elif fit.kind == "ida":
        points = ida.capacity_points(each.limit, each.capacity_dispersion, len(runs.first_runs))
        low, high = (bound.ravel() for bound in ida.crossings(runs, points))
        # This is the Kaplan-Meier estimate. A record that stops below the limit is censored: it leaves the count
        # without adding to the fraction.
        at = np.where(np.isinf(high), low, (low + high) / 2)
        order = np.lexsort((high, at))
        share = 1 - np.cumprod(1 - np.isfinite(high[order]) / np.arange(len(at), 0, -1))
        axes.step(np.append(0, at[order]), np.append(0, share), where="post", color=colour, linewidth=0.6)
    elif fit.cloud and fit.cloud.collapse:
        axes.plot(grid, fit.cloud.probability(grid, each.limit, each.capacity_dispersion), ":", color=colour)


def _probability_axes(axes: Axes, label: str, right: float) -> None:
    axes.set(xlabel=label, ylabel="Probability of reaching the limit", xlim=(0, right), ylim=(-0.02, 1.02))
    axes.grid(True)


def _label(name: str, unit: str | None) -> str:
    return f"{name} ({plain(unit)})" if unit and unit != "-" else name


def _measure(measure: Measure) -> str:
    return str(measure) if measure.name else "Intensity"
