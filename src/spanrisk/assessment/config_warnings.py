"""Warnings for a valid config that does not do what it seems to do. Most are about keys that have no effect."""

import difflib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, cast

from pydantic import BaseModel

from spanrisk.assessment.plan import stages_on
from spanrisk.config.components import SHORT_FORM
from spanrisk.config.hazard import paths_of
from spanrisk.config.quantities import is_free
from spanrisk.config.root import Config
from spanrisk.config.scatter import description_warnings
from spanrisk.config.seismic import Seismic
from spanrisk.fragility.losses import falling_warning
from spanrisk.models import Description, build_frame, default_components, make_bridge
from spanrisk.models.described.capacity_basis import GENERIC, capacity_bases
from spanrisk.models.short_form.model import BRIDGE_KEYS
from spanrisk.notes import Note

__all__ = ["config_warnings", "misleading"]


@dataclass(frozen=True)
class Idle:
    """A rule that says that some keys have no effect if `when` is true of a study's section of the config.

    `keys` holds paths within that section, separated by spaces.
    """

    keys: str
    when: Callable[[Any], object]
    reason: str


def _overridden(name: str) -> Callable[[Seismic], bool]:
    """Return a test of whether `components` replaces or removes the `limit_states` of this component."""
    return lambda study: any(
        entry.name.lower() == name and (entry.limits or entry.remove) for entry in study.components or ()
    )


def _not_run(name: str) -> Callable[[Seismic], bool]:
    return lambda study: name not in study.stages


def _without(*modes: str) -> Callable[[Any], bool]:
    return lambda study: not set(modes) & set(study.modes)


