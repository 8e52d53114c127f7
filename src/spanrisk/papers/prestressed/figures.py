"""Figures of the prestressed-girder study."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.special import log_ndtr, ndtri

from spanrisk.plotting.style import COLOURS, GREY, new_figure, panel_title, published

__all__ = ["assumptions_figure", "grades_figure"]

_BANDS = ("#FFFFFF", "#EDF2F7", "#DAE4EE", "#C7D6E5", "#B4C8DC")  # grades 1 to 5
_BETA = r"Reliability index $\beta$"
_UNITS = {"m": "m", "mpa": "MPa", "deg": "degrees"}


def grades_figure(factors: pd.DataFrame, grades: pd.DataFrame, results: pd.DataFrame, paper: dict[str, Any]) -> Figure:
    """Return a figure of the grade bands under the tail of the normal density, with our reliability indices."""
    results = results.merge(factors[["mode", "failure"]])
    shown = pd.concat([grades.beta_above, results.beta, results.sampled_beta])
    low, high = shown.min() - 0.35, shown.max() + 0.4
    figure, axes = new_figure(2, 2, height=4.0, sharex=True, height_ratios=(1, 1.1))
    for column, (failure, bands) in enumerate(grades.groupby("failure", sort=False)):
        above, below = axes[:, column]
        for number, (upper, lower) in enumerate(pairwise([high, *bands.beta_above.dropna(), low])):
            for panel in (above, below):
                panel.axvspan(lower, upper, color=_BANDS[number], linewidth=0, zorder=0)
            label = f"Grade\n{number + 1}"
            above.text((lower + upper) / 2, 0.97, label, ha="center", va="top", transform=above.get_xaxis_transform())
        _tail(above, low, high)
        panel_title(above, column, f"{failure.capitalize()} failure")
        _cases(below, results[results.failure == failure], paper)
        below.set(xlim=(low, high), xlabel=_BETA)
    figure.legend(*axes[1, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _tail(axes: Axes, low: float, high: float) -> None:
    beta = np.linspace(low, high, 100)
    density = np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi)
    axes.semilogy(beta, density, color="black")
    axes.set(ylabel="Normal density", ylim=(density.min(), 100 * density.max()))
    axes.minorticks_off()
    first, last = -log_ndtr([-low, -high]) / np.log(10)
    powers = np.arange(np.ceil(first), last)
    top = axes.secondary_xaxis("top")
    top.set_xticks(-ndtri(10.0**-powers), [f"\N{MINUS SIGN}{power:.0f}" for power in powers])
    top.set_xlabel(r"$\log_{10}$ of the failure probability")


def _cases(axes: Axes, results: pd.DataFrame, paper: dict[str, Any]) -> None:
    rows = np.arange(len(results))
    cases = list(zip(results["mode"], results.age_years, strict=True))
    printed = {
        (mode, age): betas[i] for mode, betas in paper["table_04"].items() for i, age in enumerate(paper["ages_years"])
    }
    axes.plot(results.beta, rows, "o", color=COLOURS[0], markersize=5, label="JC on the network")
    axes.plot(
        results.sampled_beta, rows, "x", color=COLOURS[1], markersize=6, label="Sampling on the exact limit state"
    )
    axes.plot([printed.get(case, np.nan) for case in cases], rows, label="Published", markersize=5, **published())
    axes.set_yticks(rows, [f"{mode.capitalize()}, {age} y" for mode, age in cases])
    axes.set_ylim(max(len(results), 1) - 0.5, -0.5)
    if results.empty:
        axes.text(0.5, 0.5, "No such mode in this run", ha="center", va="center", transform=axes.transAxes)


def assumptions_figure(effects: pd.DataFrame) -> Figure:
    """Return a figure of the reliability index for each alternative, with a line for the assumed section."""
    modes = dict(list(effects.groupby("mode", sort=False)))
    sizes = [max(len(rows) - 1, 1) + 1 for rows in modes.values()]
    height = 0.9 + 0.3 * len(sizes) + 0.115 * sum(sizes)
    figure, axes = new_figure(len(modes), 1, width=5.6, height=height, sharex=True, squeeze=False, height_ratios=sizes)
    for index, (panel, (mode, rows)) in enumerate(zip(axes[:, 0], modes.items(), strict=True)):
        base, changed = rows.iloc[0], rows.iloc[1:]
        y = np.arange(len(changed))
        panel.axvline(base.jc_beta, color=GREY, linewidth=0.8)
        panel.hlines(y, base.jc_beta, changed.jc_beta, color=COLOURS[0], linewidth=1)
        panel.plot(changed.jc_beta, y, "o", color=COLOURS[0])
        nearer = (changed.nearest_beta < changed.jc_beta - 0.01).to_numpy()
        panel.plot(changed.nearest_beta[nearer], y[nearer], "x", color=COLOURS[1])
        panel.set_yticks(
            y, [_label(row.assumption, row.assumed, row.value) for row in changed.itertuples()], fontsize=6.5
        )
        panel.set_ylim(max(len(y), 1) - 0.2, -0.8)
        panel.grid(axis="both")
        panel_title(panel, index, f"{mode.capitalize()}, {base.age_years} years")
    axes[-1, 0].set_xlabel(_BETA)
    handles = [
        Line2D([], [], color=GREY, linewidth=0.8, label="JC, as assumed"),
        Line2D([], [], color=COLOURS[0], marker="o", linestyle="none", label="JC, one assumption changed"),
        Line2D([], [], color=COLOURS[1], marker="x", linestyle="none", label="Nearer design point that JC misses"),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=3, columnspacing=1, handletextpad=0.4)
    return figure


def _label(key: str, assumed: str, value: str) -> str:
    *words, last = key.split("_")
    name, unit = (words, f" {_UNITS[last]}") if last in _UNITS else ([*words, last], "")
    return f"{' '.join(name).capitalize()}: {assumed} \N{RIGHTWARDS ARROW} {value}{unit}"
