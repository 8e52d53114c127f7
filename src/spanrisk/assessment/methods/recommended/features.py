"""The features that are known before an analysis is run: the bridge's periods, and the record's spectra near them."""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import minimize

from spanrisk.assessment.cases import to_bridge, values_of
from spanrisk.engines.matrices import assemble
from spanrisk.models import Description, build_frame
from spanrisk.models.protocol import BridgeModel
from spanrisk.models.short_form.bridge import Bridge
from spanrisk.outputs import write_parquet
from spanrisk.records import GroundMotion, response_spectrum

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
PERIODS = np.geomspace(0.1, 10, 120)  # s
PERIOD_COLUMNS = 3  # The first features of a bridge are its periods.
STILL = 0.01  # A missing horizontal component counts as this share of the other, because zero has no logarithm.
MODAL_BRIDGES = 24  # The periods of all bridges are fitted to the modal analyses of about this many.


@functools.lru_cache(maxsize=256)  # The bridges of a ranking share their records.
def _log_spectrum(motion: GroundMotion) -> Array:
    spectrum = response_spectrum(motion.acceleration_g[:2], motion.dt_s, PERIODS) * PERIODS**2
    return np.log(np.where(spectrum.any(axis=1, keepdims=True), spectrum, STILL * spectrum[::-1]) + 1e-12)


def log_spectra(motions: Mapping[str, GroundMotion]) -> dict[str, Array]:
    """Return the log spectral displacements at `PERIODS`, up to a constant. Each record's have shape (2, periods)."""
    return {name: _log_spectrum(motion) for name, motion in motions.items()}


def write_log_spectra(spectra: Mapping[str, Array], path: str | Path) -> None:
    write_parquet(pd.DataFrame({name: values.ravel() for name, values in spectra.items()}), path)


def read_log_spectra(path: str | Path) -> dict[str, Array]:
    return {str(name): values.to_numpy().reshape(2, -1) for name, values in pd.read_parquet(path).items()}


def spectra_at(spectra: Array, record: Any, axis: Any, log_period: Array) -> Array:
    """Return `spectra`, with shape (records, 2, periods), interpolated at `log_period`. The arguments broadcast."""
    place = np.interp(log_period, np.log(PERIODS), np.arange(len(PERIODS)))
    below = np.minimum(place.astype(int), len(PERIODS) - 2)
    low, high = spectra[record, axis, below], spectra[record, axis, below + 1]
    return low + (place - below) * (high - low)


def shaking_features(bridges: Array, spectra: Array, record: Indices, scale: Array) -> Array:
    """Return the log spectral features of each run, with shape (runs, 7).

    They are the two horizontal spectra of the scaled record, each at three periods of the bridge, and the mean of the
    spectra below one second.
    """
    rigid, longitudinal, transverse = bridges[:, :PERIOD_COLUMNS].T
    periods = [
        period for cracked in (longitudinal, transverse) for period in (rigid, (rigid + cracked) / 2, cracked + 0.1)
    ]
    near = spectra_at(spectra, record, np.repeat([0, 1], 3)[:, None], np.array(periods))
    return np.column_stack([*near, spectra[..., PERIODS < 1].mean(axis=(1, 2))[record]]) + np.log(scale)[:, None]


def factor_function(model: BridgeModel, runs: pd.DataFrame) -> Callable[[pd.DataFrame], Array]:
    """Return a function that gives the standardised factors of a table of bridges, with shape (bridges, factors).

    The factors are the values that vary among `runs`. The logarithm is used for a value that stays well above zero.
    """
    columns = [column for column in model.columns.values() if runs[column].nunique() > 1]
    values = runs[columns].to_numpy(float)
    low = values.min(axis=0)
    logarithmic = low > values.max(axis=0) / 30

    def transformed(table: pd.DataFrame) -> Array:
        values = table[columns].to_numpy(float, copy=True)
        values[:, logarithmic] = np.log(np.maximum(values, low / 2)[:, logarithmic])
        return values

    centre, spread = transformed(runs).mean(axis=0), transformed(runs).std(axis=0)
    return lambda table: (transformed(table) - centre) / spread


@functools.lru_cache(maxsize=4 * MODAL_BRIDGES)
def modal_periods(bridge: Bridge | Description) -> Array:
    """Return three log periods: with the initial stiffness, and with the effective longitudinal and transverse ones.

    Each is a weighted mean over the modes. A mode's weight is the square of the product of its effective mass and its
    displacement under a constant acceleration, so that a heavy, stiff abutment does not count.
    """
    matrices = assemble(build_frame(bridge))
    moved = np.stack(
        [np.isin(np.arange(len(matrices.mass)), matrices.equations.reshape(-1, 6)[:, at]) for at in (0, 1)]
    )
    means = []
    for stiffness in (matrices.stiffness.initial, matrices.stiffness.effective):
        periods, shapes = matrices.modes(stiffness)
        weights = ((moved * matrices.mass) @ shapes * periods) ** 4
        means.append(weights @ np.log(periods + 1e-9) / weights.sum(axis=1))
    return np.append(means[0].mean(), means[1])


