"""The plan of a study, made from its config before any job starts: the stages, their sizes, solvers and batches."""

import math
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spanrisk.assessment.solvers.sources import solver_files
from spanrisk.assessment.study import ROUND, BridgeStudy
from spanrisk.config.factors import Screening
from spanrisk.config.hazard import paths_of
from spanrisk.config.seismic import Seismic
from spanrisk.config.seismic_parts import FIELD_SIZES
from spanrisk.engines import DEMANDS
from spanrisk.errors import InputError
from spanrisk.home import HOME
from spanrisk.inputs.schema import Mistakes

MAX_CASES = 5_000_000
MAX_BRIDGE_CASES = 200_000  # This limit is for one bridge of a ranking, which runs as one job.
MAX_BATCHES = 20_000
FAST_BATCH, SLOW_BATCH = 2000, 20
DEFAULT_RECORDS = 30
USUAL_FOR_LOSS = 20  # A bridge needs roughly this many analyses, divided by the tolerance on its loss.
PAPER_SCALE = {"screening": 200, "improved": 12_900, "traditional": 2_310, "ida": 150_000}
CHECKS = ("cross_check", "archive_check")


@dataclass(frozen=True)
class Stage:
    """A table of cases to analyse. With a user's records, `cases` is an estimate, which only sizes the batches."""

    cases: int
    solver: str  # This is fast, opensees, function, command or tables.
    source: str  # This is where the build gets the demands: the name of the solver, `archive` or `rounds`.
    batches: int
    most_cases: int | None = None  # With a tolerance on the loss, `cases` is only a guess, and this is its limit.


def resolve_study(config: Seismic, seed: int, *, as_paper: bool = False) -> BridgeStudy:
    """Return the study of the one bridge that a config describes. With `as_paper`, it fits the paper's six demands."""
    rounds, damage = rounds_of(config), config.damage
    solvers = {stage: _solver(config, stage) for stage in ("screening", *config.methods)}
    solvers |= dict.fromkeys(rounds, _solver(config, "recommended"))
    same_names = ["screening", "population", "intensity", "methods", "recommended", "traditional_range", "samples"]
    same_names += ["correlated_demands", "solver", "numerics", "max_failed_share", "model"]
    return BridgeStudy(
        **{name: getattr(config, name) for name in same_names},
        factors=config.random_factors,
        kept=config.kept_in_advance,
        damage=damage,
        fitted_demands=list(DEMANDS) if as_paper and config.is_papers_bridge else damage.demands,
        rounds=rounds,
        solvers=solvers | {"cross_check": "opensees", "archive_check": config.engine},
        archive=str(archive_folder(config)) if config.archive else None,
        seed=seed,
    )


