"""All that decides the curves of one bridge, resolved once from the config."""

from collections.abc import Collection, Mapping
from typing import Any, Self

from pydantic import TypeAdapter

from spanrisk.config.components import DamageModel
from spanrisk.config.factors import RandomFactor, Screening
from spanrisk.config.seismic_parts import Intensity, Numerics, Recommended
from spanrisk.config.solver import Solver
from spanrisk.inputs.schema import Section
from spanrisk.jobs import start_job
from spanrisk.models.forms import AnyModel

Ranges = Mapping[str, list[float]]  # The low and the high level of each factor, by its name.
METHODS_BEST_FIRST = ("ida", "recommended", "improved", "traditional")
ROUND = "recommended-round-{}"  # The name of the stage of each round.


class BridgeStudy(Section):
    """The study of one bridge: alone, as a variant, or as a row of an inventory. `plan.resolve_study` makes it.

    Every stage takes its settings from here. A rule is given only the fields that its stage reads, so that a change
    of another field does not rerun it. Reading a field that the rule was not given raises AttributeError.
    """

    model: AnyModel
    factors: list[RandomFactor]
    """Each in the unit of its quantity."""
    screening: Screening
    kept: list[str] | None
    """The factors that stay random, or None if the screening chooses them."""
    population: int
    """The number of sampled bridges."""
    damage: DamageModel
    fitted_demands: list[str]
    """The demands that the screening and the response surfaces fit."""
    intensity: Intensity
    methods: list[str]
    recommended: Recommended
    rounds: dict[str, int]
    """The recommended method's rounds, by the name of their stage, with the most cases that each may have."""
    traditional_range: list[float]
    samples: int
    correlated_demands: bool
    solvers: dict[str, str]
    """For each stage: fast, opensees, function, command or tables."""
    solver: Solver | None
    numerics: Numerics
    archive: str | None
    """The folder from which the demands are read, in place of being computed."""
    max_failed_share: float
    seed: int

    def settings(self, *names: str) -> dict[str, Any]:
        """Return these fields, or else all of them, as plain data for the `params` of a rule."""
        return self.model_dump(mode="json", include=set(names) or None)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        """Return a study that has only the fields which `settings` gave."""
        types: dict[str, Any] = {name: TypeAdapter(cls.__annotations__[name]) for name in settings}
        return cls.model_construct(**{name: types[name].validate_python(value) for name, value in settings.items()})

    @property
    def levels(self) -> list[float]:
        """The intensity levels, in g."""
        return self.intensity.levels_g

    @property
    def ranges(self) -> Ranges:
        return {factor.name: list(factor.range) for factor in self.factors}

    @property
    def best_method(self) -> str:
        """The most accurate of the methods that are run. Its curves are the study's answer."""
        return next(method for method in METHODS_BEST_FIRST if method in self.methods)

    def factors_named(self, names: Collection[str]) -> list[RandomFactor]:
        return [factor for factor in self.factors if factor.name in names]


def start_stage(snakemake: Any) -> tuple[BridgeStudy, Any, Any, Any]:
    """Start the job of a rule that has the param `study`, and return that study, the inputs, outputs and params."""
    inputs, outputs, params = start_job(snakemake)
    return BridgeStudy.from_settings(params.study), inputs, outputs, params
