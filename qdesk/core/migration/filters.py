"""Traces made ready for summing: shaped, integrated twice, and compensated for a ladder of t*.

Any triangle filter is three samples of a twice-integrated trace (Lumley, Claerbout and Bevc), and the
compensation of any path lies between two rungs of the ladder.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.moveout import balance

_SAMPLES_PER_SHORTEST_PERIOD = 5.0
_PAD_PERIODS = 8
_END_TAPER = 8
# The highest frequency over the dominant one, as for a Ricker wavelet.
_BAND_OVER_DOMINANT = 2.8
# How far the filter's logarithm moves between the first rungs, at the dominant frequency.
_RUNG_NEPERS = 0.4


@dataclass(frozen=True)
class TraceFilters:
    axis: SampleAxis
    highest_hz: float
    is_line: bool
    longest_triangle_s: float
    q_filter: QFilter

    @property
    def lead(self) -> int:
        """The zeros put before each trace, and as many after it."""
        pad_s = self.longest_triangle_s + _PAD_PERIODS / self.highest_hz
        return int(pad_s / self.axis.step) + 2

    @property
    def size(self) -> int:
        return scipy.fft.next_fast_len(self.axis.count + 2 * self.lead, real=True)

    @property
    def fine_axis(self) -> SampleAxis:
        """The samples of the prepared traces."""
        length_s = self.size * self.axis.step
        count = scipy.fft.next_fast_len(int(length_s * self.highest_hz * _SAMPLES_PER_SHORTEST_PERIOD), True)
        return SampleAxis(self.axis.start - self.lead * self.axis.step, length_s / count, count)

    @property
    def ladder(self) -> tuple[float, float]:
        """a and τ in `rung = a (√(1 + t*/τ) − 1)`. Rungs widen because the gain limit narrows the band."""
        dominant_hz = np.array([self.highest_hz / _BAND_OVER_DOMINANT])
        first_step_s = _RUNG_NEPERS / abs(self.q_filter.exponent(dominant_hz, np.ones(1))[0, 0])
        knee_s = 0.8 / dominant_hz[0]
        return 2 * knee_s / first_step_s, knee_s

    def responses(self, rungs: int) -> Complexes:
        """Rungs × frequencies. The first rung has no compensation."""
        fine = self.fine_axis
        frequency_hz = scipy.fft.rfftfreq(self.size, self.axis.step)
        frequency_hz = frequency_hz[frequency_hz < self.highest_hz]
        band = frequency_hz / self.highest_hz
        kept = np.sin(np.pi / 2 * np.clip(np.minimum(5 * (1 - band), 50 * band), 0, 1)) ** 2
        # Summing along a curve integrates by half an order for each direction that is summed.
        shaping = (-2j * np.pi * frequency_hz) ** (0.5 if self.is_line else 1)
        cycles = np.maximum(frequency_hz * fine.step, 1e-9)
        # The second factor undoes the smoothing of linear interpolation.
        integral = 1 / (2 * np.sin(np.pi * cycles)) ** 2 / np.sinc(cycles) ** 2
        scale, knee_s = self.ladder
        t_star_s = knee_s * ((np.arange(rungs) / scale + 1) ** 2 - 1)
        common = kept * shaping * integral * fine.count / self.size
        return (common * self.q_filter.response(frequency_hz, t_star_s)).astype(np.complex64)

    def spectra(self, traces: Floats) -> Complexes:
        # The compensation would make a sharp end ring.
        gain = np.sin(np.pi / 2 * np.minimum(np.arange(self.axis.count, 0, -1) / _END_TAPER, 1)) ** 2
        padded = np.zeros((len(traces), self.size), np.float32)
        np.multiply(traces, gain.astype(np.float32), out=padded[:, self.lead : self.lead + self.axis.count])
        return scipy.fft.rfft(padded)


def highest_useful_hz(traces: Floats, axis: SampleAxis) -> float:
    """A little above where the signal sinks into the white noise, and at most Nyquist."""
    power = (np.abs(scipy.fft.rfft(balance(traces, axis) * np.hanning(axis.count) ** 0.25)) ** 2).mean(axis=0)
    power = scipy.ndimage.uniform_filter1d(power, 1 + len(power) // 30)
    floor = np.percentile(power, 15)
    above = np.flatnonzero(power > 1.25 * floor + 1e-3 * power.max())
    share = 1.3 * above[-1] / len(power) if len(above) else 1.0
    return float(np.clip(share, 0.04, 1) * 0.5 / axis.step)
