"""How near the recommended method's annual loss is to that of a full IDA, and how well it states its own error.

    python benchmarks/loss_accuracy.py FOLDER SET... [--seeds 1 5] [--tolerance 0.1]
                                       [--one-curve] [--fixed] [--baseline]

FOLDER keeps the IDAs (see loss_problems.py). The method takes its runs from the IDA that it is scored against, and sees
no others. The baseline is the method's choice of runs for the curves, with the same number of analyses.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from loss_problems import Problem, argument_parser, problems
from threadpoolctl import threadpool_limits

from spanrisk.assessment.cases import RUN
from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import DamageCounts
from spanrisk.assessment.methods.ida import count_analysed_damage
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.site_damage import SiteDamage
from spanrisk.assessment.stages import Pipeline
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic_parts import Recommended
from spanrisk.notes import collect_notes
from spanrisk.portfolio.costs import Costs
from spanrisk.portfolio.loss_curves import LossCurves
from spanrisk.portfolio.losses import LossBasis, loss_goal, losses_from_curves
from spanrisk.portfolio.run_losses import RunLosses


class Scorer:
    def __init__(self, problem: Problem, *, one_curve: bool, fixed: bool) -> None:
        self.problem, self.ida = problem, problem.ida()
        self.config = problem.config.model_copy(update={"uncertain_capacities": not fixed})
        self.site = replace(problem.site, by_period={}, basis="one curve") if one_curve else problem.site
        self.study = resolve_study(self.config, 1)
        self.costs = Costs.of(self.config.losses, self.study.model.span_count(), None, [])
        self.truth = self.measured(count_analysed_damage(self.study, self.ida))

    def measured(self, damage: DamageCounts) -> tuple[np.ndarray, pd.DataFrame]:
        """Return the annual loss and closure, and the whole bridge's curves before they are weighted for the site."""
        counts = damage.counts[damage.counts.component == SYSTEM]
        curves = fit_curves("", replace(damage, counts=counts))
        if not self.site.by_period:
            fitted = LossCurves.of(counts, curves.mle, self.study.damage.model_copy(update={"components": []}))
            found = losses_from_curves(fitted, curves, self.site.curve, self.costs.whole)
            return np.array([found.loss_ratio[0], found.closure_days[0]]), curves.mle
        at_site = SiteDamage(self.study, damage, self.site, self.problem.spectra)
        runs = RunLosses(at_site, [], at_site.states, at_site.runs)
        values = runs.repair(self.costs), runs.of_whole_bridge(self.costs.whole.closure_days)
        return np.array([at_site.runs.annual(each) for each in values]), curves.mle

    def pipeline(self, settings: Recommended, seed: int) -> Pipeline:
        problem, given = self.problem, self.problem.pipeline
        study = resolve_study(
            self.config.model_copy(update={"recommended": settings, "methods": ["recommended"]}), seed
        )
        losses = self.config.losses
        goal = loss_goal(study, LossBasis(self.site, problem.spectra, losses, None, losses.closure_cost_per_day > 0))
        solved = self.ida.drop(columns="case")
        pipeline = Pipeline(study, given.records, {}, lambda _, cases: cases[["case", *RUN]].merge(solved), goal=goal)
        pipeline.population, pipeline.spectra = given.population, given.spectra
        return pipeline

    def trial(self, settings: Recommended, seed: int) -> dict[str, float]:
        pipeline = self.pipeline(settings, seed)
        damage = pipeline.damage("recommended")
        (sums, curves), (true_sums, true_curves) = self.measured(damage), self.truth
        errors, stated = 100 * (sums / true_sums - 1), (damage.loss_errors or (np.nan, np.nan))[:2]
        scored = true_curves.median_g.between(*np.array(self.study.levels)[[0, -1]])
        medians = 100 * np.abs(np.log(curves.median_g / true_curves.median_g))[scored]
        return {
            "analyses": len(pipeline.cases["recommended"]),
            **dict(zip(["loss", "closure", "stated_loss", "stated_closure"], [*errors, *stated], strict=True)),
            "worst_median": medians.max(),
            "medians_covered": (medians <= curves.median_error_pct[scored]).mean(),
        }


def trials(options: argparse.Namespace) -> Iterator[dict[str, object]]:
    for problem in problems(options):
        scorer = Scorer(problem, one_curve=options.one_curve, fixed=options.fixed)
        for seed in range(options.seeds[0], options.seeds[1] + 1):
            found = scorer.trial(Recommended(loss_tolerance=options.tolerance), seed)
            baseline = scorer.trial(Recommended(analyses=found["analyses"]), seed) if options.baseline else {}
            yield {"bridge": problem.name, "seed": seed, **found, "baseline": baseline.get("loss", np.nan)}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=[1, 5])
    parser.add_argument("--tolerance", type=float, default=0.1)
    parser.add_argument("--one-curve", action="store_true", help="use only the hazard curve of the study's measure")
    parser.add_argument("--fixed", action="store_true", help="use fixed capacities")
    parser.add_argument("--baseline", action="store_true", help="also choose as many runs for the curves")
    options = parser.parse_args()
    with threadpool_limits(1), collect_notes():
        table = pd.DataFrame(trials(options))
    print(table.round(1).to_string(index=False))
    print(
        f"{len(table)} trials, with a mean of {table.analyses.mean():.0f} analyses, and at most {table.analyses.max()}"
    )
    for name in table[["loss", "baseline"]].dropna(axis=1):
        errors = table[name].abs()
        within = (errors <= 100 * options.tolerance).mean()
        print(f"{name}: {within:.0%} within the tolerance; mean error {errors.mean():.1f}%, worst {errors.max():.1f}%")
    for name in ("loss", "closure"):
        print(f"the stated error of the {name} covers {(table[name].abs() <= table[f'stated_{name}']).mean():.0%}")
    covered, worst = table.medians_covered.mean(), table.worst_median.max()
    print(f"the whole bridge's medians: stated errors cover {covered:.0%}; worst error {worst:.0f}%")


if __name__ == "__main__":
    main()
