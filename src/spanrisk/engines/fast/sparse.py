"""Sparse matrices with one pattern for all lanes: products, and an L D L' solver with a fixed order of operations."""

import functools
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from spanrisk.engines.fast.lanes import Lanes, add_to, fill, kernel, load, store, zeros_like
from spanrisk.engines.kinematics import spans

Indices = NDArray[np.int32]
SLICE = 4


class Sparse(NamedTuple):
    """A matrix in slices of `SLICE` rows with similar numbers of entries (the sliced ELLPACK format).

    The sums of a slice stay in registers, and no addition has to wait for the previous one. Slice i has the rows that
    are listed from `rows[SLICE * i]`. Its entries run from `starts[i]` to `starts[i + 1]`, and take the rows in turn. A
    short row is filled with zeros, and the last slice may repeat a row.
    """

    rows: Indices
    starts: Indices
    columns: Indices
    values: NDArray[Any]


class Plan(NamedTuple):
    """The storage layout of the factor, and the updates that eliminating each equation makes to the later equations.

    The diagonal is stored first. The entries below the diagonal in column k follow, from `starts[k]` to
    `starts[k + 1]`. The product of each such entry with itself and with each earlier entry of its column is
    subtracted from another slot. `updates` lists those slots, and the ones of column k begin at `update_starts[k]`.
    """

    starts: Indices
    rows: Indices
    update_starts: Indices
    updates: Indices


@functools.lru_cache(maxsize=256)
def _layout(entry_rows: bytes, listed_rows: bytes) -> tuple[Indices, Indices, Indices]:
    """Return the `rows` and `starts` of a sparse matrix, and the index of the entry at each place, or -1."""
    rows = np.frombuffer(entry_rows, dtype=np.int32)
    listed = np.union1d(rows, np.frombuffer(listed_rows, dtype=np.int32))
    by_row = np.append(np.argsort(rows, kind="stable"), -1)
    firsts, ends = (np.searchsorted(rows[by_row[:-1]], listed, side) for side in ("left", "right"))
    order = np.argsort(firsts - ends, kind="stable")
    slices = np.append(order, np.repeat(order[-1:], -len(order) % SLICE)).reshape(-1, SLICE)
    lengths = (ends - firsts)[slices[:, 0]]
    number, turn = spans(0 * lengths, lengths)
    places = firsts[slices[number]] + turn[:, None]
    entries = by_row[np.where(places < ends[slices[number]], places, -1)]
    arrays = listed[slices].ravel(), SLICE * np.cumsum([0, *lengths]), entries.ravel()
    return cast(tuple[Indices, Indices, Indices], tuple(array.astype(np.int32) for array in arrays))


def sparse(rows: Any, columns: Any, values: Any, empty_rows: Any = ()) -> Sparse:
    """Return a sparse matrix from entries in any order. `values` has shape (entries, 1).

    A product writes only the rows that have entries, and those that `empty_rows` lists.
    """
    listed, starts, entries = _layout(*(np.asarray(each, dtype=np.int32).tobytes() for each in (rows, empty_rows)))
    padded = np.concatenate([values, np.zeros((1, 1), values.dtype)])
    return Sparse(listed, starts, np.append(columns, 0)[entries].astype(np.int32), padded[entries])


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
        np.searchsorted(columns[i], np.arange(size + 1)),
        slots[rows[i], rows[j]],
    )
    return order, slots, Plan(*(array.astype(np.int32) for array in arrays))


@kernel
def _add_term(matrix: Sparse, vector: Any, entry: int, total: Lanes) -> Lanes:
    return total + load(matrix.values, entry) * load(vector, matrix.columns[np.uint64(entry)])


@kernel
def _store_slice(matrix: Sparse, vector: Any, number: int, sums: Any, result: Any) -> None:
    """Add the products of one slice to its `sums`, and store them."""
    a, b, c, d = sums
    entry, end = np.int64(matrix.starts[number]), np.int64(matrix.starts[number + 1])
    while entry < end:
        a, b = _add_term(matrix, vector, entry, a), _add_term(matrix, vector, entry + 1, b)
        c, d = _add_term(matrix, vector, entry + 2, c), _add_term(matrix, vector, entry + 3, d)
        entry += SLICE
    rows, at = matrix.rows, SLICE * number
    store(result, rows[at], a)
    store(result, rows[at + 1], b)
    store(result, rows[at + 2], c)
    store(result, rows[at + 3], d)


@kernel
def add_product(matrix: Sparse, vector: Any, base: Any, result: Any) -> None:
    """Store `base` plus the product in `result`. The two may be the same array."""
    for number in range(len(matrix.starts) - 1):
        rows, at = matrix.rows, SLICE * number
        sums = load(base, rows[at]), load(base, rows[at + 1]), load(base, rows[at + 2]), load(base, rows[at + 3])
        _store_slice(matrix, vector, number, sums, result)


@kernel
def multiply(matrix: Sparse, vector: Any, result: Any) -> None:
    zero = zeros_like(result)
    for number in range(len(matrix.starts) - 1):
        _store_slice(matrix, vector, number, (zero, zero, zero, zero), result)


@kernel
def eliminate(plan: Plan, factor: Any, first: int, last: int) -> None:
    """Factorise the equations from `first` up to `last` in place, which condenses them out of the later equations.

    The factor stores -L and 1 / D.
    """
    update = np.int64(plan.update_starts[first])
    for k in range(first, last):
        pivot, start = -1.0 / load(factor, k), np.int64(plan.starts[np.uint64(k)])
        for slot in range(start, plan.starts[np.uint64(k + 1)]):
            entry = load(factor, slot)
            store(factor, slot, entry * pivot)
            for earlier in range(start, slot + 1):
                add_to(factor, plan.updates[np.uint64(update)], entry * load(factor, earlier))
                update += 1
        store(factor, k, 0.0 - pivot)


@kernel
def solve(plan: Plan, factor: Any, vector: Any) -> Lanes:
    """Overwrite a right-hand side with the solution, and return the dot product of the two."""
    energy = fill(0.0)
    for k in range(len(vector)):
        value = load(vector, k)
        for slot in range(plan.starts[k], plan.starts[k + 1]):
            add_to(vector, plan.rows[np.uint64(slot)], load(factor, slot) * value)
        scaled = value * load(factor, k)
        store(vector, k, scaled)
        energy = energy + value * scaled
    for k in range(len(vector) - 1, -1, -1):
        value = load(vector, k)
        for slot in range(plan.starts[np.uint64(k + 1)] - 1, plan.starts[np.uint64(k)] - 1, -1):
            value = value + load(factor, slot) * load(vector, plan.rows[np.uint64(slot)])
        store(vector, k, value)
    return energy
