"""A sample of a survey's traces, from which the automatic choices are made."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.errors import InputError

_TRACES = 600
_MOST_SAMPLES = 2_000_000
_OFFSET_CLASSES = 48


@dataclass(frozen=True, eq=False)
class Pilot:
    """Live traces in order of offset, divided by the survey's usual peak `amplitude`."""

    traces: Floats
    axis: SampleAxis
    offset_m: Floats
    amplitude: float

    @classmethod
    def of(cls, gathers: Seismic, offset_m: Floats) -> "Pilot":
        count = min(gathers.trace_count, _TRACES, max(_MOST_SAMPLES // gathers.axis.count, 8))
        # At random, because an even stride could take the same offset from every gather.
        numbers = np.sort(np.random.default_rng(0).choice(gathers.trace_count, count, replace=False))
        traces = gathers.read(numbers)
        live = np.flatnonzero(is_live(traces))
        if len(live) == 0:
            raise InputError("The traces are all zero or marked dead, so the gathers hold nothing to use.")
        live = live[np.argsort(offset_m[numbers[live]], kind="stable")]
        amplitude = float(np.median(np.abs(traces[live]).max(axis=1)))
        return cls(in_units_of(traces[live], amplitude), gathers.axis, offset_m[numbers[live]], amplitude)

    @cached_property
    def spectrum(self) -> tuple[Floats, Floats]:
        """Frequencies, and the mean power of the traces, which count alike."""
        shapes = self.traces / np.linalg.norm(self.traces, axis=1, keepdims=True).clip(1e-30)
        shapes *= scipy.signal.windows.tukey(self.axis.count, 0.03).astype(np.float32)
        size = scipy.fft.next_fast_len(self.axis.count, real=True)
        power = (np.abs(scipy.fft.rfft(shapes, size)) ** 2).mean(axis=0, dtype=float) + 1e-30
        smooth = scipy.ndimage.uniform_filter1d(power, 1 + len(power) // 60)
        return scipy.fft.rfftfreq(size, self.axis.step), np.maximum(smooth, 1e-9 * smooth.max())

    @cached_property
    def band_hz(self) -> tuple[float, float]:
        """Where the power is within 20 dB of its peak, and well above the white noise."""
        frequency_hz, power = self.spectrum
        least = min(max(0.01 * power[1:].max(), 3 * np.percentile(power, 10)), 0.5 * power[1:].max())
        inside = frequency_hz[1:][power[1:] >= least]
        return float(inside[0]), float(max(inside[-1], 2 * inside[0]))

    @cached_property
    def period_s(self) -> float:
        frequency_hz, power = self.spectrum
        weight = np.sqrt(power) * (frequency_hz >= self.band_hz[0]) * (frequency_hz <= self.band_hz[1])
        return float(weight.sum() / (weight @ frequency_hz))

    @cached_property
    def power_by_offset(self) -> tuple[Floats, Floats]:
        """The offset of each class of traces, and its median power over half a period: classes × samples."""
        width = self.period_s / self.axis.step
        power = scipy.ndimage.uniform_filter1d(self.traces**2, round(width / 2) | 1, axis=1)
        classes = offset_classes(self.offset_m, _OFFSET_CLASSES)
        members = np.split(np.arange(len(classes)), 1 + np.flatnonzero(np.diff(classes)))
        usual = np.array([np.sort(power[each], axis=0)[len(each) // 2] for each in members], float)
        return (
            np.array([self.offset_m[each[len(each) // 2]] for each in members]),
            scipy.ndimage.gaussian_filter1d(np.maximum(usual, 0), width / 5, axis=1, truncate=3),
        )


def in_units_of(traces: Floats, amplitude: float) -> Floats:
    """Samples whose squares stay within single precision, whatever the scale of the file."""
    largest = min(1e9 * amplitude, 1e38)
    return np.clip(traces, -largest, largest) / np.float32(amplitude)


def offset_classes(offset_m: Floats, count: int) -> Ints:
    """At most `count`, with about equally many traces in each; equal offsets stay together."""
    _, distinct, repeats = np.unique(offset_m.round(), return_inverse=True, return_counts=True)
    rank = (np.cumsum(repeats) - repeats / 2) / len(offset_m)
    return np.unique((rank * count).astype(int), return_inverse=True)[1][distinct].astype(np.int32)
