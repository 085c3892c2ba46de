"""Band-limited analytic signals, for the estimators that work in time."""

import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.errors import InputError
from qdesk.core.estimators.estimator import WaveletPair
from qdesk.core.spectra.wavelets import Wavelets

SAMPLES_PER_PERIOD = 12
"""At the highest frequency: enough for a parabola to find any maximum."""


def band_spectrum(pair: WaveletPair, wavelets: Wavelets) -> Complexes:
    """The complex spectrum within the band, whose edges are softened so that they do not ring."""
    if wavelets.spectrum is None:
        raise InputError("This method needs waveforms, and only amplitude spectra were measured.")
    return wavelets.spectrum * scipy.ndimage.uniform_filter1d(pair.band.astype(float), 3, axis=-1)


def analytic_signal(spectrum: Complexes) -> Complexes:
    """The complex trace of a one-sided spectrum, finely sampled over one period of its frequency step."""
    size = scipy.fft.next_fast_len(SAMPLES_PER_PERIOD * spectrum.shape[-1])
    return scipy.fft.ifft(spectrum, size, norm="forward")


def time_of(index: Floats, signal: Complexes, frequency_hz: Floats) -> Floats:
    """The time of a fractional sample of `analytic_signal`."""
    return index / (signal.shape[-1] * frequency_hz[1])
