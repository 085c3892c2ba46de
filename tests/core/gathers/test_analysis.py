import numpy as np
import pytest

from qdesk.core.gathers.continuity import agree_with_neighbours, link_reflectors
from qdesk.core.gathers.interfaces import Interfaces
from qdesk.core.gathers.pfvo import effective_inv_q, fit_peak_line, ricker_gradient_hz_s
from qdesk.core.gathers.semblance import semblance
from qdesk.core.gathers.time_frequency import morlet_amplitude
from tests.synthetic.cmp_gathers import Layers


def test_the_line_ignores_a_wild_pick():
    delay_s = np.linspace(0, 0.3, 8)
    line = fit_peak_line(delay_s, 30 - 7 * delay_s + 9 * (np.arange(8) == 5))
    assert (line.pf_hz, line.gf_hz_s) == pytest.approx((30, 7))


def test_the_gradient_is_that_of_an_attenuated_ricker_spectrum():
    frequency_hz = np.arange(0, 80, 1e-4)
    early, peak_hz, late = (
        frequency_hz[
            np.argmax(frequency_hz**2 * np.exp(-((frequency_hz / 40) ** 2) - np.pi * frequency_hz * t / 60))
        ]
        for t in (1.15, 1.2, 1.25)
    )
    gradient_hz_s = (early - late) / 0.1
    assert ricker_gradient_hz_s(peak_hz, 40, 1 / 60) == pytest.approx(gradient_hz_s, rel=1e-3)
    assert effective_inv_q(peak_hz, gradient_hz_s, 1.2) == pytest.approx(1 / 60, rel=1e-3)


def test_neighbours_fill_a_gap_in_a_dipping_reflector_and_outvote_a_stray():
    times_s = [[0.5, 1 + 0.008 * n] for n in range(12)]
    times_s[1], times_s[6] = [0.5], [0.5, 0.8, 1.048]
    found = [
        Interfaces(np.array(each), np.full(len(each), 0.03), np.zeros((len(each), 2))) for each in times_s
    ]
    bins = np.c_[np.arange(12.0), np.zeros(12)]
    agreed = np.array([each.time_s for each in agree_with_neighbours(found, bins)])
    assert agreed == pytest.approx(np.c_[np.full(12, 0.5), 1 + 0.008 * np.arange(12)])
    numbers = link_reflectors(agreed, np.full(agreed.shape, 0.03), bins)
    assert (numbers == numbers[0]).all() and numbers[0, 0] != numbers[0, 1]


def test_semblance_picks_are_the_rms_velocities():
    layers = Layers()
    gather = layers.survey(1, 0.05)
    panel = semblance(gather.samples, gather.axis, gather.geometry.offset_m, np.linspace(1400, 3500, 140))
    times_ms, rms_m_s = (each[:-1] for each in layers.velocity_table().columns.values())
    picks = np.array(panel.picks())
    assert picks[:, 0] == pytest.approx(times_ms / 1e3, abs=0.012)
    assert picks[:, 1] == pytest.approx(rms_m_s, rel=0.02)
    assert panel.snapped(1.125, 1.03 * rms_m_s[2]) == tuple(picks[2])


def test_the_transform_shows_the_time_and_peak_of_a_ricker_wavelet():
    phase = (np.pi * 25 * (0.002 * np.arange(500) - 0.4)) ** 2
    frequency_hz = np.arange(4, 80.0)
    amplitude = morlet_amplitude((1 - 2 * phase) * np.exp(-phase), 0.002, frequency_hz)
    row, sample = np.unravel_index(amplitude.argmax(), amplitude.shape)
    assert sample == 200 and frequency_hz[row] == pytest.approx(25, abs=1.5)
