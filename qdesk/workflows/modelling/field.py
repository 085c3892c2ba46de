"""What a synthetic can take from a field VSP: its wavelet and its times."""

import numpy as np

from qdesk.core.data.seismic import Seismic
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.upscaling import calibrate
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.wavelets import Wavelet, wavelet_from_arrivals

LEVELS_FOR_A_WAVELET = 7


class FieldVsp:
    def __init__(self, seismic: Seismic) -> None:
        self.prepared = prepare_vsp(seismic)
        self.good = np.flatnonzero(self.prepared.good)
        self.shallow = self.good[:LEVELS_FOR_A_WAVELET]

    def wavelet(self) -> Wavelet:
        """The shallowest direct arrivals; time zero is their main lobe."""
        prepared, axis = self.prepared, self.prepared.levels.axis
        before_s, after_s = prepared.window_s
        picks_s = prepared.first_break_s[self.shallow] - axis.start
        return wavelet_from_arrivals(
            prepared.traces[self.shallow], picks_s, axis.step, before_s, 1.5 * after_s
        )

    def source(self, layers: Layers) -> Wavelet:
        """That wavelet, less the absorption that the model will put back on the way to those levels."""
        return self.wavelet().before_loss(
            float(np.mean(layers.t_star_s(self.prepared.depth_m[self.shallow])))
        )

    def calibrated(self, layers: Layers, wavelet: Wavelet, log_top_m: float) -> Layers:
        """The layers in which this wavelet's main lobe arrives at the first breaks."""
        levels, lobe_s = self.prepared.levels, wavelet.times_s[np.abs(wavelet.samples).argmax()]
        vertical_s = (self.prepared.first_break_s - lobe_s) * levels.below_source_m / levels.distance_m
        return calibrate(
            layers, levels.depth_m[self.good], vertical_s[self.good], wavelet.dominant_hz, log_top_m
        )
