"""The Python API is a promise: change these tests only by adding to them."""

import dataclasses
import inspect
import re
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import qdesk
from qdesk.api.signatures import STUB, stub
from qdesk.cli.main import command_names
from qdesk.core.data.seismic import ArraySeismic
from qdesk.io.resources import MANUAL
from qdesk.io.segy import write_segy
from tests.synthetic.stacks import reflections, with_noise
from tests.synthetic.vsp import Survey

TIMES_S = np.array([0.4, 1.2])


@pytest.fixture
def line():
    trace = reflections(TIMES_S, [1.0, -3.0], TIMES_S / 50, 0.002, 800)
    return qdesk.Traces(with_noise(np.repeat(trace, 30, axis=0), 0.002), 2.0)


def test_the_names():
    functions = {name.replace("-", "_") for name in command_names()} - {"demo", "info", "report"}
    assert set(qdesk.__all__) - functions == {
        "Data",
        "InputError",
        "Result",
        "Traces",
        "__version__",
        "read",
        "run",
    }
    assert functions <= set(qdesk.__all__)
    assert all(getattr(qdesk, name) for name in qdesk.__all__)


def test_the_first_releases_example_gives_back_its_q(capsys):
    depth_m = np.arange(0, 1200, 5.0)
    well = {"depth_m": depth_m, "VP (m/s)": 2000 + 0.5 * depth_m, "RHOB (g/cm3)": np.full(len(depth_m), 2.2)}
    vsp = qdesk.run("vsp-model", well, receivers=(200, 1000, 20), q=60).traces
    profile = qdesk.run("vsp-q", vsp, intervals=[200, 600, 1000])
    restored = qdesk.run("compensate", vsp, q_model=profile, max_gain=30).traces
    assert profile.columns["q"] == pytest.approx([60, 60], rel=0.05)
    assert restored.samples.shape == vsp.samples.shape
    assert capsys.readouterr().err == ""


def test_the_manuals_example_goes_from_a_vsp_to_a_plot_in_ten_lines(qapp, capsys, tmp_path):
    example, names = (
        re.search(r"```python\n(.*?)```", (MANUAL / "python.md").read_text("utf-8"), re.DOTALL)[1],
        {},
    )
    exec(example, names)
    profile, (printed, said) = names["profile"], capsys.readouterr()
    assert len(example.splitlines()) <= 10 and said == ""
    assert profile["q"] == pytest.approx([60, 60], rel=0.05) and printed.count("95%") >= 2
    assert list(profile.to_dataframe()) == list(profile.columns)
    picture = profile.plot("Spectra with depth")
    assert picture._repr_png_()[0].startswith(b"\x89PNG") and "Q profile" in picture.pages
    picture.save(tmp_path / "spectra.svg")
    assert "Spectra with depth" in (tmp_path / "spectra.svg").read_text()
    with pytest.raises(qdesk.InputError, match="Did you mean “Q profile”"):
        profile.plot("Q profiles")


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


@pytest.fixture
def three_components(tmp_path):
    """A VSP whose horizontal components would spoil Q if they were stacked with the vertical."""
    vertical = Survey().seismic()
    count, rng = vertical.trace_count, np.random.default_rng(0)
    samples = vertical.read(slice(None))
    horizontals = [0.4 * np.roll(samples, lag, axis=1) * rng.normal(1, 0.5, (count, 1)) for lag in (4, 9)]
    geometry = dataclasses.replace(
        vertical.geometry.take(np.tile(np.arange(count), 3)), component=np.repeat([0, 1, 2], count)
    )
    write_segy(ArraySeismic(np.vstack([samples, *horizontals]), vertical.axis, geometry), tmp_path / "3c.sgy")
    return tmp_path / "3c.sgy"


