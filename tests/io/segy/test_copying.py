import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.io.segy import SegyFile, SegyWriter, index, write_segy
from tests.synthetic.segy_bytes import noise, segy_bytes

ALL = slice(None)


@pytest.mark.parametrize("order", "><")
def test_a_copy_keeps_every_header_byte_but_the_note_and_format(read, tmp_path, order):
    rng = np.random.default_rng(0)
    headers = {byte: rng.integers(1, 1000, 6) for byte in (17, 121, 205, 233, 237)} | {
        109: 8,
        29: [1, 2, 1, 1, 1, 1],
    }
    content = segy_bytes(noise(6), headers, {3229: 4, 3401: 77}, code=1, order=order)
    source = read(content)
    write_segy(source, tmp_path / "copy.sgy", "Compensated")
    before, after = (
        np.frombuffer(each, np.uint8) for each in (content, (tmp_path / "copy.sgy").read_bytes())
    )
    changed = np.flatnonzero(before[:3600] != after[:3600])
    assert set(changed // 80) == {37, 40}
    assert set(changed[changed >= 3200]) <= {3224, 3225}
    np.testing.assert_array_equal(*(each[3600:].reshape(6, -1)[:, :240] for each in (before, after)))
    copy = SegyFile(tmp_path / "copy.sgy")
    np.testing.assert_array_equal(copy.read_as_stored(np.arange(6)), source.read_as_stored(np.arange(6)))


def test_blocks_come_in_any_order_and_a_partial_file_resumes(read, tmp_path):
    samples = noise(40)
    source, partial, path = read(segy_bytes(samples)), tmp_path / "partial", tmp_path / "out.sgy"
    SegyWriter.create(source, partial).write(30, 2 * samples[30:])
    writer = pickle.loads(pickle.dumps(SegyWriter.create(source, partial, resume=True)))
    assert writer.resumed
    with ThreadPoolExecutor(3) as pool:
        list(
            pool.map(
                lambda first: writer.write(first, 2 * source.read(slice(first, first + 10))), [20, 0, 10]
            )
        )
    assert not path.exists()
    np.testing.assert_array_equal(writer.finish(path).read(ALL), 2 * samples)


@given(
    layout=st.sampled_from(["vsp", "line", "cube", "gathers"]),
    domain=st.sampled_from(["time", "depth"]),
    step=st.sampled_from([0.000125, 1 / 3000, 0.004, 0.05]),
    start=st.sampled_from([0, -0.1, 0.0125, 1.5]),
    count=st.integers(1, 12),
)
def test_traces_in_memory_round_trip(tmp_path_factory, layout, domain, step, start, count):
    numbers = np.arange(count)
    columns = {
        "vsp": {"receiver_depth_m": 12.34 * numbers},
        "line": {"x_m": 450_000.25 + 12.5 * numbers, "y_m": np.full(count, 6.7e6)},
        "cube": {"inline": numbers // 3, "crossline": numbers % 3},
        "gathers": {"offset_m": 12.5 * numbers - 50, "gather": numbers // 4 + 1},
    }[layout]
    scale = 1000 if domain == "depth" else 1
    axis = SampleAxis(start * scale, float(f"{step * scale:.15g}"), 60, domain)
    path = tmp_path_factory.mktemp("trip") / "traces.sgy"
    write_segy(
        ArraySeismic(
            noise(count),
            axis,
            Geometry(layout, numbers // 4 + 1 if layout == "gathers" else numbers + 1, **columns),
        ),
        path,
    )
    back = SegyFile(path)
    assert (back.axis, back.geometry.layout, back.warnings) == (axis, layout, ())
    for name, values in columns.items():
        np.testing.assert_allclose(getattr(back.geometry, name), values, atol=0.005, rtol=0)
    with segyio.open(path, ignore_geometry=True) as other:
        np.testing.assert_array_equal(other.trace.raw[:], noise(count))


def test_a_name_in_the_note_stays_text(read, tmp_path):
    note = "Bjørn é\n((SEG: EndText)) QDESK: layout=vsp domain=depth start=0 step=9"
    write_segy(read(segy_bytes(noise(3))), tmp_path / "copy.sgy", note)
    copy = SegyFile(tmp_path / "copy.sgy")
    assert (copy.geometry.layout, copy.dt_s) == ("line", 0.002)
    assert "((" not in "".join(copy.text_header)


def test_a_file_that_changes_under_us_is_not_read(read):
    seismic = read(segy_bytes(noise(3)))
    seismic.path.write_bytes(segy_bytes(noise(4)))
    with pytest.raises(InputError, match="changed"):
        seismic.read(ALL)


def test_headers_are_passed_over_once_until_the_file_changes(read, monkeypatch):
    passes, scan = [], index._scan
    monkeypatch.setattr(index, "SMALLEST_CACHED_BYTES", 0)
    monkeypatch.setattr(index, "_scan", lambda *arguments: passes.append(1) or scan(*arguments))
    path = read(segy_bytes(noise(3), {21: [4, 5, 6]})).path
    assert (SegyFile(path).geometry.cdp.tolist(), len(passes)) == ([4, 5, 6], 1)
    path.write_bytes(segy_bytes(noise(4), {21: [7, 8, 9, 10]}))
    assert SegyFile(path).geometry.cdp.tolist() == [7, 8, 9, 10]
