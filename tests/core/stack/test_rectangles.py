import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.stack.rectangles import Rectangle, compare_rectangles
from tests.synthetic.stacks import WAVELETS, as_stack, layered_t_star, reflections, with_noise

TRACES = np.arange(80)
UPPER, LOWER = Rectangle(TRACES, 0.2, 0.42), Rectangle(TRACES, 0.62, 0.9)


def line(wavelet="ricker", noise=0.02):
    times_s = np.array([0.3, 0.7]) + 0.02 * np.sin(TRACES / 30)[:, None]
    traces = reflections(times_s, [1, -0.8], layered_t_star(times_s, 1 / 60), 0.002, 500, wavelet, 35)
    return as_stack(with_noise(traces, noise), 0.002)


@pytest.mark.parametrize("wavelet", WAVELETS)
def test_q_is_found_though_the_reflections_are_off_centre(wavelet):
    found = compare_rectangles(line(wavelet), LOWER, UPPER)
    assert found.inv_q == pytest.approx(1 / 60, rel=0.06)
    assert found.inv_q_low < 1 / 60 < found.inv_q_high < 1 / 48
    assert found.flag == ""


def test_one_wild_trace_changes_little():
    seismic = line()
    seismic.samples[7, 370] = 1e4
    assert compare_rectangles(seismic, UPPER, LOWER).inv_q == pytest.approx(1 / 60, rel=0.06)


def test_the_interval_holds_the_truth_where_all_traces_share_one_reflectivity():
    time_s, held = np.arange(0.1, 1.3, 0.004), []
    for seed in range(25):
        strength = np.random.default_rng(seed).laplace(size=len(time_s))
        trace = reflections(time_s, strength, time_s / 70, 0.004, 340)
        seismic = as_stack(with_noise(np.repeat(trace, 80, axis=0), 0.01, seed), 0.004)
        found = compare_rectangles(seismic, Rectangle(TRACES, 0.2, 0.5), Rectangle(TRACES, 0.9, 1.2))
        held.append(found.inv_q_low < 1 / 70 < found.inv_q_high < found.inv_q_low + 0.08)
    assert np.mean(held) >= 0.88


def test_a_window_that_cuts_its_reflection_is_flagged():
    assert "edge cuts" in compare_rectangles(line(), UPPER, Rectangle(TRACES, 0.7, 0.95)).flag


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (UPPER, "same reflections"),
        (Rectangle(TRACES, 3, 4), "onto the data"),
        (Rectangle(TRACES[:2], 0.6, 0.8), "dead"),
    ],
)
def test_unusable_windows_are_explained(other, words):
    seismic = line()
    seismic.samples[:2] = 0
    with pytest.raises(InputError, match=words):
        compare_rectangles(seismic, UPPER, other)
