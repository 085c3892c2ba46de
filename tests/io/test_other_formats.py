import sys

import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.io import limits
from qdesk.io.isolation import read_apart
from qdesk.io.overrides import ReadOverrides
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.model.imports import attempt_import
from qdesk.model.sources import fingerprint
from tests.synthetic.other_formats import dlis_bytes, prodml_bytes, seg2_bytes, workbook_bytes
from tests.synthetic.segy_bytes import DEPTHS_M, noise, vsp_samples

ALL = slice(None)
LOGS = [("TDEP", "0.1 in", "Depth"), ("DTCO", "us/ft", "Delta-T"), ("XYZ", "g/cm3", "Bulk density")]
FRAMES = {
    "CLOCK": ([[0, 5], [1, 6]], [("TIME", "s", "Time"), ("TENS", "lbf", "Tension")]),
    "60B": ([[400_060, 100, 2.3], [400_000, -999.25, 2.4]], LOGS),
}


@pytest.mark.parametrize(("order", "code"), [("<", 1), (">", 2), ("<", 3), (">", 3), ("<", 4)])
def test_seg2_samples_in_the_recorder_s_unit(read, order, code):
    counts = (30 * noise(3)).round() * (4096 if code == 3 else 1)
    keywords = {"DESCALING_FACTOR": [0.5, 2, 1], "STACK": 4, "DELAY": -0.01}
    seismic = read(seg2_bytes(counts, keywords, order, code))
    np.testing.assert_allclose(seismic.read(ALL), counts * [[0.125], [0.5], [0.25]])
    assert (seismic.dt_s, seismic.start_s) == (0.002, -0.01)


@pytest.mark.parametrize(
    ("location", "overrides"),
    [("0 0 -{}", {}), ("0 0 {}", {}), ("{}", {}), ("0", {"channels": "200:20"})],
)
def test_a_folder_of_seg2_records_is_one_vsp(tmp_path, location, overrides):
    samples = vsp_samples()
    (tmp_path / "notes.txt").write_text("U: the observer's log")
    for number, (trace, depth_m) in enumerate(zip(samples, DEPTHS_M, strict=True), 1):
        keywords = {"RECEIVER_LOCATION": location.format(depth_m), "SOURCE_LOCATION": 30}
        three = np.r_[0.1 * noise(2, 500, number), [trace]]
        (tmp_path / f"{number}.dat").write_bytes(
            seg2_bytes(three, keywords | {"REGISTRATION_DIRECTION": [*"XYZ"]})
        )
    seismic = read_file(tmp_path, ReadOverrides(**overrides))
    geometry, vertical = seismic.geometry, seismic.geometry.component == 0
    assert (geometry.layout, set(geometry.offset_m)) == ("vsp", {30})
    np.testing.assert_array_equal(geometry.receiver_depth_m[vertical], DEPTHS_M)
    np.testing.assert_array_equal(seismic.read(np.flatnonzero(vertical)), samples)
    before = fingerprint(tmp_path)
    (tmp_path / "7.dat").unlink()
    assert not seismic.is_current
    assert "" != fingerprint(tmp_path) != before


def test_a_seg2_spread_is_a_shot_unless_it_is_said_to_be_in_a_well(read):
    content = seg2_bytes(noise(4), {"RECEIVER_LOCATION": [10, 20, 30, 40], "UNITS": "FEET"})
    np.testing.assert_allclose(read(content).geometry.offset_m, [3.048, 6.096, 9.144, 12.192])
    assert "--layout vsp" in read(content).warnings[0]
    np.testing.assert_allclose(
        read(content, layout="vsp").geometry.receiver_depth_m, [3.048, 6.096, 9.144, 12.192]
    )
    cut = read(content[:-10])
    assert (cut.trace_count, "cut off" in cut.warnings[0]) == (3, True)


def test_dlis_gives_the_frame_with_logs_and_any_other_by_name(read):
    well = read(dlis_bytes(FRAMES))
    assert (well.name, well.uwi, well.kb_m) == ("TRIAL-1", "100/01", pytest.approx(30.48))
    np.testing.assert_allclose(well.depth_m, [1016, 1016.1524])
    np.testing.assert_allclose([well.log("vp"), well.log("density")], [[np.nan, 3048], [2400, 2300]])
    assert read(dlis_bytes(FRAMES), part=("clock",)).numbers("TENS (lbf)").tolist() == [5, 6]


def test_each_sheet_is_read_for_what_it_holds(read, tmp_path):
    content = workbook_bytes(
        About=[["Compiled for the partners"]],
        Tops=[
            [],
            [None, "Well 7"],
            [None, "Formation", "MD (ft)"],
            [None, "Chalk, upper", 1.234],
            [None, "Sand", 950],
        ],
        Survey=[["MD", "Inc", "Azi"], ["m", "deg", "deg"], [0, 0, 90], ["100", "0", "90"]],
    )
    tops = read(content, "tops")
    assert tops.columns["name"][0] == "Chalk, upper"
    np.testing.assert_allclose(tops.numbers("depth_m"), [1.234 * 0.3048, 950 * 0.3048])
    np.testing.assert_allclose(read(content, "deviation").numbers("tvd_m"), [0, 100])
    with pytest.raises(InputError, match="“About”, “Tops”, “Survey”"):
        read(content, part=("Logs",))
    (tmp_path / "well.xlsx").write_bytes(content)
    attempt = attempt_import(tmp_path / "well.xlsx")
    assert [item.name for item in attempt.items()] == ["Tops (well)", "Survey (well)"]
    assert "About" in attempt.left_out[0]


def test_a_fibre_file_gives_its_spacing_and_gauge_and_keeps_them_as_segy(read, tmp_path):
    pytest.importorskip("dascore")
    samples = vsp_samples()
    seismic = read(prodml_bytes(samples))
    assert "--channels FIRST_M:20" in seismic.warnings[0]
    write_segy(seismic, tmp_path / "copy.sgy")
    for each in (seismic, read_file(tmp_path / "copy.sgy")):
        assert (each.geometry.layout, each.dt_s, each.geometry.gauge_length_m) == ("vsp", 0.002, 8)
        np.testing.assert_allclose(each.geometry.receiver_depth_m, DEPTHS_M)
        np.testing.assert_array_equal(each.read(ALL), samples)
    assert read(prodml_bytes(samples), channels="900:-2").geometry.receiver_depth_m[-1] == 822


def test_without_dascore_the_message_says_how_to_get_it(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "dascore", None)
    with pytest.raises(InputError, match=r"pip install \"qdesk\[fibre\]\""):
        read(b"TDSm" + bytes(100))


@pytest.mark.parametrize("kind", ["seg2", "dlis", "fibre", "workbook"])
def test_each_format_has_a_limit(read, monkeypatch, kind):
    if kind == "fibre":
        pytest.importorskip("dascore")
    make = {
        "seg2": lambda: seg2_bytes(noise(3), {}),
        "dlis": lambda: dlis_bytes(FRAMES),
        "fibre": lambda: prodml_bytes(noise(3)),
        "workbook": lambda: workbook_bytes(A=[[1]]),
    }
    monkeypatch.setattr(limits, "MOST_LOADED_SAMPLES", 3)
    monkeypatch.setattr(limits, "MOST_WORKBOOK_BYTES", 100)
    with pytest.raises(InputError, match="limit"):
        read(make[kind]())


def test_a_reader_that_crashes_takes_nothing_with_it(read, tmp_path):
    with pytest.raises(InputError, match="crashed"):
        read_apart("DLIS", sys.exit, tmp_path)
    assert read(dlis_bytes(FRAMES)).name == "TRIAL-1"
