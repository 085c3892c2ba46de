"""The estimators on offer. A new one is a file in this package and a line here."""

from qdesk.core.estimators.analytic_signal import AnalyticSignal
from qdesk.core.estimators.centroid_shift import CentroidShift
from qdesk.core.estimators.dominant_frequency import DominantFrequency
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.peak_shift import PeakShift
from qdesk.core.estimators.rise_time import RiseTime
from qdesk.core.estimators.sfvqm import Sfvqm
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.estimators.wavelet_modelling import WaveletModelling

_CLASSES: tuple[type[Estimator], ...] = (
    SpectralRatio,
    CentroidShift,
    Sfvqm,
    PeakShift,
    DominantFrequency,
    AnalyticSignal,
    RiseTime,
    WaveletModelling,
)

ESTIMATORS = {each.name: each for each in _CLASSES}
LABELS = {name: each.label for name, each in ESTIMATORS.items()}
SPECTRAL_ESTIMATORS = {name: each for name, each in ESTIMATORS.items() if not each.needs_waveforms}
"""Those that work from amplitude spectra alone."""
