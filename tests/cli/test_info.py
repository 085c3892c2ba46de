import importlib.util
import json

import lasio
import numpy as np
import pytest
import segyio

from tests.synthetic.segy_bytes import DEPTHS_M, segy_bytes, vsp_samples


@pytest.fixture
def info(qdesk):
    def info(*words):
        code, out, err = qdesk("info", *words, "--json")
        assert code == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return info


def test_a_vsp(info, qdesk, tmp_path):
    path, samples = tmp_path / "vsp.sgy", vsp_samples()
    path.write_bytes(segy_bytes(samples, {41: -DEPTHS_M, 109: 20}, code=1, order="<"))
    expected = {"kind": "seismic", "layout": "vsp", "traces": 40, "samples": 500, "dt_ms": 2, "start_ms": 20}
    expected |= {"sample_format": "ibm", "byte_order": "little", "depth_m": [200, 980], "warnings": []}
    assert expected.items() <= info(path).items()
    assert info(path)["rms"] == pytest.approx(np.sqrt(np.mean(samples**2)), rel=1e-5)
    assert info(path, "--depth-unit", "ft", "--sample-interval", "1")["depth_m"] == [60.96, 298.704]
    assert "guess: Receiver depths are in byte 41." in qdesk("info", path)[1]


def test_a_file_with_no_interval_is_described_but_for_that(info, tmp_path):
    (tmp_path / "a.su").write_bytes(segy_bytes(vsp_samples(), {117: 0}, su=True))
    summary = info(tmp_path / "a.su")
    assert (summary["traces"], summary["dt_ms"]) == (40, None)
    assert "--sample-interval" in summary["warnings"][0]


@pytest.mark.parametrize(
    "content", [None, b"", b"hello\n", b"PK\3\4" + bytes(50), bytes(5000), bytes(range(256)) * 40]
)
def test_what_holds_no_data_says_so(qdesk, tmp_path, content):
    if content is not None:
        (tmp_path / "odd.sgy").write_bytes(content)
    code, out, err = qdesk("info", tmp_path / "odd.sgy")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "odd.sgy" in err


def test_every_public_file_opens_or_says_that_it_has_no_data(qdesk, shared_data):
    paths = [path for path in shared_data.rglob("*.*") if path.suffix != ".md"]
    refused = {path.name: err for path in paths for code, _, err in [qdesk("info", path)] if code}
    if importlib.util.find_spec("dascore") is None:
        refused = {name: err for name, err in refused.items() if "qdesk[fibre]" not in err}
    assert list(refused) == ["header_only.las"]
    assert "no log data" in refused["header_only.las"]


def test_public_seismic_agrees_with_segyio(info, shared_data):
    # segyio refuses extended trace headers, and takes uncounted text headers for traces. The reported forms
    # that it refuses or misreads are held to their known values in test_reported_forms.py.
    misread = (
        "extension",
        "rev2",
        "stanzas",
        "count_zero",
        "gap_in",
        "tape_label",
        "long_traces",
        "weighting",
    )
    for path in sorted({*shared_data.rglob("*.sgy"), *shared_data.rglob("*.segy")}):
        if not any(word in path.name for word in misread):
            order = "little" if "lsb" in path.name else "big"
            with segyio.open(path, ignore_geometry=True, endian=order) as other:
                samples = other.trace.raw[:].astype(float)
            summary = info(path)
            assert (summary["traces"], summary["samples"], summary["byte_order"]) == (
                *samples.shape,
                order,
            ), path
            # Of a larger file, the figure is that of 1,000 evenly spaced traces.
            samples = samples[np.linspace(0, len(samples) - 1, min(len(samples), 1000)).round().astype(int)]
            assert summary["rms"] == pytest.approx(np.sqrt(np.mean(samples**2)), rel=1e-6), path


@pytest.mark.parametrize("name", ["gullfaks_A10.las", "penobscot_L-30.las"])
def test_public_wells_agree_with_lasio(info, shared_data, name):
    path = shared_data / "wells" / name
    other, curves = lasio.read(path, mnemonic_case="preserve"), info(path)["curves"]
    for curve in other.curves[1:]:
        assert curves[curve.mnemonic]["mean"] == pytest.approx(np.nanmean(curve.data))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("vsp/zstack_q.sgy", {"layout": "vsp", "depth_m": [1158.24, 2438.4], "offset_m": [121.92, 121.92]}),
        ("vsp/safod_shot2.sgy", {"layout": "vsp", "levels": 80, "dt_ms": 0.25, "offset_m": [41, 41]}),
        ("seismic/penobscot_xl1155.sgy", {"layout": "line", "crossline": [1155, 1155]}),
        ("seismic/npra_31_81.sgy", {"layout": "line", "cdp": [101, 634]}),
        ("seismic/volve_line.sgy", {"layout": "line", "start_ms": 4}),
        ("seismic/f3_cube.sgy", {"layout": "cube", "sample_format": "int16", "inline": [111, 133]}),
        ("gathers/viking_small.segy", {"layout": "gathers", "offset_m": [-3237, -262]}),
        ("gathers/gom_cdp_nmo.su", {"layout": "gathers", "traces": 92, "dt_ms": 4}),
        ("forms/segy/stanzas-unknown-count.sgy", {"traces": 6, "samples": 4}),
        ("forms/segy/rotated-small-rev2.sgy", {"traces": 25, "samples": 50}),
        ("forms/segy/trace-header-extension1.sgy", {"traces": 6, "samples": 4}),
        ("forms/las/autodepthindex_point_one_inch.las", {"depth_m": [2261.0064, 2506.73616]}),
        ("wells/penobscot_L-30.las", {"kind": "well", "depth_m": [347.472, 4251.96]}),
        ("wells/qsi_well2.csv", {"kind": "well", "samples": 4117}),
        ("wells/penobscot_L-30_tops.txt", {"kind": "table", "rows": 9}),
        ("horizons/Segment_IESX.dat", {"points": 829, "inline": [376, 482]}),
        ("horizons/Segment_ILXL_No-header.dat", {"points": 829, "inline": [376, 482]}),
        ("horizons/Segment_XY_No-header_NULLs.dat", {"points": 825}),
        ("horizons/IESX2D_horizon_extract.txt", {"points": 373}),
    ],
)
def test_public_files_have_their_known_values(info, shared_data, name, expected):
    summary = info(shared_data / name)
    assert {key: summary[key] for key in expected} == expected
