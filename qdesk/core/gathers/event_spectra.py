"""The spectra of a supergather's reflections against offset, free of NMO stretch."""

from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.interfaces import Interfaces
from qdesk.core.gathers.moveout import reflection_times_s
from qdesk.core.spectra.wavelets import padded_size

LEAST_TRACES = 3
_MOST_GROUPS = 8
# The power signal-to-noise ratio that each group of offsets should reach at the spectrum's peak.
_GROUP_RATIO = 60.0
_MOST_POWER = 25.0
_ALIGNED_SHARES = np.array([0.4, 0.6, 0.8, 1.0, 1.0])
# Alignment uses every other frequency: the spectra are sampled twice as finely as they vary.
_COARSE = 2


@dataclass(frozen=True, eq=False)
class Supergather:
    """Live traces of neighbouring CMPs, without NMO. All but `samples` are in order of offset."""

    samples: Floats
    rows: Ints
    """Which of `samples` belong to it."""
    axis: SampleAxis
    offset_m: Floats
    places: Floats
    """Traces × 2: where each trace's CMP lies in the supergather, from −1 to 1."""
    clear_s: Floats
    """2 × traces: the times between which each is recorded and not muted."""
    rms_m_s: Floats

    def reflection_times_s(self, zero_offset_s: Floats) -> Floats:
        """Times × traces."""
        rms_m_s = np.interp(zero_offset_s, self.axis.values(), self.rms_m_s)
        return reflection_times_s(zero_offset_s, self.offset_m, rms_m_s).T


@dataclass(frozen=True, eq=False)
class EventSpectra:
    """Reflections in order of time, each stacked in a few groups of offsets. Unused groups hold zeros."""

    frequency_hz: Floats
    number: Ints
    """Among the interfaces."""
    time_s: Floats
    window_s: Floats
    farthest_m: Floats
    highest_hz: Floats
    """Where the signal sinks into the noise. Whatever stands out beyond is chance."""
    amplitude: Floats
    """Events × groups × frequencies."""
    noise: Floats
    fold: Ints
    """Events × groups."""
    offset_m: Floats
    delay_s: Floats
    """The travel time beyond that of zero offset."""
    stretch: Floats
    """How much closer neighbouring reflections arrive than at zero offset."""

    def __len__(self) -> int:
        return len(self.number)

    def take(self, events: Ints | Bools) -> "EventSpectra":
        return EventSpectra(
            self.frequency_hz, *(getattr(self, each.name)[events] for each in fields(self)[1:])
        )


def window_lengths_s(interfaces: Interfaces) -> Floats:
    """Five periods where there is room, and never under three. The interfaces are in order of time."""
    gaps_s = np.diff(interfaces.time_s, prepend=-np.inf, append=np.inf)
    return np.clip(
        1.3 * np.minimum(gaps_s[:-1], gaps_s[1:]), 3 * interfaces.period_s, 5 * interfaces.period_s
    )


def event_spectra(gather: Supergather, interfaces: Interfaces, most_stretch: float) -> EventSpectra:
    """Window each event along its moveout, align the windows and stack them by offset.

    A window shortens with offset, so that it holds the same reflectors. Events on few traces are left out.
    """
    numbers = np.argsort(interfaces.time_s)[: np.isfinite(interfaces.time_s).sum()]
    events, axis = interfaces.take(numbers), gather.axis
    time_s, window_s = events.time_s, window_lengths_s(events)
    ends_s = np.maximum(time_s + np.array([[-0.5], [0], [0.5]]) * window_s, 0)
    before_s, arrival_s, after_s = gather.reflection_times_s(ends_s.ravel()).reshape(
        3, len(time_s), len(gather.rows)
    )
    stretch = (ends_s[2] - ends_s[0])[:, None] / np.maximum(after_s - before_s, 1e-9)
    usable = _usable_traces(gather, arrival_s, stretch, events.period_s[:, None], most_stretch)
    stretch = np.maximum(stretch, 1)
    centre = (arrival_s + events.dip_s @ gather.places.T - axis.start) / axis.step
    length = window_s[:, None] / axis.step / np.minimum(stretch, 1.5)
    size = padded_size(int(window_s.max(initial=0) / axis.step) + 1)
    frequency_hz = scipy.fft.rfftfreq(size, axis.step)
    counts = np.searchsorted(frequency_hz, 4 / events.period_s)
    frequency_hz = frequency_hz[: counts.max(initial=2)]

    amplitude, noise_power = np.zeros((2, len(events), _MOST_GROUPS, len(frequency_hz)))
    groups = np.zeros((*usable.shape, _MOST_GROUPS))
    for n, count in enumerate(counts):
        used = np.flatnonzero(usable[n])
        if len(used) >= LEAST_TRACES:
            used, spectra = _aligned(gather, used, centre[n], length[n], size, int(count))
        if len(used) >= LEAST_TRACES:
            groups[n, used, _stack_in_groups(spectra, amplitude[n], noise_power[n])] = 1
    fold = groups.sum(axis=1)
    by_trace = np.stack(
        [np.broadcast_to(gather.offset_m, stretch.shape), arrival_s - time_s[:, None], stretch], 1
    )
    offset_m, delay_s, stretch = (
        np.where(usable[:, None], by_trace, 0) @ groups / np.maximum(fold, 1)[:, None]
    ).swapaxes(0, 1)
    noise_power, highest_hz = _smoothed_noise(
        frequency_hz, counts, size * axis.step / window_s, amplitude, noise_power
    )
    farthest_m = (usable * gather.offset_m).max(axis=1, initial=0)
    return EventSpectra(
        frequency_hz,
        numbers,
        time_s,
        window_s,
        farthest_m,
        highest_hz,
        amplitude,
        np.sqrt(noise_power),
        fold.astype(int),
        offset_m,
        delay_s,
        np.maximum(stretch, 1),
    ).take(fold[:, 0] > 0)


