"""The recommended method: a few runs of each record stand for the whole IDA.

A regression gives every run of the IDA that was not made its chance of each damage state. The runs that were made
count as they came out, so the result becomes the IDA as they grow in number.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

from spanrisk.assessment.damage import capacity_ratios
from spanrisk.assessment.methods.recommended.basis import Basis
from spanrisk.assessment.methods.recommended.correction import Remainder, corrected
from spanrisk.assessment.methods.recommended.design import RUN, deal
from spanrisk.assessment.methods.recommended.mixed_model import Array
from spanrisk.assessment.methods.recommended.predictions import REMOTE
from spanrisk.assessment.methods.recommended.probabilities import Curve, Emulator
from spanrisk.assessment.methods.recommended.regression import CurveErrors
from spanrisk.config.components import STATES, SYSTEM, DamageModel
from spanrisk.errors import InputError
from spanrisk.models.protocol import BridgeModel
from spanrisk.models.short_form.model import ShortForm


@dataclass(frozen=True)
class Emulation:
    """An emulated IDA. `runs` has the bridge, record and im_g of each of its runs, and whether it was `made`.

    `chance` and `doubt` are by curve, record, level and bridge: the chance of reaching the state, and the variance of
    what the run would give. `covariance` is that of the errors of each curve's shares of exceedance at the levels.
    These come from the `errors` of the `emulator`'s regressions, and from the `remainders` of each curve's correction.
    """

    curves: list[Curve]
    levels: Array
    runs: pd.DataFrame
    chance: Array
    doubt: Array
    covariance: Array
    emulator: Emulator
    errors: list[CurveErrors]
    remainders: list[Remainder]
    positions: NDArray[np.intp]  # the row of `runs` that each of the emulator's analysed runs is, or -1

    @property
    def states(self) -> pd.DataFrame:
        """As `run_states` gives for a real IDA whose capacities are uncertain."""
        states: dict[str, NDArray[np.int8]] = {}
        chances = {}
        for (component, state), chance in zip(self.curves, self.chance.reshape(len(self.curves), -1), strict=True):
            states[component] = np.where(chance >= 0.5, np.int8(STATES.index(state) + 1), states.get(component, 0))
            chances[f"{component}:{state}"] = chance.astype(np.float32)
        return self.runs[RUN].join(pd.DataFrame(states | chances)).join(self._capacity_ratios())

    def _capacity_ratios(self) -> pd.DataFrame:
        """Return each run's demands over its capacities: as analysed if it was, and otherwise as predicted."""
        emulator, made = self.emulator, self.positions >= 0
        ratios = capacity_ratios(*emulator.predicted_runs())
        ratios.iloc[self.positions[made]] = capacity_ratios(emulator.runs[made], emulator.damage).to_numpy()
        return ratios

    @property
    def counts(self) -> pd.DataFrame:
        """As `count_damage` gives."""
        _, records, _, each = self.chance.shape
        table = pd.DataFrame(self.curves, columns=["component", "state"])
        table = table.merge(pd.DataFrame({"im_g": self.levels, "n": records * each}), how="cross")
        return table.assign(exceed=self.chance.sum(axis=(1, 3)).ravel())


def _positions(
    runs: pd.DataFrame, emulated: pd.DataFrame, population: pd.DataFrame, model: BridgeModel
) -> NDArray[np.intp]:
    """The row of `emulated` that each run is, or -1. A bridge of the same number may be another bridge."""
    position = pd.MultiIndex.from_frame(emulated[RUN]).get_indexer(pd.MultiIndex.from_frame(runs[RUN]))
    theirs = population.set_index("bridge").reindex(runs.bridge)
    for column in model.columns.values():
        if population[column].dtype.kind == "f" and population[column].notna().all():
            position[~np.isclose(runs[column], theirs[column], rtol=1e-8, atol=0)] = -1
    return position


