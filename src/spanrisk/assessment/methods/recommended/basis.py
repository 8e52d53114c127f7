"""The basis functions (of record, intensity and bridge) of the recommended method's regressions, and their priors."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist

from spanrisk.assessment.methods.recommended.features import (
    PERIOD_COLUMNS,
    Indices,
    factor_function,
    feature_function,
    shaking_features,
    spectra_at,
)
from spanrisk.assessment.methods.recommended.mixed_model import Array, Prior, hat_functions
from spanrisk.models.protocol import BridgeModel

CENTRES = 60  # The smooth function is built from kernels that are centred on at most this many runs.
LEVEL_KNOTS = 12  # The largest number of knots in a record's own curve of demand against intensity.
FACTOR_KNOTS = 4  # The largest number of knots in a record's own slope for each factor.
OWN_FACTORS = 13
PERIOD_STEP = 0.15  # The distance between the knots of a record's own function of the log period.
SEVERITY_KNOTS = 4  # The number of knots in the slopes for the shape of the spectrum.
LENGTH = 3  # The squared length scale of the smooth function, in standard deviations of the features.
SOFTENED = 0.5  # The logarithm of the factor by which damage lengthens a period.


def _matern(squared: Array) -> Array:
    scaled = np.sqrt(3 * squared)
    return (1 + scaled) * np.exp(-scaled)


def _along(knots: Array) -> list[Array]:
    """Return three covariance matrices for values at the knots: equal, less correlated with distance, independent."""
    return [np.ones((len(knots),) * 2), np.exp(-np.abs(knots - knots[:, None])), np.eye(len(knots))]


def _severity(features: Array) -> Array:
    """Return each run's severity: the mean of its log spectra at the bridge's periods."""
    return features[:, :6].mean(axis=1)


def _shape(features: Array, im_g: Array) -> Array:
    """Return the logarithm of each spectral feature, and of the intensity, relative to the severity."""
    return np.column_stack([features[:, :9], np.log(im_g)]) - _severity(features)[:, None]


def _prior(groups: Sequence[Sequence[tuple[Array, float]]]) -> Prior:
    """Return the prior of independent groups of weights. Each group lists (matrix, first guess of its variance)."""
    blocks, shapes = [np.zeros_like(group[0][0]) for group in groups], []
    for index, group in enumerate(groups):
        shapes += [block_diag(*blocks[:index], shape, *blocks[index + 1 :]) for shape, _ in group]
    return Prior(np.array(shapes), np.array([start for group in groups for _, start in group]))


class Basis:
    """The basis functions of the regressions, and their values at the analysed runs (`shared` and `own`).

    All records share a linear trend, a smooth function of the spectra and the bridge, and slopes for the shape of the
    spectrum. These slopes change with the severity, because damage lengthens the period.

    Each record also has piecewise linear functions of its own: one of the intensity, one of the intensity multiplied by
    each factor, and one of the bridge's period.
    """

    def __init__(
        self,
        model: BridgeModel,
        runs: pd.DataFrame,
        spectra: Mapping[str, Array],
        levels: Sequence[float],
        demands: Sequence[str],
    ) -> None:
        self._describe = feature_function(model, runs, spectra, demands)
        self._factors = factor_function(model, runs)
        self._spectra = np.array(list(spectra.values()))
        self._smooth = gaussian_filter1d(self._spectra, 7, mode="nearest")
        logs = np.log(levels)
        self._knots = [
            logs[np.linspace(0, len(logs) - 1, min(size, len(logs))).round().astype(int)]
            for size in (LEVEL_KNOTS, FACTOR_KNOTS)
        ]
        record, bridges = pd.Index(list(spectra)).get_indexer(runs.record), self.describe(runs)
        self.rows = [np.flatnonzero(record == index) for index in range(len(spectra))]
        self._slopes = min(self._factors(runs).shape[1], OWN_FACTORS)
        low, high = np.quantile(bridges[:, 1:PERIOD_COLUMNS].mean(axis=1), [0.02, 0.98])
        self._periods = np.linspace(low, high, min(int((high - low) / PERIOD_STEP) + 1, 8))

        features = self._features(bridges, record, runs.scale.to_numpy())
        self.severity = _severity(features)
        self._severities = np.quantile(self.severity, np.linspace(0.05, 0.95, SEVERITY_KNOTS))
        self._severities += 1e-6 * np.arange(SEVERITY_KNOTS)
        self._usual_shape = _shape(features, runs.im_g.to_numpy()).mean(axis=0)
        self._varied = features.std(axis=0) > 1e-9
        self._centre, self._spread = features.mean(axis=0)[self._varied], features.std(axis=0)[self._varied]
        shaking = np.arange(features.shape[1])[self._varied] < features.shape[1] - bridges.shape[1] + self._slopes
        self._metric = 1 / np.sqrt(LENGTH * np.where(shaking, shaking.sum(), (~shaking).sum()))
        points = self._standard(features) * self._metric
        chosen: list[Array] = []
        nearest = np.vecdot(points, points) + 1e3
        while len(chosen) < CENTRES and nearest.max() > 1e-6:  # Each centre is the farthest from earlier ones.
            chosen.append(points[nearest.round(9).argmax()])
            nearest = np.minimum(nearest, ((points - chosen[-1]) ** 2).sum(axis=1))
        self._centres = np.array(chosen)
        kernel = _matern(cdist(self._centres, self._centres, "sqeuclidean")) + 1e-6 * np.eye(len(chosen))
        self._whiten = np.linalg.inv(np.linalg.cholesky(kernel)).T
        self.shared, self.own = self.at(bridges, record, runs.im_g.to_numpy(), runs.scale.to_numpy())

        self.plain = slice(1, 1 + points.shape[1] + 1)
        self._shared_groups = [
            [(np.eye(1), 10.0)],
            [(np.eye(shaking.sum()), 0.1)],
            [(np.eye((~shaking).sum() + 1), 0.01)],
        ]
        self._shared_groups += [[(np.eye(len(chosen)), 0.3)], [(_along(self._knots[0])[1], 0.01)]]
        self._shared_groups += [[(_along(self._knots[1])[1], 0.003)]] * self._slopes
        drift = np.kron(np.eye(len(self._usual_shape)), _along(np.linspace(0, 2.1, SEVERITY_KNOTS))[1]).astype(float)
        self._shared_groups.append([(drift, 0.011)])
        groups = [list(zip(_along(self._knots[0]), (0.01, 0.02, 0.003), strict=True))]
        groups += [list(zip(_along(self._knots[1])[1:], (0.001, 0.0003), strict=True))] * self._slopes
        if len(self._periods) > 1:
            groups.append([(_along(2 * self._periods)[1], 0.005)])
        self._shared_prior, self._own_prior = _prior(self._shared_groups), _prior(groups)

    def priors(self, extra: int = 0) -> tuple[Prior, Prior]:
        """Return the priors of the shared weights (with `extra` more columns) and of each record's own weights."""
        if extra:
            return _prior([*self._shared_groups, [(np.eye(extra), 0.3)]]), self._own_prior
        return self._shared_prior, self._own_prior

    def describe(self, bridges: pd.DataFrame) -> Array:
        """Return the features and then the standardised factors of a table of bridges, with a row for each bridge."""
        return np.hstack([self._describe(bridges), self._factors(bridges)[:, :OWN_FACTORS]])

    def _features(self, bridges: Array, record: Indices, scale: Array) -> Array:
        softened = spectra_at(self._smooth, record[:, None], [0, 1], bridges[:, 1:PERIOD_COLUMNS] + SOFTENED)
        shaking = shaking_features(bridges, self._spectra, record, scale), softened + np.log(scale)[:, None]
        return np.hstack([*shaking, bridges[:, : bridges.shape[1] - self._slopes]])

    def _standard(self, features: Array) -> Array:
        return (features[:, self._varied] - self._centre) / self._spread

    def at(self, bridges: Array, record: Indices, im_g: Array, scale: Array) -> tuple[Array, Array]:
        """Return the shared and the own basis functions, each with shape (runs, weights).

        `bridges` holds the result of `describe` for the bridge of each run.
        """
        features = self._features(bridges, record, scale)
        points, shape = self._standard(features), _shape(features, im_g) - self._usual_shape
        smooth = _matern(cdist(points * self._metric, self._centres, "sqeuclidean")) @ self._whiten
        fine, coarse = (hat_functions(np.log(im_g), knots) for knots in self._knots)
        own = [fine, *(coarse * bridges[:, [column]] for column in range(-self._slopes, 0))]
        if len(self._periods) > 1:
            own.append(hat_functions(bridges[:, 1:PERIOD_COLUMNS].mean(axis=1), self._periods))
        by_severity = hat_functions(_severity(features), self._severities)
        return np.hstack(
            [
                np.ones((len(points), 1)),
                points,
                (np.log(im_g)[:, None] - self._knots[0].mean()) / self._knots[0].std(),
                smooth,
                *own[: 1 + self._slopes],
                (shape[..., None] * by_severity[:, None]).reshape(len(points), -1),
            ]
        ), np.hstack(own)
