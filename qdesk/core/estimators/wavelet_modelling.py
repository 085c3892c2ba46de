"""The causal filter that best turns one wavelet into the other (Jannsen, Voss & Theilen)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.attenuation import loss_exponent
from qdesk.core.estimators.dominant_frequency import DominantFrequency
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.waveforms import analytic_signal, band_spectrum, time_of
from qdesk.core.spectra.windows import refined_maximum
from qdesk.core.stored import stored

STEPS = 5


@stored("wavelet-modelling")
@dataclass(frozen=True)
class WaveletModelling(Estimator):
    """Minimises `Σ |W2 − g W1 exp(t* (2i f ln(f/f_ref) − π f) − 2πi f τ)|²` over t*, scale g and delay τ."""

    name = "wavelet-modelling"
    label = "Wavelet modelling"
    needs_waveforms = True
    layering_sd = 0.05
    assumes_shape = False

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper, lower = band_spectrum(pair, pair.upper), band_spectrum(pair, pair.lower)
        loss = loss_exponent(pair.frequency_hz, float(pair.frequency_hz.mean()))
        delay = -2j * np.pi * pair.frequency_hz
        start_s = DominantFrequency().closed_form(pair)
        t_star_s = np.nan_to_num(start_s)
        correlation = analytic_signal(lower * np.conj(upper * np.exp(t_star_s[..., None] * loss)))
        delay_s = time_of(_best_lag(correlation.real), correlation, pair.frequency_hz)
        for _ in range(STEPS):
            model = upper * np.exp(t_star_s[..., None] * loss + delay_s[..., None] * delay)
            _, more_loss_s, more_delay_s = _gauss_newton_step(model, lower, (loss, delay))
            t_star_s = np.clip(t_star_s + more_loss_s, -pair.largest_t_star_s, pair.largest_t_star_s)
            delay_s = delay_s + more_delay_s
        return np.where(np.isfinite(start_s), t_star_s, np.nan)


def _best_lag(correlation: Floats) -> Floats:
    """The lag of the strongest correlation of either sign; lags wrap around, so search about zero."""
    half = correlation.shape[-1] // 2
    return refined_maximum(np.abs(np.roll(correlation, half, axis=-1)))[0] - half


def _gauss_newton_step(model: Complexes, target: Complexes, exponents: tuple[Complexes, ...]) -> Floats:
    """The changes of log scale, and of the factor of each exponent, along the first axis."""
    energy = np.sum(np.abs(model) ** 2, axis=-1, keepdims=True)
    model = model * np.sum(np.real(target * np.conj(model)), axis=-1, keepdims=True) / (energy + 1e-300)
    jacobian = np.stack([model, *(model * exponent for exponent in exponents)], axis=-2)
    normal = np.real(np.conj(jacobian) @ np.swapaxes(jacobian, -1, -2))
    normal = normal * (1 + 1e-9 * np.eye(len(exponents) + 1)) + 1e-300 * np.eye(len(exponents) + 1)
    gradient = np.real(np.conj(jacobian) @ (target - model)[..., None])
    return np.moveaxis(np.linalg.solve(normal, gradient)[..., 0], -1, 0)
