"""Settings of the ship-collision study. docs/collision.md gives the reason for each assumption."""

from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from spanrisk.config.readings import Paper, Reading
from spanrisk.inputs.schema import ANY_CASE, Section
from spanrisk.variables import Distribution

PAPER_SIZES = [100, 200, 500, 1000, 2000, 5000, 10000]
PLAUSIBLE = {
    "height_m": (2, 400),
    "outer_half_width_m": (0.3, 30),
    "inner_half_width_m": (0.1, 30),
    "modulus_mpa": (5e3, 3e5),
    "density_kg_m3": (100, 1e4),
    "force_kn": (50, 5e5),
}
_CONCRETE = {"variables": {"density_kg_m3": {"mean": 2600}}}
READINGS = [
    Reading(name="Concrete's density", changes=_CONCRETE),
    Reading(name="Concrete's density, struck at 10 m", changes={**_CONCRETE, "impact_height_m": 10}),
    Reading(name="Limit on tension", changes={"stress": "tension"}),
    Reading(name="Round section", changes={"section": "round"}),
]


class PierVariables(Section):
    """The paper's Table 1."""

    height_m: Distribution = Distribution(distribution="normal", mean=116, cov=0.03)
    """Height. The table has no mean; 116 m is from the text."""
    outer_half_width_m: Distribution = Distribution(distribution="normal", mean=5.5, cov=0.01)
    """B1, from the centroid to the outer face."""
    inner_half_width_m: Distribution = Distribution(distribution="normal", mean=4.5, cov=0.01)
    """B2, from the centroid to the inner face."""
    modulus_mpa: Distribution = Distribution(distribution="normal", mean=32500, cov=0.05)
    """Young's modulus."""
    density_kg_m3: Distribution = Distribution(distribution="uniform", mean=260, cov=0.05)
    """Equivalent density, as printed. Concrete has 2,600."""
    force_kn: Distribution = Distribution(distribution="normal", mean=4100, cov=0.11)
    """Static equivalent of the impact."""

    @field_validator("*")
    @classmethod
    def _plausible(cls, variable: Distribution, info: ValidationInfo) -> Distribution:
        if not variable.is_continuous:
            raise ValueError("a response surface needs a continuous variable; give a small cov to all but fix it")
        low, high = PLAUSIBLE[str(info.field_name)]
        stated = [variable.lower, variable.upper] if variable.mean is None else [variable.mean]
        if not all(value is not None and low <= value <= high for value in stated):
            raise ValueError(f"expected {low:g} to {high:g}; check the unit, which ends the key's name")
        return variable


class Collision(Paper):
    """A 116 m hollow pier struck by a ship."""

    variables: PierVariables = Field(default_factory=PierVariables)
    """The six random inputs."""
    sample_sizes: list[Annotated[int, Field(ge=20, le=1_000_000)]] = Field(
        default=PAPER_SIZES, min_length=1, max_length=20
    )
    """Sizes of the Latin hypercubes run on the FE model. The surface is run on the largest."""
    impact_height_m: float | None = Field(default=None, gt=0, le=400)
    """Assumption: height of the impact above the base. If null, it is back-calculated from `calibration_pf`."""
    calibration_pf: float = Field(default=6.02e-3, ge=1e-4, le=0.5)
    """The failure probability to which a null impact height is fitted. The default is the paper's."""
    stress_limit_mpa: float = Field(default=3.45, gt=0, le=200)
    """Assumption: limit on the stress, printed as 3.45 GPa."""
    stress: Annotated[Literal["compression", "tension"], ANY_CASE] = "compression"
    """Assumption: the stress that is limited."""
    section: Annotated[Literal["square", "round"], ANY_CASE] = "square"
    """Assumption: the shape of the hollow section."""
    drift_limit: float = Field(default=0.007, gt=0, le=1)
    """Assumption: limit on the sway of the top over the height, printed as 0.7h."""
    level_probability: float = Field(default=0.005, ge=1e-6, le=0.4)
    """Assumption: the probability beyond each outer Box-Behnken level."""
    elements: int = Field(default=8, ge=2, le=200)
    """Beam elements in the pier."""
    readings: list[Reading] = Field(default=READINGS, max_length=20)
    """Other readings of the paper, under which its conclusions are judged too."""

    @field_validator("sample_sizes")
    @classmethod
    def _ascending(cls, sizes: list[int]) -> list[int]:
        return sorted(set(sizes))

    @property
    def label(self) -> str:
        """Return the label that every output of a reduced run carries. It is empty for a full run."""
        if set(PAPER_SIZES) <= set(self.sample_sizes):
            return ""
        sizes = f"{len(self.sample_sizes)} sample sizes up to {self.sample_sizes[-1]:,}"
        return f"Reduced run: {sizes}; the paper has 7 up to 10,000"
