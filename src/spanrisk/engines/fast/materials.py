"""The stress-strain laws of concrete and steel, in single precision and without branches. Compression is negative.

A history variable that changes at every step is stored twice: its committed value, from the last converged step, and
its trial value, from the latest strain. In the lanes where `accept` is set, the trial has converged and is committed.
"""

from typing import Any

import numpy as np

from spanrisk.engines.fast.lanes import (
    Lanes,
    any_lane,
    exponent,
    kernel,
    larger,
    load,
    magnitude,
    mantissa,
    nearest,
    power_of_two,
    revise,
    smaller,
    store,
    where,
)
from spanrisk.models.sections import Concrete, Steel

CONSTANTS = 10  # The number of rows that hold the constants of one law.
CONCRETE_ROWS, STEEL_ROWS = 7, 10  # The number of history rows of one fibre.
# Up to this normalised strain and this plastic excursion, a branch of the steel law with the usual R0 of 18 differs
# from a straight line by at most 3e-6.
STRAIGHT = 0.55, 0.01
OPEN = 1e30  # This is stored as the largest opening of a fully cracked fibre, so that no later strain exceeds it.


def _polynomial(function: Any, low: float, high: float, degree: int) -> tuple[float, ...]:
    fit = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    return tuple(map(float, fit.convert(kind=np.polynomial.Polynomial).coef))


LOG = _polynomial(lambda t: np.log2(1 + t) / t, 0, 1, 6)  # The error is 1e-6.
# The error is 2e-7. The interval is off centre so that no interpolation point falls on t = 0.
EXP = _polynomial(lambda t: np.expm1(t * np.log(2)) / t, -0.5, 0.501, 4)


@kernel
def _log2_1p(t: Lanes) -> Lanes:
    """Return log2(1 + t) for t between 0 and 1."""
    square = t * t
    high = (LOG[4] + LOG[5] * t) + LOG[6] * square
    return t * ((LOG[0] + LOG[1] * t) + square * ((LOG[2] + LOG[3] * t) + square * high))


@kernel
def log2(x: Lanes) -> Lanes:
    return exponent(x) + _log2_1p(mantissa(x) - 1.0)


@kernel
def exp2(x: Lanes) -> Lanes:
    """Return 2**x for x up to 127. The result is at least 2**-40, so that products do not become subnormal numbers."""
    x = larger(x, -40.0)
    whole = nearest(x)
    t = x - whole
    square = t * t
    return power_of_two(whole) * (
        1.0 + t * ((EXP[0] + EXP[1] * t) + square * ((EXP[2] + EXP[3] * t) + EXP[4] * square))
    )


def constants(law: Concrete | Steel) -> list[float]:
    """Return the constants of a material, in the order in which the kernels read them from the `law` rows."""
    modulus = law.modulus
    if isinstance(law, Steel):
        values = [modulus, law.strength / modulus, law.hardening, law.r0, law.cr1, law.cr2]
        values += [1 / (1 - law.hardening), modulus / law.strength]
        return values + [0.0] * (CONSTANTS - len(values))
    slope = (law.strength - law.residual) / (law.residual_strain - law.peak_strain)
    # All reloading lines pass through one point on the initial tangent (Yassin's point R).
    focus = (law.unloading_ratio * law.residual_strain - law.residual / modulus) / (1 - law.unloading_ratio)
    return [
        modulus,
        modulus / (2 * law.peak_strain),
        -law.peak_strain,
        -slope,
        -law.strength - slope * law.peak_strain,
        -law.residual,
        focus,
        law.tensile_strength * (1 + law.softening_modulus / modulus),
        -law.softening_modulus,
        law.tensile_strength / modulus,
    ]


@kernel
def recall(history: Any, row: int, accept: Lanes) -> Lanes:
    """Commit the trial value of a history variable in the lanes that have converged, and return the committed value."""
    value = where(accept, load(history, row + 1), load(history, row))
    revise(history, row, value)
    return value


