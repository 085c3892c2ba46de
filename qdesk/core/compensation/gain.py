"""The gain of a compensation as a section, to be seen before anything is written."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.response import stabilised_gain
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.data.seismic import Seismic

TRACES_SAMPLED = 64


@dataclass(eq=False)
class Gain(DerivedSeismic):
    """Decibels at one frequency."""

    source: CompensatedSeismic
    frequency_hz: float

    def read(self, traces: Ints | slice) -> Floats:
        q_filter, t_star_s = self.source.q_filter, self.source.paths.t_star_s(traces)
        shape = len(self.geometry.cdp[traces]), self.axis.count
        if q_filter.mode == "phase":
            return np.zeros(shape, np.float32)
        exponent = q_filter.exponent(np.array([self.frequency_hz]), t_star_s.ravel().astype(float)).real
        gain = np.exp(np.maximum(exponent, -100)).reshape(t_star_s.shape)
        if not q_filter.forward:
            gain = stabilised_gain(gain, self.source.limit_db(traces, t_star_s))
        return np.broadcast_to(20 * np.log10(gain), shape).astype(np.float32)


def centroid_hz(seismic: Seismic) -> float:
    """Of the mean power spectrum of a few traces, to the nearest hertz."""
    traces = seismic.read(evenly_spread(seismic.trace_count, TRACES_SAMPLED)).astype(float)
    if not len(traces := traces[is_live(traces)]):
        return 0.125 / seismic.dt_s
    power = np.abs(np.fft.rfft(traces / np.linalg.norm(traces, axis=1, keepdims=True))) ** 2
    frequency_hz = np.fft.rfftfreq(seismic.axis.count, seismic.dt_s)
    return max(float(np.round(np.average(frequency_hz, weights=power.mean(axis=0)))), 1.0)
