"""The loss that matches the dominant frequency (Margrave, Charles & Aghabarati)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.stored import stored

MOST_STEPS = 12


@stored("dominant-frequency")
@dataclass(frozen=True)
class DominantFrequency(Estimator):
    """The t* that moves the upper wavelet's `Σ f A² / Σ A²` to the lower one's.

    That frequency falls at `2π σ²` per second of t*, which gives Newton's method its slope.
    """

    name = "dominant-frequency"
    label = "Dominant frequency"
    assumes_shape = False

    def closed_form(self, pair: WaveletPair) -> Floats:
        power = pair.signal(pair.upper, 2)
        target_hz, _ = centroid_and_variance(pair.frequency_hz, pair.signal(pair.lower, 2))
        loss = (-2 * np.pi * pair.frequency_hz).astype(power.dtype)
        limit = pair.largest_t_star_s
        t_star_s, attenuated = np.zeros_like(target_hz), power
        for _ in range(MOST_STEPS):
            dominant_hz, variance = centroid_and_variance(pair.frequency_hz, attenuated)
            widths = (dominant_hz - target_hz) / np.sqrt(variance)
            step_s = np.clip(widths, -1.5, 1.5) / (2 * np.pi * np.sqrt(variance))
            t_star_s = np.clip(t_star_s + step_s, -limit, limit)
            if not (np.abs(widths) > 0.02).any():
                break
            attenuated = power * np.exp(t_star_s[..., None] * loss)
        return t_star_s
