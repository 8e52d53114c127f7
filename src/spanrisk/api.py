"""The function `spanrisk.assess`, which runs a seismic study from Python with the same stages as the workflow."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from rich.console import Console
from rich.progress import Progress
from threadpoolctl import threadpool_limits

from spanrisk.assessment import cross_check, plan
from spanrisk.assessment.config_warnings import config_warnings
from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.motions import prepare_motions, record_spectra
from spanrisk.assessment.sampling import factor_values, sample_cases
from spanrisk.assessment.site_rates import one_curve_note
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.solvers.exchange import export_records
from spanrisk.assessment.solvers.stage_solver import StageSolver
from spanrisk.assessment.stages import Pipeline
from spanrisk.assessment.study import BridgeStudy
from spanrisk.assessment.summary import summarise
from spanrisk.config import Config, load_config
from spanrisk.errors import InputError
from spanrisk.hazard.site import SiteHazard
from spanrisk.language import ENGLISH, in_language
from spanrisk.notes import Note, collect_notes, log_notes, warn
from spanrisk.portfolio.bridges import any_has_hazard, check_bridges, named_bridges, sampled_bridges
from spanrisk.portfolio.classes.inventory import read_class_inventory
from spanrisk.portfolio.classes.listing import rows_of_models
from spanrisk.portfolio.classes.ranking import class_ranking
from spanrisk.portfolio.loss_tables import LossTables, tables_of_one_bridge
from spanrisk.portfolio.losses import LossBasis, assess_at_site, loss_goal
from spanrisk.portfolio.refinement import Assessor, refine_doubtful_bridges
from spanrisk.portfolio.scenario import assess_scenario, described_bridges, scenario_damage
from spanrisk.portfolio.tables import rank_bridges
from spanrisk.report.figures.curves import system_figure
from spanrisk.report.figures.inventory import inventory_figure
from spanrisk.report.figures.overlay import overlay_figure

__all__ = ["Assessment", "assess"]

SolverFor = Callable[[BridgeStudy], StageSolver]
Spectra = Callable[..., pd.DataFrame]  # It gives the table of `record_spectra`, at any periods that are named.


@dataclass(frozen=True, eq=False)
class Assessment:
    """The answer of a study.

    Attributes:
        summary: The curves of the bridges and of their components, with the columns of summary.csv.
        ranking: The rows of ranking.csv, for variants or an inventory. It is None for one bridge.
        notes: Every warning, as in notes.csv.
        losses: The annual loss by component and damage state, as in losses.csv. It is None without a hazard.
        sensitivity: The rows of sensitivity.csv. It is None without a hazard.
        scenario: The rows of scenario.csv. It is None without a scenario.
        models: With class curves, the assessment of the bridges that also have a model. It is otherwise None.
    """

    summary: pd.DataFrame
    ranking: pd.DataFrame | None
    _draw: Callable[[], Figure] = field(repr=False)
    notes: list[Note] = field(default_factory=list)
    losses: pd.DataFrame | None = None
    sensitivity: pd.DataFrame | None = None
    scenario: pd.DataFrame | None = None
    models: "Assessment | None" = None
    _language: str = field(default=ENGLISH, repr=False)

    def plot(self) -> Figure:
        """Return a figure of the fragility curves of the bridge or bridges. With class curves, it is a map."""
        with in_language(self._language):
            return self._draw()


@contextlib.contextmanager
def _solvers(
    config: Config, sites: list[SiteHazard], analyses: int, *, progress: bool
) -> Iterator[tuple[SolverFor, Spectra]]:
    """Prepare the records, and yield a function that makes a study's solver and one that gives the records' spectra.

    All solvers share one progress bar.
    """
    seismic, intensity = config.seismic, config.seismic.intensity
    bar = Progress(console=Console(stderr=True), disable=not progress, redirect_stdout=False, redirect_stderr=False)
    with bar, tempfile.TemporaryDirectory() as scratch:
        task = bar.add_task("records", total=analyses)
        screens = not seismic.ranks and seismic.screens
        prepared, records, _ = prepare_motions(
            seismic.records, screens=screens, period_s=intensity.period_s, component=intensity.component, sites=sites
        )
        motions = {motion.name: motion for motion in prepared}
        if seismic.solver and seismic.solver.command:
            export_records(motions, records, scratch)

        def count(stage: str, stored: int) -> Callable[[int], None]:
            bar.update(task, description=stage, advance=stored)
            return partial(bar.advance, task)

        # A command's tables stay in the folder of logs if it fails, so that the user can look at them.
        logs = Path("results", config.name, "logs")
        spectra = cache(partial(record_spectra, motions, records, intensity.component))
        yield (lambda study: StageSolver(study, records, motions, seismic.store, count, Path(scratch), logs)), spectra
        bar.update(task, description="done", completed=analyses)


def _loss_results(tables: LossTables | None) -> dict[str, Any]:
    """Return the attributes of an `Assessment` that need a hazard."""
    if tables is None or tables.losses.empty:
        return {}
    changes = tables.sensitivity.decision_changes.map({"true": True, "false": False}).astype("boolean")
    return {"losses": tables.losses, "sensitivity": tables.sensitivity.assign(decision_changes=changes)}


def _assess_one(config: Config, stages: dict[str, plan.Stage], *, progress: bool) -> Assessment:
    """Return the assessment of a study of one bridge."""
    seismic = config.seismic
    study = plan.resolve_study(seismic, config.seed, as_paper=config.compare_with_papers)
    sites = Sites(seismic)
    site = sites.hazard()
    method, checks = study.best_method, [check for check in cross_check.CHECKS if check in stages]
    analyses = sum(stages[stage].cases for stage in ("screening", method, *checks) if stage in stages)
    with _solvers(config, sites.for_records(), analyses, progress=progress) as (solver_for, spectra):
        solver = solver_for(study)
        basis = None
        if site and seismic.has_losses:
            basis = LossBasis(site, spectra(), seismic.losses, seismic.losses.replacement_cost)
        pipeline = Pipeline(study, solver.records, solver.motions, solver, goal=loss_goal(study, basis))
        damage, cases, demands = pipeline.damage(method), pipeline.cases, pipeline.demands
        for check in checks:
            only_best = seismic.model_copy(update={"methods": [method]})
            totals = {stage: len(cases[stage]) for stage in plan.sampled_stages(only_best, check) if stage in cases}
            # An archive has OpenSeesPy results only for the sample that the workflow draws from all its stages. The
            # sample here would differ, so the cross-check is skipped.
            if totals and not (study.archive and check == "cross_check"):
                size = stages[check].cases
                sample = sample_cases(
                    totals, lambda at, rows: cases[at].iloc[rows], size, seed=study.seed, purpose=check
                )
                first = cross_check.first_demands(sample, lambda stage, _: demands[stage])
                checked = cross_check.CheckedCases(study, sample, first, solver(check, sample))
                cross_check.require_agreement(check, cross_check.compare(check, [checked], solver.motions).summary)
    tables = None
    if basis:
        factors = factor_values(pipeline.population, pipeline.kept), pipeline.kept
        answer = assess_at_site(study, damage, factors, basis)
        curves = answer.curves
        tables = tables_of_one_bridge(config.name, answer, seismic.losses)
    else:
        curves = fit_curves(method, damage, seed=study.seed)
        warn(*([one_curve_note(study.intensity, site)] if site else []))
    collapsed = int(demands[method].status.eq("collapsed").sum())
    summary, notes = summarise(config.name, curves, site.curve if site else None, collapsed=collapsed)
    warn(*notes)
    if label := plan.reduced_label(stages, compares_with_paper=config.compare_with_papers):
        summary["run_note"] = label
    draw = partial(system_figure, curves.fits, curves.bands if len(curves.bands) else None)
    return Assessment(summary, None, draw, **_loss_results(tables))


def _assess_several(config: Config, source: str, bridges: pd.DataFrame | None, *, progress: bool) -> Assessment:
    """Return the assessment of the named bridges that have models.

    Its scenario is that of `bridges`, which are the rows with class curves if there are any.
    """
    seismic, inventory = config.seismic, named_bridges(config.seismic)
    warn(*check_bridges(seismic, inventory, source))
    stages = plan.plan_ranking(seismic, len(inventory.rows), has_hazard=any_has_hazard(seismic, inventory))
    sites, results, analyses = Sites(seismic), {}, sum(stage.cases for stage in stages.values())
    damages = {}
    for_records = sites.for_records((row.variant, row.coordinates) for row in inventory.rows)
    with _solvers(config, for_records, analyses, progress=progress) as (solver_for, spectra):
        assessor = Assessor(seismic, config.seed, solver_for, spectra)
        for row in inventory.rows:
            result = assessor.analyse(row)
            if seismic.scenario:
                damages[row.variant.name] = scenario_damage(result)
            results[row.variant.name] = assessor.fit(row, result)
        refined = refine_doubtful_bridges(assessor, inventory, results.values()) if seismic.loss_tolerance else {}
        refined = {name: result for name, result in refined.items() if not result.error}
        ranked = rank_bridges(seismic, inventory, (results | refined).values())
        if "cross_check" in stages:
            parts = [
                results[name].checked_cases(name, size, lambda study, cases: solver_for(study)("cross_check", cases))
                for name, size in sampled_bridges(results, seismic.cross_check).items()
                if not results[name].error
            ]
            motions = solver_for(parts[0].study).motions if parts else {}
            cross_check.require_agreement("cross_check", cross_check.compare("cross_check", parts, motions).summary)
    ranking = ranked.ranking.assign(tied_with_next=ranked.ranking.tied_with_next.map({"true": True, "false": False}))
    draw = partial(overlay_figure, ranked.summary, ranked.ranking, seismic.intensity.levels_g[-1])
    found = Assessment(
        ranked.summary, ranking.astype({"tied_with_next": "boolean"}), draw, **_loss_results(ranked.losses)
    )
    if not seismic.scenario:
        return found
    listed = described_bridges(inventory) if bridges is None else bridges
    return replace(found, scenario=assess_scenario(listed, seismic, damages.items(), spectra).table)


def _assess_classes(config: Config, source: str, *, progress: bool) -> Assessment:
    """Return the assessment of an inventory by its class curves, with any models and any earthquake."""
    seismic, models, scenario = config.seismic, None, None
    bridges = read_class_inventory(seismic)
    if seismic.models:
        rows_of_models(bridges, [row.variant.name for row in named_bridges(seismic).rows], seismic)
        models = _assess_several(config, source, bridges, progress=progress)
        models, scenario = replace(models, scenario=None), models.scenario
    elif seismic.scenario:
        scenario = assess_scenario(bridges, seismic, (), lambda periods: pd.DataFrame()).table
    modelled = models.ranking if models else None
    ranking, summary = class_ranking(bridges, seismic, modelled, has_scenario=bool(seismic.scenario))
    draw = partial(inventory_figure, ranking if scenario is None else scenario)
    return Assessment(summary, ranking, draw, scenario=scenario, models=models)


@contextlib.contextmanager
def _working_in(folder: Path) -> Iterator[None]:
    """Change to a study's folder and add it to `sys.path`, so that a user's solver can import as under Snakemake."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}")
    with contextlib.chdir(folder):
        sys.path.append(entry := str(Path.cwd()))
        try:
            yield
        finally:
            del sys.path[len(sys.path) - 1 - sys.path[::-1].index(entry)]


