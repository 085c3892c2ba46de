"""The decay of the envelope's maximum (Tonn; Haase & Stewart)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.waveforms import analytic_signal, band_spectrum, time_of
from qdesk.core.spectra.windows import refined_maximum
from qdesk.core.stored import stored


@stored("analytic-signal")
@dataclass(frozen=True)
class AnalyticSignal(Estimator):
    """`ln(a2/a1) = −Δt* (ω1 + ω2) / 4`, with the envelope maximum a and the instantaneous frequency ω there.

    Spreading and transmission must have been removed. The band limit is what smooths a and ω.
    """

    name = "analytic-signal"
    label = "Analytic signal"
    needs_waveforms = True
    needs_true_amplitudes = True

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper, upper_hz = envelope_maximum(pair.frequency_hz, band_spectrum(pair, pair.upper))
        lower, lower_hz = envelope_maximum(pair.frequency_hz, band_spectrum(pair, pair.lower))
        return 2 * np.log(upper / lower) / (np.pi * (upper_hz + lower_hz))


def envelope_maximum(frequency_hz: Floats, spectrum: Complexes) -> tuple[Floats, Floats]:
    """The envelope's maximum, and the instantaneous frequency `Im(z′/z) / 2π` there in Hz."""
    signal = analytic_signal(spectrum)
    index, height = refined_maximum(np.abs(signal))
    parts = spectrum * np.exp(2j * np.pi * frequency_hz * time_of(index, signal, frequency_hz)[..., None])
    height = np.where(height > 0, height, np.nan)
    return height, np.real(parts @ frequency_hz * np.conj(parts.sum(axis=-1))) / height**2