@kernel
def _compression_envelope(law: Any, at: int, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Return the stress and the tangent on the compression envelope of concrete.

    The envelope is a parabola, a straight descent and a plateau (Kent and Park 1971; Scott, Park and Priestley 1982).
    """
    bow, descent, residual = load(law, at + 1), load(law, at + 3), load(law, at + 5)
    rising = strain > load(law, at + 2)
    secant = load(law, at) + bow * strain
    falling = load(law, at + 4) + descent * strain
    stress = where(rising, secant * strain, smaller(falling, residual))
    return stress, where(rising, secant + bow * strain, where(falling < residual, descent, 0.0))


@kernel
def crush(law: Any, at: int, history: Any, row: int, accept: Lanes, strain: Lanes) -> None:
    """Store a converged strain if it is the most compressive so far, and update the reloading line.

    Like `crack`, this changes nothing for any other strain. It therefore needs to be called only at the start, and
    after `concrete` has reported a new extreme.
    """
    least = load(history, row)
    least = where(accept, smaller(strain, least), least)
    stress, focus = _compression_envelope(law, at, least)[0], load(law, at + 6)
    rise, run = stress - load(law, at) * focus, least - focus
    inverse = 1.0 / (rise * run)  # One division gives both the slope and the point of zero stress.
    revise(history, row, least)
    store(history, row + 1, rise * rise * inverse)
    store(history, row + 2, least - stress * run * run * inverse)


@kernel
def crack(law: Any, at: int, history: Any, row: int, accept: Lanes, strain: Lanes) -> None:
    """Store a converged crack opening if it is the largest so far, and update the secant modulus to that point."""
    widest = larger(load(history, row + 3), load(law, at + 9))
    widest = where(accept, larger(strain - load(history, row + 2), widest), widest)
    secant = larger(load(law, at + 7) / widest + load(law, at + 8), 0.0)
    store(history, row + 3, where(secant > 0.0, widest, OPEN))
    store(history, row + 4, secant)


@kernel
def concrete(law: Any, at: int, history: Any, row: int, accept: Lanes, strain: Lanes) -> Any:
    """Return the stress and tangent of concrete, and whether any lane needs a call of `crush` and of `crack`.

    The cyclic rules are those of Yassin 1994.
    """
    modulus = load(law, at)
    reloading, secant = load(history, row + 1), load(history, row + 4)
    opening = strain - load(history, row + 2)  # It is measured from the point of zero stress.
    crushes, cracks = strain < load(history, row), opening > load(history, row + 3)

    # In compression the path is elastic between the reloading line and one of half its slope.
    elastic = recall(history, row + 5, accept) + modulus * strain
    lower = reloading * opening
    upper = 0.5 * lower
    stress = smaller(larger(elastic, lower), upper)
    tangent = where(elastic > upper, 0.5 * reloading, where(elastic > lower, modulus, reloading))

    # In tension it follows the secant to the furthest point reached on a linearly softening envelope.
    stress, tangent = where(opening > 0.0, secant * opening, stress), where(opening > 0.0, secant, tangent)

    if any_lane(cracks):
        softening = load(law, at + 8)
        softened = larger(load(law, at + 7) + softening * opening, 0.0)
        stress, tangent = where(cracks, softened, stress), where(cracks, where(softened > 0.0, softening, 0.0), tangent)
    if any_lane(crushes):
        envelope, envelope_tangent = _compression_envelope(law, at, strain)
        stress, tangent = where(crushes, envelope, stress), where(crushes, envelope_tangent, tangent)

    store(history, row + 6, stress - modulus * strain)
    return stress, tangent, any_lane(crushes), any_lane(cracks)


# Steel follows Menegotto and Pinto 1973: stress = b x + (1 - b) x / (1 + x**R)**(1 / R), normalised for each branch.
# The calculation is split into stages so that a section can run each stage over all its bars. As one long chain of
# dependent operations, it takes 1.5 times as long. The stresses in the history are divided by the modulus.


@kernel
def steel_branch(law: Any, at: int, history: Any, row: int, accept: Lanes, strain: Lanes) -> tuple[Lanes, Lanes]:
    """Return the normalised strain x on the current branch, and the plastic excursion in yield strains.

    x is 0 at the origin of the branch, and 1 at its corner, where its two asymptotes meet.
    """
    yield_strain, hardening = load(law, at + 1), load(law, at + 2)
    last_strain, last_stress = recall(history, row, accept), recall(history, row + 2, accept)
    origin_strain, origin_stress = recall(history, row + 4, accept), recall(history, row + 6, accept)
    least, most = smaller(load(history, row + 8), origin_strain), larger(load(history, row + 9), origin_strain)
    revise(history, row + 8, least)
    revise(history, row + 9, most)

    # A reversal starts a new branch from the last state.
    turns = (strain - last_strain) * (last_strain - origin_strain) < 0.0
    origin_strain, origin_stress = where(turns, last_strain, origin_strain), where(turns, last_stress, origin_stress)
    store(history, row + 1, strain)
    store(history, row + 5, origin_strain)
    store(history, row + 7, origin_stress)

    # The branch runs from its origin toward the corner where the elastic line meets the yield asymptote.
    rises = strain > origin_strain
    corner = where(rises, yield_strain, 0.0 - yield_strain)
    reach = corner + (hardening * origin_strain - origin_stress) * load(law, at + 6)
    previous = where(rises, larger(most, corner), smaller(least, corner))
    share = magnitude(strain - origin_strain) / larger(magnitude(reach), 1e-12)
    return share, magnitude(previous - origin_strain - reach) * load(law, at + 7)


@kernel
def is_bent(share: Lanes, excursion: Lanes) -> Lanes:
    """Return True where the branch is curved. Elsewhere, `steel_power` and `steel_sum` can be skipped."""
    return (share > STRAIGHT[0]) | (excursion > STRAIGHT[1])


@kernel
def steel_power(law: Any, at: int, share: Lanes, excursion: Lanes) -> tuple[Lanes, Lanes]:
    """Return log2(x**R) and -1 / R, with the R of Filippou, Popov and Bertero 1983.

    The second value is 0 on a straight branch.
    """
    spread = load(law, at + 5) + excursion
    scaled = load(law, at + 3) * (spread - load(law, at + 4) * excursion)
    return scaled / spread * log2(share), where(is_bent(share, excursion), (0.0 - spread) / scaled, 0.0)


@kernel
def steel_sum(log_power: Lanes, power: Lanes) -> tuple[Lanes, Lanes]:
    """Return log2 of the factor (1 + x**R)**(-1 / R), and 1 / (1 + x**R), without forming a power that may overflow."""
    small = exp2(0.0 - magnitude(log_power))
    inverse = where(log_power > 0.0, small, 1.0) / (1.0 + small)
    return power * (larger(log_power, 0.0) + _log2_1p(small)), where(power < 0.0, inverse, 1.0)


@kernel
def steel_stress(law: Any, at: int, history: Any, row: int, bend: Lanes, inverse: Lanes) -> tuple[Lanes, Lanes]:
    """Return the stress and the tangent of steel. On a straight branch, `bend` and `inverse` are both 1."""
    modulus, hardening = load(law, at), load(law, at + 2)
    bend = (1.0 - hardening) * bend
    stress = load(history, row + 7) + (load(history, row + 1) - load(history, row + 5)) * (hardening + bend)
    store(history, row + 3, stress)
    return modulus * stress, modulus * (hardening + bend * inverse)
