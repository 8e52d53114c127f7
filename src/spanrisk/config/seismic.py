"""The `seismic` section."""

from typing import Annotated, Any, Literal, Self, cast

from pydantic import Field, ModelWrapValidatorHandler, field_validator, model_validator

from spanrisk.config.components import Component, DamageModel, damage_model
from spanrisk.config.factors import RandomFactor, Screening
from spanrisk.config.hazard import HazardSource, ShapeSource
from spanrisk.config.quantities import (
    RESERVED,
    absolute_factors,
    counts_of,
    form_of,
    is_free,
    respell_quantities,
    with_our_units,
)
from spanrisk.config.readings import Paper, Reading
from spanrisk.config.scenario import ScenarioOrFile
from spanrisk.config.seismic_parts import (
    DEFAULT_WITH_SCREENING,
    Archive,
    Intensity,
    LimitStates,
    Numerics,
    Recommended,
    Records,
    Traditional,
)
from spanrisk.config.solver import Solver
from spanrisk.config.variants import MAX_BRIDGES, LossModel, Variant
from spanrisk.engines.cases import DEMANDS
from spanrisk.inputs.schema import ANY_CASE, Mistakes, match_fields
from spanrisk.models import Description, demand_names
from spanrisk.models.forms import AnyModel, Form, LongForm, OwnModel
from spanrisk.models.short_form.bridge import FACTORS
from spanrisk.models.short_form.model import COLUMNS, ShortForm

Engine = Annotated[Literal["fast", "opensees"], ANY_CASE]
Method = Annotated[Literal["improved", "traditional", "ida", "recommended"], ANY_CASE]
Stage = Annotated[Literal["screening", "improved", "traditional", "ida", "recommended"], ANY_CASE]
MAX_SURFACE_FACTORS = 10
# These are the default tolerances on the loss. That of variants is smaller, as a benefit is a difference of two losses.
INVENTORY_TOLERANCE, VARIANTS_TOLERANCE = 0.1, 0.07


