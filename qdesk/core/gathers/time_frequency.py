"""The wavelet transform of a trace."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats

# The Gaussian's standard deviation in frequency, over its centre.
_RELATIVE_WIDTH = 0.22


def morlet_amplitude(trace: Floats, dt_s: float, frequency_hz: Floats) -> Floats:
    """Frequencies × samples, scaled so that an isolated wavelet shows its own amplitude spectrum."""
    size = scipy.fft.next_fast_len(2 * len(trace))
    relative = scipy.fft.fftfreq(size, dt_s) / frequency_hz[:, None]
    filters = np.exp(-0.5 * ((relative - 1) / _RELATIVE_WIDTH) ** 2)
    filters /= filters.mean(axis=1, keepdims=True)
    return np.abs(scipy.fft.ifft(scipy.fft.fft(trace, size) * filters))[:, : len(trace)]
