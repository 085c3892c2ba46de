"""Stacks of stations, and the signal's band and events as the stacks show them."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, is_live
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import apply_nmo, balance, stretch
from qdesk.core.messages import Flag
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.spectra.windows import cut, refined_maximum
from qdesk.core.tomography.stations import GatherType, Station

MOST_STRETCH = 1.4
BAND_EDGE = 0.015
"""The band ends where the signal's power falls to this share of its peak."""
LEAST_EVENT_SNR = 3.5
VELOCITY_SCALES = 1.025 ** np.arange(-12, 13)


@dataclass(frozen=True)
class SignalBand:
    low_hz: float
    dominant_hz: float
    high_hz: float

    @property
    def period_s(self) -> float:
        return 1 / self.dominant_hz

    def gain(self, frequency_hz: Floats) -> Floats:
        """One inside the band, fading to zero outside."""
        corners = (self.low_hz / 2, self.low_hz, self.high_hz, 1.25 * self.high_hz)
        return np.sin(np.pi / 2 * np.interp(frequency_hz, corners, (0, 1, 1, 0))) ** 2

    def analytic(self, traces: Floats, dt_s: float) -> Floats:
        """The analytic signal of the traces, within the band."""
        count = traces.shape[-1]
        size = scipy.fft.next_fast_len(count + round(4 * self.period_s / dt_s))
        gain = 2 * self.gain(scipy.fft.rfftfreq(size, dt_s)).astype(np.float32)
        return scipy.fft.ifft(scipy.fft.rfft(traces, size) * gain, size)[..., :count]


def half_stacks(
    traces: Floats, station: Station, axis: SampleAxis, kind: GatherType
) -> tuple[Floats, Floats]:
    """Sums of the odd and of the even traces, and the fold. Only noise tells the two sums apart."""
    paired = is_live(traces)
    paired &= np.cumsum(paired) <= paired.sum() // 2 * 2
    if not paired.any():
        return np.zeros((2, axis.count), np.float32), np.zeros(axis.count)
    traces, offset_m = traces[paired], station.offset_m[paired]
    if kind != "destretched":
        traces = apply_nmo(traces, axis, offset_m, station.rms_m_s)
    live = stretch(axis, offset_m, station.rms_m_s)[1::2] <= MOST_STRETCH
    return np.stack([(traces[first::2] * live).sum(axis=0) for first in (0, 1)]), 2 * live.sum(axis=0)


def best_velocity_scale(gathers: list[tuple[Floats, Station]], axis: SampleAxis) -> float:
    """The factor on the velocities that stacks these gathers best; they have their moveout."""
    energy = np.zeros(len(VELOCITY_SCALES))
    for traces, station in gathers:
        balanced = balance(traces, axis)
        # One mute for all trials, or faster ones would win by their fold.
        live = stretch(axis, station.offset_m, station.rms_m_s) <= MOST_STRETCH
        for number, scale in enumerate(VELOCITY_SCALES):
            flat = apply_nmo(balanced, axis, station.offset_m, scale * station.rms_m_s) * live
            energy[number] += flat[::2].sum(axis=0) @ flat[1::2].sum(axis=0)
    return float(VELOCITY_SCALES[energy.argmax()])


def signal_band(halves: Floats, dt_s: float) -> SignalBand:
    """The band of what the half stacks (stations × 2 × samples) have in common."""
    spectra = scipy.fft.rfft(halves.astype(float))
    frequency_hz = scipy.fft.rfftfreq(halves.shape[-1], dt_s)
    shared = (spectra[:, 0] * spectra[:, 1].conj()).real
    total = (np.abs(spectra) ** 2).mean(axis=1).sum(axis=1, keepdims=True)
    power = (shared / np.maximum(total, 1e-300)).mean(axis=0) * (frequency_hz > 0)
    if not power.sum() > 4 / np.sqrt(shared.size):
        raise InputError(
            "No reflections line up along the moveout of the velocity model. Check the velocities "
            "and their units, the offsets, and the gather type",
            Flag("--gather-type"),
            ".",
        )
    rough_hz = centroid_and_variance(frequency_hz, np.maximum(power, 0) ** 2)[0]
    width = np.nan_to_num(rough_hz, nan=frequency_hz[power.argmax()]) / 10 / frequency_hz[1]
    power = scipy.ndimage.gaussian_filter1d(power, max(width, 1))
    parts = scipy.ndimage.label(power > BAND_EDGE * power.max())[0]
    inside = parts == parts[power.argmax()]
    dominant_hz = float(np.average(frequency_hz[inside], weights=power[inside]))
    low_hz, high_hz = frequency_hz[inside][[0, -1]]
    return SignalBand(max(low_hz, dominant_hz / 5), dominant_hz, min(high_hz, 3 * dominant_hz))


def find_events(halves: Floats, fold: Floats, axis: SampleAxis, band: SignalBand) -> Floats:
    """The times of the stack's envelope peaks that stand above its noise and their neighbours' side lobes."""
    if not fold.any():
        return np.empty(0)
    period = band.period_s / axis.step
    first, second = band.analytic(halves, axis.step)
    live = fold > 0
    envelope = np.abs(first + second) / np.maximum(fold, 1) * live
    scatter = np.abs(first - second)[live] / np.sqrt(fold[live])
    noise = np.full(axis.count, np.inf)
    # The median of a Rayleigh envelope is 1.18 standard deviations.
    noise[live] = scipy.ndimage.median_filter(scatter, round(24 * period)) / 1.18 / np.sqrt(fold[live])

    def highest_within(periods: float) -> Floats:
        return scipy.ndimage.maximum_filter1d(envelope, 2 * round(periods * period) + 1)

    peaks = (envelope == highest_within(1.1)) & (envelope > LEAST_EVENT_SNR * noise)
    peaks &= (envelope > 0.15 * highest_within(3)) & (envelope > 0.02 * highest_within(12))
    at = np.flatnonzero(peaks & (envelope > 1e-3 * envelope.max()))
    if not len(at):
        return np.empty(0)
    around = cut(np.broadcast_to(envelope, (len(at), axis.count)), at - 1, 3)
    return axis.start + axis.step * (at - 1 + refined_maximum(around)[0])
