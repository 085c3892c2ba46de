"""The Python API is a promise: change these tests only by adding to them."""

import re

import numpy as np
import pytest

import qdesk
from qdesk.io.resources import MANUAL
from tests.synthetic.stacks import reflections, with_noise

TIMES_S = np.array([0.4, 1.2])


@pytest.fixture
def line():
    trace = reflections(TIMES_S, [1.0, -3.0], TIMES_S / 50, 0.002, 800)
    return qdesk.Traces(with_noise(np.repeat(trace, 30, axis=0), 0.002), 2.0)


def test_the_names():
    assert qdesk.__all__ == ["Data", "InputError", "Traces", "__version__", "read", "run"]
    assert all(getattr(qdesk, name) for name in qdesk.__all__)


def test_the_manuals_example_gives_back_its_q(capsys):
    names = {}
    exec(re.search(r"```python\n(.*?)```", (MANUAL / "python.md").read_text("utf-8"), re.DOTALL)[1], names)
    assert names["profile"].columns["q"] == pytest.approx([60, 60], rel=0.05)
    assert names["restored"].samples.shape == names["vsp"].samples.shape
    assert capsys.readouterr().err == ""


def test_arrays_and_dictionaries_serve_as_inputs(line):
    horizons = [{"cdp": np.arange(1, 31), "time_ms": np.full(30, 1000 * time_s)} for time_s in TIMES_S]
    found = qdesk.run(
        "stack-q", line, horizon=horizons, method="centroid-shift", band=(8, 60), uncorrected=False
    )
    assert np.median(found.columns["q"]) == pytest.approx(50, rel=0.05)
    assert set(found.columns["method"]) == {"centroid-shift"}
    assert found.columns["flag"].dtype.kind == "U"


def test_an_output_is_written_and_read_back(line, tmp_path):
    path = tmp_path / "same.sgy"
    assert qdesk.run("compensate", line, q=np.inf, output=path).traces is None
    same = qdesk.read(path).traces
    np.testing.assert_allclose(same.samples, line.samples, atol=1e-6)
    assert (same.step, same.start, same.domain) == (2, 0, "time")
    assert qdesk.read(path, sample_interval=4).traces.step == 4


@pytest.mark.parametrize(
    ("command", "options", "cause"),
    [
        ("compensate", {"q": -5}, "above 0"),
        ("compensate", {"qq": 5}, "no option “qq”"),
        ("window-q", {}, "--upper"),
        ("demo", {}, "not a command that computes"),
    ],
)
def test_bad_calls_raise_input_error(line, command, options, cause):
    with pytest.raises(qdesk.InputError, match=cause):
        qdesk.run(command, line, **options)
