"""Process a ground motion: trim it by Arias intensity, correct its baseline, and filter it."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.records.motion import GroundMotion

TRIM_START = 1e-5  # A later start changes the phase of later impacts, and moves mean demands by several percent.
TRIM_END = 0.99
TAPER_S = 1.0
AFTER_PEAK_S = 2.0
FILTER_ORDER = 4


def trim(motion: GroundMotion, *, start: float = TRIM_START, end: float = TRIM_END) -> GroundMotion:
    """Return the part of a motion between two fractions of its Arias intensity.

    The window covers that part of both horizontals, and always includes the PGA. During the second before the window,
    the ground velocity is ramped up from rest, so that the cut adds no impulse. The end needs no ramp, because the
    motion up to there is the original one.

    Args:
        motion: The motion to trim.
        start: The fraction of the Arias intensity at which the window starts. 0 keeps the whole beginning.
        end: The fraction at which the window ends. 1 keeps the whole end.

    Returns:
        The trimmed motion, with the same time step.

    Raises:
        InputError: Unless 0 <= start < end <= 1.
    """
    if not 0 <= start < end <= 1:
        raise InputError(f"trimming needs shares with 0 <= start < end <= 1, not {start:g} and {end:g}")
    ground, dt = motion.acceleration_g, motion.dt_s
    count = ground.shape[1]
    energy = np.cumsum(ground[:2] ** 2, axis=1)
    shares = [row / row[-1] for row in energy if row[-1] > 0]
    peak = int(np.abs(ground[:2]).max(axis=0).argmax())
    first = min([peak, *(int(np.searchsorted(share, start)) for share in shares)])
    last = max([peak + round(AFTER_PEAK_S / dt), *(int(np.searchsorted(share, end)) for share in shares)])
    kept = ground[:, : count if end == 1 else last + 1]
    ramp = max(round(TAPER_S / dt), 2)
    if first > ramp:
        velocity = (np.cumsum(ground[:, :first], axis=1) - (ground[:, :1] + ground[:, :first]) / 2)[:, -ramp:] * dt
        phase = np.pi * np.arange(ramp) / ramp
        weight, slope = (1 - np.cos(phase)) / 2, np.pi * np.sin(phase) / (2 * ramp * dt)
        lead = weight * ground[:, first - ramp : first] + slope * velocity  # d(weight * velocity) / dt
        if np.abs(lead[:2]).max() <= motion.pga_g:
            kept = np.concatenate([lead, kept[:, first:]], axis=1)
    return replace(motion, acceleration_g=np.ascontiguousarray(kept))


def correct(
    motion: GroundMotion, *, baseline: bool = True, highpass_hz: float | None = None, lowpass_hz: float | None = None
) -> GroundMotion:
    """Return the motion after removing a straight baseline and then applying zero-phase Butterworth filters.

    A filtered motion is longer than the original, because it keeps the padding into which the filter spreads it.
    Without that padding the ground would drift (Boore 2005, On pads and filters). `trim` removes the quiet part of the
    padding.

    Args:
        motion: The motion to correct.
        baseline: Whether to subtract the best straight line from each component's acceleration.
        highpass_hz: The corner frequency of the high-pass filter, in Hz, or None for no such filter.
        lowpass_hz: The corner frequency of the low-pass filter, in Hz, or None for no such filter.

    Returns:
        The corrected motion, with the same time step.

    Raises:
        InputError: If a corner is under 0.01 Hz or is not under the Nyquist frequency, or if the high-pass corner is
            not below the low-pass corner.
    """
    from scipy.signal import butter, detrend, sosfiltfilt

    corners = {"highpass": highpass_hz, "lowpass": lowpass_hz}
    nyquist = 0.5 / motion.dt_s
    for kind, corner in corners.items():
        if corner is not None and not 0.01 <= corner < nyquist:
            raise InputError(
                f"{motion.name}: {kind}_hz = {corner:g} must be from 0.01 Hz to under {nyquist:g} Hz, "
                "half the record's sampling rate"
            )
    if highpass_hz and lowpass_hz and highpass_hz >= lowpass_hz:
        raise InputError(f"highpass_hz = {highpass_hz:g} must be below lowpass_hz = {lowpass_hz:g}")
    ground: NDArray[np.float64] = detrend(motion.acceleration_g, axis=1) if baseline else motion.acceleration_g
    if lowest := highpass_hz or lowpass_hz:
        pad = int(np.ceil(0.75 * FILTER_ORDER / lowest / motion.dt_s))
        ground = np.pad(ground, ((0, 0), (pad, pad)))
    for kind, corner in corners.items():
        if corner:
            ground = sosfiltfilt(butter(FILTER_ORDER, corner, kind, fs=2 * nyquist, output="sos"), ground, padlen=0)
    uncorrected = motion.uncorrected and not (baseline or highpass_hz)
    return replace(motion, acceleration_g=np.ascontiguousarray(ground), uncorrected=uncorrected)
