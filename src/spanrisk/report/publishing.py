"""Write a finished table or figure under each of its names.

A rule lists an item's two files, and then the same two under the number that the item has in the seismic paper.
"""

import shutil
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from spanrisk.outputs import atomic, write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _copy(files: Sequence[str]) -> None:
    for original, copy in zip(files, files[2:], strict=False):
        with atomic(copy) as partial:
            shutil.copyfile(original, partial)


def publish_table(table: pd.DataFrame, files: Sequence[str], label: str = "", measure: str = "") -> None:
    """`measure` names the intensity of a table that holds one."""
    write_table(table.assign(measure=measure) if measure else table, files[0], label=label)
    _copy(files)


def publish_figure(figure: "Figure", files: Sequence[str], label: str = "") -> None:
    from spanrisk.plotting.style import save_figure

    save_figure(figure, files[0], label=label)
    _copy(files)
