"""The spectrum of one reflection against offset, free of NMO stretch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.interfaces import Interfaces
from qdesk.core.gathers.moveout import reflection_times_s
from qdesk.core.spectra.wavelets import smooth_amplitude
from qdesk.core.spectra.windows import cut_tapered

FLANK = 0.25
"""The share of a window that each of its tapered ends takes."""
LEAST_TRACES = 3
_MOST_GROUPS = 8
# The power signal-to-noise ratio that each group of offsets should reach at the spectrum's peak.
_GROUP_RATIO = 60.0


@dataclass(frozen=True, eq=False)
class Supergather:
    """Live traces of neighbouring CMPs, without NMO, in order of offset."""

    traces: Floats
    axis: SampleAxis
    offset_m: Floats
    places: Floats
    """Traces × 2: where each trace's CMP lies in the supergather, from −1 to 1."""
    rms_m_s: Floats

    @cached_property
    def first_live_s(self) -> Floats:
        return self.axis.start + self.axis.step * (self.traces != 0).argmax(axis=1)

    def reflection_times_s(self, zero_offset_s: Floats) -> Floats:
        rms_m_s = np.interp(zero_offset_s, self.axis.values(), self.rms_m_s)
        return reflection_times_s(zero_offset_s, self.offset_m, rms_m_s)


@dataclass(frozen=True, eq=False)
class EventSpectra:
    """One reflection, stacked in a few groups of offsets."""

    time_s: float
    window_s: float
    farthest_m: float
    frequency_hz: Floats
    amplitude: Floats
    """Groups × frequencies."""
    noise: Floats
    offset_m: Floats
    delay_s: Floats
    """The travel time beyond that of zero offset."""
    stretch: Floats
    """How much closer neighbouring reflections arrive than at zero offset."""

    @cached_property
    def highest_hz(self) -> float:
        """Where the signal sinks into the noise. Whatever stands out beyond is chance."""
        cell = 1 / (self.window_s * self.frequency_hz[1])
        power, noise = (
            smooth_amplitude(each, cell / 2).mean(axis=0) ** 2 for each in (self.amplitude, self.noise)
        )
        weak = np.flatnonzero(power < 1.7 * noise)
        weak = weak[weak > np.argmax(power - noise)]
        return float(self.frequency_hz[weak[0]]) if len(weak) else np.inf


def window_lengths_s(interfaces: Interfaces) -> Floats:
    """Five periods where there is room, and never under three."""
    gaps_s = np.diff(np.r_[-np.inf, np.sort(interfaces.time_s), np.inf])
    room_s = np.minimum(gaps_s[:-1], gaps_s[1:])[np.argsort(np.argsort(interfaces.time_s))]
    return np.clip(1.3 * room_s, 3 * interfaces.period_s, 5 * interfaces.period_s)


def event_spectra(
    gather: Supergather, event: Interfaces, window_s: float, size: int, most_stretch: float
) -> EventSpectra | None:
    """Window the one `event` along its moveout, align the windows and stack them by offset.

    The window shortens with offset, so that it holds the same reflectors. None if too few traces hold it.
    """
    time_s, period_s = float(event.time_s[0]), float(event.period_s[0])
    before_s, arrival_s, after_s = gather.reflection_times_s(
        np.maximum(time_s + np.array([-0.5, 0, 0.5]) * window_s, 0)
    ).T
    stretch = (time_s + window_s / 2 - max(time_s - window_s / 2, 0)) / np.maximum(after_s - before_s, 1e-9)
    used = _usable_traces(gather, arrival_s, stretch, period_s, most_stretch)
    if len(used) < LEAST_TRACES:
        return None
    frequency_hz = scipy.fft.rfftfreq(size, gather.axis.step)
    frequency_hz = frequency_hz[frequency_hz < 4 / period_s]
    traces, stretch, offset_m = gather.traces[used], np.maximum(stretch[used], 1), gather.offset_m[used]

    def spectra_at(centre_s: Floats) -> Complexes:
        length = window_s / np.minimum(stretch, 1.5) / gather.axis.step
        centre = (centre_s - gather.axis.start) / gather.axis.step
        windows = cut_tapered(traces, centre - length / 2, length, FLANK, FLANK)
        lead_s = (centre - np.ceil(centre - length / 2)) * gather.axis.step
        return scipy.fft.rfft(windows, size)[:, : len(frequency_hz)] * _advance(lead_s, frequency_hz)

    centre_s = arrival_s[used] + gather.places[used] @ event.dip_s[0]
    spectra = spectra_at(centre_s)
    power = (np.abs(spectra) ** 2).sum(axis=1)
    sound = (power > 0) & (power < 25 * np.median(power))
    if sound.sum() < LEAST_TRACES:
        return None
    centre_s += _residual_moveout_s(spectra * sound[:, None], frequency_hz, offset_m, gather.places[used])
    groups, amplitude, noise = _stack_in_groups(
        spectra_at(centre_s)[sound], size * gather.axis.step / window_s
    )
    by_group = (groups @ each[sound] for each in (offset_m, arrival_s[used] - time_s, stretch))
    return EventSpectra(time_s, window_s, float(offset_m[-1]), frequency_hz, amplitude, noise, *by_group)


