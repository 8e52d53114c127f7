"""Predict (emulate) a whole IDA from a few analysed runs of each record.

For each run of the IDA that was not analysed, the regressions predict the probability of each damage state. The
analysed runs count with their real results, so the prediction converges to the IDA as more runs are analysed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from spanrisk.assessment.cases import RUN
from spanrisk.assessment.damage import capacity_ratios
from spanrisk.assessment.methods.recommended.basis import Basis
from spanrisk.assessment.methods.recommended.correction import CorrectionUncertainty, corrected
from spanrisk.assessment.methods.recommended.design import assign_bridges
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import CERTAIN_SCORE
from spanrisk.assessment.methods.recommended.probabilities import Curve, Emulator
from spanrisk.assessment.methods.recommended.regression import CurveErrors
from spanrisk.assessment.study import BridgeStudy
from spanrisk.config.components import STATES, SYSTEM
from spanrisk.errors import InputError
from spanrisk.models.protocol import BridgeModel


@dataclass(frozen=True)
class Emulation:
    """An emulated IDA. `runs` has the bridge, record and im_g of each run, and whether it was analysed (`made`).

    `probability`, `reducible_variance`, `density`, `slope` and `source` have shape (curves, records, levels, bridges).
    The first two hold the probability that a run reaches the state, and the variance that analysing the run would
    remove. `density` is the derivative of the probability with respect to its normal score, and `slope` is that with
    respect to the prediction of the regression whose index is in `source`. `changes` holds, for each curve, the
    uncertainty that `corrected` returns.
    """

    curves: list[Curve]
    levels: Array
    runs: pd.DataFrame
    probability: Array
    reducible_variance: Array
    density: Array
    slope: Array
    source: NDArray[np.intp]
    changes: list[NDArray[np.float32]]
    emulator: Emulator
    population_rows: NDArray[np.intp]  # For each run, this is its bridge's row in the population.
    positions: NDArray[np.intp]  # For each analysed run of the emulator, this is its row in `runs`, or -1.

    @property
    def _level_size(self) -> int:
        return self.probability.shape[1] * self.probability.shape[3]

    def at_runs(self, curve: int, runs: NDArray[np.intp]) -> tuple[Array, Array]:
        """Return the probabilities and the reducible variances of one curve, at these rows of `runs`."""
        return self.probability[curve].ravel()[runs], self.reducible_variance[curve].ravel()[runs]

    def correction_uncertainty(self, curve: int, weights: Array | float) -> CorrectionUncertainty:
        """Return the uncertainty of a curve's correction, in the weighted sum of its probabilities at each level."""
        level = np.broadcast_to(np.arange(len(self.levels))[:, None], self.probability.shape[1:]).ravel()
        slopes = (self.density[curve] * weights).ravel()
        return CorrectionUncertainty.of(self.changes[curve], slopes, self.population_rows, level)

    @cached_property
    def errors(self) -> list[CurveErrors]:
        """The errors that each regression causes in the curves' shares of exceedance."""
        return self.emulator.errors(self.slope / self._level_size, self.source)

    @cached_property
    def correction_uncertainties(self) -> list[CorrectionUncertainty]:
        """The uncertainty that each curve's correction causes in its shares of exceedance."""
        return [self.correction_uncertainty(curve, 1 / self._level_size) for curve in range(len(self.curves))]

    @cached_property
    def covariance(self) -> Array:
        """The covariance of the errors in each curve's shares of exceedance, with shape (curves, levels, levels).

        It has three sources: the scatter of each run, the regressions' weights, and the corrections.
        """
        scatter = self.reducible_variance.sum(axis=(1, 3))[..., None] * np.eye(len(self.levels)) / self._level_size**2
        corrections = [each.moves.T @ each.moves for each in self.correction_uncertainties]
        return scatter + summed_covariance(self.errors, len(self.curves)) + corrections

    @cached_property
    def states(self) -> pd.DataFrame:
        """The damage of each run, in the form that `run_states` gives for a real IDA with uncertain capacities."""
        states: dict[str, NDArray[np.int8]] = {}
        probabilities = {}
        by_curve = self.probability.reshape(len(self.curves), -1)
        for (component, state), probability in zip(self.curves, by_curve, strict=True):
            states[component] = np.where(probability >= 0.5, np.int8(STATES.index(state) + 1), states.get(component, 0))
            probabilities[f"{component}:{state}"] = probability.astype(np.float32)
        return self.runs[RUN].join(pd.DataFrame(states | probabilities)).join(self._capacity_ratios())

    def _capacity_ratios(self) -> pd.DataFrame:
        """Return each run's demands over its capacities: as analysed if it was, and otherwise as predicted."""
        emulator, made = self.emulator, self.positions >= 0
        ratios = capacity_ratios(*emulator.predicted_runs())
        ratios.iloc[self.positions[made]] = capacity_ratios(emulator.runs[made], emulator.damage).to_numpy()
        return ratios

    @property
    def counts(self) -> pd.DataFrame:
        """The expected counts of damage, in the form that `count_damage` gives."""
        _, records, _, each = self.probability.shape
        table = pd.DataFrame(self.curves, columns=["component", "state"])
        table = table.merge(pd.DataFrame({"im_g": self.levels, "n": records * each}), how="cross")
        return table.assign(exceed=self.probability.sum(axis=(1, 3)).ravel())


def _positions(
    runs: pd.DataFrame, emulated: pd.DataFrame, population: pd.DataFrame, model: BridgeModel
) -> NDArray[np.intp]:
    """Return each run's row in `emulated`, or -1 if it has none.

    The values of the bridges are compared too, because two different bridges can have the same number.
    """
    position = pd.MultiIndex.from_frame(emulated[RUN]).get_indexer(pd.MultiIndex.from_frame(runs[RUN]))
    expected = population.set_index("bridge").reindex(runs.bridge)
    for column in model.columns.values():
        if population[column].dtype.kind == "f" and population[column].notna().all():
            position[~np.isclose(runs[column], expected[column], rtol=1e-8, atol=0)] = -1
    return position


