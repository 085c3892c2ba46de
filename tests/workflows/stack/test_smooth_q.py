import numpy as np
import pytest

from qdesk import run
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.workflows.compensation.kinds import as_q_model
from qdesk.workflows.stack.smooth_q import SmoothQSettings, smooth_q
from tests.synthetic.stacks import as_stack, reflections, with_extra_loss, with_noise, write_stack

TIME_S = np.arange(0.1, 3, 0.008)


def layered(t_star_s, wavelet="ricker", kinds=10):
    strength = np.random.default_rng(1).standard_normal((kinds, len(TIME_S)))
    traces = reflections(TIME_S, strength, t_star_s, 0.004, 760, wavelet, 35)
    return as_stack(with_noise(np.repeat(traces, 20, axis=0), 0.003), 0.004)


def isolated(wavelet="ricker", noise=0.03):
    time_s = np.arange(0.3, 2, 0.3)
    trace = reflections(time_s, 1, time_s / 80, 0.002, 1100, wavelet, 35)
    return as_stack(with_noise(np.repeat(trace, 200, axis=0), noise), 0.002)


@pytest.mark.parametrize(("wavelet", "noise"), [("ricker", 0.0), ("minimum-butterworth", 0.03)])
def test_a_constant_q_is_found_between_isolated_reflectors(wavelet, noise):
    result = smooth_q(isolated(wavelet, noise), SmoothQSettings())
    assert result.mean_inv_q == pytest.approx(1 / 80, rel=0.04)
    assert np.all(np.abs(result.inv_q - 1 / 80) < result.margin)
    assert not result.warnings


def test_a_change_with_time_is_followed_and_becomes_a_model():
    result = smooth_q(layered(np.cumsum(np.where(TIME_S < 1.5, 0.015, 0.005) * 0.008)), SmoothQSettings(800))
    assert as_q_model(result).inv_q_at_times(np.array([0.7, 2.3]))[0] == pytest.approx(
        [0.015, 0.005], abs=0.002
    )


def test_a_deep_part_that_regains_its_high_frequencies_is_left_out():
    result = smooth_q(layered(np.interp(TIME_S, [0, 1.8, 3], [0, 0.018, 0.004]), kinds=5), SmoothQSettings())
    assert result.mean_inv_q == pytest.approx(0.01, abs=0.002)
    assert 1.6 < result.edges_s[-1] < 2.2 and "left out" in result.warnings[0]


def test_no_loss_is_not_resolved():
    result = smooth_q(layered(0.0, kinds=3), SmoothQSettings())
    assert "not resolved" in result.summary and all(result.table().columns["flag"])


def test_extra_loss_on_a_real_line_is_recovered(shared_data):
    line = read_file(shared_data / "seismic/npra_31_81.sgy")
    lossy = as_stack(with_extra_loss(line.read(slice(None)), line.times_s, 100), line.dt_s)
    before, after = (smooth_q(each, SmoothQSettings(times=(500, 3000))).mean_inv_q for each in (line, lossy))
    assert after - before == pytest.approx(0.01, abs=0.002)


def test_noise_dead_traces_and_wrong_times_are_explained():
    noise = np.random.default_rng(0).standard_normal((60, 600), dtype=np.float32)
    for traces in (noise, 0 * noise):
        with pytest.raises(InputError, match="Too few windows"):
            smooth_q(as_stack(traces, 0.004), SmoothQSettings())
    with pytest.raises(InputError, match="0 to 2396 ms"):
        smooth_q(as_stack(noise, 0.004), SmoothQSettings(times=(5000, 6000)))


def test_the_command_writes_layers_and_a_volume(qdesk, tmp_path, read_rows):
    path = write_stack(tmp_path / "line.sgy", isolated())
    assert qdesk("smooth-q", path, "-o", tmp_path / "q.csv")[0] == 0
    assert np.median([float(row["q"]) for row in read_rows(tmp_path / "q.csv")]) == pytest.approx(
        80, rel=0.06
    )
    assert qdesk("smooth-q", path, "-o", tmp_path / "q.sgy")[0] == 0
    assert read_file(tmp_path / "q.sgy").read(slice(None))[:, 400] == pytest.approx(1 / 80, rel=0.1)


def test_the_python_api_prints_nothing(tmp_path, capsys):
    run("smooth-q", write_stack(tmp_path / "line.sgy", isolated()))
    assert capsys.readouterr() == ("", "")
