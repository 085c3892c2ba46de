import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.settings import Steps
from qdesk.io.las import write_las
from qdesk.workflows.modelling.feasibility import FEASIBILITY, FeasibilitySettings
from qdesk.workflows.modelling.sources import Ricker
from tests.synthetic.layered import well_of

DEPTH = np.arange(0, 1000.0, 5)
UNIFORM = well_of(DEPTH, 0 * DEPTH + 2500, 0 * DEPTH + 2200)


@pytest.mark.parametrize("name", ["panuke_B-90", "penobscot_L-30"])
def test_stratigraphic_loss_fades_in_blocks_over_10_m(qdesk, read_rows, shared_data, tmp_path, name):
    well = shared_data / "wells" / f"{name}.las"
    assert qdesk("block-bias", well, "--blocks", "0.3,10,30", "-o", tmp_path / "bias.csv")[0] == 0
    rows = read_rows(tmp_path / "bias.csv")
    fine, blocked, coarse = (float(row["inv_q_stratigraphic"]) for row in rows)
    assert fine > 0.003
    assert blocked < 0.3 * fine and abs(coarse) < 0.1 * fine
    assert float(rows[0]["inv_q_thin_layer"]) == pytest.approx(fine, rel=0.5)


def test_uniform_rock_has_no_bias(qdesk, read_rows, tmp_path):
    write_las(UNIFORM, tmp_path / "well.las")
    assert (
        qdesk("block-bias", tmp_path / "well.las", "--blocks", 5, "--q", 50, "-o", tmp_path / "bias.csv")[0]
        == 0
    )
    assert float(read_rows(tmp_path / "bias.csv")[0]["q_measured"]) == pytest.approx(50, rel=0.02)


def feasibility(**settings):
    usual = {"zone": (400, 600), "q": 80, "changed_q": 50, "trials": 30, "receivers": Steps(400, 600, 10)}
    return FEASIBILITY.run({"well": UNIFORM}, FeasibilitySettings(**usual | settings))


def test_the_scatter_of_the_trials_is_near_the_cramer_rao_bound():
    result = feasibility(noise=1, q=np.inf, changed_q=500, wavelet=Ricker(30))
    dt_s, depth_m = 0.1 / 31.9, np.arange(400, 601, 10)
    phase = (np.pi * 30 * dt_s * np.arange(-64, 64)) ** 2
    power, f = np.abs(np.fft.rfft((1 - 2 * phase) * np.exp(-phase))) ** 2, np.fft.rfftfreq(128, dt_s)
    per_level = (
        2
        * np.pi**2
        * power
        @ (f - np.average(f, weights=power)) ** 2
        / (128 * 0.01**2)
        * (600 / depth_m) ** 2
    )
    time_s = depth_m / 2500
    bound = (per_level @ (time_s - np.average(time_s, weights=per_level)) ** 2) ** -0.5
    assert 0.8 < result.repeat_sd / (np.sqrt(2) * bound) < 1.7
    assert result.response == pytest.approx(1, abs=0.1)


def test_noise_decides_whether_a_change_is_detected():
    quiet, noisy = feasibility(noise=0.5), feasibility(noise=8)
    assert "would detect Q going from 80 to 50 at 400–600 m" in quiet.verdict
    assert "would not detect" in noisy.verdict
    assert quiet.after.mean() - quiet.before.mean() == pytest.approx(1 / 50 - 1 / 80, rel=0.1)
    assert noisy.chance(noisy.least_change(True), True) == pytest.approx(0.8)
    assert list(noisy.table().columns["detectable"]) == ["no", "no"]


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"zone": (900, 1200)}, "within the logs"),
        ({"zone": (300, 600)}, "span the zone"),
        ({"changed_q": 80}, "does not change"),
    ],
)
def test_an_impossible_trial_is_explained(settings, words):
    with pytest.raises(InputError, match=words):
        feasibility(**settings)
