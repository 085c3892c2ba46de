import numpy as np
import pytest

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.velocity.building import velocity_from_table, velocity_from_volume

LINE = Geometry("line", np.arange(1, 101), x_m=5e5 + 20.0 * np.arange(100), y_m=6e6 + 15.0 * np.arange(100))
HERE = LINE.take(slice(0, 1))


def model(**columns):
    return velocity_from_table(Table({name: np.array(values, float) for name, values in columns.items()}))


def interval(velocity, depths_m, trace=0):
    return velocity.interval_m_s(LINE, LINE.x_m[[trace]], LINE.y_m[[trace]], np.array(depths_m))[0]


def test_a_gradient_gives_the_analytic_rms_velocity_and_depth():
    times_s, gradient = np.array([0.2, 1.0, 2.0]), 0.6
    velocity = model(depth_m=[0, 3000], velocity_m_s=[1500, 3300])
    rms_m_s = 1500 * np.sqrt(np.expm1(gradient * times_s) / (gradient * times_s))
    assert velocity.rms_m_s(HERE, times_s)[0] == pytest.approx(rms_m_s, rel=1e-4)
    assert velocity.depths_m(HERE, times_s)[0] == pytest.approx(2500 * np.expm1(0.3 * times_s), rel=1e-4)
    assert velocity.warnings == ()


def test_dix_recovers_a_gradient_from_rms_velocities():
    times_s = np.arange(0.01, 2.5, 0.02)
    velocity = model(
        time_ms=times_s * 1e3, vrms_m_s=1500 * np.sqrt(np.expm1(0.6 * times_s) / (0.6 * times_s))
    )
    assert interval(velocity, [300, 1000, 2000]) == pytest.approx([1680, 2100, 2700], rel=2e-3)


@pytest.mark.parametrize(
    "columns",
    [
        {"top_m": [0, 500], "velocity_m_s": [2000, 3000]},
        {"depth_m": [0, 500, 500, 2000], "velocity_m_s": [2000, 2000, 3000, 3000]},
        {"thickness_m": [500, np.nan], "vp_m_s": [2000, 3000]},
    ],
)
def test_three_ways_to_write_layers(columns):
    velocity = model(**columns)
    assert interval(velocity, [499, 501, 4000]) == pytest.approx([2000, 3000, 3000])
    assert velocity.rms_m_s(HERE, np.array([1.0]))[0] == pytest.approx(np.sqrt((2000**2 + 3000**2) / 2))


def test_a_short_uneven_depth_table_says_how_it_was_read():
    assert "top_m" in model(depth_m=[0, 300, 900], velocity_m_s=[1500, 2200, 2400]).warnings[0]


@pytest.mark.parametrize("place", [{"cdp": [1, 51]}, {"x_m": [5e5, 5e5 + 1000]}])
def test_velocity_is_linear_between_positions_and_constant_beyond(place):
    velocity = model(time_ms=[0, 0], vrms_m_s=[2000, 3000], **place)
    assert velocity.rms_m_s(LINE, np.ones(1))[[0, 25, 99], 0] == pytest.approx([2000, 2500, 3000])
    assert interval(velocity, [700], trace=25) == pytest.approx(2500)


def test_profiles_on_inlines_and_crosslines_are_placed_on_a_rotated_map():
    inline, crossline = (each.ravel() for each in np.mgrid[1:12, 1:12])
    x_m, y_m = 20.0 * inline + 15 * crossline, -15.0 * inline + 20 * crossline
    cube = Geometry("cube", np.arange(121), inline, crossline, x_m, y_m)
    corners = {"inline": [3, 3, 9, 9], "crossline": [3, 9, 3, 9]}
    velocity = model(depth_m=[0] * 4, velocity_m_s=[2000, 2060, 2600, 2660], **corners)
    expected_m_s = 2000 + 100 * (np.clip(inline, 3, 9) - 3) + 10 * (np.clip(crossline, 3, 9) - 3)
    assert velocity.interval_m_s(cube, x_m, y_m, np.zeros(1))[:, 0] == pytest.approx(expected_m_s)


def test_a_depth_volume_holds_interval_velocity():
    samples = 1500 + np.arange(100)[:, None] + 5.0 * np.arange(50)
    velocity = velocity_from_volume(ArraySeismic(samples, SampleAxis(0, 10, 50, "depth"), LINE))
    assert interval(velocity, [100], trace=30) == pytest.approx(1580)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"time_ms": [0, 0], "vrms_m_s": [2000, 2100], "cdp": [900, 950]}, "spans cdp 900 to 950"),
        ({"depth_m": [0, 100], "velocity_m_s": [2000, 2100]}, "ends at 100 m"),
        ({"time_ms": [0, 2000], "vrms_m_s": [1.5, 2.5]}, "units"),
        ({"time_ms": [500, 500], "vrms_m_s": [2000, 2100]}, "two RMS velocities at 500 ms"),
        ({"time_ms": [0, 0], "vrms_m_s": [2000, 2100], "inline": [1, 2]}, "placed by inline"),
    ],
)
def test_an_unusable_model_is_explained(columns, words):
    with pytest.raises(InputError, match=words):
        model(**columns).check_covers(LINE, 2.0)


def test_rms_velocities_that_defy_dix_still_serve_moveout():
    velocity = model(time_ms=[1000, 1100], vrms_m_s=[3000, 2000])
    assert velocity.rms_m_s(HERE, np.array([1.05]))[0] == pytest.approx(2500)
    with pytest.raises(InputError, match="between 1000 and 1100 ms"):
        interval(velocity, [100])