def test_every_header_survives_reading_and_copying(three_components, monkeypatch):
    monkeypatch.setattr(tempfile, "mkdtemp", None)
    from_file, read = qdesk.vsp_q(three_components)["inv_q"], qdesk.read(three_components)
    copy = dataclasses.replace(read.traces, samples=read.traces.samples.copy())
    for given in (read, read.traces, copy):
        np.testing.assert_array_equal(qdesk.run("vsp-q", given).columns["inv_q"], from_file)
    without = dataclasses.replace(copy, headers={k: v for k, v in copy.headers.items() if k != "component"})
    assert qdesk.vsp_q(without)["inv_q"] != pytest.approx(from_file)


def test_changes_in_place_to_what_was_read_are_used(line, tmp_path):
    qdesk.Data(traces=line).save(tmp_path / "line.sgy")
    read = qdesk.read(tmp_path / "line.sgy")
    (tmp_path / "line.sgy").unlink()
    read.traces.samples[:] *= 2
    np.testing.assert_allclose(qdesk.compensate(read, q=np.inf).traces.samples, 2 * line.samples, atol=1e-5)


def test_a_volume_is_read_only_as_it_is_used(tmp_path):
    samples = np.random.default_rng(0).normal(size=(5000, 1000)).astype(np.float32)
    qdesk.Data(traces=qdesk.Traces(samples, 4.0)).save(tmp_path / "volume.sgy")
    tracemalloc.start()
    traces = qdesk.read(tmp_path / "volume.sgy").traces
    part, held_bytes = traces[10:12], tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert traces.shape == samples.shape and held_bytes < samples.nbytes / 4
    np.testing.assert_array_equal(part.samples, samples[10:12])
    assert part.headers["cdp"].tolist() == [11, 12]
    np.testing.assert_array_equal(traces.samples, samples)


def test_a_saved_project_gives_its_results():
    project = qdesk.read(Path(__file__).parent / "gui" / "saved_projects" / "format_1" / "project.qdesk")
    assert len(project.items) == 26 and project["line"].traces.shape[0] == 16
    assert project["Q profile"]["inv_q_intrinsic"][:2] == pytest.approx([0.01930143, 0.03402068])
    assert len(qdesk.vsp_q(project["VSP"])["inv_q"]) > 0
    with pytest.raises(KeyError, match="Did you mean “Q profile”"):
        project["Q profil"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda line: qdesk.compensate(line, q=50, maxgain=20), "Did you mean “max_gain”"),
        (lambda line: qdesk.stack_q(line, [line], method="centroid"), "Did you mean “centroid-shift”"),
        (lambda line: qdesk.read("any.sgy", depth_units="ft"), "Did you mean “depth_unit”"),
        (lambda line: qdesk.run("compensat", line), "Did you mean “compensate”"),
        (lambda line: qdesk.stack_q(line), "Horizons .* needs a horizon"),
        (lambda line: qdesk.vsp_q(line, line), "Too many inputs"),
        (lambda line: qdesk.vsp_q(line), "^(?!.*sgy)"),
    ],
)
def test_an_error_suggests_the_nearest_name_and_names_no_file_that_is_not_there(line, call, words):
    with pytest.raises(qdesk.InputError, match=words):
        call(line)


def test_a_function_has_a_signature_and_a_docstring_with_units():
    parameters = inspect.signature(qdesk.compensate).parameters
    assert next(iter(parameters)) == "seismic" and parameters["mode"].default == "both"
    assert re.search(r"\nmax_gain\n .*Unit: dB", qdesk.compensate.__doc__)


def test_the_stub_for_editors_is_current():
    assert STUB.read_text("utf-8") == stub(), "Run: python -m qdesk.api.signatures"


def test_a_list_input_takes_every_horizon_of_one_file(line, tmp_path):
    rows = [
        f"{name},{cdp},{1000 * time_s}"
        for name, time_s in zip("AB", TIMES_S, strict=True)
        for cdp in range(1, 31)
    ]
    (tmp_path / "both.csv").write_text("\n".join(["horizon,cdp,time_ms", *rows]))
    assert np.median(qdesk.stack_q(line, tmp_path / "both.csv")["q"]) == pytest.approx(50, rel=0.05)
