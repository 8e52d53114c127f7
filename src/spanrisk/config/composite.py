"""Settings of the composite-bridge study. docs/composite.md gives the reason for each assumption."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from spanrisk.config.readings import Paper, Reading
from spanrisk.inputs.schema import ANY_CASE, Section

SPAN_M, WIDTH_M = 30.0, 18.2  # the paper's Table 1
AXLE_SPACING_M, GAUGE_M = 4.3, 1.8  # of the assumed truck
Place = tuple[float, float, Literal[1, -1]]
LANE_M = 3.6
CROSS_FRAMES_KNM = 27_000  # every 6 m, two chords of 2,000 mm2 that are 0.9 m apart

_UNMOVED = {"placement": "as_given"}
_FRAMES = {"deck": {"cross_frames_knm": CROSS_FRAMES_KNM}}
READINGS = [
    Reading(name="Cross frames", changes=_FRAMES),
    Reading(name="Failure at span/100", changes={"deck": {"deflection_limit": 0.01}}),
    Reading(name="Table 7's coefficients of variation", changes={"spread_from": "cov"}),
    Reading(name="Trucks not moved", changes=_UNMOVED),
    Reading(name="Trucks not moved, cross frames", changes=_UNMOVED | _FRAMES),
    Reading(
        name="Trucks not moved, uncracked torsion, cube strength",
        changes={**_UNMOVED, "deck": {"torsion_share": 1, "cylinder_to_cube": 1}},
    ),
]


class Deck(Section):
    """What the paper does not say of the bridge."""

    girders: int = Field(default=7, ge=2, le=20)
    """Assumption: number of girders, evenly spaced over the 18.2 m."""
    bar_spacing_m: float = Field(default=0.2, ge=0.05, le=0.5)
    """Assumption: spacing of the 19 mm bars, both ways at both faces."""
    bar_cover_m: float = Field(default=0.04, ge=0.015, le=0.1)
    """Assumption: distance from a face to the centre of its bars."""
    cylinder_to_cube: float = Field(default=0.8, ge=0.5, le=1)
    """Assumption: strength of the concrete in the slab over its cube strength."""
    hardening: float = Field(default=0.01, ge=0.001, le=0.05)
    """Assumption: modulus of steel and bars after yield, over the elastic one."""
    torsion_share: float = Field(default=0.2, ge=0.001, le=1)
    """Assumption: torsional stiffness of the cracked slab over the uncracked one."""
    cross_frames_knm: float = Field(default=0, ge=0, le=1e7)
    """Assumption: flexural rigidity of elastic cross frames for each metre of span. The paper lists none."""
    crushing_strain: float = Field(default=0.0035, ge=0.002, le=0.01)
    """Assumption: the bridge fails when the slab over a girder reaches this strain."""
    deflection_limit: float = Field(default=1 / 30, ge=0.002, le=0.05)
    """Assumption: it also fails when the total midspan deflection reaches this share of the span."""

    @property
    def widest_offset_m(self) -> float:
        """Return a truck's distance from the centre line when its outer wheels are on the outer girder."""
        return (WIDTH_M - WIDTH_M / self.girders - GAUGE_M) / 2


class Layout(Section):
    """Where the trucks stand."""

    name: str = Field(min_length=1, max_length=40)
    """A short description."""
    trucks: list[Place] = Field(min_length=1, max_length=8)
    """For each truck: its middle axle's distance from the first support (m), its offset (m), and its heading."""


def _layouts() -> list[Layout]:
    places: dict[str, list[Place]] = {
        "Abreast, adjacent lanes": [(15, -1.8, 1), (15, 1.8, 1)],
        "In file, one lane": [(8, 1.8, 1), (22, 1.8, 1)],
        "Abreast, a lane apart": [(15, -3.6, 1), (15, 3.6, 1)],
        "Staggered": [(11, -1.8, 1), (19, 1.8, 1)],
        "Passing": [(15, -1.8, 1), (15, 1.8, -1)],
    }
    return [Layout(name=name, trucks=trucks) for name, trucks in places.items()]


class Grillage(Section):
    """Fineness of the FE model."""

    element_length_m: float = Field(default=3.0, ge=0.5, le=15)
    """Longest girder element, and so the widest slab strip."""
    layer_refinement: int = Field(default=1, ge=1, le=8)
    """Multiplier on the 8 concrete and 8 steel layers of a section."""
    integration_points: int = Field(default=4, ge=3, le=5)
    """Sections an element."""
    step_m: float = Field(default=0.04, ge=0.005, le=0.15)
    """Deflection step."""

    def coarse(self) -> "Grillage":
        """Return the coarser mesh that is used to search for the worst layout, and for the other readings."""
        return Grillage(
            element_length_m=max(self.element_length_m, 6), integration_points=3, step_m=max(self.step_m, 0.1)
        )


