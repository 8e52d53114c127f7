"""Convert frames to the arrays that the kernels read: one shared topology, and values with a column for each lane."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanrisk.engines.fast import materials, springs
from spanrisk.engines.fast.element import BASIC, DEFORMATIONS, TANGENTS
from spanrisk.engines.fast.gauges import Readout, list_probes, signal_matrices
from spanrisk.engines.fast.integrator import CONTROL_ROWS
from spanrisk.engines.fast.lanes import LANES
from spanrisk.engines.fast.section import SECTION_ROWS
from spanrisk.engines.fast.sparse import Indices, Plan, Sparse, plan_elimination, sparse
from spanrisk.engines.kinematics import link_forms, spans
from spanrisk.engines.matrices import Entries, Matrices, assemble, spring_links, summed
from spanrisk.models.frame import Damper, Frame, Slider, Spring

Values = NDArray[Any]
KINDS = (Spring, Damper, Slider)  # Their rows are stored in this order.


class Model(NamedTuple):
    """The arrays that stay constant during an analysis. The equations are numbered in the order of elimination."""

    plan: Plan
    linear_equations: int  # The number of equations that no nonlinear element acts on. They come first.
    axes: Indices
    mass: Values
    lift: Values
    stiffness: Sparse
    damping: Sparse
    compatibility: Sparse  # Maps displacements to element deformations, followed by the probes' signals.
    equilibrium: Sparse  # Maps element forces to nodal forces.
    assembly: Sparse  # Maps element tangents to entries of the factor.
    force_signals: Sparse
    section_signals: Sparse
    probe_starts: Indices  # The index of each probe's first signal.
    floors: Values  # The lower bound on each probe's first signal: zero if the probe is one-sided.
    drift_probes: int  # The number of probes that measure drift. They come first.
    lengths: Values
    shear_flexibilities: Values
    beam_points: Indices  # The index of each beam's first integration point.
    section_kinds: Indices
    history_starts: Indices
    rules: Values  # For each integration point: its position minus 1, its position, and its weight.
    patches: Indices  # The index of the first fibre pair of the core, cover and bars, for each kind of section.
    pairs: Values  # The y, z and area of the first fibre of each pair.
    laws: Values
    springs: Values
    dampers: Values
    sliders: Values
    spring_parts: Indices  # The index of each spring's first part among the laws in `springs`.
    slider_parts: Indices


class State(NamedTuple):
    """The arrays that change during an analysis."""

    u: Values
    v: Values
    a: Values
    step: Values
    damping_forces: Values
    elastic_forces: Values
    exact_deformations: Values
    deformations: Values
    forces: Values
    tangents: Values
    beam_offsets: Values
    sections: Values
    history: Values
    crushed: Indices
    cracked: Indices
    bent: Indices
    work: Values
    condensed: Values
    factor: Values
    peaks: Values  # The squared peak of each probe.
    control: Values
    clock: Values
    iterations: Values
    sweeps: Values
    status: Values


@dataclass(frozen=True)
class Packed:
    """One frame as a model with a single lane. Frames with the same `topology` can be analysed together."""

    model: Model
    topology: int
    constant: Values  # The linear stiffness, damping and mass matrices, stored in the slots of the factor.
    readout: Readout
    nbytes: int


def lane_array(rows: int, dtype: Any = np.float32) -> Values:
    """Return an array of zeros of shape (rows, LANES), aligned to the start of a cache line."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, LANES)


def _indices(values: Any) -> Indices:
    return np.asarray(values, dtype=np.int32)


def _column(values: Any, dtype: Any = np.float32) -> Values:
    return np.asarray(values, dtype=dtype).reshape(-1, 1)


def _sparse(rows: Values, columns: Values, values: Values, size: int = 0, dtype: Any = np.float32) -> Sparse:
    """Return the matrix of the entries that are not zero. Its product writes at least the first `size` rows."""
    kept = np.flatnonzero(values)
    kept = kept[np.argsort(columns[kept], kind="stable")]
    return sparse(rows[kept], columns[kept], _column(values[kept], dtype), np.arange(size))


