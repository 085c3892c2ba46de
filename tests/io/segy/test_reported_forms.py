"""The kinds of file that users have reported to other SEG-Y readers."""

import struct

import numpy as np
import pytest
import segyio

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.segy import composing, write_segy
from tests.synthetic.segy_bytes import DEPTHS_M, float_words, ibm_words, noise, segy_bytes, vsp_samples

ALL = slice(None)
LINE, VSP = noise(20), vsp_samples()
SOUND = segy_bytes(LINE, {21: 101 + np.arange(20)})
ROW, ALONG = np.divmod(np.arange(48), 8)


def text(*lines):
    return "".join(line.ljust(80) for line in lines).ljust(3200).encode("cp037")


@pytest.mark.parametrize(
    ("elevation_m", "ground_m"),
    [(300 - DEPTHS_M, 300), (100 - DEPTHS_M, 100), (1500 - DEPTHS_M, 1500), (-DEPTHS_M, 300)],
)
def test_vsp_depths_are_below_the_ground(read, tmp_path, elevation_m, ground_m):
    seismic = read(segy_bytes(VSP, {41: elevation_m, 45: ground_m, 49: 5}))
    write_segy(ArraySeismic(VSP, seismic.axis, seismic.geometry), tmp_path / "copy.sgy")
    for geometry in (seismic.geometry, read_file(tmp_path / "copy.sgy").geometry):
        np.testing.assert_allclose(geometry.receiver_depth_m, DEPTHS_M)
        assert (set(geometry.source_depth_m), set(geometry.source_elevation_m)) == ({5}, {ground_m})


@pytest.mark.parametrize(
    ("main", "other", "depth_m"), [(12, 11, DEPTHS_M), (1, 9, DEPTHS_M), (1, 6, 0), (11, 10, 0)]
)
def test_monitors_pilots_and_hydrophones_stay_but_are_no_levels(read, main, other, depth_m):
    headers = {
        29: np.repeat([main, other], 40),
        41: -np.r_[DEPTHS_M, depth_m + 0 * DEPTHS_M],
        9: np.tile(np.arange(40), 2),
    }
    geometry = read(segy_bytes(np.r_[VSP, noise(40, 500)], headers)).geometry
    assert geometry.is_auxiliary.tolist() == (geometry.component == 3).tolist() == [False] * 40 + [True] * 40
    assert (geometry.layout, geometry.trace_code[-1], geometry.shot[-1]) == ("vsp", other, 39)
    np.testing.assert_array_equal(geometry.receiver_depth_m[:40], DEPTHS_M)


@pytest.mark.parametrize("headers", [{}, {13: 7 + 2 * np.arange(40)}])
def test_channels_give_a_fibre_its_depths(read, headers):
    content = segy_bytes(VSP, headers, text=text("GAUGE LENGTH (M): 10.2"))
    geometry = read(content, channels="200:20").geometry
    assert (geometry.receiver_depth_m.tolist(), geometry.gauge_length_m) == (DEPTHS_M.tolist(), 10.2)
    with pytest.raises(InputError, match="such as 500:2"):
        read(content, channels="200")


def test_the_time_scalar_scales_first_breaks(read):
    geometry = read(segy_bytes(VSP, {41: -DEPTHS_M, 107: 4 * DEPTHS_M, 215: -10})).geometry
    np.testing.assert_allclose(geometry.first_break_s, DEPTHS_M / 2500)


def test_integers_take_their_weights_once(read, tmp_path):
    counts, powers = (1000 * LINE).round(), np.arange(20) % 5
    write_segy(seismic := read(segy_bytes(counts, {169: powers}, code=3)), tmp_path / "copy.sgy")
    for each in (seismic, read_file(tmp_path / "copy.sgy")):
        np.testing.assert_array_equal(each.read(ALL), counts / 2.0 ** powers[:, None])


@pytest.mark.parametrize(
    ("line", "warns"),
    [
        ("FINAL PSDM STACK", True),
        ("SAMPLE INTERVAL: 5 M", True),
        ("KIRCHHOFF DEPTH MIGRATION", True),
        ("PSDM STACK STRETCHED TO TIME", False),
        ("SAMPLE INTERVAL: 4 MS   WATER DEPTH 100 M", False),
    ],
)
def test_a_text_header_that_speaks_of_depth(read, line, warns):
    assert any("--domain depth" in each for each in read(segy_bytes(LINE, text=text(line))).warnings) == warns


@pytest.mark.parametrize(
    ("words", "code", "scalar"), [(float_words, 5, 1), (float_words, 1, -100), (ibm_words, 1, 0)]
)
def test_floats_in_the_coordinates(read, words, code, scalar):
    x_m, y_m = 457_500 + 25.0 * np.arange(20), np.full(20, 6.2e6)
    seismic = read(segy_bytes(LINE, {181: words(x_m), 185: words(y_m), 71: scalar}, code=code))
    np.testing.assert_allclose([seismic.geometry.x_m, seismic.geometry.y_m], [x_m, y_m])
    assert "floats" in seismic.warnings[0]


