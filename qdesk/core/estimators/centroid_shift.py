"""The fall of the centroid frequency (Quan & Harris)."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.stored import stored


@stored("centroid-shift")
@dataclass(frozen=True)
class CentroidShift(Estimator):
    """`Δt* = (c1 − c2) / (π σ1²)`, with the mean c and variance σ² of frequency weighted by amplitude."""

    name = "centroid-shift"
    label = "Centroid shift"

    def closed_form(self, pair: WaveletPair) -> Floats:
        upper_hz, variance = centroid_and_variance(pair.frequency_hz, pair.signal(pair.upper))
        lower_hz, _ = centroid_and_variance(pair.frequency_hz, pair.signal(pair.lower))
        return (upper_hz - lower_hz) / (np.pi * variance)
