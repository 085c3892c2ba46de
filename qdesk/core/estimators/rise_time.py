"""The broadening of the pulse (Gladwin & Stacey)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.waveforms import analytic_signal, band_spectrum
from qdesk.core.settings import option
from qdesk.core.spectra.windows import refined_maximum
from qdesk.core.stored import stored


@stored("rise-time")
@dataclass(frozen=True)
class RiseTime(Estimator):
    """`τ2 − τ1 = C Δt*`, where τ is the height of the pulse over the steepest slope of its rise.

    Both are read from the complex trace, `τ = max|z| / max|z′|`. On the real trace, dispersion's phase
    rotation can shorten τ while the loss grows. For an impulse C is 1/2.
    """

    name = "rise-time"
    label = "Rise time"
    needs_waveforms = True
    layering_sd = 0.04

    rise_constant: float = option(
        0.5,
        "Rise constant",
        "C in the closed form; the bias correction replaces it with the wavelet's own.",
        above=0,
        advanced=True,
    )

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper_s, lower_s = (
            _rise_time_s(pair.frequency_hz, band_spectrum(pair, each)) for each in (pair.upper, pair.lower)
        )
        return (lower_s - upper_s) / self.rise_constant


def _rise_time_s(frequency_hz: Floats, spectrum: Complexes) -> Floats:
    height = refined_maximum(np.abs(analytic_signal(spectrum)))[1]
    steepest = refined_maximum(np.abs(analytic_signal(2 * np.pi * frequency_hz * spectrum)))[1]
    return height / np.where(steepest > 0, steepest, np.nan)
