"""Attributes of the spectrum about each sample, and of the analytic trace."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.spectra.windows import refined_maximum, taper

WINDOW_S = 0.096
STEPS_PER_WINDOW = 8
"""Moments of the spectrum change slowly, so they are taken this often and interpolated."""
PADDING = 2
LOWEST_SWEET_HZ = 1.0


@dataclass(frozen=True)
class Analysis:
    dt_s: float
    frequency_hz: float = 30.0
    """Of the iso-frequency amplitude."""
    window_s: float = WINDOW_S

    @property
    def hann(self) -> Floats:
        half = max(round(self.window_s / self.dt_s / 2), 2)
        return taper(np.arange(2 * half + 1, dtype=np.float32) / (2 * half))


@dataclass(frozen=True)
class Attribute:
    label: str
    unit: str
    """Empty for one that scales with the amplitudes."""
    function: Callable[[Floats, Analysis], Floats]
    is_local: bool = True
    """Whether samples outside the window have no bearing on it."""

    def __call__(self, traces: Floats, analysis: Analysis) -> Floats:
        """Float32, of the shape of `traces`, and zero in mutes and on dead traces."""
        peak = np.abs(traces).max(axis=-1, keepdims=True, initial=0)
        values = self.function((traces / np.where(peak > 0, peak, 1)).astype(np.float32), analysis)
        live = traces != 0
        recorded = np.maximum.accumulate(live, -1) & np.maximum.accumulate(live[..., ::-1], -1)[..., ::-1]
        return (values * recorded * (1 if self.unit else peak)).astype(np.float32)


def _iso_frequency(traces: Floats, analysis: Analysis) -> Floats:
    """The Hann-windowed Fourier amplitude, scaled so that a sinusoid reads its own amplitude."""
    hann, count = analysis.hann, traces.shape[-1]
    wave = (
        2
        * hann
        / hann.sum()
        * np.exp(2j * np.pi * analysis.frequency_hz * analysis.dt_s * np.arange(len(hann)))
    )
    size = scipy.fft.next_fast_len(count + len(hann))
    filtered = scipy.fft.ifft(scipy.fft.fft(traces, size) * scipy.fft.fft(wave, size).astype(np.complex64))
    return np.abs(filtered[..., len(hann) // 2 : len(hann) // 2 + count])


def _of_local_spectra(measure: Callable[[Floats, Floats], Floats]) -> Callable[[Floats, Analysis], Floats]:
    def attribute(traces: Floats, analysis: Analysis) -> Floats:
        hann, count = analysis.hann, traces.shape[-1]
        step, half = max(len(hann) // STEPS_PER_WINDOW, 1), len(hann) // 2
        padded = np.pad(traces, [(0, 0), (half, half + step)])
        pieces = np.lib.stride_tricks.sliding_window_view(padded, len(hann), axis=-1)[:, ::step]
        size = scipy.fft.next_fast_len(PADDING * len(hann), real=True)
        power = np.abs(scipy.fft.rfft(pieces * hann, size)) ** 2
        power /= np.maximum(power.sum(axis=-1, keepdims=True), np.finfo(np.float32).tiny)
        values = measure(power, np.fft.rfftfreq(size, analysis.dt_s).astype(np.float32))
        before, beyond = np.divmod(np.arange(count), step)
        share = (beyond / step).astype(np.float32)
        return values[:, before] * (1 - share) + values[:, before + 1] * share

    return attribute


def _centroid_hz(power: Floats, frequency_hz: Floats) -> Floats:
    return power @ frequency_hz


def _bandwidth_hz(power: Floats, frequency_hz: Floats) -> Floats:
    """Twice the standard deviation of frequency."""
    return 2 * np.sqrt(np.maximum(power @ frequency_hz**2 - (power @ frequency_hz) ** 2, 0))


def _peak_hz(power: Floats, frequency_hz: Floats) -> Floats:
    return refined_maximum(np.sqrt(power))[0] * frequency_hz[1]


def _analytic(traces: Floats) -> Complexes:
    size = scipy.fft.next_fast_len(traces.shape[-1] + 32)
    spectrum = scipy.fft.rfft(traces, size)
    spectrum[..., 1 : (size + 1) // 2] *= 2
    return scipy.fft.ifft(spectrum, size)[..., : traces.shape[-1]]


def _sweetness(traces: Floats, analysis: Analysis) -> Floats:
    """The envelope over the root of the instantaneous frequency, a mean by power over the window."""
    analytic = _analytic(traces)
    turn = analytic * np.concatenate([analytic[..., :1], analytic[..., :-1]], axis=-1).conj()
    turn = scipy.ndimage.convolve1d(turn, analysis.hann, axis=-1)
    frequency_hz = np.angle(turn) / (2 * np.pi * analysis.dt_s)
    return np.abs(analytic) / np.sqrt(np.maximum(frequency_hz, LOWEST_SWEET_HZ))


ISO_FREQUENCY = "iso-frequency"
ATTRIBUTES = {
    ISO_FREQUENCY: Attribute("Iso-frequency amplitude", "", _iso_frequency),
    "centroid": Attribute("Centroid frequency", "Hz", _of_local_spectra(_centroid_hz)),
    "peak": Attribute("Peak frequency", "Hz", _of_local_spectra(_peak_hz)),
    "bandwidth": Attribute("Bandwidth", "Hz", _of_local_spectra(_bandwidth_hz)),
    "envelope": Attribute("Envelope", "", lambda traces, _: np.abs(_analytic(traces)), False),
    "sweetness": Attribute("Sweetness", "", _sweetness, False),
}
