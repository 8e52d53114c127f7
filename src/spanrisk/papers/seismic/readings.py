"""The analyses on which a reading of the seismic paper is judged: the run's own, or else those of a reduced run."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from spanrisk.assessment import sampling
from spanrisk.assessment.cases import crossed, read_bridges
from spanrisk.assessment.motions import is_of_field, prepare_motions
from spanrisk.assessment.solvers.analysis import analyse, with_cases
from spanrisk.assessment.solvers.builtin import BuiltIn
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.records import GroundMotion

STAGES = ("screening", "improved", "traditional", "ida")
# The keys that change no analysis, or only which records are taken.
AFTERWARDS = {"components", "limit_states", "capacity_correlation", "correlated_demands", "samples", "records"}
REDUCED_LEVELS, REDUCED_BRIDGES = 4, 16


@dataclass(frozen=True)
class Evidence:
    """The bridges and the demand table of each stage, and the ranges of the factors that stay random."""

    bridges: dict[str, pd.DataFrame]
    demands: dict[str, pd.DataFrame]
    kept: dict[str, list[float]]
    levels: list[float]
    reduced: str = ""


def stages_of(study: Seismic) -> list[str]:
    return [stage for stage in STAGES if stage in study.methods or (stage == "screening" and study.screens)]


def own_evidence(study: Seismic, folder: Path) -> Evidence:
    """From the `seismic` folder of a run."""
    stages = stages_of(study)
    bridges = {stage: read_bridges(folder / stage / "design.csv") for stage in stages if stage != "ida"}
    return Evidence(
        bridges=bridges | {"ida": read_bridges(folder / "population.csv")},
        demands={stage: pd.read_parquet(folder / stage / "demands.parquet") for stage in stages},
        kept=json.loads((folder / "selection.json").read_text(encoding="utf-8"))["ranges"],
        levels=study.intensity.levels_g,
    )


def solver_for(study: Seismic, motions: Mapping[str, GroundMotion]) -> Callable[[pd.DataFrame], pd.DataFrame]:
    """From a case table to its demand table."""
    if study.solver:
        raise InputError("it needs further analyses, which are run only on a built-in engine")
    engine = BuiltIn(study.engine, study.numerics.model_dump())
    return lambda cases: with_cases(analyse(cases, motions, study.structure, engine, store=study.store), cases)


def _fewer(levels: list[float]) -> list[float]:
    """Those nearest to even steps in the logarithm."""
    steps = np.linspace(np.log(levels[0]), np.log(levels[-1]), REDUCED_LEVELS)
    return [levels[index] for index in np.unique(np.abs(np.log(levels) - steps[:, None]).argmin(axis=1))]


def evidence_under(changed: Seismic, study: Seismic, own: Evidence, own_records: pd.DataFrame, seed: int) -> Evidence:
    """Return the analyses of one reading.

    So that a reading changes one thing, the factors that stay random are the run's own, and a reading that names a
    field of records keeps those of the run's own records that are of that field.
    """
    intensity = changed.intensity
    field = None if study.records.field else changed.records.field
    wanted = changed.records.model_copy(update={"field": None}) if field else changed.records
    motions, records, _ = prepare_motions(
        wanted, screens=changed.screens, period_s=intensity.period_s, component=intensity.component
    )
    if field:
        records = records[[is_of_field(source, field) for source in records.source]]
        if not records.analysis.any() or (changed.screens and not records.screening.any()):
            raise InputError(f"seismic.records.field: none of the records taken is {field}-field; take more")
    uses = {stage: "screening" if stage == "screening" else "analysis" for stage in stages_of(changed)}
    chosen = {stage: records[records[use]] for stage, use in uses.items()}
    same_model = changed.model_dump(exclude=AFTERWARDS) == study.model_dump(exclude=AFTERWARDS) | {"readings": []}
    if same_model and all(
        chosen[stage].checksum.isin(own_records.checksum[own_records[use]]).all() for stage, use in uses.items()
    ):
        demands = {stage: table[table.record.isin(chosen[stage].record)] for stage, table in own.demands.items()}
        return Evidence(own.bridges, demands, own.kept, own.levels)

    structure, levels = changed.structure, _fewer(intensity.levels_g)
    kept = {name: ends for name, ends in changed.ranges.items() if name in own.kept}
    factors = [factor for factor in changed.random_factors if factor.name in kept]
    bridges = {
        "improved": sampling.composite_design(structure, kept),
        "traditional": sampling.composite_design(structure, kept | {"im_g": changed.traditional_range}),
        "ida": sampling.sample_bridges(structure, factors, changed.population, seed=seed),
    } | ({"screening": sampling.screening_design(structure, changed.ranges)} if changed.screens else {})
    bridges["ida"] = bridges["ida"][:REDUCED_BRIDGES]
    at = {"screening": [changed.screening.level_g], "traditional": None}
    solve = solver_for(changed, {motion.name: motion for motion in motions})
    demands = {stage: solve(crossed(bridges[stage], chosen[stage], at.get(stage, levels))) for stage in uses}
    return Evidence(
        bridges, demands, kept, levels, f"reduced to {len(levels)} levels and {len(bridges['ida'])} bridges"
    )
