"""Sparse matrices with one pattern for all lanes: products, and an L D L' solver with a fixed order of operations."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanrisk.engines.fast.lanes import LANES, Lanes, add_to, fill, kernel, load, store
from spanrisk.engines.kinematics import spans

Indices = NDArray[np.int32]


class Sparse(NamedTuple):
    """A matrix as a list of entries. The rows are interleaved, so that no addition has to wait for the previous one."""

    rows: Indices
    columns: Indices
    values: NDArray[Any]


class Plan(NamedTuple):
    """The storage layout of the factor, and the updates that eliminating each equation makes to the later equations.

    The diagonal is stored first. The entries below the diagonal in column k follow, from `starts[k]` to
    `starts[k + 1]`. Each update in `updates` is three slots: the slot to change, and the two slots whose product is
    subtracted from it. The updates of column k begin at `update_starts[k]`.
    """

    starts: Indices
    rows: Indices
    columns: Indices
    update_starts: Indices
    updates: Indices


def sparse(rows: Any, columns: Any, values: Any) -> Sparse:
    """Return a sparse matrix from entries in any order. `values` has one row for each entry."""
    by_row = np.argsort(rows, kind="stable")
    turn = np.arange(len(rows)) - np.searchsorted(rows[by_row], rows[by_row])
    order = by_row[np.argsort(turn, kind="stable")]
    return Sparse(rows[order].astype(np.int32), columns[order].astype(np.int32), values[order])


def plan_elimination(pattern: NDArray[np.bool_], last: NDArray[np.bool_]) -> tuple[Indices, Indices, Plan]:
    """Order the equations by minimum degree, and put those marked in `last` after all others.

    Returns the order, the storage slot of each entry of the reordered lower triangle (-1 if it has none), and the plan.
    """
    size = len(pattern)
    filled = pattern | pattern.T
    waiting = np.ones(size, dtype=bool)
    degree, depth = filled.sum(axis=1), np.zeros(size, dtype=int)
    for _ in range(size):
        pivot = np.argmin(degree + size * last + 3 * size * ~waiting)
        waiting[pivot] = False
        neighbours = np.flatnonzero(filled[pivot] & waiting)
        filled[np.ix_(neighbours, neighbours)] = True
        degree[neighbours] = (filled[neighbours] & waiting).sum(axis=1)
        depth[neighbours] = np.maximum(depth[neighbours], depth[pivot] + 1)
    # Equations at the same depth of the elimination tree are independent, so the CPU can overlap their work. Sorting
    # them by depth does not change the fill-in.
    order = np.lexsort((depth, last)).astype(np.int32)
    columns, rows = np.nonzero(np.triu(filled[np.ix_(order, order)], 1))
    slots = np.full((size, size), -1, dtype=np.int32)
    slots[np.arange(size), np.arange(size)] = np.arange(size)
    slots[rows, columns] = size + np.arange(len(rows))
    i, j = spans(np.searchsorted(columns, columns), np.arange(len(rows)) + 1)
    arrays = (
        size + np.searchsorted(columns, np.arange(size + 1)),
        np.concatenate([np.arange(size), rows]),
        np.concatenate([np.arange(size), columns]),
        np.searchsorted(columns[i], np.arange(size + 1)),
        np.column_stack([slots[rows[i], rows[j]], size + i, size + j]).ravel(),
    )
    return order, slots, Plan(*(array.astype(np.int32) for array in arrays))


@kernel
def add_product(matrix: Sparse, vector: Any, total: Any) -> None:
    for entry in range(len(matrix.rows)):
        add_to(total, matrix.rows[entry], load(matrix.values, entry) * load(vector, matrix.columns[entry]))


@kernel
def multiply(matrix: Sparse, vector: Any, result: Any) -> None:
    for row in range(len(result)):
        for lane in range(LANES):
            result[row, lane] = 0
    add_product(matrix, vector, result)


@kernel
def eliminate(plan: Plan, factor: Any, first: int, last: int) -> None:
    """Factorise the equations from `first` up to `last` in place, which condenses them out of the later equations.

    The factor stores -L and 1 / D.
    """
    for k in range(first, last):
        pivot = -1.0 / load(factor, k)
        for update in range(plan.update_starts[k], plan.update_starts[k + 1]):
            at = np.uint32(3 * update)
            left, right = plan.updates[at + np.uint32(1)], plan.updates[at + np.uint32(2)]
            add_to(factor, plan.updates[at], load(factor, left) * load(factor, right) * pivot)
        for slot in range(plan.starts[k], plan.starts[k + 1]):
            store(factor, slot, load(factor, slot) * pivot)
        store(factor, k, 0.0 - pivot)


@kernel
def solve(plan: Plan, factor: Any, vector: Any) -> Lanes:
    """Overwrite a right-hand side with the solution, and return the dot product of the two."""
    size, slots = len(vector), len(factor)
    for index in range(size, slots):
        slot = np.uint32(index)
        add_to(vector, plan.rows[slot], load(factor, slot) * load(vector, plan.columns[slot]))
    energy = fill(0.0)
    for k in range(size):
        value = load(vector, k)
        store(vector, k, value * load(factor, k))
        energy = energy + value * load(vector, k)
    for index in range(slots - 1, size - 1, -1):
        slot = np.uint32(index)
        add_to(vector, plan.columns[slot], load(factor, slot) * load(vector, plan.rows[slot]))
    return energy
