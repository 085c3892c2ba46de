"""From a frequency response to traces, without wrap-around."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.wavelets import Wavelet

WRAP_AROUND = 1e-5
"""What is left of an arrival that falls one period of the transform late."""
_ANTI_ALIAS_RINGING = 128


@dataclass(frozen=True, eq=False)
class Synthesis:
    """A response is evaluated below the real axis, at `f − iε/2π`, which damps its traces by `exp(−εt)`.

    Late arrivals are then negligible when they wrap around, and the damping is undone in time.
    """

    frequency_hz: Complexes
    source: Complexes
    fft_length: int
    undamping: Floats

    @classmethod
    def of(cls, wavelet: Wavelet, sample_count: int, floor: float = 1e-9) -> "Synthesis":
        """Frequencies at which the wavelet stays under `floor` times its peak are left out."""
        dt_s = wavelet.dt_s
        length = scipy.fft.next_fast_len(2 * sample_count + wavelet.zero + _ANTI_ALIAS_RINGING, real=True)
        damping_per_s = -np.log(WRAP_AROUND) / (length * dt_s)
        frequency_hz = scipy.fft.rfftfreq(length, dt_s) - 0.5j * damping_per_s / np.pi
        # Energy at Nyquist would ring, and undamping would amplify the ringing.
        anti_alias = np.exp(-((frequency_hz * dt_s / 0.45) ** 32))
        source = wavelet.spectrum(length, damping_per_s) * anti_alias
        count = np.flatnonzero(np.abs(source) >= floor * np.abs(source).max())[-1] + 1
        undamping = np.exp(damping_per_s * dt_s * np.arange(sample_count))
        return cls(frequency_hz[:count], source[:count], length, undamping)

    def traces(self, response: Complexes) -> Floats:
        """The traces of a response whose last axis runs over `frequency_hz`."""
        damped = scipy.fft.irfft(response * self.source, self.fft_length)
        return damped[..., : len(self.undamping)] * self.undamping
