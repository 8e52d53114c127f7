"""The random factors of a seismic study, and their screening."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from spanrisk.config.seismic_parts import MAX_LEVEL_G, at_most
from spanrisk.inputs.schema import Mistakes, Section, match_keys
from spanrisk.models.short_form.bridge import FACTORS
from spanrisk.variables import Distribution

FIXED = "a fixed value belongs under `bridge`, or for your own solver under `parameters`"
ABSOLUTE = {"range", "lower", "upper", "values"}
MAX_MULTIPLE = 10
# A factor with only a cov ranges over DEVIATIONS standard deviations on each side of its mean, but over no more than
# the share WIDEST of the mean.
DEVIATIONS, WIDEST = 3, 0.9

# The paper's Table 4. Each material strength has two grades. Factors that are not listed are uniform over their range.
DISTRIBUTIONS: dict[str, dict[str, Any]] = {
    "span": {"distribution": "discrete", "values": [20, 25, 30, 35, 40]},
    "deck_width": {"distribution": "discrete", "values": [8, 9, 10, 11, 12, 13]},
    "pier_height": {"distribution": "normal", "mean": 9, "std": 4.32},
    "pier_diameter": {"distribution": "normal", "mean": 1.6, "std": 0.5},
    "rebar_ratio": {"distribution": "normal", "mean": 1.5, "std": 0.7},
    **{
        name: {"distribution": "discrete", "values": [FACTORS[name].low, FACTORS[name].high]}
        for name in ("rebar_yield", "stirrup_yield", "concrete_strength")
    },
}


def _allow_name_only(schema: dict[str, Any]) -> None:
    """Change the JSON schema so that a factor may be only a name, and needs no key that can be inferred."""
    schema.update(type=["object", "string"], required=["name"])


class RandomFactor(Distribution):
    """A random quantity of the bridge, or of your own solver. A name alone takes the paper's range and law."""

    model_config = ConfigDict(defer_build=True, json_schema_extra=_allow_name_only)

    name: str = Field(
        description="A key of `bridge` that is not a count or a type; in the long form, the path of any number, as "
        "`piers.height.2`. With your own solver, any name."
    )
    range: tuple[float, float] = Field(
        description="Low and high level of the designs; a continuous distribution is truncated to it. "
        "With no distribution, the factor is uniform over it. Defaults to `lower` and `upper`, or the extreme `values`."
    )
    unit: str = Field(default="", description="For the tables, the unit of a parameter of your own solver.")
    relative: bool = Field(
        default=False,
        description="Its numbers are multiples of the value under `bridge` or `parameters`, as `range: [0.9, 1.1]`. "
        "A `cov` with no `mean` and no `range` implies this: the factor is then lognormal, with that value as its "
        "mean, and ends three standard deviations to either side.",
    )

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, data: Any) -> Any:
        data = match_keys({"name": data} if isinstance(data, str) else data, cls.model_fields)
        if not isinstance(data, dict) or "name" not in data:
            raise ValueError("give a factor as its name, or as {name: ..., range: [low, high]}")
        data = {key: value for key, value in data.items() if value is not None}
        name = data["name"] = str(data.get("name", "")).strip()
        if data.keys() <= {"name", "unit"} and name in FACTORS:
            data |= {"range": [FACTORS[name].low, FACTORS[name].high], **DISTRIBUTIONS.get(name, {})}
        if "cov" in data and "mean" not in data and (data.get("relative") is True or not data.keys() & ABSOLUTE):
            half_width = min(DEVIATIONS * _number(data["cov"]), WIDEST) if _number(data["cov"]) > 0 else WIDEST
            scatter = {"distribution": "lognormal", "range": [1 - half_width, 1 + half_width]}
            data = scatter | data | {"relative": True, "mean": 1.0}
        if "range" not in data:
            if "lower" in data and "upper" in data:
                data["range"] = [data["lower"], data["upper"]]
            elif isinstance(data.get("values"), list) and data["values"]:
                data["range"] = [extreme(map(_number, data["values"])) for extreme in (min, max)]
            else:
                raise ValueError(f"{name} needs range: [low, high]; or a cov alone, for scatter around its given value")
        if not isinstance(data["range"], list | tuple) or len(data["range"]) != 2:
            raise ValueError(f"the range of {name} must be two numbers, [low, high]")
        low, high = map(_number, data["range"])
        if not low < high:
            raise ValueError(f"the range of {name} must rise, as [low, high]; {FIXED}")
        if "distribution" not in data and not data.keys() & {"mean", "std", "cov"}:
            data["distribution"] = "discrete" if "values" in data else "uniform"
        if str(data.get("distribution")).lower() == "uniform" and "mean" not in data:
            data = {"lower": low, "upper": high, **data}
        return data

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        mistakes, (low, high) = Mistakes(), self.range
        if self.distribution == "constant":
            mistakes.add("", f"{self.name} is constant; {FIXED}")
        if self.relative and (self.cov or 0) > 1:
            mistakes.add("cov", f"{self.cov:g} is over 1; write 0.12 for 12%")
        if self.relative and not 0 <= self.extremes[0] < self.extremes[1] <= MAX_MULTIPLE:
            mistakes.add("", f"the numbers of a relative factor are multiples, from 0 to {MAX_MULTIPLE}, as [0.9, 1.1]")
        if self.mean is not None and not low <= self.mean <= high:
            unit = f" (unit: {self.unit})" if self.unit else ""
            mistakes.add("", f"the mean of {self.name}, {self.mean:g}, is outside its range{unit}")
        if (self.lower is not None and self.lower >= high) or (self.upper is not None and self.upper <= low):
            mistakes.add("", f"lower and upper of {self.name} leave nothing of its range")
        mistakes.raise_any()
        return self

    @property
    def extremes(self) -> tuple[float, float]:
        """Return the lowest and the highest value that a design or a sample can hold."""
        values = (*self.range, *(self.values or ()))
        return min(values), max(values)

    @property
    def centre(self) -> float:
        return float(f"{sum(self.range) / 2:.13g}")

    @property
    def law(self) -> Distribution:
        """Return the distribution that is sampled. A continuous one is truncated to the factor's range."""
        plain = Distribution(**self.model_dump(include=set(Distribution.model_fields)))
        return plain.truncated(*self.range) if plain.is_continuous else plain


class Screening(Section):
    """The Plackett-Burman screening, and the choice of the factors that stay random."""

    enabled: bool | None = None
    """Default: screen when there are more than `keep` factors. Without screening, all stay, or those of `choose`."""
    level_g: Annotated[float, Field(gt=0), at_most(MAX_LEVEL_G, "g")] = 0.5
    """Intensity of the screening runs."""
    keep: int = Field(default=5, ge=1)
    """How many factors stay random. The others are held at the middle of their range."""
    choose: list[str] | None = Field(default=None, min_length=1)
    """Keep these, whatever the ranking."""


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{value!r} is not a number; write it without its unit") from None