def _usable_traces(
    gather: Supergather, arrival_s: Floats, stretch: Floats, period_s: float, most_stretch: float
) -> Ints:
    """Those within the stretch limit and clear of the mute; a shallow event gets more leeway if it must."""
    recorded = arrival_s + period_s <= gather.axis.start + gather.axis.step * gather.axis.count
    clearance = (arrival_s - gather.first_live_s) / period_s
    used = np.flatnonzero(recorded & (stretch <= most_stretch) & (clearance > 1))
    if len(np.unique(gather.offset_m[used])) < LEAST_TRACES:
        used = np.flatnonzero(recorded & (stretch <= 1.25 * most_stretch) & (clearance > 0.25))
    return used


def _residual_moveout_s(spectra: Complexes, frequency_hz: Floats, offset_m: Floats, places: Floats) -> Floats:
    """A smooth delay in offset and position. Left in, it would stack out high frequencies and pass for loss.

    The fit works outwards from the near offsets, so that it follows a delay of several periods.
    """
    reach = (offset_m**2 - offset_m[0] ** 2) / max(offset_m[-1] ** 2 - offset_m[0] ** 2, 1.0)
    design = np.c_[np.ones(len(reach)), reach, reach**2, places]
    delay_s = np.zeros(len(reach))
    for share in (0.4, 0.6, 0.8, 1.0, 1.0):
        count = max(LEAST_TRACES, round(share * len(reach)))
        aligned = spectra[:count] * _advance(delay_s[:count], frequency_hz)
        pilot = aligned.mean(axis=0)
        weight = np.abs(pilot) ** 2
        if not weight[1:].any():
            break
        angular_hz = 2 * np.pi * (weight**1.5 @ frequency_hz) / (weight**1.5).sum()
        match = aligned @ (pilot.conj() * np.abs(pilot))
        turn = np.angle(match)
        trust = np.abs(match) / np.abs(match).mean() / (1 + turn**4)
        weighted = design[:count].T * trust
        normal = weighted @ design[:count] + np.diag([1e-6, 0.01, 0.02, 0.01, 0.01])
        delay_s -= design @ np.linalg.solve(normal, weighted @ turn) / angular_hz
    return delay_s


def _stack_in_groups(spectra: Complexes, resolution: float) -> tuple[Floats, Floats, Floats]:
    """The averaging matrix, and each group's amplitude and noise. Weak events get fewer, larger groups."""
    count = len(spectra)
    scatter = np.abs(np.diff(spectra, axis=0)) ** 2 / 2
    ratio = count * (np.abs(spectra.mean(axis=0)) ** 2).max() / max(scatter.mean(axis=0).max(), 1e-60)
    group_count = max(min(int(np.clip(ratio / _GROUP_RATIO, 3, _MOST_GROUPS)), count // 2), 1)
    member = np.arange(count) * group_count // count == np.arange(group_count)[:, None]
    fold = member.sum(axis=1, keepdims=True)
    groups = member / fold
    own = groups @ np.vstack([scatter, scatter[-1]])
    noise = smooth_amplitude(np.sqrt((own + scatter.mean(axis=0)) / 2 / fold), resolution)
    return groups, np.abs(groups @ spectra), noise


def _advance(time_s: Floats, frequency_hz: Floats) -> Complexes:
    angle = (2 * np.pi * time_s[:, None] * frequency_hz).astype(np.float32)
    return np.cos(angle) + 1j * np.sin(angle)
