"""The centroid shift over the mean width of both spectra (Raji)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.stored import stored


@stored("sfvqm")
@dataclass(frozen=True)
class Sfvqm(Estimator):
    """`Δt* = (c1 − c2) / (π σ̄²)`, `σ̄ = (σ1 + σ2) / 2`, with c and σ weighted by amplitude."""

    name = "sfvqm"
    label = "Centroid shift, mean width"

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper_hz, upper_variance = centroid_and_variance(pair.frequency_hz, pair.signal(pair.upper))
        lower_hz, lower_variance = centroid_and_variance(pair.frequency_hz, pair.signal(pair.lower))
        width_hz = (np.sqrt(upper_variance) + np.sqrt(lower_variance)) / 2
        return (upper_hz - lower_hz) / (np.pi * width_hz**2)
