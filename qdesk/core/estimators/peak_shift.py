"""The fall of the peak frequency of a Ricker wavelet (Zhang & Ulrych)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.settings import option
from qdesk.core.spectra.peaks import centroid_and_variance, lobe_peak_hz, ricker_t_star_s, spectrum_peak_hz
from qdesk.core.stored import stored


@stored("peak-shift")
@dataclass(frozen=True)
class PeakShift(Estimator):
    """`t* = 2 (fm² − fp²) / (π fp fm²)` for each wavelet's peak fp, differenced; fm is the source's peak."""

    name = "peak-shift"
    label = "Peak shift"

    peak_from: str = option(
        "autocorrelation",
        "Peak from",
        "The autocorrelation's main lobe is steadier on flat or notched spectra than their maximum.",
        choices=("autocorrelation", "spectrum"),
        advanced=True,
    )
    source_peak: float | None = option(
        None, "Source peak", "The peak frequency of the source wavelet.", unit="Hz", above=0, advanced=True
    )

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper, lower = pair.signal(pair.upper), pair.signal(pair.lower)
        source_hz = self.source_peak or estimate_source_peak_hz(pair.frequency_hz, upper)
        upper_s, lower_s = (
            ricker_t_star_s(self._peak_hz(pair.frequency_hz, each, source_hz), source_hz)
            for each in (upper, lower)
        )
        return lower_s - upper_s

    def _peak_hz(self, frequency_hz: Floats, amplitude: Floats, source_hz: Floats | float) -> Floats:
        if self.peak_from == "spectrum":
            peak_hz = spectrum_peak_hz(frequency_hz, amplitude)
            return np.where(peak_hz > 0, peak_hz, np.nan)
        return lobe_peak_hz(frequency_hz, amplitude, source_hz)


def estimate_source_peak_hz(frequency_hz: Floats, amplitude: Floats) -> Floats:
    """The peak fm of the Ricker wavelet that, attenuated, has this spectrum's shape.

    For `A = f² exp(−f²/fm² − π f t*)`, integrating `A′` and `(f A)′` over f gives
    `fm² = 2σ² / (3 − 2 c ⟨1/f⟩)`, with centroid c, variance σ² and mean ⟨⟩ weighted by A.
    Other shapes can give any value, so fm is held between 0.8 and 5 times the centroid.
    """
    centroid_hz, variance = centroid_and_variance(frequency_hz, amplitude)
    period_s = (1 / np.where(frequency_hz > 0, frequency_hz, np.inf)).astype(amplitude.dtype)
    mean_period_s = amplitude @ period_s / np.maximum(amplitude.sum(axis=-1), 1e-30)
    inverse_square = (3 - 2 * centroid_hz * mean_period_s) / (2 * variance)
    return np.clip(inverse_square, (5 * centroid_hz) ** -2, (0.8 * centroid_hz) ** -2) ** -0.5