class Scatter(Section):
    """Assumption: coefficients of variation of the dimensions, which Table 2 omits, for the sensitivities."""

    slab_thickness: float = Field(default=0.03, gt=0, le=0.2)
    """Of the slab's thickness."""
    girder_depth: float = Field(default=0.005, gt=0, le=0.2)
    """Of the steel girder's depth."""
    bar_diameter: float = Field(default=0.015, gt=0, le=0.2)
    """Of the bars' diameter."""


class Composite(Paper):
    """System reliability of a steel-concrete girder bridge."""

    deck: Deck = Field(default_factory=Deck)
    """The bridge."""
    layouts: list[Layout] = Field(default_factory=_layouts, min_length=1, max_length=6)
    """Assumption: the five layouts of two trucks. The reliability analysis uses the first, once they are placed."""
    placement: Annotated[Literal["worst", "as_given"], ANY_CASE] | None = Field(default=None, validate_default=True)
    """`worst` moves each layout to where the bridge is weakest, and puts the weakest first. If null, the default
    layouts are moved, and your own stay as given."""
    grillage: Grillage = Field(default_factory=Grillage)
    """The mesh."""
    dimension_cov: Scatter = Field(default_factory=Scatter)
    """Scatter of the dimensions."""
    spread_from: Literal["std", "cov"] = "std"
    """Assumption: which column of Table 7 to believe, as its standard deviations and coefficients disagree."""
    lost_run_kn: float = Field(default=6300, ge=1000, le=20000)
    """Assumption: run 15 of the printed Table 5, which is lost. It is back-calculated from Equation 4."""
    curvature_tolerance: float = Field(default=0.0002, ge=0, le=0.1)
    """Assumption: axial runs are added when the corners' mean is further than this share from the centre's capacity."""
    agreement: float = Field(default=0.02, gt=0, le=0.5)
    """The loop ends when surface and FE agree within this share, at a design point inside the design."""
    max_rounds: int = Field(default=10, ge=2, le=30)
    """The loop gives up after this many designs."""
    local_step: float = Field(default=2.0, ge=0.5, le=2.4)
    """Assumption: from the third design on, a coded unit is this many coefficients of variation of its centre."""
    readings: list[Reading] = Field(default=READINGS, max_length=20)
    """Other readings of the paper, under which its conclusions are judged too."""

    @field_validator("placement")
    @classmethod
    def _default_placement(cls, placement: str | None, info: ValidationInfo) -> str:
        return placement or ("worst" if info.data.get("layouts") == _layouts() else "as_given")

    @model_validator(mode="after")
    def _trucks_on_deck(self) -> Self:
        reach = self.deck.widest_offset_m
        for x, y, _ in (truck for layout in self.layouts for truck in layout.trucks):
            if not (AXLE_SPACING_M < x < SPAN_M - AXLE_SPACING_M and abs(y) <= reach + 1e-8):
                raise ValueError(
                    f"a truck at x = {x:g} m, y = {y:g} m has a wheel off the grillage; keep x between "
                    f"{AXLE_SPACING_M:g} and {SPAN_M - AXLE_SPACING_M:g} m, and y between {-reach:g} and {reach:g} m"
                )
        return self

    @property
    def searches(self) -> bool:
        """Return True if the layouts have yet to be moved to their worst positions."""
        return self.placement == "worst"

    def with_trucks(self, layouts: list[Layout]) -> Self:
        """Return these settings with the trucks in their final positions."""
        return self.model_copy(update={"layouts": layouts, "placement": "as_given"})

    @property
    def label(self) -> str:
        """Return the label that every output of a reduced run carries. It is empty for a full run."""
        mesh, full = self.grillage, Grillage()
        coarse = (
            mesh.element_length_m > full.element_length_m
            or mesh.step_m > full.step_m
            or mesh.integration_points < full.integration_points
        )
        cuts = ["a coarse grillage"] if coarse else []
        if len(self.layouts) < 5:
            cuts.append(f"{len(self.layouts)} of 5 layouts")
        return "Reduced run: " + " and ".join(cuts) if cuts else ""
