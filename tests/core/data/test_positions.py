import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError


def grid(rows, columns):
    y, x = (each.ravel() for each in np.mgrid[:rows, :columns])
    return Positions(inline=y, crossline=x)


def test_a_plane_is_reproduced_between_scattered_points():
    x, y = np.random.default_rng(0).uniform(0, 1000, (2, 60))
    traces = Positions(x_m=np.array([400.0, 520, 610]), y_m=np.array([300.0, 700, 450]))
    found = Positions(x_m=x, y_m=y).place(traces).blend((2 * x - y)[:, None])
    assert found[:, 0] == pytest.approx(2 * traces.x_m - traces.y_m)


@pytest.mark.parametrize("shape", [(2, 900), (3, 2000), (150, 150)])
def test_every_trace_of_a_narrow_or_a_large_cube_gets_its_own_value(shape):
    cube = grid(*shape)
    values = np.arange(np.prod(shape), dtype=float)[:, None]
    assert cube.place(cube).blend(values) == pytest.approx(values, abs=1e-6)
    assert cube.lattice().shape[1] == 2


def test_the_same_trace_is_found_by_number_and_its_surroundings_by_coordinates():
    own = Positions(cdp=np.array([1, 2, 3]), x_m=np.array([0.0, 25, 50]), y_m=np.zeros(3))
    traces = Positions(cdp=np.array([3, 9]), x_m=np.array([0.0, 900]), y_m=np.zeros(2))
    assert own.match(traces).tolist() == [2, -1]
    assert own.nearest(traces, 1.5).tolist() == [0, -1]
    assert own.place(traces).covered.tolist() == [True, False]


def test_coordinates_that_repeat_give_way_to_numbers():
    own = Positions(cdp=np.array([10, 20]), x_m=np.full(2, 7.0), y_m=np.full(2, 7.0))
    traces = Positions(cdp=np.array([15]), x_m=np.array([7.0]), y_m=np.array([7.0]))
    assert own.place(traces).weights[0] == pytest.approx([0.5, 0.5])


def test_positions_of_different_kinds_are_refused_by_name():
    with pytest.raises(InputError, match="horizon is placed by inline and crossline"):
        grid(2, 2).match(Positions(cdp=np.arange(3)), "horizon")


def test_a_horizon_on_a_coarse_grid_is_interpolated_and_ends_with_it():
    x, y = (each.ravel() for each in np.mgrid[0:401:100, 0:401:100].astype(float))
    along = np.arange(0.0, 600, 12.5)
    line = Geometry("line", np.arange(len(along)), x_m=along, y_m=np.full(len(along), 130.0))
    times_s = Horizon(1 + 1e-4 * x, x_m=x, y_m=y).times_on(line)
    assert times_s[along <= 400] == pytest.approx(1 + 1e-4 * along[along <= 400])
    assert np.isnan(times_s[along > 480]).all()
