"""The sections under `seismic`. A rule is given only those that it uses."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from spanrisk.inputs.schema import ANY_CASE, Mistakes, Section, match_fields
from spanrisk.records.processing import TRIM_END, TRIM_START
from spanrisk.records.spectra import IntensityComponent

MAX_LEVEL_G = 10.0
FIELD_SIZES = {"far": 22, "near": 28}  # of the FEMA P695 records
DEFAULT_COUNT = sum(FIELD_SIZES.values())
DEFAULT_WITH_SCREENING = 40  # Screening keeps the other default records for itself.
TARGET = (0.03, 0.08)  # the default targets for the recommended method's error in median and in dispersion
GROWTH = 1.5  # A round that is added to meet a tolerance multiplies the number of analyses by at most this factor.
# With a tolerance on the loss, these replace the usual defaults of the recommended method.
DEFAULTS_FOR_LOSS = {"analyses": 128, "rounds": 2}
MAX_ANALYSES_FOR_LOSS = 1500
LEAST_LOSS_TOLERANCE = 0.005
COMPONENT_LABELS = {"stronger": "stronger horizontal", "geomean": "geometric mean", "rotd50": "RotD50"}


def _rising(values: list[float]) -> list[float]:
    if values[0] <= 0 or any(low >= high for low, high in pairwise(values)):
        raise ValueError(f"the values must be positive and must rise, not {values}")
    return values


def at_most(highest: float, unit: str) -> AfterValidator:
    """Return a validator that refuses values above `highest`, which probably have the wrong unit."""

    def check(values: list[float] | float) -> list[float] | float:
        if (value := max(values) if isinstance(values, list) else values) > highest:
            raise ValueError(f"{value:g} is over {highest:g} (unit: {unit}); check the unit")
        return values

    return AfterValidator(check)


Limits = Annotated[list[float], Field(min_length=4, max_length=4), AfterValidator(_rising)]
Levels = Annotated[list[float], Field(min_length=2, max_length=100), AfterValidator(_rising), at_most(MAX_LEVEL_G, "g")]


class Records(Section):
    """The ground motions."""

    source: str | None = None
    """A folder or a zip of record files, or one file. Without it, the FEMA P695 records are used."""
    table: str | None = None
    """An edited copy of `records/grouping.csv`, which says which files of `source` make each record."""
    analysis: int | None = Field(default=None, ge=1, le=1000)
    """Use only so many records for the curves. Default: 30 of P695; or all that screening leaves of
    yours, or of a `field`. P695 has 50, or 40 if the study runs a screening."""
    choose: Annotated[Literal["first", "site"], ANY_CASE] = "first"
    """Which of your records are the `analysis` ones: the `first`, or those that the hazard of the `site` needs."""
    screening: int = Field(default=10, ge=1, le=1000)
    """Number of other records for screening: the last of yours, unless `table` marks them."""
    draw: Annotated[Literal["in_order", "alike"], ANY_CASE] = "in_order"
    """How the records are parted between the curves and screening: `in_order`, or so that the two sets are `alike`
    in the shape of their spectra."""
    field: Annotated[Literal["far", "near"], ANY_CASE] | None = None
    """Take the default records from the 22 far-field or the 28 near-field ones alone, half of which have a pulse."""
    dt_s: float | None = Field(default=None, gt=0, le=1)
    """Time step of files that state none."""
    unit: str | None = None
    """Unit of files that state none, such as `g` or `cm/s2`."""
    direction: Annotated[Literal["along", "across"], ANY_CASE] | None = None
    """For records of a single component: whether they shake the bridge along it or across it."""
    baseline: bool = False
    """Remove a straight baseline."""
    highpass_hz: float | None = Field(default=None, ge=0.01)
    """Corner of a zero-phase high-pass filter."""
    lowpass_hz: float | None = Field(default=None, ge=0.01)
    """Corner of a zero-phase low-pass filter."""
    trim: tuple[float, float] = (TRIM_START, TRIM_END)
    """Shares of the Arias intensity between which a record is kept; `[0, 1]` keeps all of it."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        mistakes = Mistakes()
        if not 0 <= self.trim[0] < self.trim[1] <= 1:
            mistakes.add("", "trim must be [start, end] with 0 <= start < end <= 1")
        if self.highpass_hz and self.lowpass_hz and self.highpass_hz >= self.lowpass_hz:
            mistakes.add("", "highpass_hz must be below lowpass_hz")
        if self.choose == "site" and not (self.source and self.analysis):
            mistakes.add("choose", "it chooses among your own records; give their source, and how many as analysis")
        if self.source and self.field:
            mistakes.add("field", "it picks among the default records; leave yours out in `table`")
        if self.source is None:
            if given := [key for key in ("table", "dt_s", "unit", "direction") if getattr(self, key)]:
                mistakes.add(given[0], "it describes your own records: give their folder or zip as source")
            if (self.analysis or 0) > DEFAULT_COUNT or self.screening > 10:
                mistakes.add("", f"the default records allow at most {DEFAULT_COUNT} for analysis and 10 for screening")
        mistakes.raise_any()
        return self


