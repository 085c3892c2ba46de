"""Primaries in two-way time, and the wavelets that turn them into a synthetic seismogram."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import loss_exponent
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.wavelets import Wavelet, wavelet_from_spectrum

BALANCE_S = 0.15
_OVERSAMPLING = 8
_LOSS_PANELS = 48
_PREWHITENING = 0.01


def sampled_reflections(time_s: Floats, strength: Floats, axis: SampleAxis) -> Floats:
    """Spikes at any times, less what the axis cannot hold."""
    size = scipy.fft.next_fast_len(axis.count + 64, real=True)
    place = (time_s - axis.start) / axis.step * _OVERSAMPLING
    kept = (place >= 0) & (place < axis.count * _OVERSAMPLING)
    left, share = np.divmod(place[kept], 1)
    fine = np.bincount(
        np.r_[left, left + 1].astype(int),
        np.r_[1 - share, share] * np.tile(strength[kept], 2),
        size * _OVERSAMPLING,
    )
    anti_alias = np.exp(-((scipy.fft.rfftfreq(size) / 0.45) ** 24))
    return scipy.fft.irfft(scipy.fft.rfft(fine)[: len(anti_alias)] * anti_alias, size)[: axis.count]


def absorbed(reflections: Floats, axis: SampleAxis, q: float, top_s: float, reference_hz: float) -> Floats:
    """Each reflection dispersed from time zero, and weakened from `top_s`: the wavelet holds the rest."""
    size = scipy.fft.next_fast_len(2 * axis.count, real=True)
    frequency_hz, times_s = scipy.fft.rfftfreq(size, axis.step), axis.values()
    panel_s = np.linspace(times_s[0], times_s[-1], _LOSS_PANELS)
    shares = np.maximum(1 - np.abs(times_s - panel_s[:, None]) / (panel_s[1] - panel_s[0]), 0)
    turn = np.outer(np.maximum(panel_s, 0) / q, loss_exponent(frequency_hz, reference_hz).imag)
    loss = np.pi * np.outer(np.maximum(panel_s - top_s, 0) / q, frequency_hz)
    spectrum = np.sum(scipy.fft.rfft(shares * reflections, size) * np.exp(1j * turn - loss), axis=0)
    return scipy.fft.irfft(spectrum, size)[: axis.count]


def level_of(trace: Floats, window: slice, dt_s: float) -> Floats:
    """The trace's slowly varying RMS within the window, held constant beyond it."""
    power = scipy.ndimage.gaussian_filter1d(trace[window].astype(float) ** 2, BALANCE_S / dt_s, truncate=3)
    level = np.sqrt(power + 0.01 * np.median(power) + 1e-6 * power.max() + 1e-300)
    return np.pad(level, (window.start, len(trace) - window.stop), "edge")


def convolved(reflections: Floats, wavelet: Wavelet) -> Floats:
    return np.convolve(reflections, wavelet.samples)[wavelet.zero : wavelet.zero + len(reflections)]


def correlation_of(one: Floats, other: Floats) -> float:
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-300))


def statistical_wavelet(trace: Floats, reflections: Floats, dt_s: float, length_s: float) -> Wavelet:
    """The zero-phase wavelet of the trace's spectrum, less the trend of the reflections' own."""
    plain = wavelet_from_spectrum(trace[None], dt_s, length_s)
    size = scipy.fft.next_fast_len(max(len(trace), 4 * len(plain.samples)), real=True)
    amplitude = np.abs(plain.spectrum(size))
    log_hz = np.log(scipy.fft.rfftfreq(size, dt_s) + plain.dominant_hz / 3)
    colour = np.abs(scipy.fft.rfft(reflections * scipy.signal.windows.tukey(len(trace), 0.2), size))
    power = np.polyfit(log_hz, np.log(colour + 1e-3 * colour.max() + 1e-300), 1, w=amplitude)[0]
    samples = scipy.fft.irfft(amplitude * np.exp(-np.clip(power, -2, 1) * log_hz), size)
    samples = np.roll(samples, plain.zero)[: len(plain.samples)]
    taper = scipy.signal.windows.tukey(len(samples), 0.5)
    samples = taper * (samples - np.average(samples, weights=taper))
    return Wavelet(samples / samples[plain.zero], dt_s, plain.zero)


def least_squares_wavelet(trace: Floats, reflections: Floats, dt_s: float, half: int) -> Wavelet:
    """The Wiener filter of `2 half + 1` samples that shapes the reflections into the trace."""
    size = scipy.fft.next_fast_len(len(trace) + 2 * half + 1, real=True)
    spectrum = scipy.fft.rfft(reflections, size)
    auto = scipy.fft.irfft(np.abs(spectrum) ** 2, size)[: 2 * half + 1]
    cross = np.roll(scipy.fft.irfft(scipy.fft.rfft(trace, size) * spectrum.conj(), size), half)
    auto[0] *= 1 + _PREWHITENING
    samples = scipy.linalg.solve_toeplitz(auto, cross[: 2 * half + 1])
    return Wavelet(samples / (np.abs(samples).max() + 1e-300), dt_s, half)


def _analytic(wavelet: Wavelet) -> Floats:
    return scipy.signal.hilbert(wavelet.samples, 8 * len(wavelet.samples))[: len(wavelet.samples)]


def rotated(wavelet: Wavelet, phase_deg: float) -> Wavelet:
    """With this angle added to the phase of every positive frequency."""
    return Wavelet((_analytic(wavelet) * np.exp(1j * np.radians(phase_deg))).real, wavelet.dt_s, wavelet.zero)


def phase_deg_of(wavelet: Wavelet) -> float:
    """The constant phase that is nearest to the wavelet's: that at the peak of its envelope."""
    size = 32 * len(wavelet.samples)
    spectrum = wavelet.spectrum(size)
    analytic = scipy.fft.ifft(spectrum * np.abs(spectrum), 16 * size)
    return float(np.degrees(np.angle(analytic[np.abs(analytic).argmax()])))
