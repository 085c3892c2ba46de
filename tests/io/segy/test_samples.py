import struct

import numpy as np
import pytest

from qdesk.core.errors import InputError
from tests.synthetic.segy_bytes import noise, segy_bytes, vsp_samples

ALL = slice(None)
SAMPLES = noise(12)


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 7, 8])
def test_every_format_and_byte_order_reads_as_floats(read, code, order):
    samples = np.round(30 * SAMPLES)
    seismic = read(segy_bytes(samples, code=code, order=order))
    assert seismic.read(ALL).dtype == np.float32
    np.testing.assert_array_equal(seismic.read(ALL), samples)
    assert (seismic.byte_order, seismic.warnings) == ({">": "big", "<": "little"}[order], ())


@pytest.mark.parametrize("scale", [1e-9, 1.0, 3e4])
@pytest.mark.parametrize(
    ("true", "label", "name"), [(5, 1, "ieee"), (1, 5, "ibm"), (5, 0, "ieee"), (1, 0, "ibm")]
)
def test_mislabelled_floats_are_detected_with_a_warning(read, true, label, name, scale):
    samples = vsp_samples() * scale
    seismic = read(segy_bytes(samples, binary={3225: label}, code=true))
    np.testing.assert_allclose(seismic.read(ALL), samples, rtol=2e-6)
    assert seismic.sample_format == name
    assert "--sample-format" in seismic.warnings[0]


@pytest.mark.parametrize("code", [1, 5])
@pytest.mark.parametrize(
    "samples",
    [
        np.linspace(1500, 4500, 720).reshape(12, 60),
        np.sign(SAMPLES),
        np.round(3 * SAMPLES),
        0.01 + 1e-3 * SAMPLES,
    ],
    ids=["velocities", "signs", "small integers", "inverse Q"],
)
def test_rightly_labelled_floats_of_narrow_range_are_left_alone(read, samples, code):
    seismic = read(segy_bytes(samples, code=code))
    np.testing.assert_allclose(seismic.read(ALL), samples, rtol=2e-6)
    assert not seismic.warnings


def test_the_user_s_format_wins(read):
    assert read(segy_bytes(SAMPLES), sample_format="ibm").sample_format == "ibm"


def test_fixed_point_is_refused_by_name(read):
    with pytest.raises(InputError, match="format 4"):
        read(segy_bytes(SAMPLES, binary={3225: 4}))


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("length", [60, 257, 1028])
def test_su(read, order, length):
    samples = noise(5, length)
    seismic = read(segy_bytes(samples, order=order, su=True))
    np.testing.assert_array_equal(seismic.read(ALL), samples)
    assert seismic.dt_s == 0.002


@pytest.mark.parametrize(
    ("in_file", "in_traces", "dt_s"),
    [(0, 1000, 0.001), (1000, 0, 0.001), (-4000, 500, 0.0005), (500, -4000, 0.0005), (40000, 40000, 0.04)],
)
def test_the_valid_interval_is_used(read, in_file, in_traces, dt_s):
    assert read(segy_bytes(SAMPLES, {117: in_traces}, {3217: in_file})).dt_s == dt_s


@pytest.mark.parametrize(("in_file", "in_traces"), [(4000, 2000), (0, 0), (-2000, -2000)])
def test_an_interval_in_doubt_is_asked_for(read, in_file, in_traces):
    content = segy_bytes(SAMPLES, {117: in_traces}, {3217: in_file})
    with pytest.raises(InputError, match="--sample-interval"):
        read(content)
    assert read(content, sample_interval=0.25).dt_s == 0.00025


def test_sample_counts_are_unsigned(read):
    assert read(segy_bytes(noise(2, 40000))).axis.count == 40000


@pytest.mark.parametrize("claimed", [0, 50])
def test_the_trace_header_s_sample_count_stands_in(read, claimed):
    np.testing.assert_array_equal(read(segy_bytes(SAMPLES, binary={3221: claimed})).read(ALL), SAMPLES)


