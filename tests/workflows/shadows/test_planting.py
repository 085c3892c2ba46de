import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.shadows.plant import PlantSettings, plant
from qdesk.workflows.shadows.trials import LimitSettings, TrialSettings, plant_test, smallest_shadow
from tests.synthetic.shadow_lines import as_line, layered_line


@pytest.fixture(scope="module")
def line():
    return layered_line(103, traces=280, record_s=1.8)


def test_a_planted_body_takes_its_t_star_from_what_lies_beneath_and_nothing_else(qdesk, tmp_path):
    spikes = np.zeros((80, 500))
    spikes[:, [60, 300]] = 1
    write_segy(as_line(spikes + 1e-9), tmp_path / "in.sgy")
    body = "--at", "41,600", "--width", 30, "--thickness", 150, "--q", 25
    assert qdesk("plant", tmp_path / "in.sgy", *body, "-o", tmp_path / "out.sgy")[0] == 0
    planted = read_file(tmp_path / "out.sgy").read(slice(None))
    frequency_hz = np.fft.rfftfreq(200, 0.004)[4:70]
    deep = np.log(np.abs(np.fft.rfft(planted[:, 250:450]))[:, 4:70])
    t_star_ms = -1e3 * np.polyfit(frequency_hz, deep.T, 1)[0] / np.pi
    assert t_star_ms[28:53] == pytest.approx(6, rel=0.02) and t_star_ms[[25, 55]] == pytest.approx(
        3, rel=0.02
    )
    assert planted[:, :140] == pytest.approx(spikes[:, :140], abs=2e-3)
    assert planted[:23] == pytest.approx(spikes[:23], abs=1e-6)


@pytest.mark.parametrize(
    ("at", "q", "words"),
    [
        ((999, 500), 20, "does not name one trace"),
        ((50, 9000), 20, "traces run from"),
        ((50,), 20, "CDP,MS"),
        ((50, 500), 1, "no signal"),
    ],
)
def test_a_body_that_cannot_be_planted_is_refused(line, at, q, words):
    with pytest.raises(InputError, match=words):
        plant(line, None, PlantSettings(at=at, width=30, thickness=300, q=q))


def test_the_chart_foretells_what_plantings_in_the_traces_reveal(line):
    limits = smallest_shadow(line, LimitSettings(tops=(600,), widths=(40,), places=9))
    (smallest_ms,) = limits.table().numbers("smallest_tstar_ms")

    def verdicts(t_star_ms):
        bodies = (
            TrialSettings(at=(cdp, 600), width=40, thickness=128, q=128 / t_star_ms) for cdp in (80, 140, 200)
        )
        return [plant_test(line, each).verdict for each in bodies]

    assert verdicts(1.4 * smallest_ms) == ["Found"] * 3 and "Found" not in verdicts(smallest_ms / 5)


def test_a_body_that_was_there_already_is_not_taken_for_the_planted_one():
    line = layered_line(103, traces=280, record_s=1.8, body=(140, 0.6, 40, 0.12, 0.008))
    trial = plant_test(line, TrialSettings(at=(140, 600), width=40, thickness=100, q=500))
    assert "there already" in trial.warnings[0]
