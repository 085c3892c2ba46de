"""Shot records over flat layers, with the troubles of raw data added one by one."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from tests.synthetic.cmp_gathers import THREE, Layers

STEP_M = 60.0


@dataclass(frozen=True)
class RawShots:
    """An end-on spread, with a shot at every receiver station."""

    layers: Layers = THREE
    shots: int = 30
    noise: float = 0.01
    direct: float = 0.0
    """The amplitude of the direct wave, over that of the strongest reflection."""
    ground_roll: float = 0.0
    spreading: float = 0.0
    relief_m: float = 0.0
    """Of hills about 1,000 m, in rock of the first layer's velocity."""
    loss_s: object = None
    """The extra t* of each trace, from the positions of its source and receiver."""
    seed: int = 0

    def gathers(self):
        layers, random = self.layers, np.random.default_rng(self.seed)
        reflections, offsets_m = layers.gather(), np.array(layers.offsets_m, float)
        times_s = layers.dt_s * np.arange(reflections.shape[1])
        record = reflections * np.maximum(times_s, 0.05) ** -self.spreading
        peak = abs(record).max()
        record += self.direct * peak * _ricker(times_s - offsets_m[:, None] / layers.velocity_m_s[0], 35)
        for velocity_m_s in np.geomspace(250, 520, 9):
            record += self.ground_roll * peak * _ricker(times_s - offsets_m[:, None] / velocity_m_s, 14)
        shot, channel = np.divmod(np.arange(self.shots * len(offsets_m)), len(offsets_m))
        source_m = STEP_M * shot
        receiver_m = source_m + offsets_m[channel]
        hills_m = [self.relief_m * np.sin(x_m / 130) for x_m in (source_m, receiver_m)]
        frequency_hz = np.fft.rfftfreq(2 * len(times_s), layers.dt_s)
        exponent = 2j * sum(hills_m) / layers.velocity_m_s[0]
        exponent += self.loss_s(source_m, receiver_m) if self.loss_s else 0
        spectra = np.fft.rfft(record, 2 * len(times_s))[channel]
        samples = np.fft.irfft(spectra * np.exp(-np.pi * np.outer(exponent, frequency_hz)))[:, : len(times_s)]
        samples += self.noise * random.standard_normal(samples.shape)
        x_m = (source_m + receiver_m) / 2
        geometry = Geometry(
            "gathers",
            np.rint(2 * x_m / STEP_M).astype(int),
            x_m=x_m,
            y_m=0 * x_m,
            source_x_m=source_m,
            receiver_x_m=receiver_m,
            offset_m=offsets_m[channel],
            shot=shot + 1,
            gather=shot + 1,
        )
        if self.relief_m:
            geometry = replace(
                geometry, source_elevation_m=1000 + hills_m[0], receiver_elevation_m=1000 + hills_m[1]
            )
        return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, layers.dt_s, len(times_s)), geometry)


def _ricker(times_s, peak_hz):
    phase = (np.pi * peak_hz * times_s) ** 2
    return (1 - 2 * phase) * np.exp(-phase)