class Seismic(Paper):
    """The seismic fragility study."""

    bridge: dict[str, Any] = Field(default={})
    """The bridge: fixed values of the short form, whose keys are listed below, or the long form."""
    parameters: dict[str, float | int | bool | str] = Field(default={})
    """Fixed values for your own solver, under any names."""
    factors: list[RandomFactor] | None = None
    """The random factors; `[]` for none. Default: for the short form, those of the paper's 13 that `bridge` does not
    fix, and otherwise none."""
    records: Records = Field(default_factory=Records)
    intensity: Intensity = Field(default_factory=Intensity)
    limit_states: LimitStates = Field(default_factory=LimitStates)
    components: list[Component] | None = None
    """What can be damaged, and its capacities. They change or add to a built-in bridge's defaults; with an own solver
    they stand alone."""
    uncertain_capacities: bool = False
    """`true` gives each default component its usual dispersion, unless `components` gives it a `dispersion`."""
    capacity_correlation: float = Field(default=0.0, ge=0, le=1)
    """Correlation between the logarithms of different components' capacities."""
    screening: Screening = Field(default_factory=Screening)
    methods: list[Method] = Field(default=["improved", "traditional", "ida"], min_length=1)
    """The methods to run. The first gives Figure 5; with `ida`, the others are scored against it."""
    bridges: int = Field(default=100, ge=1, le=100_000)
    """Size of the sampled population, which IDA analyses and the surfaces are evaluated on."""
    samples: int = Field(default=15_000, ge=100, le=1_000_000)
    """Monte Carlo draws from the surfaces at each level, shared evenly among the bridges."""
    correlated_demands: bool = False
    """Draw the demands from the surfaces with the correlations that they have over the records, not independently."""
    traditional: Traditional = Field(default_factory=Traditional)
    recommended: Recommended = Field(default_factory=Recommended)
    hazard: HazardSource | None = None
    """Your site's hazard, for annual rates of damage: a file of hazard curves, a folder or a list of such files, or the
    values of China's zoning map."""
    hazard_site: str | int | tuple[float, float] | None = None
    """In a hazard file with several sites: the site's name, or [longitude, latitude] for the nearest within 25 km."""
    spectral_shape: ShapeSource | None = None
    """For a hazard of only one curve, the shape of the site's spectrum: a file with a uniform hazard spectrum or a
    table of period and Sa, or the values for the spectrum after JTG/T 2231-01-2020."""
    site_specific: bool = True
    """Use the site's hazard at every period that is known. With `false`, only the curve in the study's intensity
    measure is used."""
    variants: list[Variant] | None = Field(default=None, min_length=1, max_length=MAX_BRIDGES)
    """Named changes to `bridge`, which are ranked, and compared with the first."""
    inventory: str | None = Field(default=None, min_length=1)
    """A CSV or xlsx with a row for each bridge to rank. `bridge` and `factors` then stand in for its blank cells."""
    class_curves: Annotated[Literal["hazus"], ANY_CASE] | None = None
    """Give every bridge of `inventory` the curve of its class, in place of a model. The inventory may then be a file of
    the National Bridge Inventory, with up to 100,000 rows."""
    models: str | None = Field(default=None, min_length=1)
    """With `class_curves`, a second table that describes some of the same bridges. Each gets its own model too."""
    scenario: ScenarioOrFile = None
    losses: LossModel = Field(default_factory=LossModel)
    engine: Engine = "fast"
    """The built-in solver."""
    stage_engines: dict[Stage, Engine] = Field(default={})
    """Another engine for some stages, as `{screening: opensees}`."""
    numerics: Numerics = Field(default_factory=Numerics)
    solver: Solver | None = None
    cross_check: int = Field(default=16, ge=0, le=10_000)
    """Cases of the fast engine to analyse again in OpenSeesPy. The build fails if the two disagree. With 0, nothing
    is checked, and the report says so."""
    max_failed_share: float = Field(default=0.005, ge=0, lt=1)
    """The build stops when a larger share of a stage's runs ends `failed`."""
    batch_size: int | None = Field(default=None, ge=1, le=20_000)
    """Cases in a job; it changes no result. Default: 2,000 for the fast engine, and 20 for any other solver."""
    store: str | None = Field(default="results/.store", min_length=1)
    """The folder that keeps every analysis, so that none is run twice. `null` keeps none."""
    archive: Archive | None = None
    readings: list[Reading] = Field(default=[], max_length=20)
    """With `compare_with_papers`, other readings of the paper, under which its conclusions are judged too."""

    @field_validator("methods")
    @classmethod
    def _once_each(cls, methods: list[str]) -> list[str]:
        if len(set(methods)) < len(methods):
            raise ValueError("methods lists a method twice")
        return methods

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Find the mistakes of the bridge, of each key and between keys, and raise them together."""
        data, mistakes, study = match_fields(data, cls), Mistakes(), None
        # Each of several bridges is checked as a study of its own. What they share need not be a whole bridge.
        several = isinstance(data, dict) and any(data.get(key) is not None for key in ("variants", "inventory"))
        if isinstance(data, dict) and several:
            data = data | {key: {} for key in ("bridge", "parameters") if data.get(key, {}) is None}
            if data.get("factors") and data.get("solver") is None:
                data["factors"] = with_our_units(data["factors"])
        elif isinstance(data, dict):
            data = respell_quantities(data, mistakes)
            if data.get("solver") is not None and data.get("archive") is not None:
                mistakes.add("", "give solver or archive, not both")
        # The checks between keys need the bridge and all the factors, but a wrong one has been left out.
        complete = not any(path.startswith(("bridge", "factors")) for path, _ in mistakes.found)
        with mistakes.at():
            study = handler(data)
            study._check_inventory_keys(mistakes)
            if several:
                study._check_ranking(mistakes)
            elif complete:
                study._check_methods(mistakes)
                study._check_demands(mistakes)
                with mistakes.at("losses", "components"):
                    study.losses.check_replacement_cost()
        mistakes.raise_any()
        assert study is not None
        return study

    def _check_inventory_keys(self, mistakes: Mistakes) -> None:
        for key in ("class_curves", "scenario"):
            if getattr(self, key) and not self.inventory:
                mistakes.add(key, "this needs seismic.inventory: a table with a row for each bridge")
        if self.models and not self.class_curves:
            mistakes.add("models", "this goes with class_curves; without them, name the table as seismic.inventory")

    def _check_ranking(self, mistakes: Mistakes) -> None:
        if self.variants and self.inventory:
            mistakes.add("", "give variants or inventory, not both; a retrofit can be a row of its own")
        if self.archive or (self.solver and self.solver.tables):
            mistakes.add("", "variants and inventories run their own analyses; remove archive or solver.tables")
        if "methods" in self.model_fields_set and not {"ida", "recommended"} & set(self.methods):
            mistakes.add(
                "methods", "a ranking needs intervals, which no response surface gives; use recommended or ida"
            )
        names = [variant.name.casefold() for variant in self.variants or ()]
        for position, name in enumerate(names):
            if (first := names.index(name)) < position:
                mistakes.add(f"variants.{position + 1}", f"variant {first + 1} has this name too; rename one")

    def _check_methods(self, mistakes: Mistakes) -> None:
        for name in self.screening.choose or ():
            if name not in self.ranges:
                listed = ", ".join(self.ranges) or "there are none"
                mistakes.add("", f"screening.choose names {name}, which is not among the random factors: {listed}")
        if self.screening.enabled and not self.ranges:
            mistakes.add("", "screening needs random factors; list some, or remove screening.enabled")
        if self.screens and self.records.source is None and (self.records.analysis or 0) > DEFAULT_WITH_SCREENING:
            mistakes.add(
                "records.analysis",
                f"this study screens its {len(self.ranges)} random factors, and screening needs some of the default "
                f"records, which leaves at most {DEFAULT_WITH_SCREENING} for analysis; write "
                f"`records: {{analysis: {DEFAULT_WITH_SCREENING}}}`, or keep every factor random with "
                "`screening: {enabled: false}`",
            )
        if {"improved", "traditional"} & set(self.methods):
            if self.kept_count > MAX_SURFACE_FACTORS:
                mistakes.add("", f"a response surface takes at most {MAX_SURFACE_FACTORS} factors; screen them first")
            if self.records.analysis == 1:
                mistakes.add("", "a response surface needs two or more records, for a standard deviation")

    def _check_demands(self, mistakes: Mistakes) -> None:
        names = {name.lower() for name in (*self.model.free, *RESERVED)}
        for demand in self.damage.demands:
            if demand.lower() in names:
                mistakes.add("components", f"the demand {demand} has the name of a case's own column; rename it")

    @property
    def ranks(self) -> bool:
        """Return True if the study ranks several named bridges. The properties of one bridge then apply to each."""
        return bool(self.variants or self.inventory)

    @property
    def described_table(self) -> str | None:
        """Return the table whose rows each get a model."""
        return self.models if self.class_curves else self.inventory

    @property
    def has_models(self) -> bool:
        """Return True unless class curves are all that the study has, so that it runs no analysis."""
        return bool(self.models or not self.class_curves)

    @property
    def has_losses(self) -> bool:
        """Return True if a study of one bridge finds losses: it needs a hazard, and the damage of each run."""
        return bool(self.hazard and {"ida", "recommended"} & set(self.methods))

    @property
    def ranking_method(self) -> Stage:
        return "ida" if "methods" in self.model_fields_set and "ida" in self.methods else "recommended"

    @property
    def loss_tolerance(self) -> float | None:
        """Return the tolerance on the annual loss of a bridge that has a hazard, or None if the curves are the aim."""
        if self.ranks and self.ranking_method == "ida":
            return None
        if self.recommended.model_fields_set or self.scenario or not self.ranks:
            return self.recommended.loss_tolerance
        return VARIANTS_TOLERANCE if self.variants else INVENTORY_TOLERANCE

    @property
    def aims_at_closure(self) -> bool:
        """Return True if analyses are chosen for the closure too, because it counts in the benefit of a variant."""
        has_benefit = any(variant.cost for variant in self.variants or ())
        return bool(self.loss_tolerance and self.losses.closure_cost_per_day and has_benefit)

    @property
    def form(self) -> Form:
        """Return the form of the bridge: short, described, or the user's own model."""
        return form_of(dict(self))

    @property
    def random_factors(self) -> list[RandomFactor]:
        """Return the factors, each in the unit of its quantity. For a ranking, they are as the config lists them."""
        if self.factors is not None or self.form != "short":
            factors = self.factors or []
            return factors if self.ranks else absolute_factors(factors, self.form, self.bridge, self.parameters)
        unfixed = [name for name in FACTORS if name not in self.bridge]
        return [RandomFactor.model_validate({"name": name, "unit": FACTORS[name].unit}) for name in unfixed]

    @property
    def model(self) -> AnyModel:
        """Return the bridge as a `BridgeModel`, so that no later stage needs to know its form."""
        form, ranges, factors = self.form, list(self.ranges), self.random_factors
        free = [name for name in ranges if is_free(form, name) and name not in self.parameters]
        values = self.parameters | {factor.name: factor.centre for factor in factors}
        shared: dict[str, Any] = {"free": [*self.parameters, *free], "random": ranges}
        if form == "described":
            counts = counts_of(self.bridge, [path for path in ranges if not is_free(form, path)])
            values |= {path: round(float(values[path])) for path in counts}
            return LongForm(description=self.bridge, values=values, counts=counts, **shared)
        if form == "own":
            return OwnModel(values=values, **shared)
        by_name = (
            [name for name in ranges if COLUMNS.get(name, name) != name] if self.solver and self.components else []
        )
        return ShortForm(values=self.bridge | values, also_by_name=by_name, **shared)

    @property
    def damage(self) -> DamageModel:
        """Return the components and their capacities. The demands of a user's solver are unknown until it has run."""
        model, defaults, demands = self.model, None, None
        if not self.solver:
            defaults = model.default_components()
            demands = list(DEMANDS if defaults is None else demand_names(cast(Description, model.bridge())))
        return damage_model(
            self.components,
            self.limit_states,
            self.capacity_correlation,
            defaults=defaults,
            known_demands=demands,
            uncertain=self.uncertain_capacities,
        )

    @property
    def is_papers_bridge(self) -> bool:
        """Return True if the bridge is in the short form and a built-in engine analyses it."""
        return self.form == "short" and not self.solver

    @property
    def ranges(self) -> dict[str, list[float]]:
        return {factor.name: list(factor.range) for factor in self.random_factors}

    @property
    def screens(self) -> bool:
        enabled = self.screening.enabled
        return len(self.random_factors) > self.screening.keep if enabled is None else enabled

    @property
    def stages(self) -> list[str]:
        """Return the names of the stages: the screening, if there is one, and the methods."""
        return [*(["screening"] if self.screens else []), *sorted(self.methods)]

    @property
    def kept_in_advance(self) -> list[str] | None:
        """Return the factors that stay random, or None if the screening chooses them."""
        if self.screening.choose:
            return [name for name in self.ranges if name in self.screening.choose]
        return None if self.screens else list(self.ranges)

    @property
    def kept_count(self) -> int:
        kept = self.kept_in_advance
        return min(self.screening.keep, len(self.random_factors)) if kept is None else len(kept)

    @property
    def population(self) -> int:
        """Return the number of sampled bridges."""
        return self.bridges if self.kept_count else 1

    @property
    def traditional_range(self) -> list[float]:
        return self.traditional.range_g or [self.intensity.levels_g[0], self.intensity.levels_g[-1]]