def plan_stages(config: Seismic) -> dict[str, Stage]:
    """Return the stages of a study, with its checks last. Raises InputError if it is too large or lacks a file."""
    _require_files(config)
    if config.ranks:  # `plan_ranking` gives the stages later, when the bridges have been counted.
        return {}
    sizes = _sizes(config)
    if (total := sum(sizes.values())) > MAX_CASES:
        raise InputError(f"the study has {total:,} cases, over the limit of {MAX_CASES:,}; use fewer bridges or levels")
    solvers = {name: _solver(config, name) for name in sizes}
    if rounds := rounds_of(config):
        sizes |= rounds | {"recommended": sum(rounds.values())}
        solvers |= dict.fromkeys(rounds, solvers["recommended"])
    if config.cross_check and (checked := cross_checked(config)):
        sizes["cross_check"] = min(config.cross_check, sum(sizes[name] for name in checked))
        solvers["cross_check"] = "opensees"
    if config.archive:
        if not (archive_folder(config) / "manifest.json").is_file():
            problem = f"seismic.archive: {archive_folder(config)} holds no archive"
            raise InputError(problem, "the target seismic_archive writes one")
        sizes["archive_check"], solvers["archive_check"] = config.archive.rerun, config.engine

    stages = {}
    for name, size in sizes.items():
        batch = config.batch_size or (FAST_BATCH if solvers[name] == "fast" else SLOW_BATCH)
        if name == "cross_check":  # Its batches are small, so that several cores can share them.
            batch = min(SLOW_BATCH, max(size // 4, 2))
        source = "archive" if config.archive and name != "archive_check" else solvers[name]
        source = "rounds" if rounds and name == "recommended" else source
        batches = 0 if source in ("tables", "archive", "rounds") else -(-size // batch)
        stages[name] = Stage(size, solvers[name], source, batches)
    if (jobs := sum(stage.batches for stage in stages.values())) > MAX_BATCHES:
        raise InputError(f"the study has {jobs:,} batches, over the limit of {MAX_BATCHES:,}; raise seismic.batch_size")
    return stages


def plan_ranking(config: Seismic, bridges: int, *, has_hazard: bool = False) -> dict[str, Stage]:
    """Return the stages of a study of variants or of an inventory. Each bridge is one batch."""
    size, solver = sum(config.recommended.sizes), _solver(config, config.ranking_method)
    most_cases = None
    if has_hazard and config.loss_tolerance:
        least = config.recommended.analyses if config.recommended.loss_tolerance else 0
        size, most_cases = min(size, max(round(USUAL_FOR_LOSS / config.loss_tolerance), least)), size * bridges
    if config.ranking_method == "ida":
        records = _expected_records(config.model_copy(update={"screening": Screening(enabled=False)}))
        size = config.population * records * len(config.intensity.levels_g)
    if size > MAX_BRIDGE_CASES:
        raise InputError(f"each bridge has {size:,} cases, over the limit of {MAX_BRIDGE_CASES:,}; use `recommended`")
    check = Stage(config.cross_check, "opensees", "opensees", min(config.cross_check, bridges))
    checks = {"cross_check": check} if solver == "fast" and config.cross_check else {}
    return {"bridges": Stage(size * bridges, solver, solver, bridges, most_cases), **checks}


def rounds_of(config: Seismic) -> dict[str, int]:
    """Return the largest number of cases in each round of the recommended method, by the name of the round's stage.

    There are no rounds if the method uses its space-filling design. It does so for an archive that holds that design,
    and for a user's demand tables. A user can still ask for rounds, and must then give a table for each round.
    """
    settings = config.recommended
    asked = settings.rounds or settings.adds_rounds
    if "recommended" not in config.methods or (config.solver and config.solver.tables and not asked):
        return {}
    if config.archive and not asked and not (archive_folder(config) / f"{ROUND.format(1)}.parquet").is_file():
        return {}
    return {ROUND.format(number): size for number, size in enumerate(settings.sizes, 1)}


def archive_folder(config: Seismic) -> Path:
    """Return the archive folder: the config's own, or else `archive` for elastic backfill, otherwise `archive-0.1`."""
    shipped = "archive" if config.bridge.get("backfill") == "elastic" else "archive-0.1"
    return Path((config.archive and config.archive.folder) or HOME / "resources/seismic" / shipped)


def _solver(config: Seismic, stage: Any) -> str:
    if config.solver:
        return "function" if config.solver.function else "command" if config.solver.command else "tables"
    return config.stage_engines.get(stage, config.engine)


def stages_on(config: Seismic, engine: str) -> list[str]:
    return [name for name in config.stages if _solver(config, name) == engine]


def cross_checked(config: Seismic) -> list[str]:
    """Return the stages from which the cross-check draws its cases."""
    fast = stages_on(config, "fast")
    # If the IDA is checked, the recommended method is left out, because it has the same bridges, records and levels.
    # It can then change without a new cross-check. Otherwise its first round is checked, because that round does not
    # depend on the components.
    first = next(iter(rounds_of(config)), "recommended")
    return [first if name == "recommended" else name for name in fast if name != "recommended" or "ida" not in fast]


def sampled_stages(config: Seismic, check: str) -> list[str]:
    """Return the stages from which a check draws its cases."""
    if check == "cross_check":
        return cross_checked(config)
    return stages_on(config, config.engine) or config.stages


def reduced_label(stages: dict[str, Stage], *, compares_with_paper: bool) -> str:
    """Return the label of a run that is compared with the paper but has fewer analyses, and otherwise nothing."""
    is_reduced = any(name not in stages or stages[name].cases < cases for name, cases in PAPER_SCALE.items())
    return "Reduced run: fewer analyses than the paper's" if compares_with_paper and is_reduced else ""


def _composite_runs(factors: int) -> int:
    return {0: 1, 1: 3}.get(factors, 2**factors + 2 * factors + 1)


def _sizes(config: Seismic) -> dict[str, int]:
    records, levels, kept = _expected_records(config), len(config.intensity.levels_g), config.kept_count
    sizes = {
        "improved": _composite_runs(kept) * records * levels,
        "traditional": _composite_runs(kept + 1) * records,
        "ida": config.population * records * levels,
        "recommended": config.recommended.analyses,
    }
    screening = 4 * (len(config.random_factors) // 4 + 2) * config.records.screening
    return ({"screening": screening} if config.screens else {}) | {name: sizes[name] for name in config.methods}


def _expected_records(config: Seismic) -> int:
    """Return an estimate of the number of records for the curves.

    To count a user's records exactly, every job would have to read them all. The estimate assumes three files for each
    record, which is accurate enough.
    """
    records = config.records
    if records.analysis or not (records.source or records.field):
        return records.analysis or DEFAULT_RECORDS
    if records.field:
        count = FIELD_SIZES[records.field]
    elif zipfile.is_zipfile(str(records.source)):
        with zipfile.ZipFile(str(records.source)) as archive:
            count = math.ceil(len(archive.namelist()) / 3)
    else:
        count = math.ceil(len(record_inputs(config)) / 3)
    spare = count - records.screening if config.screens else count
    return max(spare if spare >= 2 else count, 1)


def record_inputs(config: Seismic) -> list[str]:
    """Return the user's files from which the records are read."""
    if config.records.source is None:
        return []
    from spanrisk.records import record_files

    return [str(path) for path in (*record_files(config.records.source), config.records.table) if path]


def _require_files(config: Seismic) -> None:
    named = [
        ("records.source", config.records.source),
        ("records.table", config.records.table),
        *(("hazard", path) for path in paths_of(config.hazard)),
        *(("spectral_shape", path) for path in paths_of(config.spectral_shape)),
        ("inventory", config.inventory),
        ("models", config.models),
        *(("scenario", file) for file in (config.scenario.files if config.scenario else ())),
        ("archive.folder", config.archive.folder if config.archive else None),
        *(("solver", file) for file in (solver_files(config.solver) if config.solver else ())),
    ]
    mistakes = Mistakes()
    for key, path in named:
        if path is not None and not Path(path).exists():
            mistakes.add(f"seismic.{key}", f"there is no {path}; paths start from {Path.cwd()}")
    mistakes.raise_any()
