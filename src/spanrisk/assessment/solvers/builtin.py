"""Run cases on a built-in engine. The store treats the code that this file imports as the code of the engine."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from spanrisk.assessment.cases import to_bridge, values_of
from spanrisk.engines import Case, Settings, run_cases
from spanrisk.engines.cases import Engine
from spanrisk.models.protocol import BridgeModel
from spanrisk.records import GroundMotion

Progress = Callable[[int], None]
Motions = Mapping[str, GroundMotion]


class Run(NamedTuple):
    """The result that a solver gave for one case."""

    status: str
    engine: str
    demands: dict[str, float]


def to_cases(table: pd.DataFrame, motions: Motions, model: BridgeModel) -> list[Case]:
    bridges: dict[Any, Any] = {}
    cases = []
    for row in table.to_dict("records"):
        if (values := tuple(values_of(row, model).items())) not in bridges:
            bridges[values] = to_bridge(row, model)
        cases.append(Case(bridges[values], motions[row["record"]], row["scale"]))
    return cases


@dataclass(frozen=True)
class BuiltIn:
    """One of the built-in engines."""

    engine: Engine = "fast"
    numerics: Mapping[str, Any] = field(default_factory=dict)

    def files(self) -> list[Path]:
        return [Path(__file__)]

    def settings(self) -> Any:
        return [self.engine, asdict(Settings(**self.numerics))]

    def reads(self) -> dict[str, str]:
        return {}

    def run(self, table: pd.DataFrame, motions: Motions, model: BridgeModel, progress: Progress) -> Iterator[list[Run]]:
        cases, settings = to_cases(table, motions, model), Settings(**self.numerics)
        for group in [cases] if self.engine == "fast" else [[case] for case in cases]:
            responses = run_cases(group, engine=self.engine, settings=settings, progress=progress)
            yield [Run(response.status, response.engine, response.demands) for response in responses]
