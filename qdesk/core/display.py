"""Filters that make traces easier to look at. None of them reaches an estimate."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats

_BUTTERWORTH_ORDER = 4
# AGC lifts nothing by more than this against its trace's peak, so that rounding noise stays unseen.
_LARGEST_LIFT = 1e5


def band_passed(traces: Floats, dt_s: float, band_hz: tuple[float, float]) -> Floats:
    """Zero-phase, with half the amplitude at each edge, and 48 dB an octave beyond. Mutes stay empty."""
    count = traces.shape[1]
    size = scipy.fft.next_fast_len(count + min(count, round(0.5 / dt_s)), real=True)
    frequency_hz = np.maximum(np.fft.rfftfreq(size, dt_s), 1e-6)
    low_cut, high_cut = (
        1 / (1 + np.minimum(ratio, 1e6) ** (2 * _BUTTERWORTH_ORDER))
        for ratio in (band_hz[0] / frequency_hz, frequency_hz / max(band_hz[1], 1e-6))
    )
    peak = _peaks(traces)
    spectra = scipy.fft.rfft(traces / peak, size) * (low_cut * high_cut).astype(np.float32)
    return scipy.fft.irfft(spectra, size)[:, :count] * peak * np.maximum.accumulate(traces != 0, axis=1)


def agc_gain(traces: Floats, window: int) -> Floats:
    """The gain that brings the RMS of the live samples in a sliding window to one."""
    peak = _peaks(traces)
    power, live = (
        scipy.ndimage.uniform_filter1d(each, max(window, 3) | 1, axis=1, mode="constant")
        for each in ((traces / peak) ** 2, (traces != 0).astype(np.float32))
    )
    rms = np.sqrt(np.maximum(power / np.maximum(live, 1e-6), _LARGEST_LIFT**-2))
    return _reciprocal(rms * peak)


def peak_gain(traces: Floats) -> Floats:
    """The gain that brings each trace's peak to one."""
    return _reciprocal(_peaks(traces))


def _peaks(traces: Floats) -> Floats:
    peak = np.maximum(traces.max(axis=1, keepdims=True), -traces.min(axis=1, keepdims=True))
    return np.where(peak > 0, peak, 1)


def _reciprocal(sizes: Floats) -> Floats:
    return 1 / np.maximum(sizes, np.finfo(np.float32).tiny)
