import numpy as np
import pytest

from qdesk.core import wavelets
from qdesk.core.errors import InputError
from tests.synthetic.layered import late_ricker

DT = 0.002
HZ = np.fft.rfftfreq(5000, DT)


@pytest.mark.parametrize("make", [wavelets.ricker, wavelets.minimum_phase])
@pytest.mark.parametrize("peak_hz", [12, 45])
def test_the_spectrum_peaks_where_asked(make, peak_hz):
    assert HZ[np.abs(make(peak_hz, DT).spectrum(5000)).argmax()] == pytest.approx(peak_hz, rel=0.01)


def test_ormsby_is_a_trapezium_of_zero_phase():
    spectrum = wavelets.ormsby((5, 15, 60, 90), DT).spectrum(5000)
    expected = np.interp(HZ, [5, 15, 60, 90], [0, 1, 1, 0])
    np.testing.assert_allclose(spectrum / spectrum[400], expected, atol=0.04)


def test_arrivals_give_their_wavelet_despite_gain_and_a_dead_trace():
    picks_s = np.array([0.2003, 0.3111, 0.4507, 0.5])
    traces = np.array(
        [gain * late_ricker(30, DT, 500, t) for gain, t in zip([1, 9, 0.1, 0], picks_s, strict=True)]
    )
    found = wavelets.wavelet_from_arrivals(traces, picks_s, DT, before_s=0.06)
    np.testing.assert_allclose(found.samples, late_ricker(30, DT, 500, 0.06)[: len(found.samples)], atol=1e-3)


def test_white_reflectivity_gives_its_wavelet():
    true = wavelets.ricker(30, DT)
    traces = np.array([np.convolve(r, true.samples) for r in np.random.default_rng(0).normal(size=(40, 600))])
    found = wavelets.wavelet_from_spectrum(traces, DT, 0.4)
    np.testing.assert_allclose(np.interp(true.times_s, found.times_s, found.samples), true.samples, atol=0.04)


def test_an_aliased_wavelet_is_refused():
    with pytest.raises(InputError, match="aliased"):
        wavelets.ricker(100, 0.004)


@pytest.mark.parametrize("dt_s", [0.0005, 0.003])
def test_resampling_keeps_the_shape(dt_s):
    found = wavelets.ricker(25, DT).resampled(dt_s)
    true = wavelets.ricker(25, dt_s)
    np.testing.assert_allclose(np.interp(true.times_s, found.times_s, found.samples), true.samples, atol=1e-6)
