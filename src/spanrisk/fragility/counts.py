"""Read a user's table of exceedance counts."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spanrisk.hazard.measures import Measure, heading_warnings, intensities, is_intensity
from spanrisk.inputs import read_table

ALIASES = {
    "im": ("im_g", "pga", "pga_g", "sa", "sa_g"),
    "n": ("runs", "总数", "总次数", "分析次数"),
    "exceed": ("exceeded", "exceedances", "超越数", "超越次数"),
}


@dataclass(frozen=True, eq=False)
class Counts:
    """The columns of a table of counts, with the measure and the unit of its intensity."""

    im: NDArray[np.float64]
    n: NDArray[np.int64]
    exceed: NDArray[np.int64]
    measure: Measure
    im_unit: str | None
    warnings: tuple[str, ...] = ()


def read_count_table(path: str | Path) -> Counts:
    table = read_table(path, tuple(ALIASES), aliases=ALIASES, recognise={"im": is_intensity}, units=True)
    (im, unit), n, exceed = intensities(table, "im"), table.integers("n"), table.integers("exceed")
    table.require((im > 0) | ((im == 0) & (exceed == 0)), "im", "must be above zero")
    table.require(n >= 0, "n", "must be a number of runs, 0 or more")
    table.require((exceed >= 0) & (exceed <= n), "exceed", "must be from 0 to n")
    warnings = [*heading_warnings(table, "im"), *table.unread(key for key in table.cells if key not in ALIASES)]
    run = n > 0  # A level without runs gives no information about the curve.
    return Counts(im[run], n[run], exceed[run], Measure.parse(table.headings["im"]), unit, tuple(warnings))


def read_counts(path: str | Path) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]:
    """Return the columns `im`, `n` and `exceed` of a table, in the form that `fit_lognormal` takes.

    Args:
        path: A CSV, text or xlsx file with these three columns.

    Returns:
        The intensities, the numbers of runs and the numbers of exceedances, each with shape (rows,). Accelerations in
        units such as gal or m/s2 are converted to g. Rows without runs are left out.

    Raises:
        InputError: If a column is missing, or a value is not valid.
    """
    counts = read_count_table(path)
    return counts.im, counts.n, counts.exceed