class Intensity(Section):
    """The intensity measure, and the levels to which records are scaled."""

    measure: Annotated[Literal["pga", "sa"], ANY_CASE] = "pga"
    """PGA, or 5%-damped Sa(T)."""
    component: Annotated[IntensityComponent, ANY_CASE] = "stronger"
    """How the two horizontals make one intensity: the stronger one, their geometric mean, or RotD50. Hazard models use
    the last two."""
    period_s: float | None = Field(default=None, gt=0, le=10)
    """The period T of Sa(T)."""
    levels_g: Levels = Field(default=[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
    """The levels."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.measure == "sa") != (self.period_s is not None):
            raise ValueError("measure: sa and period_s go together; give both or neither")
        return self

    @property
    def label(self) -> str:
        return f"Sa({self.period_s:g} s)" if self.period_s else "PGA"

    @property
    def full_label(self) -> str:
        """Return the intensity measure with its horizontal component, as every result states it."""
        return f"{self.label}, {COMPONENT_LABELS[self.component]}"


class LimitStates(Section):
    """Demands at which slight, moderate, extensive and complete damage begin. The defaults are the paper's Table 7."""

    bearing_shear_strain: Annotated[Limits, at_most(20, "a ratio, so 1.5 for 150%")] = Field(
        default=[1.0, 1.5, 2.0, 2.5]
    )
    """Bearing displacement over `bearing_thickness`."""
    pier_ductility: Annotated[Limits, at_most(50, "a ratio")] = Field(default=[1.0, 1.2, 1.76, 4.76])
    """Drift over first-yield drift."""
    abutment_m: Annotated[Limits, at_most(2, "m")] = Field(default=[0.025, 0.05, 0.1, 0.15])
    """Abutment displacement."""


class Traditional(Section):
    """The response surface that takes the intensity as one more factor."""

    range_g: Annotated[Levels, Field(max_length=2)] | None = None
    """Its low and high intensity. Default: the lowest and highest level."""


class Recommended(Section):
    """The recommended method."""

    analyses: int = Field(default=1500, ge=20, le=6000)
    """Number of analyses, each of one bridge under one record. Allow ten or more for each record. If the whole IDA has
    fewer, it is run. With a tolerance, it is the least number; with `loss_tolerance`, its default is 128."""
    rounds: int | None = Field(default=None, ge=1, le=10)
    """Rounds that share them. Those after the first go where damage is in doubt, so a changed component changes their
    cases; with 1 it changes none. Default: 3, or one table of cases for `solver.tables` without `tolerance`."""
    tolerance: float | None = Field(default=None, ge=0.001, le=0.5)
    """Add analyses until the stated error of every median within the levels is under this share, as 0.02 for 2%."""
    dispersion_tolerance: float | None = Field(default=None, ge=0.001, le=0.5)
    """The same for every dispersion. Default: 8/3 of `tolerance`."""
    loss_tolerance: float | None = Field(default=None, ge=LEAST_LOSS_TOLERANCE, le=0.5)
    """Choose the analyses for the annual loss, and add them until its stated error is under this share. It needs a
    hazard, and with one at several periods it is at least 0.056. If no key of this section is given, an inventory has
    0.1 and variants have 0.07, unless there is a `scenario`."""
    max_analyses: int | None = Field(default=None, ge=20, le=50_000)
    """Where adding for a tolerance stops. Default: four times `analyses`, and for `loss_tolerance` at least 1,500."""

    @model_validator(mode="before")
    @classmethod
    def _defaults_for_loss(cls, data: Any) -> Any:
        data = match_fields(data, cls)
        return DEFAULTS_FOR_LOSS | data if isinstance(data, dict) and data.get("loss_tolerance") else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        mistakes = Mistakes()
        if self.tolerance and self.loss_tolerance:
            mistakes.add("loss_tolerance", "give it for the annual loss, or tolerance for the curves, but not both")
        needs_tolerance = "it goes with a tolerance; give that too, as `tolerance: 0.03`"
        if self.dispersion_tolerance and not self.tolerance:
            mistakes.add("dispersion_tolerance", needs_tolerance)
        if self.max_analyses and not self.adds_rounds:
            mistakes.add("max_analyses", f"{needs_tolerance} for the curves, or `loss_tolerance: 0.1` for the loss")
        if self.max_analyses and self.max_analyses < self.analyses:
            mistakes.add("max_analyses", f"it is under analyses, {self.analyses}, which are run first; lower those")
        mistakes.raise_any()
        return self

    @property
    def adds_rounds(self) -> bool:
        """Return True if rounds are added until a tolerance is met."""
        return bool(self.tolerance or self.loss_tolerance)

    @property
    def target(self) -> tuple[float, float]:
        """Return the errors in median and in dispersion above which a curve gets a warning."""
        median = self.tolerance or TARGET[0]
        return median, self.dispersion_tolerance or median * TARGET[1] / TARGET[0]

    @property
    def sizes(self) -> list[int]:
        """Return the largest number of analyses in each round.

        The first of several rounds has 40% of `analyses`. The rounds that a tolerance may add come last.
        """
        rounds = self.rounds or 3
        totals = [self.analyses * (1 - 0.6 * left / max(rounds - 1, 1)) for left in reversed(range(rounds))]
        most = self.max_analyses or max(4 * self.analyses, MAX_ANALYSES_FOR_LOSS if self.loss_tolerance else 0)
        growth = most / self.analyses if self.adds_rounds else 1
        more = math.ceil(math.log(growth, GROWTH))
        totals += [self.analyses * growth ** (done / more) for done in range(1, more + 1)]
        return [high - low for low, high in pairwise([0, *map(round, totals)]) if high > low]


class Numerics(Section):
    """Settings of both built-in engines."""

    time_step_s: float = Field(default=0.005, ge=1e-4, le=0.02)
    """Time step. Pounding needs a small one."""
    fibre_refinement: int = Field(default=1, ge=1, le=4)
    """Multiplies the fibres of a section in each direction."""
    collapse_drift: float = Field(default=0.08, gt=0, le=1)
    """Pier drift ratio at which a run stops as `collapsed`."""


class Archive(Section):
    """Take the demands from an archive, in place of running the analyses."""

    folder: str | None = None
    """What the target `seismic_archive` wrote. Default: the paper-scale archive that ships with spanrisk."""
    rerun: int = Field(default=64, ge=2, le=10_000)
    """Archived cases to analyse again. The build fails if they no longer match."""
