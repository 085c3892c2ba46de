import numpy as np
import pytest
import segyio

from qdesk.io.las import write_las
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from tests.synthetic.layered import BeddedWell, well_of

DEPTH = np.arange(0, 1200.0, 0.5)
LAYERS = "thickness_m,vp_m_s,vs_m_s,density_kg_m3,qp,qs\n500,2000,1000,2000,50,30\n,3000,1600,2300,,\n"


@pytest.fixture
def modelled(qdesk, tmp_path):
    """Runs vsp-model on a well, by default one interface at 800 m, and returns the file that it wrote."""

    def run(*words, well=None):
        step = well_of(DEPTH, np.where(DEPTH < 800, 2000.0, 3000), 0 * DEPTH + 2000)
        write_las(well or step, tmp_path / "well.las")
        code, _, errors = qdesk("vsp-model", tmp_path / "well.las", *words, "-o", tmp_path / "vsp.sgy")
        return read_file(tmp_path / "vsp.sgy") if code == 0 else errors

    return run


def samples(seismic):
    return seismic.read(slice(None))


def test_the_file_has_the_receivers_and_the_record_asked_for(modelled, tmp_path):
    vsp = modelled("--receivers", "200:1000:200", "--q", "inf", "--dt", 2, "--length", 900)
    np.testing.assert_allclose(vsp.geometry.receiver_depth_m, [200, 400, 600, 800, 1000])
    with segyio.open(tmp_path / "vsp.sgy", ignore_geometry=True) as file:
        assert (file.samples[1], file.samples[-1]) == (2, 900)
        assert file.trace[1][[100, 300]] == pytest.approx([1, -0.2], abs=0.002)


def test_down_and_up_add_to_the_total(modelled):
    total, down, up = (
        samples(modelled("--receivers", "100:700:300", "--field", f)) for f in ("total", "down", "up")
    )
    np.testing.assert_allclose(down + up, total, atol=1e-6)
    assert np.abs(up).max() > 0.02


@pytest.mark.parametrize("wavelet", ["ricker", "ormsby", "minimum-phase"])
def test_the_q_given_is_the_slope_of_the_spectral_ratio(modelled, wavelet):
    vsp = modelled(
        "--receivers", "500:700:200", "--q", 40, "--field", "down", "--wavelet", wavelet, "--length", 1999
    )
    upper, lower = np.abs(np.fft.rfft(samples(vsp)))[:, 30:100]
    slope = np.polyfit(np.arange(30, 100) / 2, np.log(lower / upper), 1)[0]
    seismic_time_s = 0.1 * (12_500 / 30) ** (1 / (40 * np.pi))
    assert -np.pi * seismic_time_s / slope == pytest.approx(40, rel=0.02)


def test_field_traces_give_their_wavelet_and_their_times(modelled, tmp_path):
    earth = BeddedWell(1, (100, 500), (40,), scatter=0.06)
    field = earth.vsp(causal=True, step_m=20)
    write_segy(field, tmp_path / "field.sgy")
    options = "--receivers", "100:500:20", "--q", 40, "--dt", 2, "--length", 1022, "--wavelet", "data"
    synthetic = samples(modelled(*options, "--data", tmp_path / "field.sgy", well=earth.well(top_m=60)))
    likeness = [np.corrcoef(*pair)[0, 1] for pair in zip(synthetic, field.samples, strict=True)]
    assert np.median(likeness) > 0.9


@pytest.mark.parametrize(
    "words, well, message",
    [
        (("--receivers", "500:2000:50"), None, "logs cover 0 to 1200 m"),
        (("--receivers", "0:100:50"), well_of(DEPTH + 500, 0 * DEPTH + 2000, None), "logs cover 500"),
        ((), well_of(DEPTH, None, None, CALI=DEPTH), "neither a usable sonic nor a density"),
        (("--q", "0"), None, "at least 3"),
        (("--wavelet", "data"), None, "--data"),
        (("--frequency", "200", "--dt", "4"), None, "aliased"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(modelled, tmp_path, words, well, message):
    errors = modelled(*words, well=well)
    assert message in errors
    assert not (tmp_path / "vsp.sgy").exists()


def test_a_gather_holds_pp_on_the_vertical_and_ps_on_the_radial(qdesk, tmp_path):
    (tmp_path / "layers.csv").write_text(LAYERS)
    options = "--offsets", "0:600:300", "--component", "both", "--lossless", "--frequency", 20, "--dt", 4
    assert qdesk("gather-model", tmp_path / "layers.csv", *options, "-o", tmp_path / "g.sgy")[0] == 0
    gather = read_file(tmp_path / "g.sgy")
    np.testing.assert_array_equal(gather.geometry.offset_m, [0, 300, 600] * 2)
    traces = samples(gather)
    assert traces[0, 125] == pytest.approx((6.9 - 4) / (6.9 + 4), rel=0.03)
    assert gather.times_s[np.abs(traces[2]).argmax()] == pytest.approx(np.hypot(1000, 600) / 2000, abs=0.005)
    crossing_m = np.linspace(0, 600, 601)
    converted_s = np.min(np.hypot(500, crossing_m) / 2000 + np.hypot(500, 600 - crossing_m) / 1000)
    assert gather.times_s[np.abs(traces[5]).argmax()] == pytest.approx(converted_s, abs=0.005)


def test_amplitudes_against_offset_come_with_and_without_loss(qdesk, read_rows, tmp_path):
    (tmp_path / "layers.csv").write_text(LAYERS)
    options = "--offsets", "0:600:600", "--waves", "PP", "--frequency", 15, "--dt", 8
    assert qdesk("gather-model", tmp_path / "layers.csv", *options, "-o", tmp_path / "avo.csv")[0] == 0
    near, far = (
        float(row["amplitude"]) / float(row["amplitude_lossless"]) for row in read_rows(tmp_path / "avo.csv")
    )
    assert far < near == pytest.approx(np.exp(-np.pi * 17 * 0.5 / 50), rel=0.05)


def test_a_gather_can_be_made_from_blocked_logs(qdesk, tmp_path):
    write_las(well_of(DEPTH, np.where(DEPTH < 800, 2000.0, 3000), 0 * DEPTH + 2000), tmp_path / "well.las")
    options = "--offsets", "0:100:100", "--block", 200, "--lossless", "--frequency", 15, "--dt", 8
    assert qdesk("gather-model", tmp_path / "well.las", *options, "-o", tmp_path / "g.sgy")[0] == 0
    assert samples(read_file(tmp_path / "g.sgy"))[0, 100] == pytest.approx(0.2 / 1.6, rel=0.05)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("500,", "-5,", "Layer 1: thickness_m"),
        ("1600", "2900", "Layer 2: vs_m_s"),
        ("50,30", "0,30", "Layer 1: qp"),
    ],
)
def test_an_impossible_layer_is_named(qdesk, tmp_path, old, new, message):
    (tmp_path / "layers.csv").write_text(LAYERS.replace(old, new))
    code, _, errors = qdesk(
        "gather-model", tmp_path / "layers.csv", "--offsets", "0:100:50", "-o", tmp_path / "g.sgy"
    )
    assert (code, message in errors) == (2, True)