def test_large_integers_are_still_coordinates_and_degrees_are_not(read):
    steps = 25_000 * np.arange(20)
    assert read(segy_bytes(LINE, {181: 1.1e9 + steps, 185: 1.2e9, 71: -1000})).geometry.x_m[0] == 1.1e6
    assert read(segy_bytes(LINE, {181: 4.5e7 + steps, 185: 1.2e9, 71: -100})).geometry.y_m[0] == 1.2e7
    degrees = read(segy_bytes(LINE, {73: 35_000 + 4 * np.arange(20), 77: 585_000, 71: -10_000}))
    assert (degrees.geometry.x_m, "latitudes" in degrees.warnings[0]) == (None, True)


@pytest.mark.parametrize(
    ("inline", "crossline", "more"),
    [
        (221, 225, {}),
        (181, 185, {}),
        (17, 25, {}),
        (21, 17, {"text": text("INLINE: BYTES 21-24", "CROSSLINE: BYTES 17-20")}),
        (9, 13, {}),
        (233, 237, {"order": "<"}),
    ],
)
def test_bins_in_any_bytes(read, inline, crossline, more):
    headers = {inline: 100 + ROW, crossline: 300 + 2 * ALONG}
    for place in ({}, {73: 4e5 + 20 * ALONG - 15 * ROW, 77: 6e6 + 15 * ALONG + 20 * ROW}):
        geometry = read(segy_bytes(noise(48), headers | place, **more)).geometry
        assert geometry.layout == "cube"
        np.testing.assert_array_equal([geometry.inline, geometry.crossline], [100 + ROW, 300 + 2 * ALONG])


def test_shots_and_channels_are_a_cube_only_on_request(read):
    content = segy_bytes(noise(48), {9: 1 + ROW, 13: 1 + ALONG})
    assert (read(content).geometry.layout, "--layout cube" in read(content).warnings[0]) == ("gathers", True)
    assert read(content, layout="cube").geometry.crossline.tolist() == (1 + ALONG).tolist()


@pytest.mark.parametrize("first", [0, 2])
def test_padding_with_empty_headers_takes_its_place_in_the_cube(read, first):
    live = (ROW + first <= ALONG) & (ROW + first + 3 > ALONG)
    headers = {
        1: 0,
        29: live,
        115: 60 * live,
        117: 2000 * live,
        189: (1 + ROW) * live,
        193: (1 + ALONG) * live,
    }
    seismic = read(segy_bytes(noise(48) * live[:, None], headers))
    np.testing.assert_array_equal([seismic.geometry.inline, seismic.geometry.crossline], [1 + ROW, 1 + ALONG])
    assert (seismic.geometry.layout, seismic.census.live_traces, seismic.warnings) == ("cube", live.sum(), ())


def revision_2(content, **values):
    """`values` are eight-byte numbers of the binary header, by b and their byte."""
    data = bytearray(content)
    data[3500] = 2
    for name, value in values.items():
        struct.pack_into(">I" if name == "b3529" else ">Q", data, int(name[1:]) - 1, value)
    return bytes(data)


DAMAGED_AT = 3600 + 7 * 480 + 300
STRUCTURES = {
    "a tape label": (b"   1SY2.0RECORD".ljust(128) + SOUND, [], False),
    "a trailer": (revision_2(SOUND, b3513=20, b3529=1) + b"((SEG: EndText))".ljust(3200), [], False),
    "a late first trace": (revision_2(SOUND[:3600], b3521=4096) + bytes(496) + SOUND[3600:], [], False),
    "bytes lost": (SOUND[:DAMAGED_AT] + SOUND[DAMAGED_AT + 100 :], [7], True),
    "bytes lost twice": (
        SOUND[:DAMAGED_AT] + SOUND[DAMAGED_AT + 500 : -2000] + SOUND[-1990:],
        [7, 8, 15],
        True,
    ),
    "bytes gained": (SOUND[:DAMAGED_AT] + bytes(37) + SOUND[DAMAGED_AT:], [7], True),
    "two files joined": (SOUND[: 3600 + 4800] + SOUND[:3600] + SOUND[3600 + 4800 :], [], True),
}


@pytest.mark.parametrize("name", STRUCTURES)
def test_the_sound_traces_are_found_and_written_as_a_sound_file(read, tmp_path, name):
    content, lost, warns = STRUCTURES[name]
    seismic, kept = read(content), np.delete(np.arange(20), lost)
    assert (seismic.geometry.cdp.tolist(), len(seismic.warnings)) == ((101 + kept).tolist(), warns)
    write_segy(seismic, tmp_path / "copy.sgy")
    assert read_file(tmp_path / "copy.sgy").warnings == ()
    with segyio.open(tmp_path / "copy.sgy", ignore_geometry=True) as other:
        np.testing.assert_array_equal(other.trace.raw[:], LINE[kept])


def test_a_sample_count_that_overflows_its_two_bytes(read, tmp_path):
    samples = (20 * noise(2, 70_000)).round()
    write_segy(read(segy_bytes(samples, code=8)), tmp_path / "copy.sgy")
    with segyio.open(tmp_path / "copy.sgy", ignore_geometry=True) as other:
        np.testing.assert_array_equal(other.trace.raw[:], samples)


