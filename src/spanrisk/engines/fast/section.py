"""The fibre section. Plane sections give the strain of each fibre, and the fibre stresses add up to the forces.

A section has three patches: core, cover and bars. The sums over the fibres are N, Mz and My, followed by the upper
triangle of the stiffness matrix. Fibres are stored in pairs that lie opposite each other, because the two fibres of a
pair share most of the arithmetic for the strains and the sums.
"""

from typing import Any

import numpy as np

from spanrisk.engines.fast import materials
from spanrisk.engines.fast.lanes import Lanes, any_lane, fill, kernel, larger, load, store
from spanrisk.engines.fast.materials import CONCRETE_ROWS, CONSTANTS, STEEL_ROWS

# The rows of a section hold the element's linearisation of it, and then its latest strains.
LATEST, SECTION_ROWS = 9, 12
Triple = tuple[Lanes, Lanes, Lanes]


@kernel
def load_three(array: Any, at: int) -> Triple:
    return load(array, at), load(array, at + 1), load(array, at + 2)


@kernel
def _bending(model: Any, pair: int, e: Triple) -> Lanes:
    """Return the bending strain of the first fibre of a pair. That of the second fibre has the opposite sign."""
    return load(model.pairs, 3 * pair + 1) * e[2] - load(model.pairs, 3 * pair) * e[1]


@kernel
def _add_pair(sums: Any, position: Triple, first: Any, second: Any) -> Any:
    """Return the section's sums with a pair of fibres added. `first` and `second` are each a stress and a tangent."""
    (n, mz, my, k00, k01, k02, k11, k12, k22), (y, z, area) = sums, position
    ay, az = area * y, area * z
    couple, k, uneven = first[0] - second[0], first[1] + second[1], first[1] - second[1]
    ky, kz = k * ay, k * az
    return (
        n + area * (first[0] + second[0]),
        mz - couple * ay,
        my + couple * az,
        k00 + area * k,
        k01 - uneven * ay,
        k02 + uneven * az,
        k11 + ky * y,
        k12 - ky * z,
        k22 + kz * z,
    )


@kernel
def mark_all(model: Any, state: Any) -> None:
    """Mark every concrete fibre as being at a new extreme strain, which is the safe choice after lanes are refilled."""
    for point in range(len(model.section_kinds)):
        core, first = 3 * model.section_kinds[point], model.history_starts[point]
        state.crushed[first] = state.cracked[first] = 2 * (model.patches[core + 2] - model.patches[core])
        for index in range(state.crushed[first]):
            state.crushed[first + 1 + index] = state.cracked[first + 1 + index] = 2 * model.patches[core] + index


@kernel
def _damage(update: Any, listed: Any, model: Any, state: Any, point: int, accept: Lanes) -> None:
    """Update the extreme strains of the concrete fibres, in the lanes where the latest strains have converged.

    Starting at the section's first history row, `listed` holds the number of fibres that need `update`, and then their
    indices.
    """
    core, first = 3 * model.section_kinds[point], model.history_starts[point]
    e = load_three(state.sections, SECTION_ROWS * point + LATEST)
    inner, outer = 2 * model.patches[core], 2 * model.patches[core + 1]
    for index in range(first + 1, first + 1 + listed[first]):
        fibre = listed[np.uint32(index)]
        at, row = CONSTANTS * (core + (fibre >= outer)), first + CONCRETE_ROWS * (fibre - inner)
        strain = e[0] + (1 - 2 * (fibre & 1)) * _bending(model, fibre >> 1, e)
        update(model.laws, at, state.history, row, accept, strain)


