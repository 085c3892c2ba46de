import numpy as np
import pytest

from tests.synthetic.stacks import WAVELETS, as_stack, reflections, with_noise, write_stack

WINDOWS = ("--upper", "5,40,280,520", "--lower", "5,40,1080,1320")


def write_line(path, q=50, wavelet="ricker", seed=0, **layout):
    time_s = np.array([0.4, 1.2])
    trace = reflections(time_s, [1.0, -3.0], time_s / q, 0.002, 800, wavelet)
    return write_stack(path, as_stack(with_noise(np.repeat(trace, 48, axis=0), 0.005, seed), 0.002, **layout))


@pytest.mark.parametrize(("wavelet", "q"), list(zip(WAVELETS, (40, 70, 100, 150), strict=True)))
def test_two_windows_give_the_q_of_an_independent_model(qdesk, read_rows, tmp_path, wavelet, q):
    line = write_line(tmp_path / "line.sgy", q, wavelet, seed=q)
    assert qdesk("window-q", line, *WINDOWS, "-o", tmp_path / "q.csv")[0] == 0
    (row,) = read_rows(tmp_path / "q.csv")
    assert float(row["q"]) == pytest.approx(q, rel=0.05)
    assert (row["top_ms"], row["base_ms"]) == ("400", "1200")


@pytest.mark.parametrize(
    ("layout", "words", "cause"),
    [
        ({}, ("--upper", "900,950,280,520"), "No trace lies between 900 and 950"),
        ({}, ("--lower", "5,40,280,520"), "Move them apart"),
        ({}, ("--band", "60,10"), "LOW below HIGH"),
        ({"crosslines": 12}, (), "--inline or --crossline"),
        ({"crosslines": 12}, ("--inline", "7"), "from 100 to 103"),
    ],
)
def test_bad_windows_get_a_cause_and_no_file(qdesk, tmp_path, layout, words, cause):
    line = write_line(tmp_path / "line.sgy", **layout)
    code, _, message = qdesk("window-q", line, *WINDOWS, *words, "-o", tmp_path / "q.csv")
    assert (code, cause in message, (tmp_path / "q.csv").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("name", "words", "least", "most"),
    [("zstack_q", (), 60, 95), ("safod_shot2", ("--depths", "150,750"), 25, 70)],
)
def test_two_depths_on_the_public_vsps(qdesk, read_rows, shared_data, tmp_path, name, words, least, most):
    vsp = shared_data / "vsp" / f"{name}.sgy"
    assert qdesk("depth-q", vsp, *words, "-o", tmp_path / "q.csv")[0] == 0
    assert least < float(read_rows(tmp_path / "q.csv")[0]["q"]) < most
    code, _, message = qdesk("depth-q", vsp, "--depths", "150,7500", "-o", tmp_path / "q.csv")
    assert (code, "among the receivers" in message) == (2, True)
