"""Write a finished table or figure under each of its names.

A rule lists an item's two files, and then the same two under the number that the item has in the seismic paper.
"""

import shutil
from collections.abc import Sequence
from typing import Any

import pandas as pd

from spanrisk.outputs import atomic, write_table


def publish(item: Any, files: Sequence[str], label: str = "", measure: str = "") -> None:
    """Write a table or a figure. `label` marks a reduced run, and `measure` names a table's intensity measure."""
    if isinstance(item, pd.DataFrame):
        write_table(item.assign(measure=measure) if measure else item, files[0], label=label)
    else:
        from spanrisk.plotting.style import save_figure

        save_figure(item, files[0], label=label)
    for original, copy in zip(files, files[2:], strict=False):
        with atomic(copy) as partial:
            shutil.copyfile(original, partial)
