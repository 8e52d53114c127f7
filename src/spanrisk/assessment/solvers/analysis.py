"""Turn a table of cases into a table of demands. Stored results are reused, and the solver analyses the other cases."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import KEYS, THICKNESS_COLUMNS, values_of
from spanrisk.assessment.solvers.builtin import BuiltIn, Motions, Progress, Run
from spanrisk.assessment.solvers.reads import unchanged
from spanrisk.assessment.solvers.sources import find_code
from spanrisk.assessment.solvers.store import Store, digest
from spanrisk.models.protocol import BridgeModel
from spanrisk.models.short_form.model import DEFAULTS
from spanrisk.notes import Note, warn

CASE_COLUMNS = (*KEYS, *THICKNESS_COLUMNS)  # A demand table repeats these columns of its case table.


class Solver(Protocol):
    """The interface of a solver: `BuiltIn`, or a user's `Function` or `Command`."""

    def files(self) -> list[Path]:
        """Return the files at which the search for the solver's code starts."""

    def settings(self) -> Any:
        """Return everything other than code that decides the solver's results, as plain data."""

    def reads(self) -> dict[str, str]:
        """Return the checksums of the files that the solver has been seen to read."""

    def run(self, table: pd.DataFrame, motions: Motions, model: BridgeModel, progress: Progress) -> Iterator[list[Run]]:
        """Yield the runs of the cases in order, in groups of one or more."""


def demand_table(cases: pd.DataFrame, runs: Sequence[Run]) -> pd.DataFrame:
    """Return the table of the runs' demands. They are in single precision (7 digits), as in the archive."""
    with np.errstate(over="ignore"):
        values = pd.DataFrame([run.demands for run in runs], dtype=float).astype(np.float32)
    labels = {name: pd.array([getattr(run, name) for run in runs], dtype="str") for name in ("status", "engine")}
    return pd.concat([pd.DataFrame({"case": cases.case.to_numpy(), **labels}), values], axis=1)


def with_cases(demands: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """Return a stage's demand table: each run, with the columns of its case that the later stages need."""
    if not np.array_equal(demands.case, cases.case):
        raise RuntimeError("the batches do not match their cases; delete them and build again")
    known = cases[[name for name in CASE_COLUMNS if name in cases]]
    return pd.concat([known.reset_index(drop=True), demands.drop(columns="case").reset_index(drop=True)], axis=1)


def _changed_values(values: Mapping[str, Any], model: BridgeModel) -> dict[str, Any]:
    """Return the values without the defaults of the short form, so that a study with none has one key in any form."""
    return {name: value for name, value in values.items() if value != model.defaults.get(name)}


def case_keys(cases: pd.DataFrame, motions: Motions, model: BridgeModel, *, named: bool) -> list[str]:
    """Return a hash of each case's values, motion and scale.

    With `named`, the hash also covers the record's name and the level, because a user's solver is given them.
    """
    checksums = {name: motions[name].checksum for name in set(cases.record)}
    bridges: dict[Any, str] = {}
    keys = []
    for row in cases.to_dict("records"):
        if (values := tuple(values_of(row, model).items())) not in bridges:
            bridges[values] = digest(_changed_values(dict(values), model))
        labels = (row["record"], row["im_g"]) if named else ()
        keys.append(digest(bridges[values], checksums[row["record"]], row["scale"], *labels))
    return keys


def analyse(
    cases: pd.DataFrame,
    motions: Motions,
    model: BridgeModel,
    solver: Solver | None = None,
    *,
    store: str | Path | None = None,
    progress: Callable[[int], Progress] = lambda known: lambda finished: None,
) -> pd.DataFrame:
    """Return the `status`, `engine` and demands of each case. By default, the fast engine runs and nothing is stored.

    The table's `attrs["reads"]` has the checksums of the files that a user's solver was seen to read. `progress` is
    called with the number of cases that need no analysis, and returns the function that counts the other cases.
    """
    solver = solver or BuiltIn()
    built_in = isinstance(solver, BuiltIn)
    # A user's function is given a described bridge too, with the defaults that our code fills in.
    files = [*solver.files(), *model.source_files(), *(BuiltIn().files() if model.description else ())]
    code = find_code(files if store else [], all_kinds=not built_in)
    state = code.checksum()
    # Each bridge of an inventory has a folder of its own, so that a look-up opens no other bridge's files.
    fixed = _changed_values({name: value for name, value in model.values.items() if name not in model.random}, model)
    parts = [state, solver.settings(), DEFAULTS, model.description]
    cache = Store(store, digest(*parts, fixed) if fixed else digest(*parts))
    keys = pd.Series(case_keys(cases, motions, model, named=not built_in), dtype=object)

    earlier_reads: dict[str, str] = {}
    edited = False

    def checksums(table: pd.DataFrame) -> list[str]:
        return [motions[name].checksum for name in set(table.record)]

    def still_current(reads: Mapping[str, str]) -> bool:
        if current := unchanged(reads):
            earlier_reads.update(reads)
        return current

    def reads() -> dict[str, str] | None:
        nonlocal edited
        if not edited and (edited := code.checksum() != state or not unchanged(solver.reads())):
            warn(Note("edited", "a file of the solver changed while it ran, so its further analyses are not kept"))
        return None if edited else solver.reads()

    runs = cache.find(keys, checksums(cases), still_current)
    new = (~keys.isin(runs) & ~keys.duplicated()).to_numpy()
    count, waiting = progress(int((~new).sum())), iter(keys[new])
    if new.any():
        with cache.writer(checksums(cases[new]), reads) as keep:
            for finished in solver.run(cases[new], motions, model, count):
                fresh = {next(waiting): run for run in finished}
                keep(fresh)
                runs |= fresh
    else:
        count(0)
    table = demand_table(cases, [runs[key] for key in keys])
    table.attrs["reads"] = earlier_reads | solver.reads()
    return table
