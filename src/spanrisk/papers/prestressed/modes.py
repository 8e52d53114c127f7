"""The three failure modes: their variables, limit states and grades."""

from dataclasses import dataclass

from spanrisk.config.prestressed import Girder, Mode, Prestressed
from spanrisk.papers.prestressed.section import flexural_strength, shear_strength, top_stress
from spanrisk.reliability.problem import Array, Problem
from spanrisk.units import MPA
from spanrisk.variables import RandomVector, Variable

__all__ = ["MODES", "exact_problem", "grade", "grade_limits"]

MM2 = 1e-6  # m2


@dataclass(frozen=True)
class FailureMode:
    loads: tuple[str, ...]
    resistances: tuple[str, ...]
    failure: str
    unit: str  # The unit of the safety margin.


MODES: dict[str, FailureMode] = {
    "flexure": FailureMode(
        ("dead_moment_knm", "live_moment_knm"), ("concrete_mpa", "bar_area_mm2", "tendon_area_mm2"), "brittle", "kN m"
    ),
    "shear": FailureMode(
        ("dead_shear_kn", "live_shear_kn"),
        ("concrete_mpa", "bar_area_mm2", "stirrup_area_mm2", "tendon_area_mm2"),
        "brittle",
        "kN",
    ),
    "stress": FailureMode(
        ("first_dead_moment_knm", "second_dead_moment_knm", "live_moment_knm"),
        ("bar_area_mm2", "tendon_area_mm2", "prestress_mpa"),
        "ductile",
        "MPa",
    ),
}


def exact_problem(settings: Prestressed, mode: Mode, age_years: int, girder: Girder | None = None) -> Problem:
    """Return the reliability problem of one mode at one age, with the section formulas as its limit state."""
    section, age = girder or settings.girder, settings.ages_years.index(age_years)
    given, loads = dict(settings.variables), MODES[mode].loads
    vector = RandomVector(
        [
            Variable(name=name, distribution=given[name].distribution, mean=given[name].means[age], cov=given[name].cov)
            for name in loads + MODES[mode].resistances
        ]
    )
    share, at_age = (section.stress_limit, age) if section.stress_limit else (section.fixed_stress_limit, 0)
    allowed_mpa = share * section.concrete_factor * given["concrete_mpa"].means[at_age]

    def margin(points: Array) -> Array:
        x = dict(zip(vector.names, points.T, strict=True))
        load = points[:, : len(loads)].sum(axis=1)
        bars, tendons = MM2 * x["bar_area_mm2"], MM2 * x["tendon_area_mm2"]
        if mode == "flexure":
            return flexural_strength(section, MPA * x["concrete_mpa"], bars, tendons) - load
        if mode == "shear":
            return shear_strength(section, MPA * x["concrete_mpa"], bars, MM2 * x["stirrup_area_mm2"], tendons) - load
        return allowed_mpa - top_stress(section, load, MPA * x["prestress_mpa"], bars, tendons) / MPA

    return Problem(vector, margin)


def grade_limits(settings: Prestressed, failure: str) -> list[float]:
    """Return the reliability indices that grades 1 to 4 must exceed, for ductile or brittle failure."""
    return settings.ductile_limits if failure == "ductile" else settings.brittle_limits


def grade(settings: Prestressed, mode: str, beta: float) -> int:
    """Return the grade by Table 3, from 1 (best) to 5. An index that equals a limit gets the worse grade."""
    return 1 + sum(beta <= limit for limit in grade_limits(settings, MODES[mode].failure))