SHAPE_TURNED_OFF = Idle("spectral_shape", lambda s: not s.site_specific, "site_specific is false")
SEISMIC = [
    Idle("engine stage_engines numerics cross_check", lambda s: s.solver, "only the built-in engines read it"),
    Idle(
        "batch_size store solver.files solver.environment",
        lambda s: s.solver and s.solver.tables,
        "with solver.tables, nothing is run",
    ),
    Idle("solver.keep_state", lambda s: not s.solver.function, "it is for solver.function"),
    Idle("store", lambda s: s.archive, "the demands come from the archive"),
    Idle(
        "bridge.friction factors.friction",
        lambda s: s.is_papers_bridge and s.bridge.get("bearing_type", "linear") == "linear",
        "friction does nothing to linear bearings, which never slide; `bearing_type: sliding` lets them",
    ),
    Idle(
        "engine",
        lambda s: not s.archive and set(s.stages) <= set(s.stage_engines),
        "stage_engines names an engine for every stage",
    ),
    Idle("cross_check", lambda s: not stages_on(s, "fast"), "it checks the fast engine, on which no stage runs"),
    *(
        Idle(f"stage_engines.{name}", _not_run(name), "this study has no such stage")
        for name in ("screening", "improved", "traditional", "ida", "recommended")
    ),
    *(Idle(name, _not_run(name), f"methods does not list {name}") for name in ("traditional", "recommended")),
    Idle(
        "samples correlated_demands",
        lambda s: not {"improved", "traditional"} & set(s.methods),
        "only response surfaces draw samples",
    ),
    Idle("bridges screening.keep", lambda s: not s.random_factors, "with no random factors there is one bridge"),
    Idle(
        "screening.level_g records.screening",
        _not_run("screening"),
        "no screening is run; `screening: {enabled: true}` asks for it",
    ),
    Idle("screening.keep", lambda s: s.screening.enabled is False, "screening is turned off, so it drops no factor"),
    Idle("screening.keep", lambda s: s.screening.choose and s.screens, "screening.choose names the factors that stay"),
    Idle(
        "recommended.loss_tolerance",
        lambda s: not s.hazard,
        "without a hazard there is no loss, so analyses are added until the curves meet their usual target",
    ),
    Idle("losses", lambda s: not s.has_losses, "losses need a hazard, and the method recommended or ida"),
    Idle(
        "losses.life_years losses.discount_rate losses.closure_cost_per_day",
        lambda s: True,
        "it is for benefit over cost, which needs variants",
    ),
    Idle(
        "hazard_site",
        lambda s: not paths_of(s.hazard),
        "it picks a site in the file that `hazard` names, and there is none",
    ),
    Idle("spectral_shape site_specific", lambda s: not s.hazard, "there is no `hazard`"),
    SHAPE_TURNED_OFF,
    Idle(
        "limit_states",
        lambda s: s.form == "described" and not s.solver,
        "a described bridge takes its limits from `components`",
    ),
    *(
        Idle(f"limit_states.{key}", _overridden(name), f"the component {name} overrides it")
        for name, (key, _) in SHORT_FORM.items()
    ),
    Idle(
        "uncertain_capacities",
        lambda s: s.uncertain_capacities and all(part.dispersion_status == "given" for part in s.damage.components),
        "`components` gives every component its own dispersion",
    ),
    Idle(
        "capacity_correlation",
        lambda s: sum(part.system and any(part.dispersion) for part in s.damage.components) < 2,
        "it needs two or more components with a dispersion",
    ),
]
RANKING = [  # These rules apply to a study of variants or of an inventory.
    Idle(
        "bridge parameters factors records intensity limit_states components uncertain_capacities capacity_correlation "
        "screening methods bridges samples recommended engine stage_engines numerics solver cross_check store "
        "max_failed_share losses.components",
        lambda s: not s.has_models,
        "class curves need no analysis, and `models` names no table of described bridges",
    ),
    *(rule for rule in SEISMIC if rule.keys.startswith("engine stage_engines")),
    SHAPE_TURNED_OFF,
    Idle(
        "hazard_site",
        lambda s: s.hazard and not paths_of(s.hazard),
        "it picks a site in a file, and `hazard` gives the zoning map",
    ),
    Idle("batch_size", lambda s: True, "each bridge is one job"),
    Idle("screening.enabled", lambda s: s.screening.enabled, "a ranking runs no screening"),
    Idle(
        "traditional correlated_demands screening.keep screening.level_g records.screening",
        lambda s: True,
        "a ranking runs no screening and no response surface",
    ),
    Idle("recommended samples", lambda s: s.ranking_method == "ida", "the bridges are ranked by ida"),
    Idle(
        "cross_check", lambda s: s.stage_engines.get(s.ranking_method, s.engine) != "fast", "it checks the fast engine"
    ),
    Idle(
        "losses.life_years losses.discount_rate losses.closure_cost_per_day",
        lambda s: not any(variant.cost for variant in s.variants or ()),
        "it is for benefit over cost, and no variant has a cost",
    ),
]
PRESTRESSED = [
    Idle(
        "ductile_limits girder.stress_limit girder.fixed_stress_limit girder.modular_ratio girder.cracked "
        "variables.first_dead_moment_knm variables.second_dead_moment_knm variables.prestress_mpa",
        _without("stress"),
        "modes does not list stress",
    ),
    Idle(
        "girder.bar_strength_mpa girder.block_limit variables.dead_moment_knm",
        _without("flexure"),
        "modes does not list flexure",
    ),
    Idle(
        "girder.support_web_m girder.stirrup_strength_mpa girder.stirrup_spacing_m girder.tendon_slope_deg "
        "girder.shear_factor variables.dead_shear_kn variables.live_shear_kn variables.stirrup_area_mm2",
        _without("shear"),
        "modes does not list shear",
    ),
    Idle("brittle_limits girder.tendon_strength_mpa", _without("flexure", "shear"), "modes lists only stress"),
    Idle(
        "girder.depth_m girder.flange_width_m girder.flange_thickness_m girder.web_m girder.bottom_width_m "
        "girder.bottom_thickness_m girder.concrete_factor variables.live_moment_knm",
        _without("flexure", "stress"),
        "modes lists only shear",
    ),
    Idle("girder.fixed_stress_limit", lambda s: s.girder.stress_limit, "girder.stress_limit takes its place"),
]
RULES = {
    "seismic": SEISMIC,
    "composite": [Idle("local_step", lambda s: s.max_rounds < 3, "it applies from the third design on")],
    "collision": [Idle("calibration_pf", lambda s: s.impact_height_m, "impact_height_m is given, so none is fitted")],
    "prestressed": PRESTRESSED,
}


def _is_given(value: Any, path: str) -> bool:
    """Return True if the user wrote something at this path. An entry of a list is found by its name."""
    for key in path.split("."):
        if isinstance(value, BaseModel):
            value = {name: getattr(value, name) for name in value.model_fields_set}
        elif isinstance(value, list):
            value = {entry.name: entry for entry in value}
        if (value := value.get(key)) is None:
            return False
    return bool(value.model_fields_set) if isinstance(value, BaseModel) else value not in ({}, [])


def _idle_keys(section: BaseModel, rules: list[Idle]) -> dict[str, str]:
    """Return, for each given key that has no effect, the reason from the first rule that applies."""
    idle: dict[str, str] = {}
    for rule in rules:
        for key in rule.keys.split():
            if _is_given(section, key) and not {key, key.partition(".")[0]} & set(idle) and rule.when(section):
                idle[key] = rule.reason
    return idle