def _made_consistent(probability: Array, emulator: Emulator) -> Array:
    """Return the probabilities, changed in place so that they are consistent with each other.

    A milder state becomes at least as probable as a worse one, and the system's damage at least as probable as a
    component's. With fixed capacities, an expected count of less than half a run at a level is rounded to none. A state
    that no analysed run reaches then has zero probability, whatever the regression predicts.
    """
    damage = emulator.damage
    by_curve = dict(zip(damage.curves, probability, strict=True))
    fixed = {part.name: not any(part.dispersion) for part in damage.components} | {SYSTEM: not damage.uncertain}
    counts_up_to = {part.name: part.counts_up_to for part in damage.components}
    for (name, state), own in by_curve.items():
        if fixed[name]:
            if not emulator.outcomes((name, state)).any():
                own[:] = 0
            own[:, own.sum(axis=(0, 2)) < 0.5] = 0
            own[:, (1 - own).sum(axis=(0, 2)) < 0.5] = 1
        for number, milder in enumerate(STATES[: STATES.index(state) + 1]):
            for other in [name, SYSTEM] if number < counts_up_to.get(name, 0) else [name]:
                if (other, milder) in by_curve:
                    np.maximum(by_curve[other, milder], own, out=by_curve[other, milder])
    return probability


def summed_covariance(errors: Sequence[CurveErrors], curves: int) -> Array | float:
    """Return the covariance of the sum of the regressions' errors, with shape (curves, levels, levels).

    The errors of different outputs are taken as fully correlated, because the demands of one bridge vary together.
    """
    if not errors:
        return 0.0
    common = np.zeros((curves, *max(each.common.shape[1:] for each in errors)))  # Some have extra weights.
    own = np.zeros((curves, *errors[0].own.shape[1:]))
    for each in errors:
        common[each.curves, :, : each.common.shape[-1]] += each.common
        own[each.curves] += each.own
    return common @ common.mT + (own @ own.mT).sum(axis=1)


# The number of threads would change the last digits, and so sometimes the choice of a case.
@threadpool_limits.wrap(1)
def emulate_ida(
    study: BridgeStudy,
    runs: pd.DataFrame,
    population: pd.DataFrame,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
) -> Emulation:
    """Return the predicted IDA of `population`. `runs` holds cases with their demands, of any bridges and levels."""
    model, damage, levels, records = study.model, study.damage, study.levels, records[records.analysis]
    spectra = {name: spectra[name] for name in records.record}
    assigned = assign_bridges(len(population), len(records), len(levels))
    shape = len(records), len(levels), assigned.shape[1]
    record, level, place = np.indices(shape).reshape(3, -1)
    rows, im_g = assigned[record, place], np.array(levels, float)[level]
    table = pd.DataFrame(
        {"bridge": population.bridge.to_numpy()[rows], "record": records.record.to_numpy()[record], "im_g": im_g}
    )
    position = _positions(runs, table, population, model)
    table["made"] = np.isin(np.arange(len(table)), position)
    usable = (runs.status != "failed").to_numpy()
    if not usable.any():
        raise InputError(f"recommended: all {len(runs):,} runs failed; the logs of their batches say why")
    runs, position = runs[usable].reset_index(drop=True), position[usable]

    basis = Basis(model, runs, spectra, levels, damage.demands)
    bridges = basis.describe(population.head(assigned.size))
    shared, own = (np.empty((shape[0], shape[1] * shape[2], part.shape[1])) for part in (basis.shared, basis.own))
    for index, (bridge_rows, at) in enumerate(zip(rows.reshape(shape[0], -1), im_g.reshape(shape[0], -1), strict=True)):
        scale = at / records.im_g.iloc[index]
        shared[index], own[index] = basis.at(bridges[bridge_rows], np.full(len(at), index), at, scale)
    emulator = Emulator(runs, basis, shared, own, damage)
    probabilities, made = emulator.probabilities(), position >= 0
    probability, variance, density, slope = np.empty((4, len(damage.curves), len(table)))
    source, all_changes = np.empty(probability.shape, np.intp), []
    log_im = np.log(np.append(runs.im_g, im_g))
    bridge = np.append(np.where(made, rows[position], len(population) + np.arange(len(runs))), rows)
    for index, curve in enumerate(damage.curves):
        found, changes = corrected(probabilities.pop(curve), emulator.outcomes(curve), log_im, bridge)
        score, source[index], steepness, share = (part[len(runs) :] for part in found)
        score = np.where(np.abs(score) < CERTAIN_SCORE, score, np.copysign(np.inf, score))
        score[position[made]] = np.inf
        density[index] = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        probability[index] = ndtr(score)
        variance[index] = share * probability[index] * (1 - probability[index])
        slope[index] = density[index] * steepness
        all_changes.append(changes[:, len(runs) :].astype(np.float32))
        probability[index, position[made]] = emulator.outcomes(curve)[made]

    by_run = (len(damage.curves), *shape)
    return Emulation(
        curves=damage.curves,
        levels=np.array(levels, float),
        runs=table,
        probability=_made_consistent(probability.reshape(by_run), emulator),
        reducible_variance=variance.reshape(by_run),
        density=density.reshape(by_run),
        slope=slope.reshape(by_run),
        source=source.reshape(by_run),
        changes=all_changes,
        emulator=emulator,
        population_rows=rows,
        positions=position,
    )
