import numpy as np
import pytest
import scipy

from qdesk.core.spectra.band import automatic_band, signal_to_noise
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.peaks import lobe_peak_hz, ricker_t_star_s, spectrum_peak_hz
from qdesk.core.spectra.wavelets import wavelets_of
from qdesk.core.spectra.windows import cut, cut_aligned, cut_tapered, taper


def pulse(sample):
    return np.exp(-((sample / 6) ** 2)) * np.cos(sample * 0.7)


def test_tapers_match_scipy():
    position = np.linspace(0, 1, 41)
    assert taper(position) == pytest.approx(scipy.signal.windows.hann(41))
    assert taper(position, 0.2, 0.2) == pytest.approx(scipy.signal.windows.tukey(41, 0.4))


def test_cuts_beyond_the_record_are_zero():
    assert cut(np.array([[1, 2, 3], [4, 5, 6]]), np.array([-1, 2]), 3).tolist() == [[0, 1, 2], [6, 0, 0]]


def test_a_fraction_of_a_sample_changes_neither_waveform_nor_spectrum():
    centres = np.array([100.0, 100.3, 131.75])
    traces = pulse(np.arange(300) - centres[:, None])
    assert np.abs(cut_aligned(traces, centres - 20, 41) - pulse(np.arange(-20, 21))).max() < 1e-6
    amplitude = wavelets_of(cut_tapered(traces, centres - 15, 30.0), 0.002).amplitude
    assert np.ptp(amplitude, axis=0).max() < 1e-4 * amplitude.max()


def test_the_band_is_the_run_above_the_noise_and_nan_without_signal():
    frequency = np.arange(100.0)
    amplitude = np.array([np.interp(frequency, [0, 30, 60, 80, 85, 90], [0, 31, 0, 0, 9, 0]), 0 * frequency])
    low, high = automatic_band(frequency, signal_to_noise(amplitude, np.ones(100), leakage=0))
    assert (low[0], high[0]) == (3, 57)
    assert np.isnan([low[1], high[1]]).all()


def test_lines_match_polyfit_and_the_robust_one_resists_an_outlier():
    random = np.random.default_rng(0)
    x, weight = np.arange(30.0), random.uniform(0.5, 2, 30)
    y = 2 - 0.5 * x + random.normal(0, 0.1, (2, 30))
    (slope, intercept), covariance = np.polyfit(x, y[1], 1, w=np.sqrt(weight), cov="unscaled")
    line = fit_line(x, y, weight)
    assert (line.slope[1], line.intercept[1]) == pytest.approx((slope, intercept))
    assert line.slope_variance == pytest.approx(covariance[0, 0])
    y[:, -1] += 20
    assert np.abs(fit_line(x, y, weight).slope + 0.5).min() > 0.05
    assert fit_line(x, y, weight, robust=True).slope == pytest.approx(-0.5, abs=0.02)


def test_both_peak_frequencies_find_the_peak_of_an_attenuated_ricker():
    frequency, t_star = np.arange(0, 200, 0.5), np.array([0, 0.01, 0.04])
    amplitude = frequency**2 * np.exp(-((frequency / 45) ** 2) - np.pi * frequency * t_star[:, None])
    loss = np.pi * t_star * 45 / 4
    peak = 45 * (np.sqrt(loss**2 + 1) - loss)
    assert spectrum_peak_hz(frequency, amplitude) == pytest.approx(peak, rel=1e-3)
    assert lobe_peak_hz(frequency, amplitude, 45) == pytest.approx(peak, rel=3e-3)
    assert lobe_peak_hz(frequency, amplitude[0]) == pytest.approx(45, rel=1e-3)
    assert ricker_t_star_s(peak, 45) == pytest.approx(t_star)