def test_each_trace_keeps_its_own_delay(read):
    samples = np.zeros((3, 60))
    samples[:, 10] = 1
    seismic = read(segy_bytes(samples, {109: [100, 120, 90]}))
    np.testing.assert_allclose(seismic.times_s[seismic.read(ALL).argmax(axis=1)], [0.12, 0.14, 0.11])


@pytest.mark.parametrize(("scalar", "start_s"), [(0, 0.1), (-10, 0.01), (10, 1.0), (1234, 0.1)])
def test_only_a_valid_time_scalar_counts(read, scalar, start_s):
    assert read(segy_bytes(SAMPLES, {109: 100, 215: scalar})).start_s == pytest.approx(start_s)


@pytest.mark.parametrize(("change", "count"), [(-100, 11), (37, 12), (1500, 12)])
@pytest.mark.parametrize("su", [False, True])
def test_a_ragged_end_leaves_the_whole_traces(read, change, count, su):
    content = segy_bytes(SAMPLES, su=su)
    seismic = read(content[:change] if change < 0 else content + bytes(change))
    np.testing.assert_array_equal(seismic.read(ALL), SAMPLES[:count])
    assert seismic.warnings


@pytest.mark.parametrize("claimed", [2, -1])
@pytest.mark.parametrize("codec", ["ascii", "cp037"])
def test_text_headers_and_extended_ones(read, codec, claimed):
    extended = ("((SEG: Location))".ljust(3200) + "((SEG: EndText))".ljust(3200)).encode(codec)
    text = "C 1 CLIENT SOMEONE".ljust(3200).encode(codec)
    seismic = read(segy_bytes(SAMPLES, binary={3501: 0x200, 3505: claimed}, text=text, extended=extended))
    assert seismic.text_header[0].strip() == "C 1 CLIENT SOMEONE"
    np.testing.assert_array_equal(seismic.read(ALL), SAMPLES)


def test_dead_traces_read_as_zeros(read):
    samples = SAMPLES.copy()
    samples[4, 7:20], samples[5] = np.nan, np.inf
    block = read(segy_bytes(samples, {29: [1, 2] + [1] * 10})).read(ALL)
    assert np.flatnonzero(~block.any(axis=1)).tolist() == [1, 4, 5]


def test_time_methods_refuse_a_depth_volume(read):
    seismic = read(segy_bytes(SAMPLES, {117: 5000}, {3217: 5000}), domain="depth")
    assert seismic.axis.step == 5
    with pytest.raises(InputError, match="in depth"):
        _ = seismic.dt_s


def test_a_claim_past_the_limit_is_refused(read):
    content = bytearray(segy_bytes(SAMPLES, {115: 0}, {3501: 0x200}))
    struct.pack_into(">i", content, 3268, 2_000_000_000)
    with pytest.raises(InputError, match="limit"):
        read(bytes(content))


@pytest.mark.parametrize(
    ("card", "interval", "flag"),
    [
        ("UNITS: FEET", 2000, "--depth-unit"),
        ("DOMAIN: DEPTH", 2000, "--domain"),
        ("", 4, "--sample-interval 4"),
    ],
)
def test_hints_of_other_units_give_a_warning(read, card, interval, flag):
    text = f"C 1 {card}".ljust(3200).encode("cp037")
    (warning,) = read(segy_bytes(SAMPLES, {117: interval}, {3217: interval}, text=text)).warnings
    assert flag in warning


@pytest.mark.parametrize("order", "><")
def test_ibm_words_that_segyio_misreads_are_read_rightly(read, order):
    content = bytearray(segy_bytes(SAMPLES, code=1, order=order))
    content[3840:3848] = np.array([0x42000000, 0x44000100], f"{order}u4").tobytes()
    assert read(bytes(content), sample_format="ibm").read(ALL)[0, :2].tolist() == [0, 1]