def _without_round_off(matrices: Matrices, values: Values) -> Values:
    """Return the values with zero in the entries that cancel by symmetry, so that similar frames share a pattern."""
    scale = np.sqrt(np.abs(values[matrices.rows == matrices.columns]))
    return np.where(np.abs(values) > 1e-11 * scale[matrices.rows] * scale[matrices.columns], values, 0.0)


@functools.lru_cache(maxsize=64)
def _plan(rows: bytes, columns: bytes, last: bytes) -> tuple[Indices, Indices, Plan]:
    """Return the order of the equations, the factor's slot for each entry (-1 above the diagonal), and the plan."""
    places = np.frombuffer(rows, dtype=np.int32), np.frombuffer(columns, dtype=np.int32)
    pattern = np.eye(len(last), dtype=bool)
    pattern[places] = True
    order, slots, plan = plan_elimination(pattern, np.frombuffer(last, dtype=bool))
    rank = np.argsort(order)
    return order, slots[rank[places[0]], rank[places[1]]], plan


def _compatibility(frame: Frame, matrices: Matrices, nonlinear: list[int]) -> Entries:
    """Return the compatibility matrix: seven rows for each fibre beam, then one for each link of a nonlinear spring."""
    beams = matrices.beams.factors[:, :DEFORMATIONS].copy()
    beams[[not beam.p_delta for beam in frame.fibre_beams], BASIC:] = 0.0
    links = link_forms([link for index in nonlinear for link in spring_links(frame.springs[index])])
    factors = np.vstack([beams.reshape(-1, 12), links.factors[:, 0]])
    dofs = np.vstack([np.repeat(matrices.beams.dofs, DEFORMATIONS, axis=0), links.dofs])
    rows, at = np.nonzero(factors)
    return summed(rows, matrices.equations[dofs[rows, at]], factors[rows, at])


def _tangent_terms(compatibility: Entries, beams: int, singles: int, sliders: int) -> tuple[Values, ...]:
    """Return the terms of B' k B: for each, its row, its column, the index of the tangent in it, and its factor."""
    # For each deformation, list the first deformation that it is coupled with, the number of coupled deformations, and
    # the index of the tangent that couples it with the first.
    blocks = []
    for beam in range(beams):
        first, at = DEFORMATIONS * beam, TANGENTS * beam
        blocks += [(first, BASIC, at + BASIC * i) for i in range(BASIC)]
        blocks += [(first + sway, 1, at + BASIC**2) for sway in range(BASIC, DEFORMATIONS)]
    first, at = DEFORMATIONS * beams, TANGENTS * beams
    blocks += [(first + i, 1, at + i) for i in range(singles)]
    blocks += [(first + singles + 2 * i, 2, at + singles + 3 * i + j) for i in range(sliders) for j in range(2)]
    rows, dofs, values = compatibility
    firsts, counts, tangents = np.array(blocks, dtype=int).reshape(-1, 3)[rows].T
    left, right = spans(np.searchsorted(rows, firsts), np.searchsorted(rows, firsts + counts))
    return dofs[left], dofs[right], (tangents - firsts)[left] + rows[right], values[left] * values[right]


def _leaves(tree: Any) -> list[Any]:
    return [leaf for branch in tree for leaf in _leaves(branch)] if isinstance(tree, tuple) else [tree]


def _is_per_lane(leaf: Any) -> bool:
    return np.ndim(leaf) == 2