@kernel
def _add_bars(sums: Any, model: Any, state: Any, patch: int, row: int, accept: Lanes, floor: Lanes, e: Triple) -> Any:
    """Return the section's sums with the bars added. Each stage of the steel law runs over all bars before the next."""
    laws, at, first, work = model.laws, CONSTANTS * patch, model.patches[patch], state.work
    pairs, least, bent = model.patches[patch + 1] - first, floor * load(laws, at), np.uint32(0)
    for pair in range(pairs):
        bending = _bending(model, first + pair, e)
        for side in range(2):
            bar, strain = 2 * pair + side, e[0] - bending if side else e[0] + bending
            share, excursion = materials.steel_branch(laws, at, state.history, row + STEEL_ROWS * bar, accept, strain)
            store(work, 2 * bent, share)
            store(work, 2 * bent + 1, excursion)
            state.bent[bent] = bar
            bent += np.uint32(any_lane(materials.is_bent(share, excursion)))
    for index in range(bent):
        log_power, power = materials.steel_power(laws, at, load(work, 2 * index), load(work, 2 * index + 1))
        store(work, 2 * index, log_power)
        store(work, 2 * index + 1, power)
    for index in range(bent):
        log_bend, inverse = materials.steel_sum(load(work, 2 * index), load(work, 2 * index + 1))
        store(work, 2 * index, log_bend)
        store(work, 2 * index + 1, inverse)
    state.bent[bent], index = 2 * pairs, 0
    for pair in range(pairs):
        one, index = _bar(laws, at, state, row, 2 * pair, index, least)
        other, index = _bar(laws, at, state, row, 2 * pair + 1, index, least)
        sums = _add_pair(sums, load_three(model.pairs, 3 * (first + pair)), one, other)
    return sums


@kernel
def _bar(laws: Any, at: int, state: Any, row: int, bar: int, index: int, least: Lanes) -> Any:
    """Return a bar's stress and tangent, and the next `index` in the list of bars that are on a curved branch."""
    bend = inverse = fill(1.0)
    if state.bent[np.uint32(index)] == bar:
        bend, inverse, index = materials.exp2(load(state.work, 2 * index)), load(state.work, 2 * index + 1), index + 1
    stress, tangent = materials.steel_stress(laws, at, state.history, row + STEEL_ROWS * bar, bend, inverse)
    return (stress, larger(tangent, least)), index


@kernel
def _listed(listed: Any, last: int, fibre: int, needed: bool) -> int:
    """Append `fibre` to a list if `needed` is True, and return the index of the list's last entry."""
    if needed:
        last += 1
        listed[np.uint32(last)] = fibre
    return last


@kernel
def section(model: Any, state: Any, point: int, accept: Lanes, floor: Lanes, e: Triple) -> Any:
    """Return the forces and the stiffness of a section at the axial strain and the two curvatures in `e`.

    The tangent of each fibre is at least `floor` times its initial modulus. This stabilises the iteration. It does not
    change the forces, so it does not change the solution.
    """
    _damage(materials.crush, state.crushed, model, state, point, accept)
    _damage(materials.crack, state.cracked, model, state, point, accept)
    zero, laws, history = fill(0.0), model.laws, state.history
    sums = (zero, zero, zero, zero, zero, zero, zero, zero, zero)
    core, first = 3 * model.section_kinds[point], model.history_starts[point]
    row = crushed = cracked = first
    for patch in range(core, core + 2):
        at = CONSTANTS * patch
        least = floor * load(laws, at)
        for pair in range(model.patches[patch], model.patches[patch + 1]):
            bending = _bending(model, pair, e)
            stress, tangent, crushes, cracks = materials.concrete(laws, at, history, row, accept, e[0] + bending)
            crushed = _listed(state.crushed, crushed, 2 * pair, crushes)
            cracked = _listed(state.cracked, cracked, 2 * pair, cracks)
            one, row = (stress, larger(tangent, least)), row + CONCRETE_ROWS
            stress, tangent, crushes, cracks = materials.concrete(laws, at, history, row, accept, e[0] - bending)
            crushed = _listed(state.crushed, crushed, 2 * pair + 1, crushes)
            cracked = _listed(state.cracked, cracked, 2 * pair + 1, cracks)
            other, row = (stress, larger(tangent, least)), row + CONCRETE_ROWS
            sums = _add_pair(sums, load_three(model.pairs, 3 * pair), one, other)

    for i in range(3):
        store(state.sections, SECTION_ROWS * point + LATEST + i, e[i])
    state.crushed[first], state.cracked[first] = crushed - first, cracked - first
    return _add_bars(sums, model, state, core + 2, row, accept, floor, e)
