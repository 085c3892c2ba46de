from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from qdesk.core.data.seismic import SampleAxis
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.tomography.beds import follow_beds
from qdesk.core.tomography.calibration import lobe_frequency_hz
from qdesk.core.tomography.cells import vertical_times_s, water_cells
from qdesk.core.tomography.dips import link_events
from qdesk.core.tomography.lenses import Lens
from qdesk.core.tomography.measuring import EventWindow
from qdesk.core.tomography.misfit import Misfit, Sharing
from qdesk.core.tomography.paths import place_facets, ray_paths, trace_rays
from qdesk.core.tomography.picks import Picks, outliers
from qdesk.core.tomography.stacking import SignalBand

CELLS = Grid((25.0, 0.0, 20.0), (50.0, 50.0, 40.0), (40, 1, 30))
NODES = Grid((0.0, 0.0, 0.0), (50.0, 50.0, 10.0), (41, 1, 121))
COLUMNS = np.c_[np.arange(40), np.zeros(40, int)]


def picks_at(event, midpoint_m, half_offset_m, t_star_s=0.0):
    zeros = np.zeros(len(event))
    vectors = (np.c_[zeros + each, zeros] for each in (midpoint_m, half_offset_m))
    return Picks(
        event, zeros.astype(int), *vectors, zeros, zeros, zeros, zeros + t_star_s, zeros + 1e-3, zeros == 0
    )


def test_the_lobe_of_a_gaussian_spectrum_gives_its_centre():
    window = EventWindow(SignalBand(5, 30, 80), 0.2)
    power = np.exp(-(((window.frequency_hz - np.array([[22.0], [41.0]])) / 6) ** 2))
    assert lobe_frequency_hz(power, window) == pytest.approx([22, 41], rel=0.005)
    assert np.isnan(lobe_frequency_hz(-power, window)).all()


def test_dips_are_read_across_a_gap_and_stray_events_are_dropped():
    x_m = 50.0 * COLUMNS[:, 0]
    times_s = [np.array([0.5 + 2e-4 * x, 1.5 - 1e-4 * x]) for x in x_m]
    times_s[20], times_s[7] = times_s[20][:1], np.append(times_s[7], 2.2)
    events = link_events(times_s, COLUMNS, np.c_[x_m, 0 * x_m], 0.03)
    assert np.bincount(events.reflector).tolist() == [40, 39]
    assert events.slope_s_m[:, 0] == pytest.approx(np.where(events.reflector, -1e-4, 2e-4))


def test_an_outlier_is_edited_and_the_edge_of_a_shadow_is_not():
    x_m = 50.0 * COLUMNS[:, 0]
    events = link_events([np.ones(1)] * 40, COLUMNS, np.c_[x_m, 0 * x_m], 0.03)
    t_star_s = np.where((x_m > 1000) & (x_m < 1400), 0.02, 0.005)
    t_star_s[8] = 0.02
    assert np.flatnonzero(outliers(picks_at(np.arange(40), x_m, 0, t_star_s), events, 4)).tolist() == [8]


