"""What is known of an analysis before it is run: the bridge's periods, and the record's spectra near them."""

import functools
from collections.abc import Callable, Mapping, Sequence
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
from spanrisk.records import GroundMotion, response_spectrum

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
PERIODS = np.geomspace(0.1, 10, 120)  # s
PERIOD_COLUMNS = 3  # the bridge's features begin with its periods
STILL = 0.01  # a horizontal that a record lacks counts as this share of the other, as zero has no logarithm
MODAL_BRIDGES = 24  # the modes of so many give the periods of the rest


def log_spectra(motions: Mapping[str, GroundMotion]) -> dict[str, Array]:
    """Logarithms of the spectral displacements of both horizontals at `PERIODS`, up to a constant."""
    spectra = {}
    for name, motion in motions.items():
        spectrum = response_spectrum(motion.acceleration_g[:2], motion.dt_s, PERIODS) * PERIODS**2
        spectra[name] = np.log(np.where(spectrum.any(axis=1, keepdims=True), spectrum, STILL * spectrum[::-1]) + 1e-12)
    return spectra


def spectra_at(spectra: Array, record: Any, axis: Any, log_period: Array) -> Array:
    """Interpolate `spectra`, which are by record, horizontal and period. The other arguments broadcast."""
    place = np.interp(log_period, np.log(PERIODS), np.arange(len(PERIODS)))
    below = np.minimum(place.astype(int), len(PERIODS) - 2)
    low, high = spectra[record, axis, below], spectra[record, axis, below + 1]
    return low + (place - below) * (high - low)


def shaking_features(bridges: Array, spectra: Array, record: Indices, scale: Array) -> Array:
    """For each run: both spectra of its record at three of its bridge's periods, and their mean below one second."""
    rigid, along, across = bridges[:, :PERIOD_COLUMNS].T
    periods = [period for cracked in (along, across) for period in (rigid, (rigid + cracked) / 2, cracked + 0.1)]
    near = spectra_at(spectra, record, np.repeat([0, 1], 3)[:, None], np.array(periods))
    return np.column_stack([*near, spectra[..., PERIODS < 1].mean(axis=(1, 2))[record]]) + np.log(scale)[:, None]


def factor_function(model: BridgeModel, runs: pd.DataFrame) -> Callable[[pd.DataFrame], Array]:
    """The values that vary among `runs`, standardised; as logarithms if they keep well clear of zero."""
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
    """Logarithms of three periods: at rest, and with the effective stiffness along and across the bridge.

    Each is a mean over the modes. A mode weighs as the square of its effective mass times its sway under a constant
    acceleration, so that a heavy, stiff abutment does not count.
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
    some = np.unique(runs.bridge, return_index=True)[1][: max(MODAL_BRIDGES, 3 * terms.shape[1])]
    some = some if terms.shape[1] > 1 else some[:1]
    periods = [modal_periods(to_bridge(row, model)) for row in runs.iloc[some].to_dict("records")]
    return np.linalg.lstsq(terms[some], np.array(periods))[0].astype(float)


def _learnt_law(runs: pd.DataFrame, terms: Array, spectra: Mapping[str, Array], demands: Sequence[str]) -> Array:
    """The periods at which the spectra best explain the demands, in a linear regression of their logarithms.

    The three have their own sizes, and share one power law in the factors. Spectra are jagged, so the search starts
    on smoothed ones.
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
    return law_of(unknowns.round(2))  # so that the last digits of a CPU do not move the curves


def feature_function(
    model: BridgeModel, runs: pd.DataFrame, spectra: Mapping[str, Array], demands: Sequence[str]
) -> Callable[[pd.DataFrame], Array]:
    """The function that gives a table of bridges its features: three log periods, and then what else sets them apart.

    The short form has formulas for its periods. A described bridge takes them from its modes. Of a user's own solver,
    whatever bridge the config describes, they are learnt from `runs`, which are cases joined to their `demands`.
    """
    is_built_in = not model.free and not ("engine" in runs and (runs.engine == "own").any())
    if is_built_in and model.features(model.values) is not None:
        return lambda table: np.log([model.features(values_of(row, model)) or [] for row in table.to_dict("records")])
    factors = factor_function(model, runs)

    def terms(table: pd.DataFrame) -> Array:
        return np.column_stack([np.ones(len(table)), factors(table)])

    law = _modal_law(model, runs, terms(runs)) if is_built_in else _learnt_law(runs, terms(runs), spectra, demands)
    return lambda table: np.hstack([terms(table) @ law, factors(table)])
