import numpy as np
import pytest

from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import compare
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.spectra.wavelets import Wavelets

F = np.arange(0, 160.0, 2.0)
SOURCE = (F / 40) ** 2 * np.exp(1 - (F / 40) ** 2)


def wavelet(t_star_s, noise=0.0, rng=None):
    spectrum = SOURCE * np.exp(t_star_s * F * (2j * np.log(np.maximum(F, 1) / 40) - np.pi) - 0.4j * np.pi * F)
    if rng:
        spectrum = spectrum + noise * (rng.normal(size=(len(F), 2)) @ [1, 1j]) / np.sqrt(2)
    return Wavelets(F, np.abs(spectrum), np.full(len(F), noise), spectrum)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator_gives_the_q_and_a_line_through_the_log_ratio(name):
    result = compare(wavelet(0), wavelet(0.004), 0.2, 2.0, ESTIMATORS[name]())
    assert result.inv_q == pytest.approx(0.02, rel=0.01)
    assert np.nanmax(np.abs(result.line - result.log_ratio)) < 0.01
    assert result.flag == result.advice == ""


@pytest.mark.parametrize("ripple", [0.0, 0.2])
def test_the_interval_holds_the_truth_in_noise_and_under_tuning(ripple):
    rng, held = np.random.default_rng(1), []
    for _ in range(200):
        lower = wavelet(0.004, 0.02, rng)
        lower = Wavelets(F, lower.amplitude * np.exp(ripple * rng.normal(size=len(F))), lower.noise)
        result = compare(wavelet(0, 0.02, rng), lower, 0.2, 2.0)
        held.append(result.inv_q_low < 0.02 < result.inv_q_high)
    assert 0.9 <= np.mean(held) <= 0.99


def test_an_unresolved_loss_is_flagged_with_the_separation_that_would_resolve_it():
    result = compare(wavelet(0, 0.1), wavelet(0.0001, 0.1), 0.01, 2.0)
    assert "not resolved" in result.flag and "ms or more apart" in result.advice


def test_a_negative_loss_is_kept_and_flagged():
    result = compare(wavelet(0.004), wavelet(0), 0.2, 2.0)
    assert result.inv_q == pytest.approx(-0.02, rel=0.01) and "negative" in result.flag


def test_a_band_without_signal_gives_no_number():
    with pytest.raises(InputError, match="no signal"):
        compare(wavelet(0, 0.02), wavelet(0.004, 0.02), 0.2, 2.0, band_hz=(130, 158))
