"""Windowed wavelets as spectra."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Wavelets:
    """The spectra of any number of wavelets, on evenly spaced frequencies."""

    frequency_hz: Floats
    amplitude: Floats
    noise: Floats | None = None
    """The RMS amplitude that noise alone would give in the same window."""
    spectrum: Complexes | None = None
    """With phase, from 0 Hz. Only the estimators that work on waveforms need it."""

    def take(self, which: Any) -> "Wavelets":
        """The wavelets at an index of the leading axes."""
        return self._each(lambda array: array[which])

    def scaled(self, gain: Floats | float) -> "Wavelets":
        """Each wavelet, and its noise, times its own gain."""
        return self.filtered(np.asarray(gain)[..., None])

    def filtered(self, response: Floats) -> "Wavelets":
        """The wavelets, and their noise, through a filter without phase."""
        return self._each(lambda array: array * response)

    def _each(self, change: Callable[[Floats], Floats]) -> "Wavelets":
        arrays = {name: getattr(self, name) for name in ("amplitude", "noise", "spectrum")}
        return dataclasses.replace(self, **{name: change(a) for name, a in arrays.items() if a is not None})


def padded_size(count: int) -> int:
    """A quick FFT length that samples the spectrum of `count` samples twice as finely as it varies."""
    return 2 * scipy.fft.next_fast_len(max(count, 16), real=True)


def wavelets_of(
    windows: Floats, dt_s: float, size: int | None = None, highest_hz: float = np.inf
) -> Wavelets:
    """The spectra of windows that are already tapered, padded to `size` samples."""
    size = size or padded_size(windows.shape[-1])
    frequency_hz = scipy.fft.rfftfreq(size, dt_s)
    kept = int(np.searchsorted(frequency_hz, highest_hz)) + 1
    spectrum = scipy.fft.rfft(windows, size)[..., :kept]
    return Wavelets(frequency_hz[:kept], np.abs(spectrum), spectrum=spectrum)


def smooth_amplitude(amplitude: Floats, bins: float) -> Floats:
    """The RMS amplitude under a Gaussian whose standard deviation is `bins` frequencies."""
    return np.sqrt(scipy.ndimage.gaussian_filter1d(amplitude**2, bins, axis=-1, mode="mirror"))
