"""Build the study of one named bridge, from the settings that all bridges share and that bridge's changes."""

import contextlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from spanrisk.config.components import Component, LimitStates, damage_model
from spanrisk.config.factors import RandomFactor
from spanrisk.config.quantities import described_factor, is_free, with_factor_middles
from spanrisk.config.scatter import description_warnings
from spanrisk.config.seismic import Seismic
from spanrisk.config.variants import Variant
from spanrisk.errors import MissingPart
from spanrisk.inputs.schema import Mistakes, input_error, match_name
from spanrisk.models import Description, default_components, demand_names, is_described, make_bridge
from spanrisk.models.described.abutment import LAW_KEYS
from spanrisk.models.described.paths import HOLDERS, Path, parse
from spanrisk.models.described.reading import Whole
from spanrisk.models.short_form.model import BRIDGE_KEYS
from spanrisk.notes import Note

Data = dict[str, Any]
# The keys of `seismic` that decide a bridge's curves. Its hazard and its costs do not.
SHARED = {
    *("bridge", "parameters", "factors", "intensity", "limit_states", "components", "capacity_correlation"),
    *("uncertain_capacities", "bridges", "samples", "recommended", "numerics", "solver", "max_failed_share"),
}
CHANGES = {"bridge", "parameters", "factors", "components"}
# These parts have two ways to give their size. A change that uses one way removes the values of the other.
SHAPES = {"piers": (("diameter",), ("along", "across")), "bearings": (("diameter",), ("length", "width"))}


def shared_settings(study: Seismic) -> Data:
    method = study.ranking_method
    return study.model_dump(mode="json", include=SHARED, exclude_unset=True) | {
        "methods": [method],
        "engine": study.stage_engines.get(method, study.engine),
        "screening": {"enabled": False, "choose": study.screening.choose},
    }


def with_loss_tolerance(shared: Data, tolerance: float | None) -> Data:
    """Return the shared settings with this tolerance on the loss, or unchanged if it is None."""
    if tolerance is None:
        return shared
    return shared | {"recommended": shared.get("recommended", {}) | {"loss_tolerance": tolerance}}


def changes_of(variant: Variant) -> Data:
    changes = variant.model_dump(mode="json", include=CHANGES, exclude_unset=True)
    return {key: value for key, value in changes.items() if value}


@dataclass
class OwnStudy:
    """The settings of one named bridge. `data` is a `seismic` section of a config.

    `lacking` names the entries of the shared study for which this bridge has no part, as `factors.NAME` and
    `components.NAME`. `warnings` are about the bridge's factors, and about those of its changes that have no effect.
    """

    data: Data
    lacking: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)


def _flattened(changes: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in changes.items():
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, f"{above}{key}.")
        else:
            yield f"{above}{key}", value


def _covers(change: Path, other: Path) -> bool:
    is_as_wide = change.kind in ("", other.kind) and change.multiplies == other.multiplies
    return other.keys[: len(change.keys)] == change.keys and change.place in (None, other.place) and is_as_wide


def _paths(changes: Mapping[str, Any], mistakes: Mistakes) -> dict[Path, Any]:
    paths: dict[Path, Any] = {}
    for text, value in _flattened(changes):
        with mistakes.at("bridge", text):
            if (path := parse(text)) in paths:
                raise ValueError(f"{path} is given twice; keep one")
            paths[path] = value
    if paths.get(Path(("piers", "diameter"), None)) is not None:
        paths = {Path(("piers", key), None): None for key in ("bars_along", "bars_across")} | paths
    for part, ways in SHAPES.items():
        given = [any(paths.get(Path((part, key), None)) is not None for key in way) for way in ways]
        if sum(given) == 1:
            paths = {Path((part, key), None): None for key in ways[given.index(False)]} | paths
    return paths


def _fixes(paths: Mapping[Path, Any], factor: Path) -> bool:
    """Return True if a change gives the factor's value, either at its own path or within a list of whole parts."""
    key = factor.keys[-1]
    return any(
        path.keys == factor.keys
        or (isinstance(value, list) and any(isinstance(part, dict) and key in part for part in value))
        for path, value in paths.items()
        if _covers(path, factor)
    )


