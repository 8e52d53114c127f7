"""Newmark's average-acceleration method (Newmark 1959) with Newton iterations.

Each lane has its own step counter, or clock. A sweep is one iteration of every lane. The lanes that converge go on to
their next time step, while the others iterate again.

Displacements and elastic forces are in double precision, because they involve differences of large numbers. The tangent
stiffness affects only the path of the iteration, so it is in single precision.
"""

from typing import Any

import numpy as np

from spanrisk.engines.fast.element import DEFORMATIONS, TANGENTS, update_beam
from spanrisk.engines.fast.lanes import (
    LANES,
    Lanes,
    add_to,
    double,
    fill,
    kernel,
    larger,
    load,
    magnitude,
    revise,
    single,
    store,
    where,
)
from spanrisk.engines.fast.section import mark_all
from spanrisk.engines.fast.sparse import add_product, eliminate, multiply, solve
from spanrisk.engines.fast.springs import update_springs

RUNNING, FINISHED, COLLAPSED, STUCK = range(4)
# These are the rows of `state.control`, which holds the values that control each lane during a sweep.
ACCEPT, FLOOR, ACTIVE, ERROR, GROUND, GROUND_CHANGE, DRIFT, KINETIC, CONTROL_ROWS = 0, 1, 2, 3, 4, 7, 10, 11, 12

# A step converges when the work of the unbalanced forces on the displacement correction is below this, in kN m.
TOLERANCE = 1e-5
SHARE = 2e-7  # The tolerance rises to this fraction of the greatest kinetic energy so far, if that is larger.
PATIENCE = 1000  # This is the largest number of iterations in one step.


@kernel
def _update_elements(model: Any, state: Any, rate: float) -> Lanes:
    """Update the forces and tangents of beams and springs at the trial displacements.

    Returns the residual energy of the sections.
    """
    accept, floor = load(state.control, ACCEPT) > 0.0, load(state.control, FLOOR)
    multiply(model.compatibility, state.u, state.exact_deformations)
    for row in range(len(state.deformations)):
        store(state.deformations, row, single(load(state.exact_deformations, row)))
    beams = len(model.lengths)
    energy = fill(0.0)
    for beam in range(beams):
        energy = energy + update_beam(model, state, beam, accept, floor)
    update_springs(model, state, DEFORMATIONS * beams, TANGENTS * beams, accept, floor > 0.0, rate)
    return energy


@kernel
def _factorise(model: Any, state: Any) -> None:
    """Add the elements' tangents to the condensed linear part, and factorise the remaining equations."""
    add_product(model.assembly, state.tangents, state.condensed, state.factor)
    eliminate(model.plan, state.factor, model.linear_equations, len(state.u))


@kernel
def _unbalanced_forces(model: Any, state: Any) -> None:
    """Store the residual, lift - M (a + ground) - C v - K u - B' q, where K is the stiffness that stays linear."""
    multiply(model.damping, state.v, state.damping_forces)
    multiply(model.stiffness, state.u, state.elastic_forces)
    multiply(model.equilibrium, state.forces, state.step)
    for i in range(len(state.u)):
        acceleration = load(state.a, i)
        if model.axes[i] < 3:
            acceleration = acceleration + load(state.control, GROUND + model.axes[i])
        resisting = single(load(state.elastic_forces, i)) + load(state.step, i) + load(state.damping_forces, i)
        store(state.step, i, load(model.lift, i) - load(model.mass, i) * acceleration - resisting)


@kernel
def _move(state: Any, share: Lanes, rate: float) -> None:
    """Add the fraction `share` of the solved increment to u, v and a. `rate` is 2 / dt."""
    for i in range(len(state.u)):
        change = share * load(state.step, i)
        add_to(state.u, i, double(change))
        add_to(state.v, i, rate * change)
        add_to(state.a, i, rate * rate * change)


@kernel
def _start_next_step(model: Any, state: Any, accept: Lanes, rate: float) -> None:
    """Start the next step in the lanes that have converged: keep u, update v and a, and store the load increment."""
    kinetic = fill(0.0)
    for i in range(len(state.u)):
        v, a, mass = load(state.v, i), load(state.a, i), load(model.mass, i)
        kinetic = kinetic + mass * v * v
        push = 2.0 * (rate * v + a)
        revise(state.v, i, where(accept, 0.0 - v, v))
        revise(state.a, i, where(accept, a - push, a))
        if model.axes[i] < 3:
            push = push - load(state.control, GROUND_CHANGE + model.axes[i])
        store(state.step, i, where(accept, mass * push + 2.0 * load(state.damping_forces, i), 0.0))
    most = load(state.control, KINETIC)
    revise(state.control, KINETIC, where(accept, larger(0.5 * kinetic, most), most))