def _modal_law(model: BridgeModel, runs: pd.DataFrame, terms: Array) -> Array:
    """Return the coefficients of the log periods, with shape (terms, 3), fitted to the modes of a few bridges."""
    rows = np.unique(runs.bridge, return_index=True)[1][: max(MODAL_BRIDGES, 3 * terms.shape[1])]
    rows = rows if terms.shape[1] > 1 else rows[:1]
    periods = [modal_periods(to_bridge(row, model)) for row in runs.iloc[rows].to_dict("records")]
    return np.linalg.lstsq(terms[rows], np.array(periods))[0].astype(float)


def _learnt_law(runs: pd.DataFrame, terms: Array, spectra: Mapping[str, Array], demands: Sequence[str]) -> Array:
    """Return the coefficients, with shape (terms, 3), of the log periods at which the spectra best explain the demands.

    The fit is judged by a linear regression of the log demands. Each of the three periods has its own constant, and
    they share one power law in the factors. Spectra are jagged, so the search starts on smoothed spectra.
    """
    values = runs[list(demands)].to_numpy(float)
    usable = np.isfinite(values).all(axis=1)
    law = np.zeros((terms.shape[1], PERIOD_COLUMNS))
    if usable.sum() < 2 * (terms.shape[1] + 7) or not (varied := values[usable].std(axis=0) > 0).any():
        return law
    runs, terms, values = runs[usable], terms[usable], values[usable][:, varied]
    logs = np.log(values + values.mean(axis=0) * np.where(values.all(axis=0), 0, 0.3))
    record, scale = pd.Index(list(spectra)).get_indexer(runs.record), runs.scale.to_numpy()

    def law_of(unknowns: Array) -> Array:
        return np.vstack([unknowns[:PERIOD_COLUMNS], np.tile(unknowns[PERIOD_COLUMNS:, None], PERIOD_COLUMNS)])

    def misfit(unknowns: Array, spectra: Array) -> float:
        known = np.hstack([terms, shaking_features(terms @ law_of(unknowns), spectra, record, scale)])
        residuals = logs - known @ np.linalg.solve(known.T @ known + 1e-6 * np.eye(known.shape[1]), known.T @ logs)
        return float(np.log(residuals.var(axis=0) + 1e-4).mean() + 0.1 * (unknowns[PERIOD_COLUMNS:] ** 2).sum())

    jagged = np.array(list(spectra.values()))
    smooth = gaussian_filter1d(jagged, 4, mode="nearest")
    unknowns, grid = np.zeros(PERIOD_COLUMNS + terms.shape[1] - 1), np.log(PERIODS[:100:5])
    for columns in ([0, 1, 2], [1], [2], [0]):
        trials = np.tile(unknowns, (len(grid), 1))
        trials[:, columns] = grid[:, None]
        unknowns = min(trials, key=lambda trial: misfit(trial, smooth))
    for given in (smooth, jagged):
        unknowns = minimize(misfit, unknowns, (given,), "L-BFGS-B", options={"eps": 0.01, "maxiter": 12}).x
    return law_of(unknowns.round(2))  # Rounding stops differences between CPUs from changing the curves.


def feature_function(
    model: BridgeModel, runs: pd.DataFrame, spectra: Mapping[str, Array], demands: Sequence[str]
) -> Callable[[pd.DataFrame], Array]:
    """Return a function that gives the features of a table of bridges: three log periods, then other predictors.

    The short form has formulas for its periods, and a described bridge takes them from its modes. With a user's own
    solver, whatever bridge the config describes, the periods are fitted to `runs`, which are cases with their
    `demands`.
    """
    is_built_in = not model.free and not ("engine" in runs and (runs.engine == "own").any())
    if is_built_in and model.features(model.values) is not None:
        return lambda table: np.log([model.features(values_of(row, model)) or [] for row in table.to_dict("records")])
    factors = factor_function(model, runs)

    def terms(table: pd.DataFrame) -> Array:
        return np.column_stack([np.ones(len(table)), factors(table)])

    law = _modal_law(model, runs, terms(runs)) if is_built_in else _learnt_law(runs, terms(runs), spectra, demands)
    return lambda table: np.hstack([terms(table) @ law, factors(table)])
