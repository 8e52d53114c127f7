"""Compare each conclusion of a paper with our finding, under every reading (interpretation) that was tried.

To appear in claims.csv, a study lists a table named `readings` in its items.yaml, and writes that table with
`tabulate`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Literal, TypeVar

import pandas as pd

from spanrisk.config.readings import OWN_READING, Paper
from spanrisk.errors import InputError
from spanrisk.inputs.schema import input_error

__all__ = ["Finding", "claims_table", "judged", "not_run", "tabulate", "under_readings"]

COLUMNS = ["study", "claim", "paper", "ours", "verdict", "readings_holding", "readings_tried"]
Settings = TypeVar("Settings", bound=Paper)


@dataclass(frozen=True)
class Finding:
    """One claim of a paper, with the paper's result, our result and a verdict.

    The verdict is `input` if the result was fitted or cannot fail, and `untested` if the run could not judge the claim.
    """

    claim: str
    paper: str
    ours: str
    verdict: Literal["holds", "fails", "input", "untested"]


def judged(claim: str, paper: str, ours: str, holds: bool | None) -> Finding:
    return Finding(claim, paper, ours, "untested" if holds is None else "holds" if holds else "fails")


def not_run(own: Iterable[Finding], reason: object) -> list[Finding]:
    """Return the claims of the run's `own` findings as untested, for a reading that gave no findings."""
    return [judged(found.claim, found.paper, f"not run: {reason}", None) for found in own]


def tabulate(findings: Mapping[str, Iterable[Finding]]) -> pd.DataFrame:
    """Return the table `readings`, grouped by claim, from the findings of each reading.

    The first reading in `findings` must be the run's own.
    """
    table = pd.DataFrame({"reading": name, **asdict(found)} for name, group in findings.items() for found in group)
    in_order = table.sort_values("claim", key=lambda claims: pd.Series(pd.factorize(claims)[0]), kind="stable")
    return in_order[["claim", "paper", "reading", "ours", "verdict"]].reset_index(drop=True)


def under_readings(
    settings: Settings, own: Iterable[Finding], find: Callable[[Settings], Iterable[Finding]]
) -> pd.DataFrame:
    """Return the table `readings` for the run's own findings and for those that `find` gives under each reading."""
    own = list(own)
    findings, tried = {OWN_READING: own}, [settings.model_dump(exclude={"readings"})]
    for reading in settings.readings:
        try:
            changed = settings.read_as(reading)
        except ValueError as error:
            findings[reading.name] = not_run(own, input_error(error))
            continue
        if (values := changed.model_dump(exclude={"readings"})) in tried:
            findings[reading.name] = not_run(own, "it is the same as a reading above")
            continue
        tried.append(values)
        try:
            findings[reading.name] = list(find(changed))
        except InputError as error:
            findings[reading.name] = not_run(own, error)
    return tabulate(findings)


def claims_table(readings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the table for claims.csv, from each study's table `readings`.

    A reading counts as tried only where the claim could have failed under it.
    """
    rows = []
    for study, table in readings.items():
        for claim, found in table.groupby("claim", sort=False):
            own, holding, failing = found.iloc[0], (found.verdict == "holds").sum(), (found.verdict == "fails").sum()
            ours = f"{own.ours} ({own.run_note})" if "run_note" in table else own.ours
            rows.append((study, claim, own.paper, ours, own.verdict, holding, holding + failing))
    return pd.DataFrame(rows, columns=COLUMNS)
