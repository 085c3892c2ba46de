import dataclasses

import numpy as np
import pytest
import scipy

from qdesk.core.errors import InputError
from qdesk.io.reading import read_file
from qdesk.workflows.repeats.sections import section_of
from qdesk.workflows.repeats.settings import SurveyChangeSettings
from qdesk.workflows.repeats.survey_change import survey_change
from tests.synthetic.stacks import as_stack, horizons_at, write_stack
from tests.synthetic.time_lapse import DENSE_DT_S, dense_pair, with_loss_below

WINDOWS = SurveyChangeSettings(above=(150.0, 550.0), below=(750.0, 1100.0))
CHANGED = np.abs(np.arange(160) - 100) < 25
INNER, FAR = np.abs(np.arange(160) - 100) < 12, np.arange(160) < 60


def test_loss_and_delay_are_read_through_a_change_of_wavelet_gain_and_datum():
    base, monitor = dense_pair(CHANGED)
    turned = np.real(scipy.signal.hilbert(monitor.samples) * np.exp(2.5j))
    other = 1e12 * np.roll(scipy.ndimage.gaussian_filter1d(turned, 0.8), 3, axis=1)
    found = survey_change(base, as_stack(other, DENSE_DT_S), WINDOWS)
    assert 1e3 * found.t_star_s[INNER].mean() == pytest.approx(5, abs=0.5)
    assert 1e3 * found.shift_s[INNER].mean() == pytest.approx(8, abs=1)
    assert np.abs(1e3 * found.shift_s[FAR]).max() < 0.5
    assert np.mean((found.low_s[FAR] <= 0) & (found.high_s[FAR] >= 0)) >= 0.9
    assert found.is_resolved[INNER].all()
    assert found.nrms[FAR].max() < 0.3 < found.nrms[INNER].min()
    assert (1e3 * found.delay_s, found.phase_deg) == pytest.approx((12, 143), rel=0.05)


def test_a_noisier_monitor_is_no_change():
    base, monitor = dense_pair(np.zeros(160, bool))
    noise = 0.4 * monitor.samples.std() * np.random.default_rng(5).standard_normal(monitor.samples.shape)
    found = survey_change(base, as_stack(monitor.samples + noise, DENSE_DT_S), WINDOWS)
    assert abs(1e3 * found.t_star_s.mean()) < 0.5


def test_a_survey_against_itself_has_not_changed():
    base, _ = dense_pair(CHANGED[:40])
    found = survey_change(base, base, WINDOWS)
    assert max(np.abs(each).max() for each in (1e3 * found.t_star_s, found.nrms)) < 0.01
    assert not found.is_resolved.any()


def test_a_cube_is_matched_by_its_bins_and_windows_hang_from_horizons(qdesk, tmp_path, read_rows):
    row, column = np.divmod(np.arange(196), 14)
    base, monitor = dense_pair(column > 6, crosslines=14)
    kept = np.flatnonzero(row > 0)[::-1]
    monitor = dataclasses.replace(
        monitor, samples=monitor.samples[kept], geometry=monitor.geometry.take(kept)
    )
    settings = SurveyChangeSettings(above=(-450.0, -50.0), below=(150.0, 500.0))
    found = survey_change(base, monitor, settings, horizons_at(base, np.full((196, 1), 0.6)))
    assert np.isnan(found.t_star_s[row == 0]).all() and "no live data" in found.table().columns["flag"][0]
    for side, truth_ms in ((column < 4, 0), (column > 9, 5)):
        assert 1e3 * np.nanmean(found.t_star_s[side]) == pytest.approx(truth_ms, abs=0.5)
    files = [write_stack(tmp_path / f"{n}.sgy", base) for n in "ab"]
    assert (
        qdesk("survey-change", *files, "--above", "150,550", "--below", "750,1100", "-o", tmp_path / "c.csv")[
            0
        ]
        == 0
    )
    assert list(read_rows(tmp_path / "c.csv")[0])[5:11] == [
        "shift_ms", "nrms", "tstar_change_ms", "tstar_change_low_ms", "tstar_change_high_ms", "flag",
    ]  # fmt: skip


@pytest.mark.parametrize(("show", "truth_ms"), [("shift", 8), ("tstar", 5)])
def test_sections_show_the_change_only_beneath_the_reservoir(show, truth_ms):
    section = section_of(*dense_pair(CHANGED), (), WINDOWS, show).read(np.array([100, 20]))
    assert section[0, 210:260].mean() == pytest.approx(truth_ms, abs=1)
    assert max(abs(section[0, 50:110].mean()), abs(section[1, 210:260].mean())) < 0.7


@pytest.mark.parametrize(
    ("above", "below", "words"),
    [((750, 1100), (150, 550), "must start under"), ((150, 550), (3000, 4000), "within the traces")],
)
def test_windows_that_make_no_sense_are_refused(above, below, words):
    with pytest.raises(InputError, match=words):
        survey_change(*dense_pair(CHANGED[:20]), SurveyChangeSettings(above, below=below))


def test_sleipner_beside_the_plume_and_with_loss_planted_there(shared_data):
    base, monitor = (read_file(shared_data / f"seismic/sleipner_{year}.sgy") for year in (1994, 2001))
    settings, beside = SurveyChangeSettings((300, 800), below=(1100, 1350)), np.r_[0:85, 255:468]
    found = survey_change(base, monitor, settings)
    assert np.mean((found.low_s[beside] <= 0) & (found.high_s[beside] >= 0)) >= 0.9
    assert np.median((found.high_s - found.low_s)[beside]) / 2 < 1.5 * np.percentile(
        abs(found.t_star_s[beside]), 90
    )
    samples = monitor.read(slice(None))
    samples[300:400] = with_loss_below(samples[300:400], 0.002, 0.9, 0.005)
    planted = survey_change(base, as_stack(samples, 0.002), settings)
    assert 1e3 * planted.t_star_s[320:380].mean() == pytest.approx(5, abs=1.5)
