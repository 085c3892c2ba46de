"""Where a spectrum can be trusted, and how much."""

from typing import TypeAlias

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag

Band: TypeAlias = tuple[Floats | float, Floats | float]
"""The lowest and highest frequency in Hz: one pair for all wavelets, or one for each."""

LEAST_SIGNAL_TO_NOISE = 3.0
LEAKAGE = 0.01
"""The share of a spectrum's peak that a taper spreads over other frequencies; it counts as noise."""


def signal_to_noise(amplitude: Floats, noise: Floats | None, leakage: float = LEAKAGE) -> Floats:
    """The amplitude ratio at each frequency: finite without noise, and zero for a dead trace."""
    floor = leakage * amplitude.max(axis=-1, keepdims=True)
    total = floor if noise is None else np.hypot(noise, floor)
    return amplitude / np.where(total > 0, total, np.inf)


def automatic_band(
    frequency_hz: Floats, ratio: Floats, least: float = LEAST_SIGNAL_TO_NOISE
) -> tuple[Floats, Floats]:
    """The unbroken run of frequencies about the best signal-to-noise `ratio` in which it reaches `least`.

    For two wavelets pass the smaller of their ratios. Both ends are NaN where no frequency qualifies.
    """
    index = np.arange(len(frequency_hz))
    poor = (ratio < least) | (frequency_hz <= 0)
    best = np.argmax(np.where(poor, 0, ratio), axis=-1)[..., None]
    low = np.where(poor & (index < best), index, -1).max(axis=-1) + 1
    high = np.where(poor & (index > best), index, len(index)).min(axis=-1) - 1
    none = np.where(poor.all(axis=-1), np.nan, 0)
    return frequency_hz[low] + none, frequency_hz[high] + none


def in_band(frequency_hz: Floats, band_hz: Band) -> Bools:
    low_hz, high_hz = (np.asarray(edge)[..., None] for edge in band_hz)
    return (frequency_hz >= low_hz) & (frequency_hz <= high_hz)


def log_ratio_weight(upper_ratio: Floats, lower_ratio: Floats) -> Floats:
    """The inverse variance of `ln(A2/A1)` from two signal-to-noise ratios r: `var ln A = 1 / 2r²`."""
    upper, lower = upper_ratio**2, lower_ratio**2
    return 2 * upper * lower / np.maximum(upper + lower, 1e-12)


def check_band(band_hz: tuple[float, float] | None, dt_s: float) -> None:
    if band_hz is not None and not band_hz[0] < min(band_hz[1], 0.5 / dt_s):
        raise InputError(
            "The band",
            Flag("--band"),
            f" needs LOW below HIGH, and below the Nyquist frequency of {0.5 / dt_s:g} Hz.",
        )
