"""Each method's error against IDA on six problems, and how well the recommended method states its own.

    python benchmarks/methods.py FOLDER [PROBLEM ...] [--seeds 1 10] [--analyses 500 1500]

FOLDER keeps the IDAs (see method_problems.py) and gets a table of errors for each problem, and methods.png. Every
method draws its runs from the IDA that it is scored against, and sees no others. All curves are maximum-likelihood
ones, and those whose median in the IDA lies within the levels are scored.
"""

import argparse
import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from method_problems import GRAVITY, PROBLEMS, Problem
from scipy.special import ndtr

from spanrisk.assessment.cases import RUN, crossed
from spanrisk.assessment.damage import count_damage, damage_states, run_states
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import gathered
from spanrisk.assessment.methods.recommended.emulation import emulate_ida
from spanrisk.assessment.methods.recommended.features import PERIODS, Array, feature_function, log_spectra
from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.sampling import generator
from spanrisk.assessment.stages import Pipeline
from spanrisk.config.seismic_parts import TARGET, Recommended
from spanrisk.fragility import probit
from spanrisk.plotting.style import GREY, new_figure

ERRORS, STATED = ["median", "dispersion"], ["stated_median", "stated_dispersion"]
Trials = Iterator[tuple[str, int, Array, Accuracy | None]]  # method, analyses, log medians and dispersions


