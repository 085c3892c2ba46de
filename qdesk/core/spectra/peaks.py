"""Centroid and peak frequencies, and what attenuation does to the peak of a Ricker wavelet."""

from functools import cache

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import refined_maximum


def centroid_and_variance(frequency_hz: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """The mean (Hz) and variance (Hz²) of frequency under `weight`; NaN where that is all zero."""
    frequency_hz = frequency_hz.astype(weight.dtype)
    total = weight.sum(axis=-1)
    total = np.where(total > 0, total, np.nan)
    centroid_hz = weight @ frequency_hz / total
    variance = weight @ frequency_hz**2 / total - centroid_hz**2
    return centroid_hz, np.where(variance > 1e-6 * centroid_hz**2, variance, np.nan)


def spectrum_peak_hz(frequency_hz: Floats, amplitude: Floats) -> Floats:
    """The frequency of the largest amplitude, between samples; NaN for a dead trace."""
    index, height = refined_maximum(amplitude)
    return np.where(height > 0, frequency_hz[0] + index * (frequency_hz[1] - frequency_hz[0]), np.nan)


def lobe_peak_hz(
    frequency_hz: Floats, amplitude: Floats, source_peak_hz: Floats | float | None = None
) -> Floats:
    """The peak frequency from the width of the autocorrelation's main lobe, which notches barely move.

    The lobe alone gives a frequency 6% or more above the peak. That shift is calibrated out on a Ricker
    wavelet of `source_peak_hz` attenuated to the same width, or on an unattenuated one.
    """
    lobe_hz = _lobe_frequency_hz(frequency_hz, amplitude)
    lobes, peak_over_lobe, unattenuated = _ricker_lobes()
    if source_peak_hz is None:
        return lobe_hz * unattenuated
    return lobe_hz * np.interp(lobe_hz / source_peak_hz, lobes, peak_over_lobe)


def ricker_t_star_s(peak_hz: Floats, source_peak_hz: Floats | float) -> Floats:
    """`t* = 2 (fm² − fp²) / (π fp fm²)`: the loss that moves a Ricker wavelet's peak from fm to fp."""
    return 2 / np.pi * (1 / peak_hz - peak_hz / source_peak_hz**2)


def _lobe_frequency_hz(frequency_hz: Floats, amplitude: Floats) -> Floats:
    """`1 / 4τ`, where τ is the first zero of the autocorrelation `Σ A² cos 2πfτ`, by Newton's method."""
    power = amplitude**2
    angular = (2 * np.pi * frequency_hz).astype(power.dtype)
    lag_s = 0.25 / centroid_and_variance(frequency_hz, power)[0]
    for _ in range(2):
        phase = lag_s[..., None] * angular
        descent = (power * np.sin(phase)) @ angular
        step_s = (power * np.cos(phase)).sum(axis=-1) / np.where(descent > 0, descent, np.inf)
        lag_s = lag_s + np.clip(step_s, -lag_s / 4, lag_s / 4)
    return 0.25 / lag_s


@cache
def _ricker_lobes() -> tuple[Floats, Floats, float]:
    """For a 1 Hz Ricker under falling loss: lobe frequencies, peak over lobe, and that at no loss."""
    frequency = np.linspace(0, 6, 1500)
    peaks = np.arange(2, 31) / 20
    loss = np.pi * ricker_t_star_s(peaks, 1.0)[:, None] * frequency
    lobes = _lobe_frequency_hz(frequency, frequency**2 * np.exp(-(frequency**2) - loss))
    return lobes, peaks / lobes, float(np.interp(1.0, peaks, peaks / lobes))
