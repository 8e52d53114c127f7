"""Helpers that draw schematics with the conventions of an engineering drawing."""

import math
from typing import Any

from matplotlib.axes import Axes

CONCRETE: dict[str, Any] = {"facecolor": "#DDDDDD", "edgecolor": "black", "linewidth": 0.6}


def sheet(axes: Axes) -> None:
    """Hide the axes, and give them the same scale in both directions."""
    axes.set_aspect("equal")
    axes.set_axis_off()


def dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str) -> None:
    """Draw a dimension line. Its text is above the line, or to the left of a vertical line."""
    arrows = {"arrowstyle": "<|-|>", "color": "black", "lw": 0.5, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 6}
    axes.annotate("", start, end, arrowprops=arrows, annotation_clip=False)
    angle = math.atan2(end[1] - start[1], end[0] - start[0])
    axes.annotate(
        text,
        ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2),
        xytext=(-5.5 * math.sin(angle), 5.5 * math.cos(angle)),
        textcoords="offset points",
        rotation=math.degrees(angle),
        ha="center",
        va="center",
        fontsize=7,
        annotation_clip=False,
    )
