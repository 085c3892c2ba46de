import numpy as np
import pytest

from qdesk.core.contrast.relative import relative_t_star
from qdesk.core.contrast.spectra import Windows

DT_S, SAMPLES = 0.004, 512
CENTRES_S = np.arange(0.3, 1.8, 0.25)


def reflections(t_star_s, seed, peak_hz=25.0, rows=300):
    f = np.fft.rfftfreq(SAMPLES, DT_S)
    spikes = np.random.default_rng(seed).standard_normal((rows, SAMPLES))
    ricker = (f / peak_hz) ** 2 * np.exp(-((f / peak_hz) ** 2))
    return np.fft.irfft(np.fft.rfft(spikes) * ricker * np.exp(-np.pi * f * t_star_s))


@pytest.mark.parametrize("length_s", [0.096, 0.256])
@pytest.mark.parametrize("t_star_ms", [-4, 3, 15])
@pytest.mark.parametrize("noise", [0, 0.03])
def test_the_loss_is_read_at_its_size_through_taper_and_noise(length_s, t_star_ms, noise):
    windows, random = Windows(DT_S, length_s), np.random.default_rng(5)
    reference, lossy, floor = (
        windows.power(traces + noise * random.standard_normal(traces.shape), CENTRES_S).mean(axis=(0, 1))
        for traces in (reflections(0, 1), 2 * reflections(t_star_ms / 1e3, 1), 0 * reflections(0, 1))
    )
    found = relative_t_star(lossy, reference, windows.frequency_hz, np.nan_to_num(floor))
    assert 1e3 * found.t_star_s == pytest.approx(t_star_ms, rel=0.07)
    assert np.exp(found.log_gain) == pytest.approx(2, rel=0.1)


def test_the_variance_is_that_of_the_estimates():
    windows = Windows(DT_S)
    power = windows.power(reflections(0, 2, rows=900), CENTRES_S)
    found = relative_t_star(
        power.reshape(9, -1, power.shape[-1]).mean(axis=0), power.mean(axis=(0, 1)), windows.frequency_hz
    )
    assert np.sqrt(found.variance_s2.mean()) == pytest.approx(found.t_star_s.std(), rel=0.2)


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_scale_changes_nothing(scale):
    windows = Windows(DT_S)

    def measured(factor):
        lossy, clean = (
            windows.power((factor * reflections(loss, 3, rows=9)).astype("f4"), CENTRES_S).mean(axis=0)
            for loss in (0.005, 0)
        )
        return relative_t_star(lossy, clean, windows.frequency_hz).t_star_s

    assert measured(scale) == pytest.approx(measured(1), rel=1e-3)


def test_mutes_dead_traces_and_missing_times_give_no_answer():
    traces, windows = reflections(0, 4, rows=3), Windows(DT_S)
    traces[0, :125], traces[1] = 0, 0
    power = windows.power(traces, np.array([0.5, 1.0, np.nan, 5.0]))
    found = relative_t_star(power, power[2, 1], windows.frequency_hz)
    assert np.isfinite(found.t_star_s).tolist() == [[0, 1, 0, 0], [0, 0, 0, 0], [1, 1, 0, 0]]