def _first_of_each_pair(fibres: Values) -> Values:
    """Return one fibre of each pair of opposite fibres. In a doubly symmetric section, every fibre has an opposite."""
    side = fibres[0] + np.pi * fibres[1]  # The slope of this dividing line is irrational, so no fibre lies on it.
    first, second = (fibres[:, order[: len(side) // 2]] for order in (np.argsort(side), np.argsort(-side)))
    if len(side) % 2 or np.abs(first + second * [[1], [1], [-1]]).max() > 1e-9:
        raise ValueError("the fast engine needs sections that are symmetric about their centre")
    return first


def _beam_arrays(frame: Frame, lengths: Values) -> dict[str, Any]:
    beams = frame.fibre_beams
    kinds = list(dict.fromkeys(section for beam in beams for section in beam.sections))
    patches = [patch for section in kinds for patch in section.patches]
    section_kinds = _indices([kinds.index(section) for beam in beams for section in beam.sections])
    fibres = np.array([patch.fibres.shape[1] for patch in patches], dtype=int)
    history_rows = fibres.reshape(-1, 3) @ [materials.CONCRETE_ROWS, materials.CONCRETE_ROWS, materials.STEEL_ROWS]
    return {
        "lengths": _column(lengths),
        "shear_flexibilities": _column(1 / (lengths * [beam.shear_rigidity for beam in beams])),
        "beam_points": _indices(np.cumsum([0, *(beam.points for beam in beams)])),
        "section_kinds": section_kinds,
        "history_starts": _indices(np.cumsum([0, *history_rows[section_kinds]])),
        "rules": _column([(x - 1, x, w) for beam in beams for x, w in zip(beam.positions, beam.weights, strict=True)]),
        "patches": _indices(np.cumsum([0, *fibres // 2])),
        "pairs": _column(np.hstack([np.empty((3, 0)), *(_first_of_each_pair(patch.fibres) for patch in patches)]).T),
        "laws": _column([materials.constants(patch.material) for patch in patches]),
    }


def pack(frame: Frame) -> Packed:
    """Return the arrays of one frame, as a model with a single lane."""
    matrices, beams = assemble(frame), len(frame.fibre_beams)
    on_mass, on_stiffness = frame.rayleigh(matrices.first_effective_period())
    mass = np.where(matrices.rows == matrices.columns, matrices.mass[matrices.rows], 0.0)
    damping = _without_round_off(matrices, on_mass * mass + on_stiffness * matrices.stiffness.damped)
    constants = np.array([_without_round_off(matrices, matrices.stiffness.linear), damping, mass])
    used = constants.any(axis=0)
    constants, rows, columns = constants[:, used], matrices.rows[used], matrices.columns[used]

    yielding = [(i, each) for i, each in enumerate(frame.springs) if not (isinstance(each, Spring) and each.is_linear)]
    plain, dampers, sliders = ([i for i, each in yielding if isinstance(each, kind)] for kind in KINDS)
    nonlinear = plain + dampers + sliders
    spring_rows = np.cumsum([DEFORMATIONS * beams, *[1] * len(plain + dampers), *[2] * len(sliders)]).tolist()
    compatibility = _compatibility(frame, matrices, nonlinear)
    left, right, tangents, factors = _tangent_terms(compatibility, beams, len(plain + dampers), len(sliders))

    touched = np.bincount(compatibility.columns, minlength=len(matrices.mass)) > 0
    places = (_indices(np.concatenate(each)).tobytes() for each in ((rows, left), (columns, right)))
    order, slots, plan = _plan(*places, touched.tobytes())
    rank, (constant_slots, tangent_slots) = np.argsort(order), np.split(slots, [len(rows)])
    constant, lower = np.zeros((3, len(plan.rows))), tangent_slots >= 0
    constant[:, constant_slots[constant_slots >= 0]] = constants[:, constant_slots >= 0]

    arrays, (probes, readout) = _beam_arrays(frame, matrices.lengths), list_probes(frame)
    moved, forced, strained = signal_matrices(
        probes,
        spring_rows[-1],
        matrices.equations,
        dict(zip(nonlinear, spring_rows, strict=False)),
        arrays["beam_points"],
    )
    measured = Entries._make(map(np.concatenate, zip(compatibility, moved, strict=True)))
    dofs = np.flatnonzero(matrices.equations >= 0)[order]
    constants_of = {index: springs.laws_of(spring) for index, spring in yielding}

    def laws(indices: list[int]) -> Values:
        return _column([law for index in indices for law in constants_of[index]])

    def first_parts(indices: list[int]) -> Indices:
        return _indices(np.cumsum([0, *(len(constants_of[index]) for index in indices)]))

    size, linear = len(order), int(np.count_nonzero(~touched))
    changing_slots = np.r_[linear:size, plan.starts[linear] : plan.starts[size]]
    probe_starts = _indices(np.cumsum([0, *(len(probe.signals) for probe in probes)]))
    model = Model(
        plan=plan,
        linear_equations=linear,
        axes=_indices(dofs % 6),
        mass=_column(matrices.mass[order]),
        lift=_column(np.array([node.lift for node in frame.nodes])[dofs // 6] * (dofs % 6 == 2) + 0.0),
        stiffness=_sparse(rank[rows], rank[columns], constants[0], size, np.float64),
        damping=_sparse(rank[rows], rank[columns], constants[1], size),
        compatibility=_sparse(
            measured.rows, rank[measured.columns], measured.values, spring_rows[-1] + probe_starts[-1], np.float64
        ),
        equilibrium=_sparse(rank[compatibility.columns], compatibility.rows, compatibility.values, size),
        assembly=sparse(tangent_slots[lower], tangents[lower], _column(factors[lower]), changing_slots),
        force_signals=_sparse(*forced),
        section_signals=_sparse(*strained),
        probe_starts=probe_starts,
        floors=np.array([0.0 if probe.one_sided else -np.inf for probe in probes], dtype=np.float32),
        drift_probes=len(frame.drift.all_probes),
        springs=laws(plain),
        dampers=laws(dampers),
        sliders=laws(sliders),
        spring_parts=first_parts(plain),
        slider_parts=first_parts(sliders),
        **arrays,
    )
    leaves = [np.asarray(leaf) for leaf in _leaves(model)]
    shared = tuple(leaf.shape if _is_per_lane(leaf) else leaf.tobytes() for leaf in leaves)
    return Packed(model, hash(shared), constant, readout, constant.nbytes + sum(leaf.nbytes for leaf in leaves))


def side_by_side(lanes: Sequence[Any]) -> Any:
    """Join single-lane models with the same topology, or matching parts of them, into one with LANES lanes."""
    first = lanes[0]
    if isinstance(first, tuple):
        return type(first)(*map(side_by_side, zip(*lanes, strict=True)))
    if not _is_per_lane(first):
        return first
    return np.concatenate(lanes, axis=1, out=lane_array(len(first), first.dtype))


def lane_arrays(tree: Any) -> list[Values]:
    """Return those arrays of a model that have a column for each lane."""
    return [leaf for leaf in _leaves(tree) if _is_per_lane(leaf)]


def at_rest(model: Model) -> State:
    """Return the initial state of a model, in which all values are zero."""
    equations, beams, signals = len(model.axes), len(model.lengths), model.probe_starts[-1]
    dampers = len(model.dampers) // springs.DAMPER_CONSTANTS
    singles, sliders = len(model.spring_parts) - 1 + dampers, len(model.slider_parts) - 1
    parts = model.spring_parts[-1] + dampers + model.slider_parts[-1]
    deformations = DEFORMATIONS * beams + singles + 2 * sliders
    return State(
        u=lane_array(equations, np.float64),
        v=lane_array(equations),
        a=lane_array(equations),
        step=lane_array(equations),
        damping_forces=lane_array(equations),
        elastic_forces=lane_array(equations, np.float64),
        exact_deformations=lane_array(deformations + signals, np.float64),
        deformations=lane_array(deformations + signals),
        forces=lane_array(deformations),
        tangents=lane_array(TANGENTS * beams + singles + 3 * sliders),
        beam_offsets=lane_array(BASIC * beams),
        sections=lane_array(SECTION_ROWS * len(model.section_kinds)),
        history=lane_array(model.history_starts[-1] + springs.HISTORY_ROWS * parts),
        crushed=np.zeros(model.history_starts[-1], dtype=np.int32),
        cracked=np.zeros(model.history_starts[-1], dtype=np.int32),
        bent=np.zeros(len(model.pairs), dtype=np.int32),
        work=lane_array(2 * len(model.pairs)),
        condensed=lane_array(len(model.plan.rows)),
        factor=lane_array(len(model.plan.rows)),
        peaks=lane_array(len(model.floors)),
        control=lane_array(CONTROL_ROWS),
        clock=np.zeros(LANES, dtype=np.int64),
        iterations=np.zeros(LANES, dtype=np.int64),
        sweeps=np.zeros(LANES, dtype=np.int64),
        status=np.zeros(LANES, dtype=np.int64),
    )
