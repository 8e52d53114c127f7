"""The force-based fibre beam (Spacone, Filippou and Taucer 1996), with the P-delta effect.

The element does not iterate by itself. Each call is one Newton iteration of the sections, the element and the structure
together (Neuenhofer and Filippou 1997). Between calls, a section is stored as its linearisation e = e0 + f s, and the
element as v = v0 + F q. Equilibrium gives s = b q, and v is the integral of b' e.
"""

from typing import Any

from spanrisk.engines.fast.lanes import Lanes, add_to, fill, kernel, load, magnitude, store
from spanrisk.engines.fast.section import SECTION_ROWS, Triple, load_three, section

BASIC = 5  # The basic deformations are the extension, two end rotations about z and two about y.
DEFORMATIONS = 7  # These are the basic deformations and the two sway displacements.
TANGENTS = 26  # These are the 5 x 5 basic stiffness matrix and the geometric stiffness N / L.


@kernel
def _times(f: Any, s: Triple) -> Triple:
    """Return the product of a symmetric 3 x 3 matrix, given by its upper triangle, and a vector."""
    return (
        f[0] * s[0] + f[1] * s[1] + f[2] * s[2],
        f[1] * s[0] + f[3] * s[1] + f[4] * s[2],
        f[2] * s[0] + f[4] * s[1] + f[5] * s[2],
    )


@kernel
def _inverse(k: Any) -> Any:
    """Return the inverse of a symmetric 3 x 3 matrix. Both matrices are given by their upper triangles."""
    pivot = 1.0 / k[0]
    p, q = k[1] * pivot, k[2] * pivot
    a, b, c = k[3] - p * k[1], k[4] - p * k[2], k[5] - q * k[2]
    scale = 1.0 / (a * c - b * b)
    f11, f12, f22 = c * scale, 0.0 - b * scale, a * scale
    f01, f02 = 0.0 - p * f11 - q * f12, 0.0 - p * f12 - q * f22
    return pivot - p * f01 - q * f02, f01, f02, f11, f12, f22


@kernel
def _invert(matrix: Any, at: int) -> None:
    """Invert a 5 x 5 matrix in place, by Gauss-Jordan elimination."""
    for k in range(BASIC):
        pivot = 1.0 / load(matrix, at + BASIC * k + k)
        store(matrix, at + BASIC * k + k, fill(1.0))
        for j in range(BASIC):
            store(matrix, at + BASIC * k + j, load(matrix, at + BASIC * k + j) * pivot)
        for i in range(BASIC):
            if i != k:
                factor = 0.0 - load(matrix, at + BASIC * i + k)
                store(matrix, at + BASIC * i + k, fill(0.0))
                for j in range(BASIC):
                    add_to(matrix, at + BASIC * i + j, factor * load(matrix, at + BASIC * k + j))


@kernel
def _basic_forces(state: Any, beam: int) -> None:
    """Store the basic forces of a beam, q = K (v - v0)."""
    first = DEFORMATIONS * beam
    for i in range(BASIC):
        force = fill(0.0)
        for j in range(BASIC):
            stretch = load(state.deformations, first + j) - load(state.beam_offsets, BASIC * beam + j)
            force = force + load(state.tangents, TANGENTS * beam + BASIC * i + j) * stretch
        store(state.forces, first + i, force)


@kernel
def update_beam(model: Any, state: Any, beam: int, accept: Lanes, floor: Lanes) -> Lanes:
    """Update a beam's forces and tangent from its deformations, and return the residual energy of its sections."""
    first, tangent, offset = DEFORMATIONS * beam, TANGENTS * beam, BASIC * beam
    q, flexibility, sections = state.forces, state.tangents, state.sections
    length = load(model.lengths, beam)
    _basic_forces(state, beam)
    for i in range(BASIC * BASIC):
        store(flexibility, tangent + i, fill(0.0))
    for i in range(BASIC):
        store(state.beam_offsets, offset + i, fill(0.0))
    # Shear deformation adds the same rotation to both ends, in each plane of bending.
    for i in (6, 7, 11, 12, 18, 19, 23, 24):
        store(flexibility, tangent + i, load(model.shear_flexibilities, beam))

    energy = fill(0.0)
    for point in range(model.beam_points[beam], model.beam_points[beam + 1]):
        at = SECTION_ROWS * point
        near, far, weight = load_three(model.rules, 3 * point)
        weight = weight * length
        applied = (
            load(q, first),
            near * load(q, first + 1) + far * load(q, first + 2),
            near * load(q, first + 3) + far * load(q, first + 4),
        )
        f = load_three(sections, at + 3) + load_three(sections, at + 6)
        e = _times(f, applied)
        e = (e[0] + load(sections, at), e[1] + load(sections, at + 1), e[2] + load(sections, at + 2))

        sums = section(model, state, point, accept, floor, e)
        resisting, f = sums[:3], _inverse(sums[3:])
        unbalanced = (applied[0] - resisting[0], applied[1] - resisting[1], applied[2] - resisting[2])
        slack = _times(f, unbalanced)
        energy = energy + weight * magnitude(
            slack[0] * unbalanced[0] + slack[1] * unbalanced[1] + slack[2] * unbalanced[2]
        )
        elastic = _times(f, resisting)
        e0 = (e[0] - elastic[0], e[1] - elastic[1], e[2] - elastic[2])
        for i in range(3):
            store(sections, at + i, e0[i])
        for i in range(6):
            store(sections, at + 3 + i, f[i])

        # Basic force i acts on section force component[i], with the factor b[i].
        b, component = (fill(1.0), near, far, near, far), (0, 1, 1, 2, 2)
        full = (f[0], f[1], f[2], f[1], f[3], f[4], f[2], f[4], f[5])
        for i in range(BASIC):
            share = weight * b[i]
            add_to(state.beam_offsets, offset + i, share * e0[component[i]])
            for j in range(BASIC):
                add_to(flexibility, tangent + BASIC * i + j, share * b[j] * full[3 * component[i] + component[j]])

    _invert(flexibility, tangent)
    _basic_forces(state, beam)
    geometric = load(q, first) / length
    store(state.tangents, tangent + BASIC * BASIC, geometric)
    for sway in range(first + BASIC, first + DEFORMATIONS):  # These are zero for a beam without P-delta.
        store(q, sway, geometric * load(state.deformations, sway))
    return energy
