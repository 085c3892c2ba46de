import json

import numpy as np
import pytest

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.io import reading
from qdesk.io.reading import read_file
from tests.synthetic.segy_bytes import DEPTHS_M, noise, segy_bytes, vsp_samples

ALL = slice(None)
CLEAN = vsp_samples()
PEAK = int(np.abs(CLEAN[10]).argmax())


@pytest.mark.parametrize("scale", [1, 1e12, 1e-15])
@pytest.mark.parametrize(
    ("bad", "noun"), [(np.nan, "NaN"), (-np.inf, "NaN"), (3e38, "NaN"), (1e30, "NaN"), (None, "spike")]
)
def test_a_bad_sample_at_an_arrival_s_peak_is_repaired_and_counted(read, bad, noun, scale):
    clean = CLEAN * np.float32(scale)
    samples = clean.copy()
    samples[10, PEAK] = 40 * clean[10, PEAK] if bad is None else bad
    seismic = read(segy_bytes(samples))
    in_memory = ArraySeismic(samples, seismic.axis, seismic.geometry)
    for each in (seismic, in_memory):
        np.testing.assert_allclose(each.read(ALL), clean, atol=0.003 * abs(clean[10, PEAK]), rtol=0)
        assert each.repairs()[0].startswith(f"Repaired 1 {noun}")
    assert "1 trace (number 11)" in seismic.warnings[0]


def test_undefined_ends_become_zeros_and_a_long_gap_loses_its_trace(read):
    samples = CLEAN.copy()
    samples[:, :20], samples[3, 200:260] = 1e30, np.nan
    seismic = read(segy_bytes(samples))
    expected = np.where(np.abs(samples) < 1e30, samples, 0)
    expected[3] = 0
    np.testing.assert_array_equal(seismic.read(ALL), expected)
    assert [each[:27] for each in seismic.warnings] == [
        "Repaired 780 NaN, infinite ",
        "Left out 1 trace (number 4)",
    ]


def _ricker(cycles_a_sample):
    squared = (np.pi * cycles_a_sample * (np.arange(200) - 100 + np.linspace(0, 0.5, 6)[:, None])) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


@pytest.mark.parametrize(
    "samples",
    [
        *(_ricker(each) for each in (0.1, 0.2, 0.225, 0.3)),
        np.eye(6, 200, 50),
        np.eye(6, 200, 50) + 1e-6 * noise(6, 200),
        1e34 * noise(6, 200),
        noise(200, 200),
        np.repeat(noise(6, 10), 20, axis=1),
        np.round(2 * np.sin(0.1 * np.arange(200)) * np.ones((3, 1))),
    ],
)
def test_sharp_loud_blocky_and_coarse_data_are_left_alone(read, samples):
    seismic = read(segy_bytes(samples.astype(np.float32)), sample_format="ieee")
    np.testing.assert_array_equal(seismic.read(ALL), samples.astype(np.float32))
    assert seismic.warnings == ()


def test_spikes_are_kept_on_request_and_in_a_time_break(read):
    samples = CLEAN.copy()
    samples[0, 5] = 1e4
    assert abs(read(segy_bytes(samples)).read(ALL)[0, 5]) < 10
    assert read(segy_bytes(samples), spikes="keep").read(ALL)[0, 5] == 1e4
    assert read(segy_bytes(samples, {29: [4] + [1] * 39})).read(ALL)[0, 5] == 1e4


@pytest.fixture
def large(monkeypatch):
    """Every file is then too large to be checked whole on opening."""
    monkeypatch.setattr(reading, "_CHECKED_SAMPLES", 1000)
    monkeypatch.setattr(reading, "_PROBED_SAMPLES", 1000)


def test_info_counts_nan_spikes_and_clipping_beyond_what_opening_checks(qdesk, tmp_path, large):
    samples = CLEAN.copy()
    samples[7, 300:302], samples[8, 400] = np.nan, 1e5
    samples[9] = samples[9].clip(max=(limit := 0.5 * samples[9].max()))
    (tmp_path / "a.sgy").write_bytes(segy_bytes(samples))
    summary = json.loads(qdesk("info", tmp_path / "a.sgy", "--json")[1])
    assert (summary["nan_samples"], summary["spikes"], len(summary["warnings"])) == (2, 1, 3)
    assert summary["clipped_samples"] == np.count_nonzero(samples[9] == limit)


def test_a_workflow_tells_of_the_repairs_that_opening_missed(qdesk, tmp_path, large):
    samples = CLEAN.copy()
    samples[10, PEAK] = np.nan
    for name, each in (("clean", CLEAN), ("bad", samples)):
        (tmp_path / f"{name}.sgy").write_bytes(segy_bytes(each, {41: -DEPTHS_M}))
        code, _, err = qdesk(
            "compensate",
            tmp_path / f"{name}.sgy",
            "--q",
            "200",
            "--max-gain",
            "10",
            "-o",
            tmp_path / f"{name}-out.sgy",
        )
        assert (code, "Repaired 1 NaN" in err) == (0, name == "bad")
    clean, bad = (read_file(tmp_path / f"{name}-out.sgy").read(ALL) for name in ("clean", "bad"))
    np.testing.assert_allclose(bad, clean, atol=0.01 * np.abs(clean[10]).max())


def test_reading_does_not_change_the_caller_s_array():
    samples = np.where(np.eye(3, 50, 9), np.nan, noise(3, 50))
    ArraySeismic(samples, SampleAxis(0, 0.002, 50), Geometry("line", np.arange(3))).read(ALL)
    assert np.isnan(samples).sum() == 3
