import numpy as np
import pytest

from qdesk.core.data.positions import Positions
from qdesk.core.qmodel.editing import split_at, with_layer_q, with_top_at, without_top
from qdesk.core.qmodel.model import QModel

MODEL = QModel(
    np.array([[0.01, 0.02, 0.005], [0.01, 0.04, 0.005]]),
    np.array([[0, 0.5, 1.0], [0, 0.7, 0.9]]),
    None,
    Positions(cdp=np.array([1, 9])),
)
TIMES_S = np.linspace(0, 2, 41)


def test_a_new_q_scales_the_layer_everywhere():
    np.testing.assert_allclose(with_layer_q(MODEL, 1, 100, profile=0).inv_q[:, 1], [0.01, 0.02])
    lossless = with_layer_q(MODEL, 1, np.inf)
    np.testing.assert_allclose(with_layer_q(lossless, 1, 25).inv_q[:, 1], [0.04, 0.04])


def test_a_top_keeps_its_shape_and_stops_at_its_neighbour():
    np.testing.assert_allclose(with_top_at(MODEL, 1, 0.4).top_s[:, 1], [0.4, 0.6])
    np.testing.assert_allclose(with_top_at(MODEL, 1, 0.8).top_s[:, 1], [0.8, 0.896])


@pytest.mark.parametrize("top_s", [0.2, 0.75, 1.6])
def test_a_new_boundary_changes_no_loss(top_s):
    split = split_at(MODEL, top_s)
    assert split.inv_q.shape == (2, 4)
    assert np.isclose(split.top_s[0], top_s).any()
    np.testing.assert_allclose(split.t_star_s(TIMES_S), MODEL.t_star_s(TIMES_S))


def test_joining_layers_keeps_the_loss_below_them():
    joined = without_top(MODEL, 1)
    assert joined.inv_q.shape == (2, 2)
    np.testing.assert_allclose(joined.t_star_s(TIMES_S[20:]), MODEL.t_star_s(TIMES_S[20:]))
