import dataclasses

import numpy as np
import pytest
import scipy

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.horizons.editing import horizon_on
from qdesk.core.maps.map import Map
from qdesk.io.horizons import write_horizon
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.maps.arbitrary_line import LineSettings, arbitrary_line
from qdesk.workflows.maps.crossplot import CrossplotSettings, crossplot_maps
from qdesk.workflows.maps.horizon_map import MapSettings, horizon_map
from tests.synthetic.bins import cube_of, plane_ms, turned_geometry

AT = turned_geometry(12, 20)
TOP_S = plane_ms(AT.x_m, AT.y_m) / 1e3
BASE_S = TOP_S + 0.2 + 0.001 * (AT.inline - 100)
STRENGTH = 1 + (AT.crossline - 300) / 20
TIMES_S = 0.004 * np.arange(220)
TOP, BASE = horizon_on(AT, TOP_S), horizon_on(AT, BASE_S)


def ricker(time_s, peak_hz=35):
    square = (np.pi * peak_hz * (TIMES_S - time_s[:, None])) ** 2
    return (1 - 2 * square) * np.exp(-square)


def mapped(samples, base=None, top=TOP, **settings):
    return horizon_map(
        cube_of(samples + 1e-12 * np.abs(samples).max(), AT), top, base, MapSettings(**settings)
    )


@pytest.mark.parametrize("scale", [1e-15, 1, 1e20])
def test_amplitudes_between_samples_show_no_trace_of_the_sampling(scale):
    samples = scale * STRENGTH[:, None] * (ricker(TOP_S) - 2 * ricker(TOP_S + 0.1))
    assert mapped(samples).values / scale == pytest.approx(STRENGTH, rel=0.003)
    assert mapped(samples, BASE).values / scale == pytest.approx(-2 * STRENGTH, rel=0.005)
    assert mapped(samples, window=(100, 100)).values / scale == pytest.approx(-2 * STRENGTH, rel=0.003)
    # A Ricker's energy is 3 / (4 √(2π) f).
    energy = 3 / (4 * np.sqrt(2 * np.pi) * 35)
    rms = mapped(samples, name="rms", window=(-40, 40)).values / scale
    assert rms == pytest.approx(STRENGTH * np.sqrt(energy / 0.08), rel=0.002)


def test_an_attribute_is_mapped_along_a_horizon_and_between_two():
    frequency_hz = 20 + STRENGTH * 10
    samples = 3 * np.sin(2 * np.pi * frequency_hz[:, None] * TIMES_S)
    for base in (None, BASE):
        assert mapped(samples, base, name="centroid").values == pytest.approx(frequency_hz, abs=0.3)
        assert mapped(samples, base, name="envelope").values == pytest.approx(3, rel=0.02)


def test_an_isochron_is_empty_where_horizons_cross_or_have_holes():
    base_s = np.where(AT.inline == 100, TOP_S - 0.01, np.where(AT.inline == 101, np.nan, BASE_S))
    found = mapped(ricker(TOP_S), TOP, horizon_on(AT, base_s), name="isochron")
    assert found.values == pytest.approx(np.where(AT.inline > 101, 100.0 + AT.inline, np.nan), nan_ok=True)
    assert "cross at 20 traces" in found.warnings[0]


def test_mutes_and_dead_traces_are_holes_and_not_dim_spots():
    samples = np.ones((len(AT), 220))
    samples[3], samples[4, :120] = 0, 0
    found = horizon_map(cube_of(samples, AT), TOP, BASE, MapSettings("rms"))
    assert np.flatnonzero(np.isnan(found.values)).tolist() == [3, 4] and "2 traces" in found.warnings[0]
    assert np.nanmin(found.values) == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"name": "isochron"}, "second horizon"),
        ({"window": (20, -20)}, "must end below"),
        ({"window": (900, 950)}, "off the traces"),
        ({"name": "iso-frequency", "frequency": 200}, "Nyquist"),
    ],
)
def test_a_map_that_cannot_be_made_says_why(settings, words):
    with pytest.raises(InputError, match=words):
        mapped(ricker(TOP_S), **settings)


