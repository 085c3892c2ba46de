import numpy as np
import pytest
import scipy

from tests.synthetic.finite_differences import record_shot


def ricker(time_s):
    square = (np.pi * 20 * time_s) ** 2
    return (1 - 2 * square) * np.exp(-square)


def test_the_modeller_matches_the_greens_function_of_a_lossy_medium():
    ones, distance_m = np.ones((150, 140)), np.array([200, 800])
    traces = record_shot(
        2000 * ones, ones, ones / 20, 10, 20, ricker, (40, 70), 40 + distance_m // 10, 0.0005, 1400
    )
    f = np.fft.rfftfreq(2000, 0.0005)[10:31]
    gamma = np.arctan(1 / 20) / np.pi
    wavenumber = 2 * np.pi * f / (2000 * (f / 20) ** gamma) * (1 - 1j * np.tan(np.pi * gamma / 2))
    near, far = scipy.special.hankel2(0, np.outer(distance_m, wavenumber))
    spectra = np.fft.rfft(traces, 2000)[:, 10:31]
    assert spectra[1] / spectra[0] == pytest.approx(far / near, rel=0.06)
