"""Small line charts, as coordinates that the page's template turns into SVG.

A viaduct has about 200 hysteresis loops. Drawing them with Matplotlib would take longer than the whole analysis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

LEFT, RIGHT, TOP, BOTTOM = 62, 16, 12, 38  # margins around the plot, in pixels
FINE = 2  # The coordinates of a path are rounded to this many steps per pixel.


class Line(NamedTuple):
    """A line of a chart. Each of its `marks` is the label, x and y of a point."""

    label: str
    x: Any
    y: Any
    marks: Sequence[tuple[str, float, float]] = ()


@dataclass(frozen=True)
class Chart:
    """A chart with all coordinates in pixels. Each tick is a position and a text."""

    title: str
    labels: tuple[str, str]
    size: tuple[int, int]
    ticks: list[list[tuple[float, str]]]
    lines: list[Line]

    @property
    def box(self) -> tuple[int, int, int, int]:
        return LEFT, self.size[0] - RIGHT, TOP, self.size[1] - BOTTOM


def number(value: Any, digits: int = 3) -> str:
    """Return a value as text. A float has `digits` significant digits, but its whole part is never shortened."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not np.isfinite(value):
        return "-"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return np.format_float_positional(round(value, 7) + 0.0, digits, fractional=False, trim="-")


def svg_path(x: ArrayLike, y: ArrayLike) -> str:
    """Return an SVG path through points given in pixels, without the points that make no visible difference.

    The path's coordinates are whole numbers, with `FINE` steps to a pixel.
    """
    path = Path(FINE * np.column_stack([np.asarray(x), np.asarray(y)]))
    path.simplify_threshold = 0.3
    cleaned = path.cleaned(simplify=path.should_simplify)
    points = np.rint(np.asarray(cleaned.vertices)[np.asarray(cleaned.codes) != Path.STOP]).astype(int)
    steps = np.diff(points, axis=0)
    rest = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{rest or '0 0'}"


def chart(title: str, labels: tuple[str, str], lines: Sequence[Line], size: tuple[int, int] = (340, 230)) -> Chart:
    """Return a chart of these lines. Both axes include zero."""
    ticks, scales = [], []
    for axis, pixels in enumerate(((LEFT, size[0] - RIGHT), (size[1] - BOTTOM, TOP))):
        values = np.concatenate([[0.0], *(line[1 + axis] for line in lines)]).round(7)
        low, high = (values.min(), values.max()) if values.any() else (-1.0, 1.0)
        room = (high - low) * (0.02, 0.12 if any(line.marks for line in lines) else 0.04)[axis]
        ends = (low - room * (low < 0), high + room * (high > 0))
        steps = np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(*ends))
        scales.append((ends, pixels))
        ticks.append(
            [(round(float(np.interp(t, ends, pixels)), 1), number(float(t))) for t in steps if ends[0] <= t <= ends[1]]
        )

    def placed(x: Any, y: Any) -> tuple[Any, Any]:
        return np.interp(x, *scales[0]).round(2), np.interp(y, *scales[1]).round(2)

    drawn = [
        Line(line.label, *placed(line.x, line.y), [(text, *placed(x, y)) for text, x, y in line.marks])
        for line in lines
    ]
    return Chart(title, labels, size, ticks, drawn)
