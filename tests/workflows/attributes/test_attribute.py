import numpy as np
import pytest

from qdesk.core.attributes.frequency import ATTRIBUTES, Analysis
from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.attributes.attribute import AttributeSettings, attribute
from tests.synthetic.shadow_lines import as_line

DT_S = 0.002
TIME_S = DT_S * np.arange(600)
# A Gaussian envelope of 10 ms gives a power spectrum whose standard deviation is 1 / (2π √2 · 10 ms).
BURST = 3 * np.exp(-0.5 * ((TIME_S - 0.6) / 0.01) ** 2) * np.cos(2 * np.pi * 60 * (TIME_S - 0.6)) + 1e-12
TONE = 3 * np.sin(2 * np.pi * 36 * TIME_S + 0.3)


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize(
    ("name", "trace", "expected"),
    [
        ("iso-frequency", TONE, 3),
        ("envelope", TONE, 3),
        ("sweetness", TONE, 0.5),
        ("peak", TONE, 36),
        ("centroid", BURST, 60),
        ("bandwidth", BURST, 2 / (2 * np.pi * np.sqrt(2) * 0.01)),
    ],
)
def test_each_attribute_has_its_analytic_value(name, trace, expected, scale):
    found = ATTRIBUTES[name]((scale * trace[None]).astype("f4"), Analysis(DT_S, 36, 0.3))[0, 300]
    assert found / (1 if ATTRIBUTES[name].unit else scale) == pytest.approx(expected, rel=0.02)


def test_another_frequency_a_mute_and_a_dead_trace_read_zero():
    traces = np.array([TONE, TONE * (TIME_S > 0.4), 0 * TONE], "f4")
    assert ATTRIBUTES["iso-frequency"](traces, Analysis(DT_S, 80))[0, 100:500].max() < 0.03
    centroid = ATTRIBUTES["centroid"](traces, Analysis(DT_S))
    assert not centroid[1, :200].any() and centroid[1, 201:].all() and not centroid[2].any()


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_values_along_a_horizon_are_those_of_the_volume(name):
    noise = np.random.default_rng(1).standard_normal((20, 600))
    line, sample = (
        as_line(TONE + np.diff(noise, prepend=0).cumsum(axis=1) * 0.3, DT_S),
        200 + 5 * np.arange(18),
    )
    settings = AttributeSettings(name, 36)
    volume = attribute(line, None, settings).read(slice(18))
    along = attribute(line, None, settings, Horizon(DT_S * sample, cdp=1 + np.arange(18)))
    assert along.values[0].values == pytest.approx(volume[np.arange(18), sample], rel=0.04)


def test_the_command_writes_a_blend_as_three_volumes_or_three_columns(qdesk, tmp_path):
    write_segy(as_line(np.tile(TONE, (5, 1)), DT_S), tmp_path / "in.sgy")
    (tmp_path / "top.csv").write_text("cdp,time_ms\n2,600\n3,610\n")
    blend = "attribute", tmp_path / "in.sgy", "--name", "rgb", "--frequencies", "10,36,70"
    assert qdesk(*blend, "-o", tmp_path / "b.sgy")[0] == 0
    found = [read_file(tmp_path / f"b{each}.sgy").read(slice(1))[0, 300] for each in ("", "_green", "_blue")]
    assert found == pytest.approx([0, 3, 0], abs=0.1)
    assert qdesk(*blend, "--horizon", tmp_path / "top.csv", "-o", tmp_path / "b.csv")[0] == 0
    assert np.genfromtxt(tmp_path / "b.csv", delimiter=",", names=True)["green"] == pytest.approx(
        [3, 3], rel=0.01
    )
    code, _, said = qdesk(*blend, "-o", tmp_path / "c.csv")
    assert code == 2 and "needs a horizon" in said


def test_a_frequency_beyond_nyquist_is_refused():
    with pytest.raises(InputError, match="250 Hz"):
        attribute(as_line(TONE[None], DT_S), None, AttributeSettings(frequency=300))