@kernel
def _record_peaks(model: Any, state: Any, accept: Lanes) -> None:
    """Complete the signals, which are stored after the deformations, and update the squared peak of each probe."""
    signals, first = state.deformations, len(state.forces)
    add_product(model.force_signals, state.forces, signals, signals)
    add_product(model.section_signals, state.sections, signals, signals)
    for probe in range(len(model.floors)):
        row = first + model.probe_starts[probe]
        value = larger(load(signals, row), fill(model.floors[probe]))
        square = value * value
        if model.probe_starts[probe + 1] - model.probe_starts[probe] == 2:
            square = square + load(signals, row + 1) * load(signals, row + 1)
        peak = load(state.peaks, probe)
        revise(state.peaks, probe, where(accept, larger(square, peak), peak))
    drift = fill(0.0)
    for probe in range(model.drift_probes):
        drift = larger(drift, load(state.peaks, probe))
    store(state.control, DRIFT, drift)


@kernel
def _floor(iterations: int) -> float:
    """Return the lower bound on a fibre's tangent modulus in this iteration, as a fraction of its initial modulus.

    Newton's method can cycle between the branches of a material law. Raising the tangents toward the initial ones
    breaks the cycle but converges slowly, so the iteration alternates between true and raised tangents.
    """
    turn = iterations % 64
    return -1.0 if turn < 5 else min(0.01 * 1.1 ** (turn - 5), 1.0)


@kernel
def _advance_clocks(state: Any, loading: Any, patience: int, collapse_drift: float) -> int:
    """Move the converged lanes to their next ground acceleration, and return the number of lanes still running."""
    control, running = state.control, 0
    for lane in range(LANES):
        if state.status[lane] != RUNNING:
            continue
        state.sweeps[lane] += 1
        if control[ACCEPT, lane]:
            state.iterations[lane] = 0
            if lane == 0 and state.clock[0] < len(loading.trace):
                for signal in range(loading.trace.shape[1]):
                    loading.trace[state.clock[0], signal] = state.deformations[len(state.forces) + signal, 0]
            state.clock[lane] += 1
            if control[DRIFT, lane] > collapse_drift * collapse_drift:
                state.status[lane] = COLLAPSED
            elif state.clock[lane] == loading.stop[lane]:
                state.status[lane] = FINISHED
            else:
                for axis in range(3):
                    ground = loading.scale[lane] * loading.ground[lane, state.clock[lane], axis]
                    ground += loading.gravity[axis]
                    control[GROUND_CHANGE + axis, lane] = ground - control[GROUND + axis, lane]
                    control[GROUND + axis, lane] = ground
        else:
            state.iterations[lane] += 1
            if state.iterations[lane] >= patience or not np.isfinite(control[ERROR, lane]):
                state.status[lane] = STUCK
        control[FLOOR, lane] = _floor(state.iterations[lane])
        if state.status[lane] == RUNNING:
            running += 1
        else:  # A lane that has stopped keeps its displacements.
            control[ACTIVE, lane] = 0.0
    return running


def march(model: Any, state: Any, loading: Any, rate: float, collapse_drift: float, settling: int, left: int) -> None:
    """Integrate each lane from its current step toward its last one, until at most `left` lanes are still running.

    On entry, `state.condensed` holds the constant part of the effective stiffness. `rate` is 2 / dt, or zero for a
    static analysis. `settling` is the number of iterations that apply gravity, and is zero in any other step. Every
    lane takes them all. A lane that converged earlier would go on iterating while it waited for the others, so its
    state at the start of the earthquake would depend on them.
    """
    control = state.control
    mark_all(model, state)
    eliminate(model.plan, state.condensed, 0, model.linear_equations)
    for slot in range(len(state.factor)):
        store(state.factor, slot, load(state.condensed, slot))
    earliest, patience = (settling, settling) if settling else (1, PATIENCE)
    running, sweep = LANES, 0
    while running > left:
        sweep += 1
        error = _update_elements(model, state, rate)
        _factorise(model, state)
        _unbalanced_forces(model, state)
        error = error + magnitude(solve(model.plan, state.factor, state.step))
        active = load(control, ACTIVE)
        _move(state, active, rate)
        tolerance = larger(SHARE * load(control, KINETIC), fill(TOLERANCE))
        accept = (error < tolerance * (1.0 if sweep >= earliest else 0.0)) & (active > 0.0)
        # The signals are read before the last correction, and the stiff spring of a pushover magnifies that correction
        # in the force. So the previous iteration must meet the tolerance too.
        if rate == 0 and not settling:
            accept = accept & (load(control, ERROR) < TOLERANCE)
        store(control, ERROR, where(accept, 1.0, error))
        store(control, ACCEPT, where(accept, 1.0, 0.0))
        _record_peaks(model, state, accept)
        running = _advance_clocks(state, loading, patience, collapse_drift)
        if rate > 0:
            _start_next_step(model, state, accept, rate)
            solve(model.plan, state.factor, state.step)
            _move(state, fill(1.0), rate)
