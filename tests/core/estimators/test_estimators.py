import numpy as np
import pytest

from qdesk.core.estimators.centroid_shift import CentroidShift
from qdesk.core.estimators.estimator import WaveletPair
from qdesk.core.estimators.peak_shift import PeakShift, estimate_source_peak_hz
from qdesk.core.estimators.registry import ESTIMATORS, SPECTRAL_ESTIMATORS
from qdesk.core.estimators.sfvqm import Sfvqm
from qdesk.core.spectra.wavelets import Wavelets

F = np.arange(0, 200.0, 1.0)
T_STAR = np.array([-0.001, 0.0, 0.002, 0.008, 0.02])
SHAPES = {
    "ricker": F**2 * np.exp(-((F / 40) ** 2)),
    "gaussian": np.exp(-(((F - 80) / 15) ** 2) / 2),
    "ormsby": np.interp(F, [5, 12, 70, 100], [0, 1, 1, 0]),
}


def pair_of(source, t_star_s=T_STAR, phase=True, dtype=float):
    logarithm = np.log(np.maximum(F, 1e-9) / 300)
    upper = source * np.exp(-2j * np.pi * F * 0.3)
    lower = upper * np.exp(t_star_s[:, None] * F * (2j * logarithm - np.pi) - 2j * np.pi * F * 0.0123)
    both = (Wavelets(F, np.abs(w).astype(dtype), None, w if phase else None) for w in (upper, lower))
    return WaveletPair.in_band(*both, (1, 190))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ESTIMATORS)
def test_corrected_estimators_recover_the_loss_of_any_wavelet(name, shape):
    measured = ESTIMATORS[name]().corrected(pair_of(SHAPES[shape]), steps=4)
    assert measured == pytest.approx(T_STAR, rel=0.02, abs=2e-5)


@pytest.mark.parametrize("name", SPECTRAL_ESTIMATORS)
def test_spectral_estimators_work_on_single_precision_amplitudes(name):
    pair = pair_of(SHAPES["ricker"], phase=False, dtype=np.float32)
    assert ESTIMATORS[name]().corrected(pair) == pytest.approx(T_STAR, rel=0.02, abs=2e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_dead_trace_gives_no_number(name):
    assert np.isnan(ESTIMATORS[name]().corrected(pair_of(0 * F))).all()


def test_centroid_shift_is_exact_for_a_gaussian_and_reads_low_for_a_ricker():
    assert CentroidShift().closed_form(pair_of(SHAPES["gaussian"])) == pytest.approx(T_STAR, abs=1e-5)
    assert CentroidShift().closed_form(pair_of(SHAPES["ricker"]))[-1] < 0.8 * T_STAR[-1]


@pytest.mark.parametrize("shape", SHAPES)
def test_sfvqm_is_within_five_percent_uncorrected_up_to_8_ms(shape):
    pair = pair_of(SHAPES[shape], T_STAR[:4])
    assert Sfvqm().closed_form(pair) == pytest.approx(T_STAR[:4], rel=0.05, abs=1e-6)


@pytest.mark.parametrize("peak_from", ["spectrum", "autocorrelation"])
@pytest.mark.parametrize("source_peak", [40.0, None])
def test_peak_shift_is_exact_for_a_ricker_that_has_already_travelled(peak_from, source_peak):
    pair = pair_of(SHAPES["ricker"] * np.exp(-np.pi * F * 0.015))
    assert PeakShift(peak_from, source_peak).closed_form(pair) == pytest.approx(T_STAR, rel=0.02, abs=2e-5)


def test_the_source_peak_is_found_from_an_attenuated_ricker():
    attenuated = SHAPES["ricker"] * np.exp(-np.pi * F * np.array([[0], [0.01], [0.03]]))
    assert estimate_source_peak_hz(F, attenuated) == pytest.approx(40, rel=0.02)
