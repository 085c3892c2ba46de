"""Each method's error bar is derived from its own formula."""

import numpy as np
import pytest

from qdesk.core.estimators.estimator import WaveletPair
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.spectra.wavelets import wavelets_of

COUNT, DT_S, BAND_HZ = 64, 0.002, (10, 75)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("source", ["ricker", "flat"])
def test_the_derived_scatter_is_that_of_noisy_trials(name, source):
    frequency_hz = np.fft.rfftfreq(COUNT, DT_S)
    shape = (frequency_hz / 35) ** 2 * np.exp(-((frequency_hz / 35) ** 2))
    if source == "flat":
        shape = np.interp(frequency_hz, [0, 15, 70, 110], [0, 1, 0.7, 0])
    pulse = np.roll(np.fft.irfft(shape), COUNT // 2)
    noisy = pulse + 0.005 * pulse.max() * np.random.default_rng(0).normal(size=(400, COUNT))
    upper, lower = wavelets_of(pulse, DT_S), wavelets_of(noisy, DT_S)
    band = (upper.frequency_hz >= BAND_HZ[0]) & (upper.frequency_hz <= BAND_HZ[1])
    pair = WaveletPair(upper, lower, band, band * upper.amplitude**2)
    estimator = ESTIMATORS[name]()
    measured = np.std(estimator.corrected(pair)) / np.std(ESTIMATORS["spectral-ratio"]().corrected(pair))
    derived = estimator.scatter_on(WaveletPair(upper, upper, band, pair.weight), 1 / (COUNT * DT_S))
    assert derived == pytest.approx(measured, rel=0.2)