def _plain(value: Any) -> Any:
    """Return part of a config as YAML would give it, with text for a path and Python's types for those of NumPy."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def assess(
    config: str | os.PathLike[str] | Mapping[str, Any], *, directory: str | Path | None = None, progress: bool = True
) -> Assessment:
    """Return the fragility curves of a bridge, or the ranking of its variants or of an inventory.

    It gives the same numbers as `spanrisk run`, and shares that command's store of analyses. It runs on one core, and
    only the method whose curves are in summary.csv. It needs no Snakemake, and writes no report.

    Args:
        config: The path of a config file, or its content as a dict.
        directory: The study's folder, from which the config's paths start. The default is the folder of the file (or
            the one above, if that is named config), and the current folder for a dict.
        progress: Whether to show a progress bar and, at the end, the warnings.

    Raises:
        InputError: If the config or one of its files has a mistake, or if the engines disagree.
    """
    if isinstance(config, Mapping):
        checked, source, folder = load_config(changes=_plain(config)), "config", Path()
    else:
        checked, source, folder = load_config(Path(config)), str(config), Path(config).absolute().parent
        folder = folder.parent if folder.name == "config" else folder
    if "seismic" not in checked.studies:
        raise InputError(f"{source}: assess runs the seismic study", "list seismic under studies")
    # The workflow's jobs also use one thread. The last digits of a result could change with more.
    with _working_in(Path(directory or folder)), threadpool_limits(1), collect_notes() as notes:
        warn(*config_warnings(checked))
        stages = plan.plan_stages(checked.seismic)
        if checked.seismic.class_curves:
            result = _assess_classes(checked, source, progress=progress)
        elif checked.seismic.ranks:
            result = _assess_several(checked, source, None, progress=progress)
        else:
            result = _assess_one(checked, stages, progress=progress)
    result.notes.extend(dict.fromkeys(notes))
    if progress:
        log_notes(*notes)
    models = result.models and replace(result.models, _language=checked.language)
    return replace(result, models=models, _language=checked.language)