def _idle_in_description(study: Seismic) -> dict[str, str]:
    """Return the reason for each unused part of a described bridge, and for each factor that does not change it."""
    if study.form != "described" or study.solver:
        return {}

    def described(changes: dict[str, float]) -> Description:
        return cast(Description, make_bridge(study.bridge, study.model.values | changes))

    def model(changes: dict[str, float]) -> str:
        bridge = described(changes)
        return repr((build_frame(bridge), default_components(bridge)))

    idle = {f"bridge.{note.subject}": note.problem for note in described({}).unused}
    for name, ends in study.ranges.items():
        if model({name: ends[0]}) == model({name: ends[1]}):
            idle[f"factors.{name}"] = "the model is the same at both ends of its range"
    return idle


def misleading(study: Seismic) -> Iterator[Note]:
    """Yield a note for each setting of one bridge whose results would mislead."""
    sliding = study.bridge.get("bearing_type") == "sliding" and not study.solver
    if sliding and any(component.shear_strain for component in study.damage.components):
        yield Note(
            "slip_as_strain",
            "the short form counts a sliding bearing's slip as shear strain of its rubber, so it looks like damage",
            "describe the bridge in the long form, whose sliding bearings have limits of their own, or give the "
            "component bearing its own demands and limits",
            "seismic.bridge.bearing_type",
        )
    if study.form == "described" and not study.ranks:
        factors = [factor for factor in study.factors or () if not is_free("described", factor.name)]
        yield from description_warnings(cast(Description, make_bridge(study.bridge)), factors)
    for name in study.model.free if study.form == "short" else ():
        for close in difflib.get_close_matches(name.lower(), BRIDGE_KEYS, n=1, cutoff=0.85):
            problem = f"{name} goes to your solver as a parameter, and does not change the bridge's {close}"
            yield Note("similar_name", problem, subject="seismic")


def no_effect(key: str, reason: str) -> Note:
    """Return the note on a key that was given but changes nothing."""
    return Note("no_effect", f"{key} has no effect: {reason}")


def _without_dispersion(study: Seismic) -> list[str]:
    """Return the names of the user's own components that are given no dispersion."""
    if not study.ranks:
        return [component.name for component in study.damage.components if component.fixed_by_default]
    # The bridges of a ranking are not built here, so a default component is known by its name.
    defaults = set() if study.solver else set(capacity_bases())
    if study.form != "described" or study.solver:
        defaults |= set(SHORT_FORM)
    entries = [entry for owner in (study, *(study.variants or ())) for entry in owner.components or ()]
    own = [entry for entry in entries if entry.limits and entry.name.lower() not in defaults]
    return list(dict.fromkeys(entry.name for entry in own if entry.dispersion is None))


def _seismic_warnings(study: Seismic, *, compares_with_paper: bool) -> Iterator[Note]:
    idle = _idle_keys(study, RANKING) if study.ranks else _idle_keys(study, SEISMIC) | _idle_in_description(study)
    yield from (no_effect(f"seismic.{key}", reason) for key, reason in idle.items())
    if not study.ranks:
        yield from misleading(study)
    for name in _without_dispersion(study) if study.uncertain_capacities else ():
        yield Note(
            "no_dispersion",
            "its capacities stay fixed, because uncertain_capacities gives a dispersion only to default components",
            f"give it a dispersion, such as {GENERIC.dispersion:g}, or 0 if it should be fixed",
            f"seismic.components.{name}",
        )
    for key in ("cost_ratios", "closure_days") if study.ranks or study.has_losses else ():
        if falling := falling_warning(f"seismic.losses.{key}", getattr(study.losses, key) or [0]):
            yield Note("falling_cost", falling)
    if study.cross_check == 0 and "cross_check" not in idle:
        yield Note("not_checked", "seismic.cross_check is 0, so the fast engine was not checked against OpenSeesPy")
    if study.readings and not compares_with_paper:
        yield no_effect("seismic.readings", "they are of the paper, and compare_with_papers is false")
    if study.ranks and "methods" in study.model_fields_set and len(study.methods) > 1:
        yield Note("one_method", f"a ranking runs one method, here {study.ranking_method}", subject="seismic.methods")


def config_warnings(config: Config) -> list[Note]:
    """Return a note for each key that changes nothing, or whose results would mislead."""
    notes: list[Note] = []
    for name, rules in RULES.items():
        if name not in config.studies:
            notes += [no_effect(name, "studies does not list it")] if _is_given(config, name) else []
        elif name == "seismic":
            notes += _seismic_warnings(config.seismic, compares_with_paper=config.compare_with_papers)
        else:
            notes += [no_effect(f"{name}.{key}", why) for key, why in _idle_keys(getattr(config, name), rules).items()]
    return notes