def test_smooth_maps_are_not_linked_by_chance():
    at, random, held, plain = turned_geometry(30, 30), np.random.default_rng(0), [], []
    for _ in range(60):
        x, y = (
            Map.on(at, scipy.ndimage.gaussian_filter(random.normal(size=(30, 30)), 3).ravel(), "", name)
            for name in "xy"
        )
        found = crossplot_maps(x, y, CrossplotSettings()).correlation
        held.append(found.low < 0 < found.high)
        plain.append(scipy.stats.spearmanr(x.values, y.values).pvalue > 0.05)
    assert np.mean(held) >= 0.9 and np.mean(plain) < 0.4
    linked = dataclasses.replace(x, values=np.exp(20 * (0.3 * y.values - x.values)))
    found = crossplot_maps(x, linked, CrossplotSettings()).correlation
    assert (
        found.value == pytest.approx(scipy.stats.spearmanr(x.values, linked.values).statistic)
        and found.high < 0
    )


def test_commands_map_crossplot_and_export(qdesk, tmp_path, read_rows, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_segy(cube_of(STRENGTH[:, None] * ricker(TOP_S) + 1e-9, AT), tmp_path / "cube.sgy")
    write_horizon(dataclasses.replace(TOP, cdp=None, x_m=None, y_m=None), tmp_path / "top.csv")
    order = np.random.default_rng(0).permutation(2 * len(AT))
    q = {
        "inline": np.tile(AT.inline, 2),
        "crossline": np.tile(AT.crossline, 2),
        "interval": np.repeat([1, 2], len(AT)),
    }
    write_table(
        Table(q | {"inv_q": np.r_[0.01 * STRENGTH, 0.1 - 0.02 * STRENGTH]}).take(order), tmp_path / "q.csv"
    )
    assert qdesk(*["horizon-map", "cube.sgy", "--horizon", "top.csv", "-o", "bright.csv"])[0] == 0
    words = "map-crossplot bright.csv q.csv --y-map inv_q:2 --lasso 0,0,1.45,0,1.45,1,0,1 -o x.csv"
    assert "correlation -1.00" in "".join(qdesk(*words.split())[1:])
    assert [row["selected"] == "1" for row in read_rows(tmp_path / "x.csv")] == list(STRENGTH < 1.45)
    code, _, message = qdesk(*["export", "top.csv", "-o", "top.irap"])
    assert code == 2 and "no X and Y" in message
    assert qdesk(*["export", "q.csv", "--map", "inv_q:2", "--seismic", "cube.sgy", "-o", "q.xyz"])[0] == 0
    assert np.loadtxt("q.xyz") == pytest.approx(np.c_[AT.x_m, AT.y_m, 0.1 - 0.02 * STRENGTH], rel=1e-7)
    assert "inv_q:1, inv_q:2" in qdesk(*["export", "q.csv", "--map", "q", "-o", "q.xyz"])[2]


def test_an_arbitrary_line_takes_whole_traces_along_its_path(qdesk, tmp_path):
    write_segy(cube_of(AT.cdp[:, None] + np.zeros(8), AT), tmp_path / "cube.sgy")
    corners = np.c_[AT.x_m, AT.y_m][[0, 5 * 20 + 5, 5 * 20 + 15]]
    qdesk(
        "arbitrary-line",
        tmp_path / "cube.sgy",
        "--through",
        ",".join(map(str, corners.ravel())),
        "-o",
        tmp_path / "l.sgy",
    )
    line = read_file(tmp_path / "l.sgy")
    wanted = np.r_[0:105:21, 105:116]
    assert line.geometry.layout == "line" and np.array_equal(line.read(slice(None))[:, 0], wanted + 1)
    assert TOP.times_on(line.geometry) == pytest.approx(TOP_S[wanted])


def test_a_line_through_wells_passes_each_and_goes_on_to_the_cube_s_edges():
    cube = cube_of(np.ones((len(AT), 8)), AT)
    wells = [Well(f"W{each}", np.arange(3.0), (), x_m=AT.x_m[each], y_m=AT.y_m[each]) for each in (64, 75)]
    path = arbitrary_line(cube, wells, LineSettings()).path
    assert path.traces.tolist() == list(range(60, 80)) and path.distance[-1] == pytest.approx(19 * 12.5)
    for settings, words in (
        ((0, 0, 9, 9), "must cross"),
        ((1, 2, 3), "X and a Y"),
        ((0, 0, 1e300, 0), "must cross"),
    ):
        with pytest.raises(InputError, match=words):
            arbitrary_line(cube, (), LineSettings(settings))