class Scorer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.study, self.records = problem, problem.study, problem.records
        self.levels, self.damage = self.study.intensity.levels_g, self.study.damage
        self.spectra, self.ida = log_spectra(problem.motions), problem.ida()
        self.truth = self.fitted(run_states(self.ida, self.damage))
        self.scored = (self.truth[:, 0] >= np.log(self.levels[0])) & (self.truth[:, 0] <= np.log(self.levels[-1]))

    def fitted(self, states: pd.DataFrame) -> Array:
        counts = count_damage(states, self.damage)
        n, exceed = (counts[name].to_numpy(float).reshape(-1, len(self.levels)) for name in ("n", "exceed"))
        intercept, slope = probit.maximum_likelihood(np.log(self.levels), n, exceed).T
        return np.column_stack([-intercept / slope, -np.log(slope)])

    def solved(self, cases: pd.DataFrame) -> pd.DataFrame:
        return cases[["case", *RUN]].merge(self.ida.drop(columns="case"), how="left")

    def rounds(self, name: str, settings: Recommended, seed: int) -> Trials:
        """After `analyses` and, with a tolerance, at the end too."""
        config = self.study.model_copy(update={"recommended": settings, "methods": ["recommended"]})
        pipeline = Pipeline(resolve_study(config, seed), self.records, {}, lambda stage, cases: self.solved(cases))
        pipeline.population, pipeline.spectra = self.problem.population, self.spectra
        pipeline.damage("recommended")
        rounds = [
            (pipeline.cases[stage], pipeline.demands[stage])
            for stage in pipeline.study.rounds
            if stage in pipeline.cases
        ]
        totals = np.cumsum([len(cases) for cases, _ in rounds]).tolist()
        for label, total in [(name, settings.analyses), *([("tolerance", totals[-1])] if settings.tolerance else [])]:
            runs = gathered(rounds[: totals.index(total) + 1], self.records)
            accuracy = Accuracy(
                emulate_ida(pipeline.study, runs, pipeline.population, self.records, self.spectra), settings
            )
            yield label, total, accuracy.logs, accuracy

    def cloud(self, runs: pd.DataFrame) -> pd.DataFrame:
        """States drawn from a power law for each demand, with correlated residuals, and a probit curve for collapse.

        A zero counts as a tenth of the least demand that is not.
        """
        names, rng, size = self.damage.demands, np.random.default_rng(0), 2000
        collapsed, x = (runs.status == "collapsed").to_numpy(), np.log(runs.im_g.to_numpy())
        demands = runs[names].to_numpy(float)[~collapsed]
        logs = np.log(np.maximum(demands, np.min(demands, axis=0, where=demands > 1e-6, initial=1e-2) / 10))
        slope, intercept = np.polyfit(x[~collapsed], logs, 1)
        covariance = np.cov((logs - intercept - slope * x[~collapsed, None]).T)
        at = np.repeat(np.log(self.levels), size)
        drawn = np.exp(intercept + slope * at[:, None] + rng.multivariate_normal(0 * slope, covariance, len(at)))
        a, b = probit.maximum_likelihood(x, np.ones((1, len(x))), collapsed[None].astype(float))[0]
        falls = rng.random(len(at)) < ndtr(a + b * at)
        if falls.any():
            drawn[falls] = rng.choice(runs[names].to_numpy(float)[collapsed], falls.sum())
        table = pd.DataFrame(drawn, columns=names).assign(status=np.where(falls, "collapsed", "ok"))
        return damage_states(table, self.damage).assign(im_g=np.repeat(self.levels, size))

    def elastic(self) -> Array:
        """With no analysis: the part that takes the sway moves by the elastic spectrum. The others get no curve."""
        cases, name = crossed(self.problem.population, self.records, self.levels), self.problem.name
        if name == "collapsing":
            periods = np.log(cases.period.to_numpy()[:, None] * [1, 1, 0.7])
        else:
            periods = feature_function(self.study.model, self.problem.population, {}, [])(self.problem.population)
            periods = periods[cases.bridge - 1]
        sways = np.empty((2, len(cases)))
        for record, rows in cases.groupby("record").indices.items():
            for axis in (0, 1):
                at = periods[rows, 0 if name == "paper" else 1 + axis]
                sways[axis, rows] = np.exp(np.interp(at, np.log(PERIODS), self.spectra[record][axis]))
        along, across = sways * cases.scale.to_numpy() * GRAVITY / (2 * np.pi) ** 2
        if name == "stiff":  # these features are the piers' share of the sway, over their yield drift
            known = {
                "pier_long_ductility": along * np.exp(periods[:, 3]),
                "pier_trans_ductility": across * np.exp(periods[:, 4]),
            }
        elif name == "isolated":
            known = {"rubber_strain": np.maximum(along, across) / self.study.bridge["bearings"]["rubber_thickness"]}
        else:
            known = {
                "paper": {"bearing_long_m": along, "bearing_trans_m": across},
                "collapsing": {"along": along, "across": across},
            }.get(name, {"sliding_m": np.maximum(along, across)})
        logs = self.fitted(
            run_states(cases.assign(status="ok", **dict.fromkeys(self.damage.demands, 0.0) | known), self.damage)
        )
        given = [part.name for part in self.damage.components if set(part.limits) <= set(known)]
        return np.where(np.isin([component for component, _ in self.damage.curves], given)[:, None], logs, np.nan)

    def trials(self, sizes: list[int], seed: int) -> Trials:
        first, *others = sizes
        yield from self.rounds("recommended", Recommended(analyses=first, tolerance=TARGET[0]), seed)
        yield from self.rounds("one round", Recommended(analyses=first, rounds=1), seed)
        for size in others:
            yield from self.rounds("recommended", Recommended(analyses=size), seed)
        for size in sizes:
            sample = self.ida.groupby("im_g").sample(
                -(-size // len(self.levels)), random_state=generator(seed, "plain")
            )
            yield "plain sampling", size, self.fitted(run_states(sample, self.damage)), None
            yield "cloud regression", size, self.fitted(self.cloud(sample[sample.status != "failed"])), None

    def table(self, method: str, analyses: int, logs: Array, accuracy: Accuracy | None, seed: int) -> pd.DataFrame:
        """Errors in percent. One is infinite where the method gives no curve."""
        table = pd.DataFrame(self.damage.curves, columns=["component", "state"])
        table[ERRORS] = np.where(np.isnan(logs), np.inf, 100 * np.expm1(logs - self.truth))
        table[STATED] = 100 * accuracy.errors if accuracy else np.nan
        warned = bool(accuracy and accuracy.over(TARGET).any())
        return table[self.scored].assign(
            problem=self.problem.name, method=method, analyses=analyses, seed=seed, warned=warned
        )


def worst_by_seed(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(**errors[ERRORS].abs())
    errors["label"] = errors.method + errors.analyses.map(", {:,}".format).where(errors.method != "tolerance", "")
    covered = {f"covered_{name}": errors[name] <= errors[f"stated_{name}"] for name in ERRORS}
    statistics = dict.fromkeys([*ERRORS, "analyses", "warned"], "max") | dict.fromkeys(covered, "mean")
    seeds = errors.assign(**covered).groupby(["problem", "label", "seed"], sort=False).agg(statistics)
    seeds["met"] = (seeds[ERRORS] <= 100 * np.array(TARGET)).all(axis=1)
    return seeds.assign(silent_miss=~seeds.met & ~seeds.warned).reset_index()


def plot(seeds: pd.DataFrame, path: Path) -> None:
    figure, grid = new_figure(1, 2, height=4.6)
    problems = list(seeds.problem.unique())
    labels = [label for label in seeds.label.unique() if label.startswith(("recommended", "plain", "cloud"))]
    for axes, name, target in zip(grid.flat, ERRORS, TARGET, strict=True):
        for number, label in enumerate(labels):
            rows = seeds[seeds.label == label].groupby("problem")[name].agg(["min", "median", "max"]).loc[problems]
            places = np.arange(len(problems)) + 0.75 * ((number + 0.5) / len(labels) - 0.5)
            (dots,) = axes.plot(rows["median"], places, "os^Dv<"[number % 6], markersize=4, label=label.capitalize())
            axes.hlines(places, rows["min"], rows["max"].clip(upper=1000), color=dots.get_color(), linewidth=1)
        axes.axvline(100 * target, color=GREY, linestyle=":", label="Target")
        axes.set(xscale="log", xlabel=f"Largest error in {name} (%)", ylim=(len(problems) - 0.5, -0.5))
        axes.set_yticks(range(len(problems)), problems if name == ERRORS[0] else [""] * len(problems))
        axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--seeds", type=int, nargs=2, default=[1, 10], metavar=("FIRST", "LAST"))
    parser.add_argument("--analyses", type=int, nargs="+", default=[500, 1500])
    parser.add_argument("--bridges", type=int, default=32)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    options.folder.mkdir(parents=True, exist_ok=True)
    found = []
    for name in options.problems:
        file = options.folder / "-".join(map(str, ["errors", name, options.bridges, *options.seeds, *options.analyses]))
        if not (file := file.with_suffix(".csv")).exists():
            scorer = Scorer(Problem(name, options.folder, options.bridges))
            elastic = scorer.table("elastic spectrum", 0, scorer.elastic(), None, 0)
            tables = [elastic[np.isfinite(elastic["median"])]]
            for seed in range(options.seeds[0], options.seeds[1] + 1):
                tables += [scorer.table(*trial, seed) for trial in scorer.trials(options.analyses, seed)]
            pd.concat(tables).to_csv(file, index=False, float_format="%.3f")
        found.append(seeds := worst_by_seed(pd.read_csv(file)))
        statistics = dict.fromkeys([*ERRORS, "analyses"], ("median", "max")) | dict.fromkeys(
            ["met", "warned", "silent_miss"], "sum"
        )
        summary = seeds.groupby(["problem", "label"], sort=False).agg(
            statistics | dict.fromkeys(seeds.filter(like="covered"), "mean")
        )
        print(summary.to_string(float_format="{:.2f}".format), flush=True)
    plot(pd.concat(found), options.folder / "methods.png")


if __name__ == "__main__":
    main()
