"""Elastic response spectra, and the intensity of a motion.

The spectra are exact for an acceleration that is linear between samples.
"""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError
from spanrisk.records.motion import GroundMotion

SAMPLES_PER_PERIOD = 40  # With this many samples, a peak between two of them is missed by at most 0.3%.
MAX_SUBSTEPS = 40  # A stiffer oscillator needs no more, because it follows the ground, whose peak is on a sample.
ANGLES = np.radians(np.arange(180))

IntensityComponent = Literal["stronger", "geomean", "rotd50"]


def response_spectrum(
    acceleration_g: ArrayLike, dt_s: float, periods_s: ArrayLike, *, damping: float = 0.05
) -> NDArray[np.float64]:
    """Return the pseudo-acceleration spectrum of linear oscillators that start at rest.

    Args:
        acceleration_g: The ground acceleration in g, with shape (..., samples).
        dt_s: The time step, in seconds.
        periods_s: The periods in seconds, with shape (periods,). A period of 0 gives the PGA.
        damping: The damping ratio, as a fraction of critical damping.

    Returns:
        The pseudo-accelerations in g, with shape (..., periods).

    Raises:
        InputError: If a period is negative or not finite, or the damping ratio is not from 0 to under 1.
    """
    ground = np.asarray(acceleration_g, dtype=float)
    periods = np.atleast_1d(np.asarray(periods_s, dtype=float))
    return np.stack([np.abs(_history(ground, dt_s, period, damping)).max(axis=-1) for period in periods], axis=-1)


def intensity(
    motion: GroundMotion,
    period_s: float | None = None,
    *,
    component: IntensityComponent = "stronger",
    damping: float = 0.05,
) -> float:
    """Return a motion's PGA or Sa(T) in g, as one number for the two horizontal components.

    For a single-component motion, every choice of `component` gives the peak of that component. The motion is treated
    as one arbitrary component of a recording, and not as a whole recording.

    Args:
        motion: The ground motion.
        period_s: The period T in seconds, or None for the PGA.
        component: `stronger` for the larger of the two peaks, `geomean` for their geometric mean, or `rotd50` for the
            median of the peaks in 180 horizontal directions, one degree apart.
        damping: The damping ratio, as a fraction of critical damping.

    Raises:
        InputError: If the component is not known, or the period or the damping ratio is out of range.
    """
    if component not in get_args(IntensityComponent):
        raise InputError(f"component = {component!r} must be one of {', '.join(get_args(IntensityComponent))}")
    response = _history(motion.acceleration_g[:2], motion.dt_s, period_s or 0.0, damping)
    peaks = np.abs(response).max(axis=1)
    if component == "stronger" or motion.single_component:
        return float(peaks.max())
    return float(np.sqrt(peaks.prod()) if component == "geomean" else np.median(_rotated_peaks(response)))


def spectral_acceleration(motion: GroundMotion, period_s: float, *, damping: float = 0.05) -> float:
    """Return Sa(T) in g of the horizontal component that is stronger at that period.

    Args:
        motion: The ground motion.
        period_s: The period T, in seconds. A period of 0 gives `motion.pga_g`.
        damping: The damping ratio, as a fraction of critical damping.
    """
    return intensity(motion, period_s, damping=damping)


def _rotated_peaks(response: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the peak response in each direction of `ANGLES`, from two orthogonal response histories."""
    directions = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
    # A few extreme points give a lower bound for every peak, so points inside that radius can be skipped.
    extremes = response[:, [np.abs(direction @ response).argmax() for direction in directions[::30]]]
    floor = np.abs(directions @ extremes).max(axis=1).min()
    outer = response[:, np.hypot(*response) >= floor * (1 - 1e-9)]
    return np.array([np.abs(direction @ outer).max() for direction in directions])


def _history(ground: NDArray[np.float64], dt: float, period: float, damping: float) -> NDArray[np.float64]:
    if not 0 <= period < np.inf:
        raise InputError("the periods of a spectrum must be 0 s or more")
    if not 0 <= damping < 1:
        raise InputError(f"damping = {damping:g} must be a fraction of critical, such as 0.05")
    return _pseudo_acceleration(ground, dt, period, damping) if period else ground


def _pseudo_acceleration(ground: NDArray[np.float64], dt: float, period: float, damping: float) -> NDArray[np.float64]:
    """Return the history of the pseudo-acceleration, omega^2 u.

    With the oscillator's pole s, the displacement is u = -Im(q) / Im(s), where dq/dt = s q + a is integrated exactly.
    """
    from scipy.signal import lfilter

    substeps = min(int(np.ceil(SAMPLES_PER_PERIOD * dt / period)), MAX_SUBSTEPS)
    if substeps > 1:
        inner = ground[..., :-1, None] + np.diff(ground)[..., None] * (np.arange(substeps) / substeps)
        ground = np.concatenate([inner.reshape(*ground.shape[:-1], -1), ground[..., -1:]], axis=-1)
        dt /= substeps
    omega = 2 * np.pi / period
    pole = omega * complex(-damping, np.sqrt(1 - damping**2))
    held = np.expm1(pole * dt) / pole
    new = (held / dt - 1) / pole
    q, _ = lfilter([new, held - new], [1, -np.exp(pole * dt)], ground, zi=-new * ground[..., :1])
    return -(omega**2) * q.imag / pole.imag