def _readable(bridge: Data, factors: Mapping[Path, RandomFactor]) -> tuple[Data, Description]:
    """Return the bridge with the required numbers that it leaves to factors, and its description."""
    try:
        return bridge, _description(bridge)
    except ValueError as error:
        incomplete = {path.partition(".")[0] for path, _ in input_error(error).found}
    bridge = with_factor_middles(bridge, [factor for path, factor in factors.items() if path.keys[0] in incomplete])
    return bridge, _description(bridge)


def _description(bridge: Data) -> Description:
    made = make_bridge(bridge)
    assert isinstance(made, Description)
    return made


def _fit_components(own: OwnStudy, own_components: list[Data], bridge: Description, mistakes: Mistakes) -> None:
    """Leave out the study's components, and their demands, that this bridge has no part for."""
    defaults, known = default_components(bridge), demand_names(bridge)
    offered, gauges, kept = {each["name"].lower() for each in defaults}, set(map(str.lower, known)), []
    for entry in own.data.get("components") or ():
        by_demand = isinstance(entry.get("limits"), dict)
        reads = list(entry["limits"] if by_demand else entry.get("demands") or ())
        has = [name for name in reads if name.lower() in gauges or entry in own_components]
        if not (has if reads else entry["name"].lower() in offered or entry in own_components):
            own.lacking.append(f"components.{entry['name']}")
            continue
        own.lacking += [f"components.{entry['name']}.{name}" for name in reads if name not in has]
        limits = {"limits": {name: entry["limits"][name] for name in has}} if by_demand else {}
        kept.append(entry | ({"demands": has} if reads else {}) | limits)
    if own.data.get("components"):
        own.data["components"] = kept
    with mistakes.at():
        states = LimitStates(**own.data.get("limit_states", {}))
        damage_model([Component(**entry) for entry in kept], states, defaults=defaults, known_demands=known)


def _changed_soil_laws(
    data: Data, changes: Mapping[Path, Any], bridge: Description, factors: Collection[Path]
) -> Iterator[Note]:
    """Yield a note if a value that is given to this bridge alone changes the law of its soil."""
    for law, keys in LAW_KEYS.items():
        own = [str(path) for path in changes if path.keys[-1] in keys and changes[path]]
        if not own or any(path.keys[-1] in keys and not path.multiplies for path in factors):
            continue
        shared = _description({path: value for path, value in data.items() if path not in own})
        before, after = ([wall and getattr(wall, law) for wall in each.abutments] for each in (shared, bridge))
        if before != after:
            problem = "this value makes the soil bilinear, while a bridge that leaves it blank has hyperbolic soil"
            yield Note(
                "unlike_soil", problem, f"to compare like with like, give abutments.{law} in seismic.bridge", own[0]
            )


def _change_long_form(own: OwnStudy, changes: Data, mistakes: Mistakes) -> None:
    data, paths = own.data, _paths(changes.get("bridge", {}), mistakes)
    if not is_described(base := data.get("bridge", {})) and set(map(str.lower, base)) - set(Whole.model_fields):
        mistakes.add("bridge", "these are paths of the long form, and seismic.bridge is in the short one; use one form")
    bridge = {}
    for key, value in base.items():
        with mistakes.at("bridge"):
            path = parse(key)
            if not any(_covers(change, path) for change in paths):
                bridge[str(path)] = value
    bridge |= {str(path): value for path, value in paths.items()}
    bridge.setdefault("deck", {})

    others, factors, own_factors = [], {}, [entry["name"] for entry in changes.get("factors", ())]
    for entry in data.get("factors") or ():
        with mistakes.at("factors", entry["name"]):
            if data.get("solver") and is_free("described", entry["name"]):
                others.append(entry)
            elif (
                not _fixes(paths, path := parse(entry["name"])) or entry["name"] in own_factors or entry.get("relative")
            ):
                factors[path] = RandomFactor(**entry)
    mistakes.raise_any()
    with mistakes.at("bridge"):
        bridge, described = _readable(bridge, factors)
        default_components(described)  # This raises for a bridge that cannot stand.
    mistakes.raise_any()

    kept = []
    for path, factor in factors.items():
        with mistakes.at("factors", str(path)):
            try:
                kept.append(described_factor(factor, described))
            except MissingPart:
                if factor.name in own_factors:
                    raise
                own.lacking.append(f"factors.{path}")
    dumped = [factor.model_dump(mode="json", exclude_none=True) for factor in kept]
    data |= {"bridge": bridge, "factors": dumped + others}
    own.warnings = list(description_warnings(described, kept))
    own.warnings += _changed_soil_laws(bridge, paths, described, factors)
    parts = {path.keys[0] for path, value in paths.items() if value is not None and path.keys[0] in HOLDERS}
    unused = [note for note in described.unused if note.subject.partition(".")[0] in parts]
    own.warnings += [note.changed(problem=f"this has no effect: {note.problem}") for note in unused]
    if not data.get("solver"):
        _fit_components(own, changes.get("components", []), described, mistakes)


