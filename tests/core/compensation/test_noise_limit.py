import numpy as np
import pytest

from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.noise_limit import NoiseFloor
from qdesk.core.compensation.paths import Paths
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.qmodel.model import QModel
from tests.synthetic.attenuated import events

AXIS = SampleAxis(0.0, 0.002, 1000)


def line_of(samples):
    return ArraySeismic(samples, AXIS, Geometry("line", np.arange(len(samples))))


def compensated(seismic, by_noise, gain_db=50):
    paths = Paths(AXIS, seismic.geometry, QModel.constant(50))
    floor = NoiseFloor(seismic) if by_noise else None
    return CompensatedSeismic(seismic, paths, QFilter(AXIS.step, max_gain_db=gain_db), floor)


@pytest.fixture(scope="module")
def survey():
    """A line that is quiet on the left and noisy on the right, and its trace without loss."""
    rng = np.random.default_rng(3)
    times_s, sizes = rng.uniform(0.1, 1.9, 90), rng.normal(size=90)
    lossy = events(times_s, times_s / 50, AXIS.step, AXIS.count, sizes=sizes)
    level = np.repeat([1e-3, 0.1], 96)[:, None]
    samples = lossy + level * rng.normal(size=(192, AXIS.count))
    return line_of(samples), events(times_s, 0, AXIS.step, AXIS.count, sizes=sizes)


@pytest.mark.parametrize("edge_hz", [30, 70])
def test_the_floor_is_where_dipping_signal_ends(edge_hz):
    rng = np.random.default_rng(edge_hz)
    hz = np.fft.rfftfreq(AXIS.count, AXIS.step)
    spectrum = 5 * np.fft.rfft(rng.normal(size=AXIS.count)) * (hz < edge_hz)
    signal = np.fft.irfft(spectrum * np.exp(-2j * np.pi * hz * 0.003 * np.arange(64)[:, None]))
    floor_hz = NoiseFloor(line_of(signal + rng.normal(size=signal.shape))).frequency_hz(np.arange(64))
    assert np.median(floor_hz) == pytest.approx(edge_hz + 4, abs=6)


@pytest.mark.parametrize("side", [slice(0, 64), slice(128, 192)], ids=["quiet", "noisy"])
def test_it_comes_near_the_best_fixed_limit_on_each_side_without_being_told(survey, side):
    seismic, wanted = survey

    def error(traces):
        return np.std(traces.read(side) - wanted)

    fixed = [error(compensated(seismic, False, gain_db)) for gain_db in (10, 20, 30, 40, 50, 60)]
    assert error(compensated(seismic, True, 60)) < 1.15 * min(fixed) < 0.6 * max(fixed)


def test_noise_alone_is_hardly_lifted():
    noise = np.random.default_rng(0).normal(size=(64, AXIS.count))
    assert compensated(line_of(noise), True).read(slice(None)).std() < 1.3


def test_a_trace_is_the_same_whichever_others_are_read_with_it(survey):
    whole = compensated(survey[0], True).read(slice(None))
    some = np.array([190, 3, 97])
    np.testing.assert_allclose(compensated(survey[0], True).read(some), whole[some], atol=1e-3)


def test_too_few_traces_are_refused():
    with pytest.raises(InputError, match="neighbours"):
        NoiseFloor(line_of(np.ones((3, AXIS.count))))
