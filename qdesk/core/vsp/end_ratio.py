"""The log spectral ratio between the two ends of an interval, as a check that anyone can read."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.spectra.band import in_band, log_ratio_weight, signal_to_noise
from qdesk.core.spectra.lines import fit_line
from qdesk.core.vsp.measurement import Measurement

END_SHARE = 0.15
"""Of an interval's levels, averaged at each end."""


@dataclass(frozen=True, eq=False)
class EndRatio:
    frequency_hz: Floats
    log_ratio: Floats
    sd: Floats
    """From the noise."""
    weight: Floats
    depth_m: tuple[float, float]
    delta_t_s: float

    @property
    def inv_q(self) -> float:
        return -float(fit_line(self.frequency_hz, self.log_ratio, self.weight).slope) / (
            np.pi * self.delta_t_s
        )

    def line(self, inv_q: float) -> Floats:
        slope = -np.pi * inv_q * self.delta_t_s * self.frequency_hz
        return slope + np.average(self.log_ratio - slope, weights=self.weight + 1e-30)


def end_ratio(measurement: Measurement, levels: Ints, band_hz: tuple[float, float]) -> EndRatio:
    """`levels` are the interval's, among the good ones."""
    evidence, count = measurement.evidence, max(1, round(END_SHARE * len(levels)))
    upper, lower = levels[:count], levels[-count:]
    logs = np.log(evidence.amplitude + 1e-30)
    ratios = signal_to_noise(evidence.amplitude, evidence.noise)
    weight = count * log_ratio_weight(ratios[upper].mean(axis=0), ratios[lower].mean(axis=0))
    time_s = measurement.first_break_s[measurement.good]
    return EndRatio(
        evidence.frequency_hz,
        logs[lower].mean(axis=0) - logs[upper].mean(axis=0),
        1 / np.sqrt(weight + 1e-6),
        weight * in_band(evidence.frequency_hz, band_hz),
        (float(measurement.depth_m[upper].mean()), float(measurement.depth_m[lower].mean())),
        max(float(time_s[lower].mean() - time_s[upper].mean()), 1e-6),
    )