def _tidied(chance: Array, damage: DamageModel, emulator: Emulator) -> Array:
    """Put each component's states in order, under the system's. With fixed capacities, drop what is less than half a
    run at a level. A state that no analysed run reaches then has no probability, whatever the regression predicts.
    """
    by_curve = dict(zip(damage.curves, chance, strict=True))
    fixed = {part.name: not any(part.dispersion) for part in damage.components} | {SYSTEM: not damage.uncertain}
    counts_up_to = {part.name: part.counts_up_to for part in damage.components}
    for (name, state), own in by_curve.items():
        if fixed[name]:
            if not emulator.outcomes((name, state)).any():
                own[:] = 0
            own[:, own.sum(axis=(0, 2)) < 0.5] = 0
            own[:, (1 - own).sum(axis=(0, 2)) < 0.5] = 1
        for number, milder in enumerate(STATES[: STATES.index(state) + 1]):
            for other in [name] + [SYSTEM] * (number < counts_up_to.get(name, 0)):
                if (other, milder) in by_curve:
                    np.maximum(by_curve[other, milder], own, out=by_curve[other, milder])
    return chance


def _together(errors: Sequence[CurveErrors], curves: int) -> Array | float:
    """The covariance of their sum. The errors of different outputs are taken to move together, as one bridge's do."""
    if not errors:
        return 0.0
    common = np.zeros((curves, *max(each.common.shape[1:] for each in errors)))  # some have further weights
    own = np.zeros((curves, *errors[0].own.shape[1:]))
    for each in errors:
        common[each.curves, :, : each.common.shape[-1]] += each.common
        own[each.curves] += each.own
    return common @ common.mT + (own @ own.mT).sum(axis=1)


@threadpool_limits.wrap(1)  # the last digits, and so now and then the choice of a case, would move with the threads
def emulate_ida(
    runs: pd.DataFrame,
    population: pd.DataFrame,
    records: pd.DataFrame,
    spectra: Mapping[str, Array],
    levels: Sequence[float],
    damage: DamageModel,
    model: BridgeModel | None = None,
) -> Emulation:
    """The IDA of `population`, from `runs`: cases joined to their demands, of any bridges and at any intensities."""
    model, spectra = model or ShortForm(), {name: spectra[name] for name in records.record}
    dealt = deal(len(population), len(records), len(levels))
    shape = len(records), len(levels), dealt.shape[1]
    record, level, place = np.indices(shape).reshape(3, -1)
    rows, im_g = dealt[record, place], np.array(levels, float)[level]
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
    bridges = basis.describe(population.head(dealt.size))
    shared, own = (np.empty((shape[0], shape[1] * shape[2], part.shape[1])) for part in (basis.shared, basis.own))
    for index, (some, at) in enumerate(zip(rows.reshape(shape[0], -1), im_g.reshape(shape[0], -1), strict=True)):
        shared[index], own[index] = basis.at(bridges[some], np.full(len(at), index), at, at / records.im_g.iloc[index])
    emulator = Emulator(runs, basis, shared, own, damage)
    chances, made = emulator.chances(), position >= 0
    chance, doubt, slope = np.empty((3, len(damage.curves), len(table)))
    source, size, remainders = np.empty(chance.shape, np.intp), shape[0] * shape[2], []
    log_im = np.log(np.append(runs.im_g, im_g))
    bridge = np.append(np.where(made, rows[position], len(population) + np.arange(len(runs))), rows)
    for index, curve in enumerate(damage.curves):
        found, changes = corrected(chances.pop(curve), emulator.outcomes(curve), log_im, bridge)
        score, source[index], steepness, share = (part[len(runs) :] for part in found)
        score = np.where(np.abs(score) < REMOTE, score, np.copysign(np.inf, score))
        score[position[made]] = np.inf
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        chance[index] = ndtr(score)
        doubt[index] = share * chance[index] * (1 - chance[index])
        slope[index] = density * steepness
        remainders.append(Remainder.of(changes[:, len(runs) :], density / size, rows, level))
        chance[index, position[made]] = emulator.outcomes(curve)[made]

    # The errors of the regressions' weights, of each run by itself, and of the corrections.
    chance, doubt, slope = (part.reshape(-1, *shape) for part in (chance, doubt, slope))
    errors = emulator.errors(slope / size, source.reshape(slope.shape))
    covariance = doubt.sum(axis=(1, 3))[..., None] * np.eye(len(levels)) / size**2 + _together(errors, len(chance))
    covariance += [each.moves.T @ each.moves for each in remainders]
    parts = table, _tidied(chance, damage, emulator), doubt, covariance, emulator, errors, remainders, position
    return Emulation(damage.curves, np.array(levels, float), *parts)