def test_the_first_extension_gives_finer_depths(read):
    plain, parts = segy_bytes(VSP, {41: -DEPTHS_M}, {3501: 0x200, 3509: 1}), []
    for number, depth_m in enumerate(DEPTHS_M):
        record = plain[3600 + 2240 * number :][:2240]
        extension = (bytes(32) + struct.pack(">d", -depth_m - 0.25)).ljust(232, b"\0") + b"SEG00001"
        parts += [record[:240], extension, record[240:]]
    np.testing.assert_array_equal(
        read(plain[:3600] + b"".join(parts)).geometry.receiver_depth_m, DEPTHS_M + 0.25
    )


@pytest.mark.parametrize(
    ("headers", "binary"),
    [
        ({117: 0}, {3217: 0}),
        ({117: 4000}, {3217: 4000}),
        ({}, {3221: 0}),
        ({115: 462}, {}),
        ({215: 77, 109: 8}, {}),
    ],
)
def test_output_says_how_it_is_sampled_whatever_its_input_said(read, tmp_path, headers, binary):
    write_segy(source := read(segy_bytes(LINE, headers, binary), sample_interval=2.0), tmp_path / "copy.sgy")
    assert read_file(tmp_path / "copy.sgy").axis == source.axis
    with segyio.open(tmp_path / "copy.sgy", ignore_geometry=True) as other:
        np.testing.assert_allclose(other.samples, 1000 * source.times_s)
        assert set(other.attributes(segyio.TraceField.TRACE_SAMPLE_COUNT)[:]) == {60}


def test_junk_headers_are_written_as_the_empty_ones_that_they_were_taken_for(read, tmp_path):
    junk = np.arange(20) == 7
    headers = {115: 60 + 999 * junk, 117: 2000 + 13 * junk, 29: 1 + 5000 * junk, 109: 900 * junk}
    write_segy(source := read(segy_bytes(LINE, headers)), tmp_path / "copy.sgy")
    assert read_file(tmp_path / "copy.sgy").axis == source.axis == SampleAxis(0, 0.002, 60)


def test_su_becomes_segy_in_its_own_unit_and_without_its_floats_or_stays_su(read, tmp_path):
    headers = {37: 1000 * np.arange(1, 21), 181: float_words(0.004), 189: float_words(25.0)}
    content = segy_bytes(LINE, headers, order="<", su=True)
    write_segy(source := read(content, depth_unit="ft"), tmp_path / "a.sgy")
    np.testing.assert_allclose(read_file(tmp_path / "a.sgy").geometry.offset_m, 304.8 * np.arange(1, 21))
    assert not any((tmp_path / "a.sgy").read_bytes()[3780:3840])
    write_segy(source, tmp_path / "a.su")
    assert (tmp_path / "a.su").read_bytes() == content


def test_a_stack_written_as_su_keeps_its_place_and_delay(read, tmp_path):
    x_m = 4e5 + 25 * np.arange(20)
    write_segy(read(segy_bytes(LINE, {181: x_m, 185: 6e6, 109: 80, 215: -10})), tmp_path / "a.su")
    back = read_file(tmp_path / "a.su")
    assert (back.geometry.x_m.tolist(), back.start_s) == (x_m.tolist(), 0.008)
    with segyio.su.open(tmp_path / "a.su", ignore_geometry=True, endian="little") as other:
        np.testing.assert_array_equal(other.trace.raw[:], LINE)


@pytest.mark.parametrize(
    ("step", "domain", "warns"),
    [(62.5e-6, "time", True), (0.05, "time", True), (40.0, "depth", True), (30.0, "depth", False)],
)
def test_an_interval_that_others_cannot_read_is_kept_and_warned_of(tmp_path, step, domain, warns):
    seismic = ArraySeismic(LINE, SampleAxis(0, step, 60, domain), Geometry("line", np.arange(20)))
    assert bool(write_segy(seismic, tmp_path / "a.sgy")) == warns
    assert read_file(tmp_path / "a.sgy").axis == seismic.axis


def test_new_gathers_state_their_fold_and_sorting(tmp_path):
    cdp = np.arange(20) // 5 + 1
    geometry = Geometry("gathers", cdp, gather=cdp, offset_m=100.0 * (np.arange(20) % 5))
    write_segy(ArraySeismic(LINE, SampleAxis(0, 0.002, 60), geometry), tmp_path / "a.sgy")
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as other:
        assert [other.bin[byte] for byte in (3213, 3227, 3229)] == [5, 5, 2]


def test_a_file_that_segyio_reads_differently_replaces_nothing(read, tmp_path, monkeypatch):
    (tmp_path / "a.sgy").write_text("earlier work")
    monkeypatch.setattr(composing, "with_sampling", lambda head, structure, axis: head)
    with pytest.raises(InputError, match="segyio reads it differently"):
        write_segy(read(segy_bytes(LINE, binary={3221: 0})), tmp_path / "a.sgy")
    assert (tmp_path / "a.sgy").read_text() == "earlier work"
