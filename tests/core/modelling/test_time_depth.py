import numpy as np
import pytest

from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.modelling.time_depth import time_depth


def well_with(depth_m, values, role="vp"):
    return Well("W", depth_m, (Curve("LOG", values, role=role),))


def shots(depth_m, time_ms):
    return Table({"depth_m": np.array(depth_m, float), "time_ms": np.array(time_ms, float)})


def test_a_velocity_gradient_gives_the_logarithmic_time_across_a_gap():
    depth_m = np.arange(400.0, 2000)
    vp = 1600 + 0.6 * depth_m
    vp[500:520] = np.nan
    found, wanted_m = time_depth(well_with(depth_m, vp)), np.array([200.0, 1500.0])
    np.testing.assert_allclose(
        found.time_at(wanted_m), 2 / 0.6 * np.log(1 + 0.6 * wanted_m / 1600), rtol=3e-3
    )
    np.testing.assert_allclose(found.depth_at(found.time_at(wanted_m)), wanted_m)
    assert "400 m" in found.warnings[0]


def test_check_shots_are_honoured_and_the_sonic_shapes_the_times_between():
    depth_m = np.arange(0.0, 1200, 0.1)
    found = time_depth(well_with(depth_m, np.where(depth_m < 500, 2000.0, 4000.0)), shots([1000], [825]))
    np.testing.assert_allclose(found.time_at(np.array([500, 1000, 1400])), [0.55, 0.825, 1.025], atol=1e-4)


def test_a_well_without_sonic_needs_check_shots():
    well = well_with(np.arange(10.0), np.ones(10), "gamma")
    assert time_depth(well, shots([1000], [800])).time_at(np.array(500.0)) == pytest.approx(0.4)
    with pytest.raises(InputError, match="check shots"):
        time_depth(well)
