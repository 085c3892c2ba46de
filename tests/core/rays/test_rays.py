import numpy as np
import pytest

from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.rays.tables import travel_tables

LINE = Grid((0.0, 0.0, 0.0), (20.0, 20.0, 20.0), (201, 1, 101))
CUBE = Grid((0.0, 0.0, 0.0), (50.0, 60.0, 25.0), (41, 31, 61))
GRADIENT = np.array([0.1, 0.05, 0.6])


def velocity(points, gradient):
    return 1800 + points @ gradient


def arc_time(first, second, gradient):
    """The exact time between two points where velocity is linear in position."""
    size = np.linalg.norm(gradient)
    ends = velocity(first, gradient) * velocity(second, gradient)
    return np.arccosh(1 + size**2 * ((first - second) ** 2).sum(axis=-1) / (2 * ends)) / size


def linear_medium(grid):
    gradient = GRADIENT * (np.array(grid.shape) > 1)
    return Medium(grid, 1 / velocity(np.stack(grid.nodes_m(), axis=-1), gradient)), gradient


@pytest.mark.parametrize(
    ("grid", "source"), [(LINE, (1507, 0, 0)), (LINE, (0, 0, 8)), (CUBE, (1010, 880, 0))]
)
def test_tables_match_exact_times(grid, source):
    medium, gradient = linear_medium(grid)
    time, t_star = travel_tables(grid, medium.slowness_s_m, source, np.full(grid.shape, 0.02))
    exact = arc_time(np.stack(grid.nodes_m(), axis=-1), np.array(source), gradient)
    assert np.abs(time - exact)[:, :, 5:].max() < 0.0015
    assert t_star == pytest.approx(time * 0.02, rel=1e-4)


def test_a_pocket_shadows_only_what_lies_behind_it():
    x, _, z = LINE.nodes_m()
    inv_q = 0.05 * ((abs(x - 2000) < 210) & (abs(z - 500) < 90))
    _, t_star = travel_tables(LINE, np.full(LINE.shape, 1 / 2000), (2000, 0, 0), inv_q)
    assert t_star[100, 0, 75] == pytest.approx(0.05 * 180 / 2000, rel=0.02)
    assert t_star[115, 0, 75] == pytest.approx(0.05 * 180 / 2000 * np.hypot(1, 0.2), rel=0.05)
    assert t_star[180, 0, 75] < 1e-4
    assert t_star[100, 0, 15] == 0


def test_first_arrivals_go_round_a_slow_body():
    x, _, z = LINE.nodes_m()
    slowness = np.where((abs(x - 2000) < 310) & (abs(z - 600) < 110), 1 / 300, 1 / 2000)
    time, _ = travel_tables(LINE, slowness, (2000, 0, 0))
    detour = np.hypot(310, 490) + 220 + np.hypot(310, 290)
    assert time[100, 0, 50] == pytest.approx(detour / 2000, rel=0.04)


@pytest.mark.parametrize(("grid", "slopes"), [(LINE, (0.0, 0.0)), (LINE, (0.3, 0.0)), (CUBE, (-0.2, 0.15))])
def test_reflected_rays_obey_fermat(grid, slopes):
    medium, gradient = linear_medium(grid)
    wide = not grid.is_line
    source, receiver = np.array([200.0, 500 * wide, 0]), np.array([1900.0, 1300 * wide, 0])
    anchor = np.array([1000.0, 900 * wide, 1000])
    paths, time = medium.reflected_rays(source[None], receiver[None], anchor[None], np.array([slopes]))

    shifts = np.stack(np.meshgrid(np.arange(-700, 700, 4.0), np.arange(-400, 400, 4.0) * wide), -1).reshape(
        -1, 2
    )
    plane = anchor + np.column_stack([shifts, shifts @ slopes])
    trials = arc_time(plane, source, gradient) + arc_time(plane, receiver, gradient)
    assert time[0] == pytest.approx(trials.min(), abs=2e-4)
    assert paths[0, paths.shape[1] // 2] == pytest.approx(plane[trials.argmin()], abs=6)
    assert medium.cell_times(paths, grid).sum() == pytest.approx(trials.min(), abs=3e-4)


def test_normal_rays_find_the_plane_behind_a_dipping_event():
    medium, gradient = linear_medium(LINE)
    plane = np.arange(500, 3500, 0.5)[:, None] * [1, 0, 0.25] + [0, 0, 600]
    t0 = [2 * arc_time(plane, np.array([x, 0, 0]), gradient).min() for x in (1990, 2000, 2010)]
    slope = np.array([[(t0[2] - t0[0]) / 20, 0]])
    point, slopes = medium.normal_rays(np.array([[2000.0, 0, 0]]), np.array([t0[1]]), slope)
    assert point[0, 2] == pytest.approx(600 + 0.25 * point[0, 0], abs=1)
    assert slopes[0] == pytest.approx([0.25, 0], abs=0.003)