def _usable_traces(
    gather: Supergather, arrival_s: Floats, stretch: Floats, period_s: Floats, most_stretch: float
) -> Bools:
    """Those within the stretch limit and clear of the mutes; a shallow event gets more leeway if it must."""
    clearance, room = (arrival_s - gather.clear_s[0]) / period_s, (gather.clear_s[1] - arrival_s) / period_s
    usable = (room >= 1) & (stretch <= most_stretch) & (clearance > 1)
    reached_m = np.maximum.accumulate(np.where(usable, gather.offset_m, -1), axis=1)
    too_few = np.count_nonzero(np.diff(reached_m, prepend=-1), axis=1) < LEAST_TRACES
    return np.where(
        too_few[:, None], (room >= 1) & (stretch <= 1.25 * most_stretch) & (clearance > 0.25), usable
    )


def _aligned(
    gather: Supergather, used: Ints, centre: Floats, length: Floats, size: int, count: int
) -> tuple[Ints, Floats]:
    """The sound ones of the `used` traces, and `count` frequencies of their windows, aligned.

    Residual moveout would stack out high frequencies and pass for loss.
    """
    from qdesk.core.gathers.spectra_kernels import advance, cut_windows, residual_angles

    windows, lead = np.empty((len(used), (int(length[used].max()) + 8) & ~7), np.float32), np.empty(len(used))
    cut_windows(gather.samples, gather.rows[used], centre[used], length[used], windows, lead)
    power = np.einsum("ij,ij->i", windows, windows)
    sound = (power > 0) & (power < _MOST_POWER * np.partition(power, len(power) // 2)[len(power) // 2])
    if not sound.all():
        used, windows, lead = used[sound], windows[sound], lead[sound]
    if len(used) < LEAST_TRACES:
        return used, windows

    def spectra(stride: int) -> Floats:
        return (_fourier_rows(size, count, windows.shape[1], stride) @ windows.T).reshape(2, -1, len(used))

    squares_m2, design, per_sample = gather.offset_m[used] ** 2, np.ones((6, len(used))), 2 * np.pi / size
    design[1] = (squares_m2 - squares_m2[0]) / max(squares_m2[-1] - squares_m2[0], 1.0)
    design[2], design[3:5] = design[1] ** 2, gather.places[used].T
    counts = np.maximum(_ALIGNED_SHARES * len(used) + 0.5, LEAST_TRACES).astype(int)
    late = residual_angles(spectra(_COARSE), _COARSE * per_sample * lead, design, counts) / (
        _COARSE * per_sample
    )
    cut_windows(gather.samples, gather.rows[used], centre[used] + late, length[used], windows, lead)
    aligned = spectra(1)
    advance(aligned, per_sample * lead, len(used), np.empty((4, len(used)), np.float32))
    return used, aligned


@lru_cache(256)
def _fourier_rows(size: int, count: int, samples: int, stride: int) -> Floats:
    """The cosines, then the sines, of a Fourier transform. For so few frequencies a product beats the FFT."""
    angle = -2 * np.pi / size * np.outer(np.arange(0, count, stride), np.arange(samples))
    return np.vstack([np.cos(angle), np.sin(angle)]).astype(np.float32)


def _stack_in_groups(spectra: Floats, amplitude: Floats, noise_power: Floats) -> Ints:
    """Fill in each group's spectra, and return each trace's group. Weak events get fewer, larger groups."""
    from qdesk.core.gathers.spectra_kernels import stack_groups

    count = spectra.shape[2]
    stack_groups(spectra, np.array([0, count]), amplitude, noise_power)
    ratio = amplitude[0].max() ** 2 / max(noise_power[0].max(), 1e-60)
    groups = max(min(int(min(max(ratio / _GROUP_RATIO, 3), _MOST_GROUPS)), count // 2), 1)
    stack_groups(spectra, -(-np.arange(groups + 1) * count // groups), amplitude, noise_power)
    return np.arange(count) * groups // count


def _smoothed_noise(
    frequency_hz: Floats, counts: Ints, cells: Floats, amplitude: Floats, noise_power: Floats
) -> tuple[Floats, Floats]:
    """The noise, smoothed over each event's `cells` of resolution, and where the signal ends."""
    number = np.arange(len(frequency_hz))
    own = number < counts[:, None]
    lag = number / cells[:, None]
    narrow, wide = (
        np.exp(-0.5 * np.minimum(each, 20) ** 2)[:, np.abs(number - number[:, None])] * own[..., None]
        for each in (2 * lag, lag)
    )
    narrow, wide = (each / each.sum(axis=1, keepdims=True) for each in (narrow, wide))
    noise_power = noise_power @ wide
    power, noise = (np.sqrt(each @ narrow).sum(axis=1) ** 2 for each in (amplitude**2, noise_power))
    weak = (power < 1.7 * noise) & (
        number > np.where(own, power - noise, -np.inf).argmax(axis=1)[:, None]
    ) | ~own
    return noise_power, np.where(weak.any(axis=1), frequency_hz[weak.argmax(axis=1)], np.inf)