def test_rays_of_an_image_gather_reflect_straight_below_it():
    medium, dip = Medium(NODES, np.full(NODES.shape, 1 / 2000)), np.radians(15)
    slope_s_m = np.array([[2 * np.tan(dip) / 2000, 0]])
    facets = place_facets(medium, np.array([[800.0, 0]]), np.array([0.9]), slope_s_m, migrated=True)
    assert facets.slopes[0, 0] == pytest.approx(np.tan(dip))
    paths_m = ray_paths(medium, facets, picks_at(np.zeros(2, int), 800, np.array([0, 500])), migrated=True)
    assert paths_m[:, paths_m.shape[1] // 2] == pytest.approx(np.array([[800, 0, 900]] * 2), abs=3)


def test_water_is_told_from_the_velocities():
    x_m, _, depth_m = NODES.nodes_m()

    def water(velocity_m_s):
        medium = Medium(NODES, 1 / velocity_m_s)
        return water_cells(None, medium, CELLS, vertical_times_s(medium, CELLS), None, None)

    found = water(np.where(depth_m < 200 + 0.1 * x_m, 1490, 1700 + 0.5 * depth_m))
    assert 40 * found.sum(axis=2)[:, 0] == pytest.approx(200 + 0.1 * CELLS.axis_m(0), abs=30)
    assert not water(1500 + 0.6 * depth_m).any()
    assert not water(1500 + 0 * depth_m).any()


def test_the_misfit_is_that_of_the_dense_covariance():
    random = np.random.default_rng(0)
    event, spread_class = np.divmod(np.arange(48), 4)
    sharing = Sharing(event // 6, event // 3, event, spread_class, 1.0 + event, spread_class / 10)
    noise, sizes = random.uniform(0.5, 2, 48), (0.7, 0.4, 0.2, 0.3)
    misfit = Misfit(
        sharing, noise, [np.full(g.max() + 1, s) for g, s in zip(sharing.groups, sizes, strict=True)]
    )
    same = [group[:, None] == group for group in sharing.groups]
    drift = 1 + 4 * np.outer(sharing.squeeze, sharing.squeeze)
    covariance = (
        np.diag(noise) + (0.7 * same[0] + 0.4 * same[1]) * drift + 0.2 * same[2] + 0.3 * same[3] + 1e7
    )
    residual = random.normal(size=48)
    assert misfit.gradient(residual) == pytest.approx(np.linalg.solve(covariance, residual), abs=1e-5)


def test_the_operator_passes_the_dot_test_on_threads_and_gives_the_travel_time():
    random, medium = np.random.default_rng(0), Medium(NODES, np.full(NODES.shape, 1 / 2000))
    x_m, half_m, time_s = random.uniform((600, 0, 0.2), (1400, 500, 1), (4500, 3)).T
    facets = place_facets(medium, np.c_[x_m, 0 * x_m], time_s, np.zeros((4500, 2)), migrated=False)
    model, data = random.random(CELLS.shape), random.random(4500)
    with ThreadPoolExecutor(2) as pool:
        rays = trace_rays(medium, CELLS, facets, picks_at(np.arange(4500), x_m, half_m), False, pool.map)
        assert len(rays.blocks) > 1
        assert rays.forward(model) @ data == pytest.approx(np.vdot(model, rays.adjoint(data)), rel=1e-5)
        assert rays.forward(0 * model + 1) == pytest.approx(np.hypot(time_s, half_m / 1000), rel=1e-3)


def test_windows_stay_on_folded_beds():
    axis, x_m = SampleAxis(0.0, 0.004, 400), 50.0 * COLUMNS[:, 0]
    times_s = np.array([0.4, 0.8, 1.2]) + np.outer(np.sin(x_m / 300), [0.01, 0.04, 0.07])
    square = (np.pi * 25 * (axis.values() - times_s[..., None])) ** 2
    stack = ((1 - 2 * square) * np.exp(-square)).sum(axis=1)
    beds = follow_beds(stack, axis, SignalBand(6, 25, 55), COLUMNS, np.c_[x_m, 0 * x_m], 0.03, 0.2)
    for true_s in times_s.T:
        miss_s = beds.time_s - true_s[beds.station]
        own = miss_s[beds.reflector == beds.reflector[np.abs(miss_s).argmin()]]
        assert len(own) == 40 and np.ptp(own) < 0.008 and abs(own.mean()) < 0.02


def test_a_lens_has_the_volume_of_its_ellipsoid():
    lens = Lens(6.0, np.log(150), 800, 700, 500, np.log(600), np.log(300), -20, 0.1, 0, 0.5)
    cells = Grid((0.0, 0.0, 10.0), (40.0, 40.0, 20.0), (40, 40, 50))
    assert lens.filling(cells).sum() * 40 * 40 * 20 == pytest.approx(np.pi / 6 * 600 * 300 * 150, rel=0.01)
    assert lens.on(cells).sum(axis=2).max() * 20 == pytest.approx(6, rel=0.02)
