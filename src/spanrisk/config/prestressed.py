"""Settings of the prestressed-girder study. docs/prestressed.md gives the reason for each assumption."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from spanrisk.config.readings import Paper, Reading
from spanrisk.inputs.schema import ANY_CASE, Section, input_error

Mode = Literal["flexure", "shear", "stress"]
Positive = Annotated[float, Field(gt=0, le=1e7)]


class Ageing(Section):
    """A variable whose mean changes with age."""

    distribution: Annotated[Literal["normal", "lognormal", "gumbel", "weibull"], ANY_CASE]
    """Family."""
    means: list[Positive]
    """Mean at each of `ages_years`."""
    cov: float = Field(ge=0.001, le=1)
    """Coefficient of variation."""


class GirderVariables(Section):
    """The paper's Table 2."""

    dead_moment_knm: Ageing = Ageing(distribution="normal", means=[2958.8, 2953.2], cov=0.07)
    """M_G."""
    first_dead_moment_knm: Ageing = Ageing(distribution="normal", means=[2261.3, 2255.7], cov=0.07)
    """M_G1, from the girder's own weight."""
    second_dead_moment_knm: Ageing = Ageing(distribution="normal", means=[697.5, 697.5], cov=0.07)
    """M_G2, from surfacing and barriers."""
    live_moment_knm: Ageing = Ageing(distribution="gumbel", means=[1650.2, 1663.58], cov=0.22)
    """M_Q."""
    dead_shear_kn: Ageing = Ageing(distribution="normal", means=[197.3, 196.93], cov=0.07)
    """V_G."""
    live_shear_kn: Ageing = Ageing(distribution="gumbel", means=[311.1, 313.62], cov=0.22)
    """V_Q."""
    concrete_mpa: Ageing = Ageing(distribution="normal", means=[24.8, 23.2], cov=0.18)
    """f_c."""
    bar_area_mm2: Ageing = Ageing(distribution="normal", means=[1272.5, 1258.4], cov=0.025)
    """A_s."""
    stirrup_area_mm2: Ageing = Ageing(distribution="normal", means=[157.08, 155.6], cov=0.025)
    """A_sv, all legs of one stirrup."""
    tendon_area_mm2: Ageing = Ageing(distribution="normal", means=[2520, 2515], cov=0.01)
    """A_p."""
    prestress_mpa: Ageing = Ageing(distribution="lognormal", means=[1171.01, 1125.5], cov=0.15)
    """Effective prestress."""


class Girder(Section):
    """The section that carries Table 2's load effects. The paper gives only its depth."""

    depth_m: float = Field(default=1.8, ge=0.3, le=15)
    """Overall depth."""
    effective_depth_m: float = Field(default=1.65, ge=0.2, le=15)
    """From the top to the centre of the tendons and bars."""
    flange_width_m: float = Field(default=2.2, ge=0.2, le=40)
    """Width of the top flange."""
    flange_thickness_m: float = Field(default=0.21, ge=0.05, le=2)
    """Thickness of the top flange."""
    web_m: float = Field(default=0.2, ge=0.05, le=5)
    """Web thickness at midspan."""
    support_web_m: float = Field(default=0.3, ge=0.05, le=5)
    """Web thickness where shear is checked."""
    bottom_width_m: float = Field(default=1.2, ge=0.05, le=40)
    """Width of the bottom flange."""
    bottom_thickness_m: float = Field(default=0.25, ge=0.05, le=2)
    """Thickness of the bottom flange."""
    tendon_strength_mpa: float = Field(default=1860, ge=500, le=2500)
    """Tendon stress at flexural failure."""
    bar_strength_mpa: float = Field(default=335, ge=150, le=800)
    """Yield strength of the bars."""
    stirrup_strength_mpa: float = Field(default=235, ge=150, le=800)
    """Yield strength of the stirrups."""
    stirrup_spacing_m: float = Field(default=0.1, ge=0.03, le=1)
    """Stirrup spacing where shear is checked."""
    tendon_slope_deg: float = Field(default=0, ge=0, le=30)
    """Slope of the tendons where shear is checked."""
    shear_factor: float = Field(default=1.375, ge=0.5, le=2)
    """Product of the code's factors for moment sign (1.0), prestress (1.25) and a compression flange (1.1)."""
    concrete_factor: float = Field(default=1.0, ge=0.3, le=1.5)
    """Compressive strength in the girder over Table 2's f_c, for flexure and the stress limit."""
    block_limit: float = Field(default=0.4, ge=0.1, le=1)
    """Deepest compression block, over the effective depth."""
    fixed_stress_limit: float = Field(default=0.5, ge=0.1, le=1)
    """Allowed compressive stress at every age, over the mean strength at the first."""
    stress_limit: float | None = Field(default=None, ge=0.1, le=1)
    """In its place, an allowed stress that falls with age: this share of the mean strength at each age."""
    modular_ratio: float = Field(default=6.5, ge=1, le=30)
    """Steel's modulus over concrete's."""
    cracked: bool = False
    """Whether the stress check ignores concrete in tension."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if not self.flange_thickness_m < self.effective_depth_m < self.depth_m:
            raise ValueError("effective_depth_m must lie between flange_thickness_m and depth_m")
        if self.flange_thickness_m + self.bottom_thickness_m >= self.depth_m:
            raise ValueError("the two flanges are together thicker than depth_m")
        return self


class Alternative(Section):
    """Other plausible values of one assumption."""

    key: str
    """A key of `girder`."""
    values: list[bool | float] = Field(min_length=1, max_length=10)
    """Values to try, one at a time."""


class Training(Section):
    """The network and its samples. The paper gives none of these."""

    hidden: int = Field(default=8, ge=1, le=50)
    """Sigmoid neurons."""
    samples: int = Field(default=150, ge=20, le=10_000)
    """Points of the first, wide sample."""
    samples_per_round: int = Field(default=100, ge=10, le=10_000)
    """Points added around the network's design point in each later round."""
    max_rounds: int = Field(default=6, ge=2, le=30)
    """Rounds after which an unsettled network is reported as not converged."""
    tolerance: float = Field(default=0.01, gt=0, le=0.5)
    """Largest error of the network at its design point, in units of beta."""


