"""The slope of the log spectral ratio."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.settings import option
from qdesk.core.spectra.lines import Line, fit_line
from qdesk.core.stored import stored


@stored("spectral-ratio")
@dataclass(frozen=True)
class SpectralRatio(Estimator):
    """`ln(A2/A1) = ln G − π f Δt*`, each frequency weighted by its signal-to-noise ratio."""

    name = "spectral-ratio"
    label = "Spectral ratio"
    assumes_shape = False

    robust_line: bool = option(
        False, "Robust line", "Limit the influence of spectral notches on the fitted line.", advanced=True
    )

    def closed_form(self, pair: WaveletPair) -> Floats:
        return -self.line(pair).slope / np.pi

    def line(self, pair: WaveletPair) -> Line:
        return fit_line(pair.frequency_hz, log_ratio(pair), pair.weight, self.robust_line)


def log_ratio(pair: WaveletPair) -> Floats:
    """`ln(A2/A1)`, finite even where a spectrum is zero."""
    tiny = np.finfo(pair.lower.amplitude.dtype).tiny
    return np.log(pair.lower.amplitude + tiny) - np.log(pair.upper.amplitude + tiny)
