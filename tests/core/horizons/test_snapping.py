import numpy as np
import pytest

from qdesk.core.horizons.snapping import cut_around, nearest_extremum, period_near, snap
from qdesk.core.spectra.windows import cut

SAMPLES = np.arange(200)
COSINE = np.cos(2 * np.pi * (SAMPLES - 100.3) / 20)[None, :]


@pytest.mark.parametrize(
    ("event", "start", "expected"),
    [("peak", 97, 100.3), ("trough", 108, 110.3), ("zero-falling", 103, 105.3), ("zero-rising", 97, 95.3)],
)
def test_a_pick_lands_between_samples(event, start, expected):
    assert snap(COSINE, np.array([start]), event, 6)[0] == pytest.approx(expected, abs=0.02)


def test_nothing_is_found_out_of_reach_or_at_the_edge_of_a_mute():
    assert np.isnan(snap(COSINE, np.array([108.0]), "peak", 3))
    assert np.isnan(snap(COSINE * (SAMPLES < 102), np.array([102.0]), "zero-falling", 4))


def test_a_strong_peak_wins_over_a_nearer_ripple():
    trace = np.zeros((1, 50))
    trace[0, [20, 24]] = 0.1, 1
    assert snap(trace, np.array([21.0]), "peak", 5)[0] == 24


def test_the_lobe_under_the_pick_names_the_event():
    assert [nearest_extremum(COSINE[0], position, 10) for position in (98, 108)] == ["peak", "trough"]


def test_the_period_is_found_under_noise():
    noisy = COSINE + np.random.default_rng(0).normal(0, 0.5, (9, 200))
    assert period_near(noisy, np.full(9, 100.0), 0.002) == pytest.approx(20, rel=0.05)


def test_cuts_are_padded_with_zeros_and_interpolated():
    assert cut(np.ones((1, 3)), np.array([-1]), 5).tolist() == [[0, 1, 1, 1, 0]]
    expected = np.cos(2 * np.pi * np.arange(-4, 5) / 20)
    assert cut_around(COSINE, np.array([100.3]), 4)[0] == pytest.approx(expected, abs=0.002)
