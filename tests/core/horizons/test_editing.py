import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.horizons.editing import filled, horizon_on, with_picks
from tests.synthetic.stacks import as_stack

LINE = as_stack(np.zeros((10, 4)), 0.004).geometry
CUBE = as_stack(np.zeros((80, 4)), 0.004, crosslines=10).geometry


def test_picks_are_drawn_and_erased_and_points_elsewhere_are_kept():
    horizon = Horizon(np.array([0.1, 0.2, 0.9]), cdp=np.array([1, 2, 500]))
    edited = with_picks(horizon, LINE, np.array([0, 4]), np.array([np.nan, 0.5]))
    assert dict(zip(edited.cdp, edited.time_s, strict=True)) == {2: 0.2, 5: 0.5, 500: 0.9}


def test_a_line_is_filled_between_its_picks_and_no_further():
    horizon = filled(Horizon(np.array([0.1, 0.4]), cdp=np.array([3, 6])), LINE)
    assert horizon.cdp.tolist() == [3, 4, 5, 6]
    assert horizon.time_s == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert horizon.confidence.tolist() == [1, 0, 0, 1]


def test_a_hole_in_a_plane_is_filled_exactly():
    plane_s = 0.5 + 1e-4 * CUBE.x_m - 2e-4 * CUBE.y_m
    holed_s = np.where(np.hypot(CUBE.x_m - 100, CUBE.y_m - 100) < 60, np.nan, plane_s)
    assert filled(horizon_on(CUBE, holed_s), CUBE).times_on(CUBE) == pytest.approx(plane_s)


def test_picks_on_one_crossline_fill_only_that_crossline():
    times_s = np.full(80, np.nan)
    times_s[[3, 53]] = 0.2, 0.3
    assert filled(horizon_on(CUBE, times_s), CUBE).crossline.tolist() == [206] * 6


def test_one_pick_cannot_be_filled():
    with pytest.raises(InputError, match="two picks"):
        filled(Horizon(np.array([0.1]), cdp=np.array([3])), LINE)