def _still_random(factors: list[Data], given: set[str]) -> list[Data]:
    """Return the factors that the `given` values do not fix. A relative factor scatters around such a value."""
    return [entry for entry in factors if entry.get("relative") or entry["name"].lower() not in given]


def _change_short_form(own: OwnStudy, changes: Data, mistakes: Mistakes) -> None:
    data, values = own.data, {}
    for key, value in changes.get("bridge", {}).items():
        with mistakes.at("bridge"):
            values[match_name(key, BRIDGE_KEYS)] = value
    for name, value in values.items():
        with mistakes.at("bridge", name):  # The path tells an inventory which column is at fault.
            make_bridge({} if value is None else {name: value})
    own_factors = {entry["name"].lower() for entry in changes.get("factors", ()) if not entry.get("relative")}
    bridge = {key: value for key, value in data.get("bridge", {}).items() if key.lower() not in {*values, *own_factors}}
    data["bridge"] = bridge | {key: value for key, value in values.items() if value is not None}
    if data.get("factors"):
        data["factors"] = _still_random(data["factors"], {name for name, value in values.items() if value is not None})


def _replaced(entries: list[Data] | None, own: list[Data]) -> list[Data]:
    names = {entry["name"].lower() for entry in own}
    return [entry for entry in entries or () if entry["name"].lower() not in names] + own


def own_study(shared: Data, changes: Data) -> OwnStudy:
    """Return the settings of one bridge, from the results of `shared_settings` and `changes_of`.

    Raises Mistakes, with paths from inside `seismic`. A value that the bridge gives is no longer random for that
    bridge, unless its factor is relative. `Seismic(**data)` also checks the ends of the factors' ranges, but takes ten
    times as long.
    """
    own, mistakes = OwnStudy(dict(shared)), Mistakes()
    data = own.data
    if parameters := changes.get("parameters"):
        names = set(map(str.lower, parameters))
        before = {name: value for name, value in data.get("parameters", {}).items() if name.lower() not in names}
        data["parameters"] = before | parameters
        if data.get("factors"):
            data["factors"] = _still_random(data["factors"], names)
    described = is_described(data.get("bridge")) or is_described(changes.get("bridge"))
    # If the study lists no factors, it has those of the paper, and the bridge's own factors are added to them.
    if "factors" in changes and data.get("factors") is None and not described:
        with contextlib.suppress(ValueError):
            data["factors"] = [factor.model_dump(mode="json") for factor in Seismic(**data).random_factors]
    data |= {key: _replaced(data.get(key), changes[key]) for key in ("factors", "components") if key in changes}
    (_change_long_form if described else _change_short_form)(own, changes, mistakes)
    mistakes.raise_any()

    if chosen := data["screening"]["choose"]:
        gone = {entry["name"].lower() for entry in shared.get("factors") or ()}
        gone |= {key.lower() for key in changes.get("bridge", ())}
        gone -= {entry["name"].lower() for entry in data.get("factors") or ()}
        chosen = [name for name in chosen if name.lower() not in gone]
        chosen += [entry["name"] for entry in changes.get("factors", ())]
        data["screening"] = {"enabled": False, "choose": chosen or None}
        data |= {} if chosen else {"factors": []}
    return own
