import numpy as np
import pytest

from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import apply_nmo, has_nmo, sample_at, stretch, undo_nmo
from qdesk.core.gathers.sorting import sort_midpoints

AXIS = SampleAxis(0.1, 0.004, 500)
OFFSET_M = np.arange(100.0, 1500, 100)
RMS_M_S = 1800 + 300 * AXIS.values()


def gather():
    lag_s = AXIS.values() - np.hypot(1.0, OFFSET_M / 2100)[:, None]
    return (1 - 2 * (np.pi * 30 * lag_s) ** 2) * np.exp(-((np.pi * 30 * lag_s) ** 2))


def test_nmo_flattens_and_its_inverse_restores_the_wavelet():
    flat = apply_nmo(gather(), AXIS, OFFSET_M, RMS_M_S)
    assert AXIS.values()[flat.argmax(axis=1)] == pytest.approx(1.0)
    assert np.abs(undo_nmo(flat, AXIS, OFFSET_M, RMS_M_S) - gather()).max() < 0.005


def test_stretch_includes_the_velocity_gradient():
    expected = np.hypot(1.0, OFFSET_M / 2100) / (1 - OFFSET_M**2 * 300 / 2100**3)
    assert stretch(AXIS, OFFSET_M, RMS_M_S)[:, 225] == pytest.approx(expected, rel=1e-4)


def test_interpolation_keeps_amplitude_to_well_over_half_nyquist():
    times_s = np.linspace(0.5, 1.5, 777)[None]
    wave = np.sin(2 * np.pi * 75 * AXIS.values())[None]
    assert np.abs(sample_at(wave, AXIS, times_s) - np.sin(2 * np.pi * 75 * times_s)).max() < 0.01


def test_nmo_is_recognised_in_noise():
    noisy = gather() + 0.2 * np.random.default_rng(1).normal(size=gather().shape)
    assert not has_nmo([(noisy, OFFSET_M, RMS_M_S)], AXIS)
    assert has_nmo([(apply_nmo(noisy, AXIS, OFFSET_M, RMS_M_S, 1.5), OFFSET_M, RMS_M_S)], AXIS)


def test_shots_without_cdp_numbers_are_sorted_by_midpoint():
    source_m, offset_m = np.repeat([0.0, 50, 100], 4), np.tile([-50.0, -100, -150, -200], 3)
    midpoints = sort_midpoints(
        Geometry("gathers", np.arange(12), x_m=source_m + offset_m / 2, offset_m=offset_m)
    )
    assert midpoints.fold.tolist() == [1, 1, 2, 2, 2, 2, 1, 1]
    assert midpoints.offset_m[midpoints.traces(2)].tolist() == [100, 200]
    assert midpoints.bins()[:2].tolist() == [[0, 0], [1, 0]]


def test_traces_without_offsets_are_refused():
    with pytest.raises(InputError, match="no offsets"):
        sort_midpoints(Geometry("gathers", np.ones(4, int), offset_m=np.zeros(4)))
