"""The functions of record, intensity and bridge of which the recommended method makes up a demand, and their priors."""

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
from spanrisk.assessment.methods.recommended.mixed_model import Array, Prior, hats
from spanrisk.models.protocol import BridgeModel

CENTRES = 60  # runs about which the smooth function is built
LEVEL_KNOTS = 12  # at most, of a record's own curve of demand against intensity
FACTOR_KNOTS = 4  # of a record's own slope in each factor
OWN_FACTORS = 13
PERIOD_STEP = 0.15  # between the knots of a record's own function of the log period
SEVERITY_KNOTS = 4  # of the slopes in the spectrum's shape
LENGTH = 3  # squared, of the smooth function, in standard deviations of the features
SOFTENED = 0.5  # the logarithm of how much longer a period grows with damage


def _matern(squared: Array) -> Array:
    scaled = np.sqrt(3 * squared)
    return (1 + scaled) * np.exp(-scaled)


def _along(knots: Array) -> list[Array]:
    """Covariances of values at the knots: all alike, drifting apart, and unrelated."""
    return [np.ones((len(knots),) * 2), np.exp(-np.abs(knots - knots[:, None])), np.eye(len(knots))]


def _severity(features: Array) -> Array:
    """The spectra at the bridge's periods."""
    return features[:, :6].mean(axis=1)


def _shape(features: Array, im_g: Array) -> Array:
    """Each spectral feature, and the intensity, over the severity."""
    return np.column_stack([features[:, :9], np.log(im_g)]) - _severity(features)[:, None]


def _prior(groups: Sequence[Sequence[tuple[Array, float]]]) -> Prior:
    """Each group of weights has its own shapes, with a first guess of their variances."""
    blocks, shapes = [np.zeros_like(group[0][0]) for group in groups], []
    for index, group in enumerate(groups):
        shapes += [block_diag(*blocks[:index], shape, *blocks[index + 1 :]) for shape, _ in group]
    return Prior(np.array(shapes), np.array([start for group in groups for _, start in group]))


class Basis:
    """All records share a linear trend, a smooth function of the spectra and the bridge, and slopes in the spectrum's
    shape that change with its size, as damage lengthens the period. Each record adds broken lines of its own in the
    intensity: one as it stands, one times each factor; and one in the bridge's period.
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
        while len(chosen) < CENTRES and nearest.max() > 1e-6:  # each as far as can be from those before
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
        self._own_prior = _prior(groups)

    def priors(self, extra: int = 0) -> tuple[Prior, Prior]:
        """Of the shared weights, with those of `extra` further columns, and of each record's."""
        return _prior(self._shared_groups + [[(np.eye(extra), 0.3)]] * bool(extra)), self._own_prior

    def describe(self, bridges: pd.DataFrame) -> Array:
        return np.hstack([self._describe(bridges), self._factors(bridges)[:, :OWN_FACTORS]])

    def _features(self, bridges: Array, record: Indices, scale: Array) -> Array:
        softened = spectra_at(self._smooth, record[:, None], [0, 1], bridges[:, 1:PERIOD_COLUMNS] + SOFTENED)
        shaking = shaking_features(bridges, self._spectra, record, scale), softened + np.log(scale)[:, None]
        return np.hstack([*shaking, bridges[:, : bridges.shape[1] - self._slopes]])

    def _standard(self, features: Array) -> Array:
        return (features[:, self._varied] - self._centre) / self._spread

    def at(self, bridges: Array, record: Indices, im_g: Array, scale: Array) -> tuple[Array, Array]:
        """The shared and the own functions, for some runs. `bridges` is what `describe` gives."""
        features = self._features(bridges, record, scale)
        points, shape = self._standard(features), _shape(features, im_g) - self._usual_shape
        smooth = _matern(cdist(points * self._metric, self._centres, "sqeuclidean")) @ self._whiten
        fine, coarse = (hats(np.log(im_g), knots) for knots in self._knots)
        own = [fine, *(coarse * bridges[:, [column]] for column in range(-self._slopes, 0))]
        if len(self._periods) > 1:
            own.append(hats(bridges[:, 1:PERIOD_COLUMNS].mean(axis=1), self._periods))
        return np.hstack(
            [
                np.ones((len(points), 1)),
                points,
                (np.log(im_g)[:, None] - self._knots[0].mean()) / self._knots[0].std(),
                smooth,
                *own[: 1 + self._slopes],
                (shape[..., None] * hats(_severity(features), self._severities)[:, None]).reshape(len(points), -1),
            ]
        ), np.hstack(own)
