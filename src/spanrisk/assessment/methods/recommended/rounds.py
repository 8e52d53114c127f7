"""The recommended method for one bridge from start to finish, without the workflow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import with_failures
from spanrisk.assessment.methods.recommended.accuracy import Accuracy
from spanrisk.assessment.methods.recommended.design import even_cases, gathered
from spanrisk.assessment.methods.recommended.emulation import Emulation, emulate_ida
from spanrisk.assessment.methods.recommended.features import Array
from spanrisk.assessment.methods.recommended.probabilities import Curve
from spanrisk.assessment.methods.recommended.selection import further_cases
from spanrisk.assessment.sampling import generator, sample_bridges
from spanrisk.assessment.state_fits import refitted
from spanrisk.config.seismic import Seismic
from spanrisk.fragility.bands import Resamples, drawn_counts

Solve = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Assessment:
    """`runs` are the cases with their demands, and `counts` and `fits` are as in the files of those names.

    `resampled` has, for each curve, rows of a median, a dispersion and a ceiling; NaN where a resample gives no curve.
    Row i comes from the same resample of the records for every curve, and every bridge with the same seed and records.
    It also holds a draw of the method's own error, which bridges share only if all their demands are the same.
    """

    runs: pd.DataFrame
    emulation: Emulation
    counts: pd.DataFrame
    fits: pd.DataFrame
    resampled: dict[Curve, Array]
    states: pd.DataFrame


def run_rounds(
    study: Seismic,
    population: pd.DataFrame,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
    solve: Solve,
    *,
    seed: int,
    watch: Callable[[pd.DataFrame, Emulation], None] = lambda *_: None,
) -> tuple[pd.DataFrame, Emulation]:
    """The runs of all rounds, as the workflow makes them, and the IDA that they stand for. `watch` is shown the same
    after each round.
    """
    settings, levels, damage = study.recommended, study.intensity.levels_g, study.damage
    cases, rounds = even_cases(population, records, levels, settings.sizes[0], seed=seed), []
    while True:
        rounds.append((cases, solve(cases)))
        runs = gathered(rounds, records)
        emulation = emulate_ida(runs, population, records, spectra, levels, damage, study.structure)
        watch(runs, emulation)
        if len(rounds) == len(settings.sizes):
            return runs, emulation
        if (cases := further_cases(emulation, population, records, settings, len(rounds) + 1, seed=seed)).empty:
            return runs, emulation
        del emulation  # it is large, and the next is as large


def _resampled(
    accuracy: Accuracy, states: pd.DataFrame, fits: pd.DataFrame, resamples: int, seed: int
) -> dict[Curve, Array]:
    emulation = accuracy.emulation
    shares = emulation.chance.mean(axis=3)
    weights = drawn_counts(generator(seed, "paired records"), shares.shape[1], resamples)
    drawn = Resamples(pd.factorize(states.record)[0], np.zeros(len(states), np.intp), weights, np.ones((resamples, 1)))
    normal = generator(seed, f"own error {shares.round(6).tolist()}").standard_normal((resamples, 2))
    bases, found = fits.set_index(["component", "state"]).basis, {}
    for curve, covariance in zip(emulation.curves, np.nan_to_num(accuracy.covariance), strict=True):
        found[curve] = refitted(states, *curve, bases[curve], drawn)
        if bases[curve] == "counts":  # The method states its own error for these curves only.
            variances, axes = np.linalg.eigh(covariance)
            with np.errstate(over="ignore"):
                found[curve][:, :2] *= np.exp(normal @ (axes * np.sqrt(np.abs(variances))).T)
    return found


def assess(
    study: Seismic,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
    solve: Solve,
    *,
    seed: int,
    kept: Sequence[str] | None = None,
    resamples: int = 400,
) -> Assessment:
    """`solve` gives the demand table of a case table, in its order. `kept` names the factors that stay random."""
    kept = (study.kept_in_advance or list(study.ranges)) if kept is None else kept
    factors = [factor for factor in study.random_factors if factor.name in kept]
    population = sample_bridges(study.structure, factors, study.population, seed=seed)
    runs, emulation = run_rounds(study, population, records, spectra, solve, seed=seed)
    counts, accuracy = with_failures(emulation.counts, runs, study.intensity.levels_g), Accuracy(emulation)
    states = emulation.states
    fits = fit_curves("recommended", counts, accuracy.table(study.recommended), states)
    fits = fits[fits.fit == "mle"].reset_index(drop=True)
    return Assessment(runs, emulation, counts, fits, _resampled(accuracy, states, fits, resamples, seed), states)