_ALTERNATIVES: dict[str, list[bool | float]] = {
    "tendon_strength_mpa": [1260, 1580, 1950],
    "bar_strength_mpa": [280, 400],
    "effective_depth_m": [1.5, 1.7],
    "flange_width_m": [1.6, 4.4],
    "flange_thickness_m": [0.15, 0.25],
    "web_m": [0.16, 0.3],
    "bottom_width_m": [0.5, 1.6],
    "bottom_thickness_m": [0.18, 0.35],
    "concrete_factor": [0.67, 0.85],
    "block_limit": [0.3, 0.56],
    "support_web_m": [0.2, 0.45],
    "stirrup_strength_mpa": [195, 335],
    "stirrup_spacing_m": [0.15, 0.2],
    "tendon_slope_deg": [2, 5],
    "shear_factor": [1.0, 1.2375],
    "fixed_stress_limit": [0.4, 0.6],
    "modular_ratio": [5.5, 15],
    "cracked": [True],
}
READINGS = [
    Reading(
        name="Sized as a simple span of 30 m", changes={"girder": {"flange_thickness_m": 0.18, "bottom_width_m": 0.5}}
    ),
    Reading(name="Allowed stress falls with age", changes={"girder": {"stress_limit": 0.5}}),
    Reading(name="Cracked section", changes={"girder": {"cracked": True}}),
    Reading(name="Strength is a cube strength", changes={"girder": {"concrete_factor": 0.67}}),
    Reading(name="Tendons at their design strength", changes={"girder": {"tendon_strength_mpa": 1260}}),
    Reading(name="Inner support, sloping tendons", changes={"girder": {"shear_factor": 1.2375, "tendon_slope_deg": 5}}),
]


class Prestressed(Paper):
    """Flexure, shear and concrete stress of an ageing girder, by a network and the JC method."""

    modes: list[Annotated[Mode, ANY_CASE]] = Field(default=["flexure", "shear", "stress"], min_length=1)
    """Failure modes to assess."""
    ages_years: list[Annotated[int, Field(ge=0, le=500)]] = Field(default=[5, 10], min_length=1, max_length=20)
    """Ages at which the variables' means are given."""
    variables: GirderVariables = Field(default_factory=GirderVariables)
    """The random variables."""
    girder: Girder = Field(default_factory=Girder)
    """What the paper leaves out."""
    alternatives: list[Alternative] = Field(
        default_factory=lambda: [Alternative(key=key, values=values) for key, values in _ALTERNATIVES.items()],
        min_length=1,
        max_length=50,
    )
    """Assumptions whose effect on beta is shown, at the first age. By default, those of `girder`."""
    training: Training = Field(default_factory=Training)
    """The network."""
    ductile_limits: list[float] = Field(default=[5.5, 5.0, 4.6, 4.2], min_length=4, max_length=4)
    """Table 3: the betas that grades 1 to 4 must exceed, for ductile failure."""
    brittle_limits: list[float] = Field(default=[5.9, 5.5, 5.1, 4.7], min_length=4, max_length=4)
    """The same for brittle failure."""
    readings: list[Reading] = Field(default=READINGS, max_length=20)
    """Other readings of the paper, under which its conclusions are judged too."""

    @field_validator("ductile_limits", "brittle_limits")
    @classmethod
    def _falling(cls, limits: list[float]) -> list[float]:
        if any(better <= worse for better, worse in pairwise([10, *limits, 0])):
            raise ValueError("give four betas between 0 and 10, falling from grade 1 to grade 4")
        return limits

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(set(self.modes)) < len(self.modes) or self.ages_years != sorted(set(self.ages_years)):
            raise ValueError("give each of modes once, and ages_years in rising order")
        for name, variable in self.variables:
            if len(variable.means) != len(self.ages_years):
                raise ValueError(f"variables.{name} needs {len(self.ages_years)} means, one for each of ages_years")
        if self.training.samples < (weights := 8 * self.training.hidden + 1):
            raise ValueError(f"training.samples must be at least {weights}, the number of the network's weights")
        for alternative in self.alternatives:
            for value in alternative.values:
                try:
                    self.girder_with(alternative.key, value)
                except ValidationError as error:
                    _, cause = input_error(error).found[0]
                    raise ValueError(f"alternatives, {alternative.key} = {value}: {cause}") from None
        return self

    def girder_with(self, key: str, value: float) -> Girder:
        """Return the girder with one assumption changed."""
        return Girder.model_validate(self.girder.model_dump() | {key: value})

    @property
    def label(self) -> str:
        """Return the label that every output of a reduced run carries. It is empty for a full run."""
        return "" if len(self.modes) == 3 else f"Reduced run: {len(self.modes)} of the 3 failure modes"
