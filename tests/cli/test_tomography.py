import numpy as np
import pytest
import segyio

from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from tests.synthetic.gas_pockets import SHORT_LINE


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tomography")
    write_segy(SHORT_LINE.gathers(), folder / "gathers.sgy")
    write_table(SHORT_LINE.velocity_table(), folder / "v.csv")
    return "tomography", folder / "gathers.sgy", "--velocity", folder / "v.csv"


def test_the_model_anomalies_and_picks_are_written(qdesk, inputs, read_rows, tmp_path):
    model, anomalies, picks = (tmp_path / f"{name}.csv" for name in ("model", "anomalies", "picks"))
    code, output, errors = qdesk(*inputs, "-o", model, "--anomalies", anomalies, "--picks", picks)
    assert (code, output) == (0, "")
    assert "1 anomaly found" in errors
    cells = read_rows(model)
    assert list(cells[0])[:5] == ["x_m", "y_m", "depth_m", "inv_q", "coverage"]
    assert {row["inv_q"] for row in cells if row["coverage"] == "0"} == {""}
    (pocket,) = read_rows(anomalies)
    assert [float(pocket[name]) for name in ("x_m", "depth_m")] == pytest.approx([900, 450], abs=40)
    assert list(pocket)[:8] == [
        "anomaly",
        "x_m",
        "y_m",
        "depth_m",
        "length_m",
        "width_m",
        "thickness_m",
        "method",
    ]
    true_ms = 2e3 * 180 / 2025 * (1 / 15 - 1 / 120)
    assert (
        float(pocket["excess_tstar_low_ms"]) < true_ms < float(pocket["excess_tstar_high_ms"]) < 1.3 * true_ms
    )
    assert float(pocket["inv_q_low"]) < 1 / 15 < float(pocket["inv_q_high"])
    assert np.median([float(row["effective_inv_q"]) for row in read_rows(picks)]) == pytest.approx(
        0.009, abs=0.002
    )


def test_a_depth_volume_is_written(qdesk, inputs, tmp_path):
    assert qdesk(*inputs, "--cell-height", 40, "-o", tmp_path / "model.sgy")[0] == 0
    with segyio.open(tmp_path / "model.sgy", ignore_geometry=True) as volume:
        inv_q, depth_m = volume.trace.raw[:], volume.samples
    assert depth_m[1] == 20
    assert np.average(depth_m, weights=(inv_q > 0.035).sum(axis=0)) == pytest.approx(450, abs=30)


def test_no_output_replaces_an_input_or_another_output(qdesk, inputs, tmp_path):
    model = tmp_path / "model.csv"
    for other, message in ((inputs[3], "is an input"), (model, "two outputs")):
        code, _, errors = qdesk(*inputs, "-o", model, "--anomalies", other)
        assert code == 2
        assert message in errors
    assert not model.exists()


def test_the_file_that_is_named_twice_is_the_one_blamed(qdesk, inputs, tmp_path):
    twice = tmp_path / "twice.csv"
    errors = qdesk(*inputs, "-o", twice, "--anomalies", twice, "--picks", tmp_path / "picks.csv")[2]
    assert "twice.csv is named for two outputs" in errors


def test_a_body_is_planted_in_gathers_only_with_velocities(qdesk, inputs, tmp_path):
    body = "--at", "60,300", "--width", 10, "--thickness", 100, "--q", 10, "-o", tmp_path / "planted.sgy"
    assert "--velocity" in qdesk("plant", inputs[1], *body)[2]
    assert qdesk("plant", *inputs[1:], *body)[0] == 0
    with (
        segyio.open(inputs[1], ignore_geometry=True) as raw,
        segyio.open(body[-1], ignore_geometry=True) as new,
    ):
        under, beside = (new.trace[16 * cmp][150:].std() / raw.trace[16 * cmp][150:].std() for cmp in (59, 5))
    assert under < 0.7 and beside == 1
