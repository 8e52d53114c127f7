"""Figures of the collision study."""

from collections.abc import Mapping
from itertools import combinations, product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from spanrisk.designs import box_behnken
from spanrisk.papers.collision.model import Pier
from spanrisk.papers.collision.tables import LABELS
from spanrisk.plotting.drafting import CONCRETE, dimension, sheet
from spanrisk.plotting.style import COLOURS, GREY, SINGLE, new_figure, panel_title, published


def box_behnken_cube() -> Figure:
    figure, axes = new_figure(width=SINGLE, height=3.2)
    sheet(axes)
    oblique = np.array([[1, 0], [0.42, 0.3], [0, 1]])
    for start, end in combinations(np.array(list(product((-1, 1), repeat=3))), 2):
        if np.abs(start - end).sum() == 2:
            hidden = (-1, 1, -1) in (tuple(start), tuple(end))
            axes.plot(*(np.array([start, end]) @ oblique).T, color=GREY, lw=0.7, ls=":" if hidden else "-")
    design = box_behnken(3)
    edge = design.any(axis=1)
    axes.plot(*(design[edge] @ oblique).T, "o", ms=6, label=f"Middle of an edge ({edge.sum()} runs)")
    axes.plot(*(design[~edge] @ oblique).T, "s", ms=6, label="Centre")
    for factor, (corner, shift) in enumerate(
        [((0, -1, -1), (0, -0.2)), ((1, 0, -1), (0.3, 0.04)), ((-1, -1, 0), (-0.19, 0))]
    ):
        for level in (-1, 0, 1):
            place = (corner + level * np.eye(3)[factor]) @ oblique + shift
            axes.text(*place, f"${level:+d}$" if level else "$0$", ha="center", va="center", color=GREY)
        axes.text(*(corner @ oblique + 2.3 * np.array(shift)), f"$x_{factor + 1}$", ha="center", va="center", size=9)
    axes.set(xlim=(-2, 2), ylim=(-1.85, 1.45))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def pier_and_ship(pier: Pier, *, back_calculated: bool) -> Figure:
    figure, (elevation, section) = new_figure(1, 2, width=5.6, height=3.9, width_ratios=(1.25, 1))
    outer, inner, height, level = pier.outer_half_width, pier.inner_half_width, pier.height, pier.impact_height
    unit = height / 100
    for index, (axes, title) in enumerate([(elevation, "Elevation (ship not to scale)"), (section, "Section")]):
        sheet(axes)
        axes.set_anchor("N")
        panel_title(axes, index, title)

    elevation.add_patch(Rectangle((-62 * unit, 0), 88 * unit, level, color=COLOURS[5], alpha=0.35, lw=0))
    elevation.add_patch(Rectangle((-outer, 0), 2 * outer, height, **CONCRETE))
    elevation.vlines([-inner, inner], 0, height, color=GREY, lw=0.5, ls="--")
    elevation.add_patch(Rectangle((-62 * unit, -3 * unit), 88 * unit, 3 * unit, fill=False, hatch="//////", lw=0))
    elevation.hlines(0, -62 * unit, 26 * unit, color="black", lw=0.8)
    hull = np.array([(0, 3), (-4, -1), (-29, -1), (-31, 3), (-28, 3), (-28, 8), (-21, 8), (-21, 3)]) * unit
    elevation.add_patch(Polygon(hull + np.array([-outer - 16 * unit, level]), color=COLOURS[0], lw=0))
    arrow = {"arrowstyle": "-|>", "color": COLOURS[1], "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    elevation.annotate("", (-outer, level), (-outer - 15 * unit, level), arrowprops=arrow)
    source = "back-calculated" if back_calculated else "assumed"
    caption = f"F = {pier.force / 1000:.2f} MN\n{level:g} m above the base\n(height {source})"
    elevation.text(-outer - 3 * unit, level + 12 * unit, caption, ha="right", va="bottom", color=COLOURS[1])
    dimension(elevation, (outer + 11 * unit, 0), (outer + 11 * unit, height), f"H = {height:.4g} m")
    elevation.set(xlim=(-62 * unit, 26 * unit), ylim=(-4 * unit, 103 * unit))

    for half, style in ((outer, CONCRETE), (inner, CONCRETE | {"facecolor": "white"})):
        square = Rectangle((-half, -half), 2 * half, 2 * half, **style)
        section.add_patch(square if pier.section == "square" else Circle((0, 0), half, **style))
    section.vlines(0, -1.3 * outer, 1.15 * outer, color=GREY, lw=0.5, ls="-.")
    dimension(section, (0, -1.25 * outer), (outer, -1.25 * outer), f"B1 = {outer:.3g} m")
    dimension(section, (0, 0), (inner, 0), f"B2 = {inner:.3g} m")
    section.annotate("", (-outer, 0), (-1.5 * outer, 0), arrowprops=arrow)
    section.text(-1.3 * outer, 0.08 * outer, "F", color=COLOURS[1], ha="center")
    section.set(xlim=(-1.55 * outer, 1.1 * outer), ylim=(-1.4 * outer, 1.25 * outer))
    return figure


def scatter(samples: pd.DataFrame, trend: pd.Series, limit: float, stress: str) -> Figure:
    """Return a scatter plot of stress against impact force, with the trend line from one row of Table 4."""
    figure, axes = new_figure(width=4.4, height=3.4)
    force, failed = samples.force_kn / 1000, samples.stress_mpa > limit
    axes.scatter(force[~failed], samples.stress_mpa[~failed], s=2, alpha=0.35, lw=0, rasterized=True)
    axes.plot(
        force[failed],
        samples.stress_mpa[failed],
        "x",
        ms=3,
        mew=0.7,
        color=COLOURS[1],
        label=f"{failed.sum()} failures",
    )
    axes.axhline(limit, color=COLOURS[1], lw=0.8, ls="--", label=f"Limit, {limit:g} MPa")
    ends = np.array([force.min(), force.max()])
    line = trend.intercept_mpa + trend.slope_mpa_per_mn * ends
    axes.plot(ends, line, color="black", label=f"Trend, Spearman {trend.spearman:.3f}")
    axes.set(xlabel="Impact force (MN)", ylabel=f"Largest stress in {stress} (MPa)")
    axes.set_title(f"{trend.method}, {len(samples):,} samples")
    figure.legend(loc="outside lower center", ncols=3, columnspacing=1.2, handletextpad=0.4)
    return figure


def parity(direct: pd.DataFrame, fitted: pd.DataFrame, limit: float) -> Figure:
    """Return a parity plot of the surface's stress against the FE model's stress, for the same piers.

    A second panel shows the surface's error, which is too small to see in the parity plot.
    """
    figure, (both, errors) = new_figure(1, 2, height=3.3, sharex=True)
    fe, surface, outside = direct.stress_mpa, fitted.stress_mpa, fitted.outside_design
    for part, colour, place in ((outside, COLOURS[4], "outside"), (~outside, COLOURS[0], "inside")):
        style = {"s": 3, "lw": 0, "color": colour, "rasterized": True}
        both.scatter(fe[part], surface[part], **style, label=f"{part.sum():,} piers {place} the design")
        errors.scatter(fe[part], (surface - fe)[part], **style)
    ends = [fe.min(), fe.max()]
    both.plot(ends, ends, color="black", lw=0.5, zorder=0, label="Equal")
    errors.axhline(0, color="black", lw=0.5)
    dashed = {"color": COLOURS[1], "lw": 0.8, "ls": "--"}
    both.axhline(limit, **dashed, label=f"Limit, {limit:g} MPa")
    for axes in (both, errors):
        axes.axvline(limit, **dashed)
        axes.set_xlabel("Stress on the FE model (MPa)")
    both.set_ylabel("Stress on the surface (MPa)")
    errors.set_ylabel("Surface less FE (MPa)")
    panel_title(both, 0, f"{(surface > limit).sum():,} fail on the surface, {(fe > limit).sum():,} on FE")
    panel_title(errors, 1, "Error of the surface")
    figure.legend(loc="outside lower center", ncols=4, markerscale=3)
    return figure


def sensitivities(table: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    """Return a bar chart of one method's sensitivities, with the approximate values from the paper's text."""
    figure, axes = new_figure(width=4.4, height=2.9)
    table = table.sort_values("spearman", key=abs)
    rows = np.arange(len(table))
    for shift, column, label in ((0.19, "spearman", "Spearman"), (-0.19, "linear", "Linear")):
        axes.barh(rows + shift, table[column], height=0.36, label=label)
    places = [list(table.symbol).index(symbol) for symbol in paper]
    axes.plot(list(paper.values()), places, **published(), ms=5, label="Paper's text (approximate)")
    axes.axvline(0, color="black", lw=0.6)
    axes.set_yticks(rows, [LABELS[symbol] for symbol in table.symbol])
    axes.set(xlabel="Correlation with the largest stress", xlim=(min(0, table.spearman.min()) - 0.07, 1))
    axes.grid(axis="x")
    axes.set_title(table.method.iloc[0])
    axes.legend(loc="lower right")
    return figure
