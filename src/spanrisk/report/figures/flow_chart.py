"""The flow chart of a study's stages, drawn from its own data."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Patch

from spanrisk.config.seismic_parts import Intensity
from spanrisk.plotting.style import DOUBLE, GREY, new_figure

FILLS = {False: "#F2F2F2", True: "#CFE5F3"}
BOX_HEIGHT = 0.66
Box = tuple[str, bool]  # A box has its text, and a flag that is True if it stands for a set of analyses.


def _plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def _method_boxes(method: str, analyses: int, records: int, bridges: int, intensity: Intensity) -> list[Box]:
    levels, times = len(intensity.levels_g), " \N{MULTIPLICATION SIGN} "
    population = _plural(bridges, "sampled bridge")
    by_level = f"{_plural(records, 'record')}{times}{levels} levels"
    design, loads, model, counting = {
        "improved": (
            f"Central composite design\n{_plural(analyses // records // levels, 'bridge')}",
            by_level,
            "Mean and std. deviation\nsurfaces at each level",
            f"Monte Carlo damage on\n{population}",
        ),
        "traditional": (
            f"Central composite design\nwith {intensity.label}: {analyses // records} runs",
            _plural(records, "record"),
            "One set of surfaces\nfor all levels",
            f"Monte Carlo damage on\n{population}",
        ),
        "ida": (population, by_level, "", "Damage state\nof each run"),
        "recommended": (
            "A sample of bridges,\nrecords and intensities",
            "one record each",
            "Regression of the\ndemands, with its error",
            f"Emulated IDA of\n{population}",
        ),
    }[method]
    return [(design, False), (f"{analyses:,} analyses\n{loads}", True), (model, False), (counting, False)]


def flow_chart(
    analyses: Mapping[str, int],
    records: pd.DataFrame,
    factors: int,
    kept: int,
    bridges: int,
    intensity: Intensity,
    components: int,
    *,
    pinned: bool = False,
) -> Figure:
    """Return the flow chart of a study.

    `analyses` holds the number of cases in each stage. `pinned` is True if the config names the factors that are kept,
    so that the screening does not choose them.
    """
    titles = {"improved": "Improved RSM", "traditional": "Traditional RSM", "ida": "IDA", "recommended": "Recommended"}
    methods = [name for name in titles if name in analyses]
    bridge = f"Bridge model with {_plural(factors, 'random factor')}" if factors else "One fixed bridge"
    head: list[Box] = [(f"{bridge}\n{_plural(len(records), 'ground motion')}, scaled by {intensity.full_label}", False)]
    if "screening" in analyses:
        used = int(records.screening.sum())
        design = f"{analyses['screening'] // used} bridges \N{MULTIPLICATION SIGN} {_plural(used, 'record')}"
        head.append((f"Plackett-Burman screening: {analyses['screening']:,} analyses\n{design}", True))
        chosen = "pinned by the config, whatever the ranking" if pinned else "kept random"
        head.append((f"Regression and Pareto ranking\n{_plural(kept, 'factor')} {chosen}", False))
    scored = "\nErrors and cost of each method against IDA" if "ida" in methods and len(methods) > 1 else ""
    top, bottom = len(head) + 0.45, len(head) + 4.75

    figure, axes = new_figure(height=0.6 * (bottom + 1.2))
    axes.set(xlim=(-DOUBLE / 2, DOUBLE / 2), ylim=(bottom + 0.45, -0.45))
    axes.set_axis_off()

    def box(x: float, y: float, width: float, content: Box) -> None:
        corner, style = (x - width / 2, y - BOX_HEIGHT / 2), "round,pad=0,rounding_size=0.05"
        axes.add_patch(FancyBboxPatch(corner, width, BOX_HEIGHT, style, fc=FILLS[content[1]], ec=GREY, lw=0.7))
        axes.text(x, y, content[0], ha="center", va="center", linespacing=1.35, fontsize=7.8)

    def arrow(x: float, start: float, end: float) -> None:
        style = {"arrowstyle": "-|>", "color": GREY, "lw": 0.8, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8}
        axes.annotate("", (x, end - BOX_HEIGHT / 2), (x, start), arrowprops=style)

    for row, content in enumerate(head):
        box(0, row, 3.7, content)
        if row:
            arrow(0, row - 1 + BOX_HEIGHT / 2, row)
    pitch, split, join = min(2.3, DOUBLE / len(methods)), top - 0.9, bottom - 0.7
    axes.plot([0, 0], [len(head) - 1 + BOX_HEIGHT / 2, split], color=GREY, lw=0.8)
    for method, x in zip(methods, pitch * (np.arange(len(methods)) - (len(methods) - 1) / 2), strict=True):
        column = _method_boxes(method, analyses[method], int(records.analysis.sum()), bridges, intensity)
        rows = {top + row: content for row, content in enumerate(column) if content[0]}
        axes.plot([0, x], [split, split], [x, x, 0], [max(rows) + BOX_HEIGHT / 2, join, join], color=GREY, lw=0.8)
        axes.text(
            x,
            top - 0.66,
            titles[method],
            ha="center",
            va="center",
            weight="bold",
            bbox={"fc": "w", "lw": 0, "pad": 1},
            zorder=5,
        )
        arrow(x, split, top)
        for y, content in rows.items():
            box(x, y, pitch - 0.2, content)
        for upper, lower in pairwise(rows):
            arrow(x, upper + BOX_HEIGHT / 2, lower)
    arrow(0, join, bottom)
    box(0, bottom, 4.2, (f"Lognormal fragility of {_plural(components, 'component')} and the system{scored}", False))
    axes.legend(handles=[Patch(fc=FILLS[True], ec=GREY, lw=0.7, label="Response histories")], loc="upper right")
    return figure
