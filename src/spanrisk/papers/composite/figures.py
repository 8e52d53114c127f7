"""Figures of the composite study."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from spanrisk.papers.composite.model import CompositeBridge, Wheel
from spanrisk.plotting.drafting import CONCRETE, dimension, sheet
from spanrisk.plotting.style import COLOURS, GREY, LINES, MARKERS, new_figure, panel_title, plain, published


def _deck(axes: Axes, bridge: CompositeBridge) -> None:
    sheet(axes)
    axes.add_patch(Rectangle((0, -bridge.width / 2), bridge.span, bridge.width, fc="#F2F2F2", ec="black", lw=0.6))
    axes.set(xlim=(-1, bridge.span + 1), ylim=(-bridge.width / 2 - 1, bridge.width / 2 + 1))


def plan(bridge: CompositeBridge, strips: Sequence[float]) -> Figure:
    figure, axes = new_figure(width=5.2, height=3.6)
    _deck(axes, bridge)
    lines, half = bridge.girder_lines, bridge.width / 2
    axes.hlines(lines, 0, bridge.span, color=COLOURS[0], lw=2, label="Girder")
    axes.vlines(strips, lines[0], lines[-1], color=GREY, lw=0.6, ls="--", label="Slab strip of the grillage")
    for x, marker, label in ((0, "^", "Pin"), (bridge.span, "o", "Roller")):
        axes.plot(np.full(len(lines), x), lines, marker, color="black", ms=4.5, label=label)
    dimension(axes, (0, half + 1), (bridge.span, half + 1), f"{bridge.span:g} m")
    dimension(axes, (-1.6, -half), (-1.6, half), f"{bridge.width:g} m")
    right = bridge.span + 2.4
    dimension(axes, (right, lines[0]), (right, lines[-1]), rf"{bridge.girders - 1} $\times$ {bridge.spacing:.3g} m")
    axes.set(xlim=(-3, right + 0.5), ylim=(-half - 0.5, half + 2.5))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def cross_section(bridge: CompositeBridge) -> Figure:
    figure, (whole, one) = new_figure(2, 1, height=4.3, height_ratios=(1, 2.4))
    slab, spacing, bottom = bridge.slab_thickness, bridge.spacing, -bridge.slab_thickness - bridge.girder_depth
    for axes, width, lines in ((whole, bridge.width, bridge.girder_lines), (one, spacing, np.zeros(1))):
        sheet(axes)
        axes.add_patch(Rectangle((-width / 2, -slab), width, slab, **CONCRETE))
        for y in lines:
            for plate, top, thickness in bridge.plates:
                axes.add_patch(Rectangle((y - plate / 2, top - thickness), plate, thickness, color=COLOURS[0], lw=0.5))
    half, first = bridge.width / 2, bridge.girder_lines[0]
    whole.set_anchor("W")
    one.set_anchor("W")
    panel_title(whole, 0, "Deck")
    dimension(whole, (-half, 0.35), (half, 0.35), f"{bridge.width:g} m")
    dimension(whole, (first, bottom - 0.75), (-first, bottom - 0.75), rf"{bridge.girders - 1} $\times$ {spacing:.3g} m")
    whole.set(xlim=(-half - 0.1, half + 0.1), ylim=(bottom - 1, 0.9))

    panel_title(one, 1, "One girder and its share of the slab (mm)")
    count = round(spacing / bridge.bar_spacing)
    bars = (np.arange(count) - (count - 1) / 2) * bridge.bar_spacing
    for level in (-bridge.bar_cover, bridge.bar_cover - slab):
        one.plot(bars, np.full(count, level), "o", color=COLOURS[1], ms=2)
    left = -spacing / 2 - 0.1
    dimension(one, (-spacing / 2, 0.08), (spacing / 2, 0.08), f"{1000 * spacing:.0f}")
    dimension(one, (left, -slab), (left, 0), f"{1000 * slab:.0f}")
    dimension(one, (left, bottom), (left, -slab), f"{1000 * bridge.girder_depth:.0f}")
    leader = {"arrowstyle": "-", "lw": 0.5, "color": GREY, "relpos": (0, 0.5)}
    for name, (plate, top, thickness), drop in zip(
        ("Top flange", "Web", "Bottom flange"), bridge.plates, (0.15, 0, -0.1), strict=True
    ):
        size, level = sorted((1000 * plate, 1000 * thickness), reverse=True), top - thickness / 2
        text = rf"{name} {size[0]:.0f} $\times$ {size[1]:.0f}"
        one.annotate(text, (plate / 2, level), (0.5, level - drop), arrowprops=leader, va="center")
    text = f"Ø{1000 * bridge.bar_diameter:.0f} bars at {1000 * bridge.bar_spacing:.0f}, both\nways (spacing assumed)"
    one.annotate(text, (bars[-1], -bridge.bar_cover), (spacing / 2 + 0.15, -slab / 2), arrowprops=leader, va="center")
    one.set(xlim=(left - 0.3, 0.8 - left), ylim=(bottom - 0.05, 0.22))
    return figure


def truck_layouts(bridge: CompositeBridge, layouts: Sequence[tuple[str, list[Wheel]]]) -> Figure:
    columns = min(3, len(layouts))
    rows = -(-len(layouts) // columns)
    figure, grid = new_figure(rows, columns, width=max(4.5, 2.4 * columns), height=1.75 * rows + 0.3, squeeze=False)
    for axes in grid.flat:
        sheet(axes)
    for index, (axes, (name, wheels)) in enumerate(zip(grid.flat, layouts, strict=False)):
        _deck(axes, bridge)
        axes.hlines(bridge.girder_lines, 0, bridge.span, color=COLOURS[0], lw=0.7, label="Girder")
        axes.vlines(bridge.span / 2, -bridge.width / 2, bridge.width / 2, color=GREY, lw=0.5, ls="-.", label="Midspan")
        x, y, share = np.transpose([(wheel.x, wheel.y, wheel.share) for wheel in wheels])
        axes.scatter(
            x, y, 22 * share / share.max(), COLOURS[1], marker="s", lw=0, zorder=3, label="Wheel (area shows load)"
        )
        axes.set_title(f"{index + 1}. {plain(name)}")
    figure.legend(*grid.flat[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def load_deflection(curves: pd.DataFrame, names: Sequence[str], paper: Sequence[Sequence[float]]) -> Figure:
    """Return a figure of our load-deflection curves and the paper's failure points.

    `paper` holds the rows of the printed Table 3.
    """
    figure, axes = new_figure(width=5.8, height=3.4)
    for index, ((number, curve), name) in enumerate(zip(curves.groupby("layout"), names, strict=True)):
        style = {"color": COLOURS[index], "marker": MARKERS[index], "ls": (*LINES, (0, (2, 3)), (0, (8, 3)))[index]}
        axes.plot(curve.deflection_m, curve.load_kn, **style, markevery=[-1], ms=5, label=f"{number}. {plain(name)}")
    figure.legend(loc="outside right upper", title="Grillage, up to failure\nat the marker", alignment="left")
    # The paper's points do not use our colours or numbers, because its layouts may differ from ours.
    _, capacities, deflections = np.transpose(paper)
    (points,) = axes.plot(deflections, capacities, **published(), ms=5)
    for index, place in enumerate(zip(deflections, capacities, strict=True)):
        axes.annotate(f"Case {index + 1}", place, (6, -6 if index == 0 else -1), textcoords="offset points")
    figure.legend([points], ["Failure in the paper's\nown five cases"], loc="outside right center")
    axes.set(xlabel="Largest midspan deflection under the trucks (m)", ylabel="Total truck load (kN)", xlim=0, ylim=0)
    axes.grid()
    return figure


def loop_path(runs: pd.DataFrame, points: pd.DataFrame, agreement: float) -> Figure:
    figure, (path, errors) = new_figure(1, 2, height=3.5, width_ratios=(1.35, 1))
    plane = ["concrete_strength_mpa", "steel_yield_mpa"]
    best = points[points.best_supported == "yes"]
    centres = runs[runs.run == 1]
    path.plot(*runs[plane].T.to_numpy(), ".", color="#AAAAAA", ms=2.5, label="FE run")
    path.plot(*centres[plane].T.to_numpy(), "s-", color=COLOURS[0], lw=0.8, label="Centre of a design, by round")
    for place, same in centres.groupby(plane):
        text = ", ".join(map(str, same["round"]))
        path.annotate(text, place, (-4, 5), textcoords="offset points", ha="right", color=COLOURS[0], weight="bold")
    others = points[points.best_supported == "no"]
    inside = best.design_region == "inside"
    errors.plot(best["round"], best.error_pct, "-", color=GREY, lw=0.7)
    for part, marker, colour, place in ((best[~inside], "^", 1, "outside"), (best[inside], "o", 2, "inside")):
        if len(part):
            style = {"marker": marker, "color": COLOURS[colour], "ls": "none", "ms": 4.5}
            path.plot(*part[plane].T.to_numpy(), **style, label=f"Design point {place} its design")
            errors.plot(part["round"], part.error_pct, **style)
    if len(others):
        path.plot(*others[plane].T.to_numpy(), "x", color=COLOURS[3], label="Design point that FE supports less")
    path.set(xscale="log", yscale="log", xlabel="Concrete strength (MPa)", ylabel="Steel yield strength (MPa)")
    path.yaxis.set(
        major_locator=LogLocator(subs=(1, 2, 3, 5, 7)), major_formatter="{x:g}", minor_formatter=NullFormatter()
    )
    path.xaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}", minor_formatter=NullFormatter())
    panel_title(path, 0, "Designs and design points")

    errors.axhline(100 * agreement, color="black", lw=0.7, ls="--", label=f"Tolerance, {100 * agreement:g}%")
    errors.set(yscale="log", xlabel="Round", ylabel="Difference of FE from surface (%)")
    errors.xaxis.set_major_locator(MaxNLocator(integer=True))
    errors.yaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}", minor_formatter=NullFormatter())
    panel_title(errors, 1, "FE check at the design point")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
