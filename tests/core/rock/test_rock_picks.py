from itertools import pairwise

import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.rock.polygons import FluidPolygon, inside_polygon, simplified
from qdesk.core.rock.zones import Zone, zone_of_samples, zones_between_tops


@pytest.mark.parametrize("count", [2000, 100_000])
def test_a_concave_outline_holds_what_its_equation_does(count):
    x, y = np.random.default_rng(0).uniform(-2, 2, (2, count))
    x[0] = np.nan
    angle = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    corners = (1 + 0.5 * np.cos(5 * angle))[:, None] * np.c_[np.cos(angle), np.sin(angle)]
    beyond = np.hypot(x, y) - (1 + 0.5 * np.cos(5 * np.arctan2(y, x)))
    clear = ~(np.abs(beyond) < 0.002)
    assert np.array_equal(inside_polygon(x, y, corners)[clear], beyond[clear] < 0)


def test_a_polygons_edges_are_straight_on_its_own_scale():
    point = np.array([2.0]), np.array([20.0])
    assert FluidPolygon.parse("gas:A:B:1:1:3:100:3:1").holds(*point)
    assert not FluidPolygon.parse("gas:A:log(B):1:1:3:100:3:1").holds(*point)


def test_picks_survive_being_spelled():
    zone, polygon = Zone(1000.5, 1100, "gas", 0.3, "Sand: upper"), "oil:VPVS:log(QRATIO):1:1:3:100:3:1"
    assert Zone.parse(zone.spell()) == zone
    assert FluidPolygon.parse(polygon).spell() == polygon


@pytest.mark.parametrize("text", ["", "5:4", "1:2:water", "1:2:gas:50", "1:inf", "nan:2"])
def test_bad_zones(text):
    with pytest.raises(InputError, match="TOP:BASE"):
        Zone.parse(text)


@pytest.mark.parametrize("text", ["gas:A:B:1:1:2:2", "air:A:B:1:1:3:9:3:1", "gas:A:log(B):1:0:3:9:3:1"])
def test_bad_polygons(text):
    with pytest.raises(InputError, match="three corners"):
        FluidPolygon.parse(text)


def test_zones_from_tops_stay_within_the_logs():
    zones = zones_between_tops(["C", "A", "?", "B", "D"], np.array([150, 20, np.nan, 90, 400]), 100, 200)
    assert [(zone.name, zone.top_m, zone.base_m) for zone in zones] == [("B", 100, 150), ("C", 150, 200)]
    assert zone_of_samples(zones, np.array([99.0, 100, 150, 200, 201])).tolist() == [-1, 0, 1, 1, -1]


def test_a_drawn_outline_is_reduced_to_its_corners():
    corners = np.array([[0, 0], [100, 0], [100, 1], [0, 1], [0, 0]])
    path = np.concatenate([np.linspace(a, b, 50, endpoint=False) for a, b in pairwise(corners)])
    assert simplified(path, np.array([4, 0.04])).tolist() == corners[:-1].tolist()
