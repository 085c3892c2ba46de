import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.maps.map import Map
from qdesk.io.grids import MAP_WRITERS
from qdesk.io.reading import read_file
from qdesk.workflows.saving import writers_for
from tests.synthetic.bins import plane_ms, turned_geometry

# Both hold times of 100 + x / 10 + y at x = 1000, 1010, 1020 and y = 500, 520, less the north-east node.
ZMAP = """! Exported by another program
@Top HEADER, GRID, 4
15, -99999.0, , 3, 1
2, 3, 1000.0, 1020.0, 500.0, 520.0
0.0, 0.0, 0.0
@
       -720.000       -700.000
       -721.000       -701.000
     -99999.000       -702.000
"""
IRAP = """-996 2 10.0 20.0
1000.0 1020.0 500.0 520.0
3 0.0 1000.0 500.0
0 0 0 0 0 0 0
0.700 0.701 0.702 0.720 0.721 9999900.0
"""
PACKED = """@G, GRID, 2
7, , MISSING, 4, 1
2, 3, 1000, 1020, 500, 520
0, 0, 0
@
72000007000000
72100007010000
MISSING7020000
"""


def read_text(tmp_path, text, name="top.dat"):
    (tmp_path / name).write_text(text)
    return read_file(tmp_path / name)


def dipping(degrees=28.0, mirrored=True):
    at = turned_geometry(12, 17, degrees, mirrored)
    hole = (np.abs(at.inline - 105) < 2) & (np.abs(at.crossline - 316) < 5)
    return Map.on(at, np.where(hole, np.nan, plane_ms(at.x_m, at.y_m)), "Time (ms)", "time_ms"), hole


@pytest.mark.parametrize("text", [ZMAP, IRAP, PACKED, ZMAP.replace("\n", "\r\n")])
def test_a_grid_is_read_as_a_horizon_whatever_its_sign_unit_and_null(tmp_path, text):
    horizon = read_text(tmp_path, text)
    assert sorted(zip(horizon.x_m, horizon.y_m, strict=True)) == [
        (1000, 500),
        (1000, 520),
        (1010, 500),
        (1010, 520),
        (1020, 500),
    ]
    assert 1e3 * horizon.time_s == pytest.approx(100 + horizon.x_m / 10 + horizon.y_m)
    assert not horizon.warnings


def test_irap_turns_anticlockwise_about_its_pivot(tmp_path):
    horizon = read_text(tmp_path, IRAP.replace("3 0.0 1000.0", "3 90.0 990.0"))
    place = {
        round(1e3 * t): (round(x), round(y))
        for t, x, y in zip(horizon.time_s, horizon.x_m, horizon.y_m, strict=True)
    }
    assert (place[700], place[702], place[720]) == ((990, 510), (990, 530), (970, 510))


def test_a_grid_that_speaks_of_depth_is_doubted(tmp_path):
    assert "depth" in read_text(tmp_path, ZMAP, "top_depth.zmap").warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ZMAP[:-32], "cut short"),
        (ZMAP.replace("-721.000", "-72x.000"), "number is needed"),
        (ZMAP.replace("2, 3,", "2e9, 3e9,"), "may have up to"),
        (ZMAP.replace("1020.0", "1000.0"), "no extent"),
        (IRAP[:40], "header is cut short"),
        (IRAP.replace("0.7", "9999900."), "empty"),
    ],
)
def test_a_damaged_grid_is_explained(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_text(tmp_path, text)


@pytest.mark.parametrize("suffix", MAP_WRITERS)
@pytest.mark.parametrize(("degrees", "mirrored"), [(0, True), (28, True), (133, False)])
def test_every_format_keeps_a_surface_and_its_hole_in_place(tmp_path, suffix, degrees, mirrored):
    values, hole = dipping(degrees, mirrored)
    MAP_WRITERS[suffix](values, tmp_path / f"top{suffix}")
    back = read_file(tmp_path / f"top{suffix}", read_as="horizon")
    # Binary Irap holds its origin in single precision, to a quarter of a metre here.
    assert 1e3 * back.time_s == pytest.approx(
        plane_ms(back.x_m, back.y_m), abs=0.03 if suffix == ".gri" else 0.002
    )
    assert np.hypot(back.x_m - values.x_m[hole].mean(), back.y_m - values.y_m[hole].mean()).min() > 25
    is_resampled = suffix == ".zmap" and degrees
    assert len(back.time_s) > 1.3 * (~hole).sum() if is_resampled else len(back.time_s) == (~hole).sum()


def test_files_hold_their_own_null_and_no_prose(tmp_path):
    values, hole = dipping(0)
    texts = {}
    for suffix in (".xyz", ".zmap", ".irap", ".charisma"):
        MAP_WRITERS[suffix](values, tmp_path / "top")
        texts[suffix] = (tmp_path / "top").read_text()
    assert texts[".zmap"].count("-9.9999000E+04") == hole.sum() + 1 and "!" not in texts[".zmap"]
    assert texts[".irap"].count("9999900.") == hole.sum()
    assert texts[".xyz"].splitlines()[0] == "620000.000 6080000.000 400"
    assert texts[".charisma"].split()[:9] == [
        "INLINE",
        ":",
        "100",
        "XLINE",
        ":",
        "300",
        "620000.00000",
        "6080000.00000",
        "400.00000",
    ]


@pytest.mark.parametrize("degrees", [0, 28])
def test_points_with_coordinates_alone_are_gridded(tmp_path, degrees):
    values, _ = dipping(degrees)
    known = np.isfinite(values.values)
    horizon = Horizon(values.values[known] / 1e3, x_m=values.x_m[known], y_m=values.y_m[known])
    writers_for(horizon)[".zmap"](horizon, tmp_path / "top.zmap")
    back = read_file(tmp_path / "top.zmap")
    assert len(back.time_s) >= known.sum()
    assert 1e3 * back.time_s == pytest.approx(plane_ms(back.x_m, back.y_m), abs=0.002)


@pytest.mark.parametrize(
    ("suffix", "places", "words"),
    [
        (".xyz", {"cdp": np.arange(50)}, "no X and Y"),
        (".charisma", {"x_m": 25.0 * np.arange(50), "y_m": np.ones(50)}, "no inlines"),
        (
            ".irap",
            {"x_m": 400 * np.cos(np.arange(50) / 16), "y_m": 400 * np.sin(np.arange(50) / 16)},
            "along a line",
        ),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, suffix, places, words):
    with pytest.raises(InputError, match=words):
        MAP_WRITERS[suffix](Map(np.ones(50), "", "", **places), tmp_path / "top")
    assert not list(tmp_path.iterdir())
