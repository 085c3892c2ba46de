"""The power spectrum of each event at a station, in classes of offset and azimuth.

Power is taken from cross-spectra of neighbouring traces. They share the wavelet and not the noise, so noise
of any colour adds nothing to it on average, and weak events under a pocket do not read too high a frequency.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, Ints, is_live
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.moveout import sample_at
from qdesk.core.spectra.windows import taper
from qdesk.core.tomography.stacking import SignalBand
from qdesk.core.tomography.stations import GatherType, Station

Rows = TypeVar("Rows")

SAMPLES_PER_PERIOD = 8
AZIMUTH_SECTORS = 4
MUTE_CLEARANCE = 0.37
"""Of a window's length, from its centre."""
MOVEOUT_SCALES = 1 + np.linspace(-0.12, 0.12, 17)
"""Tried on each event, which forgives velocities that are wrong by about 6%."""


def joined_rows(parts: Sequence[Rows]) -> Rows:
    """One of several data classes whose fields are all arrays with a row an entry."""
    return type(parts[0])(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True)
class EventWindow:
    """The tapered window that every event, and the calibration, is seen through."""

    band: SignalBand
    length_s: float

    @property
    def dt_s(self) -> float:
        return self.band.period_s / SAMPLES_PER_PERIOD

    @property
    def lags_s(self) -> Floats:
        half = int(self.length_s / 2 / self.dt_s)
        return np.arange(-half, half + 1) * self.dt_s

    @property
    def size(self) -> int:
        """Of the transform: long enough for the autocorrelation not to wrap."""
        return 2 * len(self.lags_s)

    @property
    def frequency_hz(self) -> Floats:
        return scipy.fft.rfftfreq(self.size, self.dt_s)

    def spectra(self, windows: Floats) -> Complexes:
        shape = taper(self.lags_s / self.length_s + 0.5, 0.25, 0.25).astype(np.float32)
        return scipy.fft.rfft(windows * shape, self.size)


@dataclass(frozen=True)
class BedWindow(EventWindow):
    """A Hann window with no padding, whose spectra `relative_t_star` can compare."""

    @property
    def lags_s(self) -> Floats:
        return super().lags_s[:-1]

    @property
    def size(self) -> int:
        return len(self.lags_s)

    def spectra(self, windows: Floats) -> Complexes:
        return scipy.fft.rfft(windows * taper(np.arange(self.size, dtype=np.float32) / self.size))


@dataclass(frozen=True, eq=False)
class Measurements:
    """One entry for each event and class."""

    event: Ints
    spread_class: Ints
    shift_m: Floats
    half_offset_m: Floats
    half_offset_spread_m: Floats
    """The standard deviation of the half offsets that went in."""
    time_s: Floats
    power: Floats
    """Entries × frequencies; it can be negative."""
    noise: Floats
    """Entries × frequencies: the power that one trace does not share with the next."""
    pairs: Ints

    def take(self, rows: Bools) -> "Measurements":
        return Measurements(*(getattr(self, field.name)[rows] for field in dataclasses.fields(self)))

    def pooled(self, spread_class: Ints) -> "Measurements":
        """The means of the entries that share an event and one of these classes."""
        keys = self.event * (spread_class.max(initial=0) + 1) + spread_class
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        pairs = np.bincount(group, self.pairs)
        mean = scipy.sparse.csr_array(
            (self.pairs / pairs[group], (group, np.arange(len(group)))), shape=(len(first), len(group))
        )
        lengths_m = np.hypot(*self.half_offset_m.T)
        scatter_m = lengths_m - (mean @ lengths_m)[group]
        return Measurements(
            self.event[first],
            spread_class[first],
            mean @ self.shift_m,
            mean @ self.half_offset_m,
            np.sqrt(mean @ (self.half_offset_spread_m**2 + scatter_m**2)),
            mean @ self.time_s,
            (mean @ self.power).astype(np.float32),
            (mean @ self.noise).astype(np.float32),
            pairs.astype(int),
        )


@dataclass(frozen=True)
class Measurer:
    axis: SampleAxis
    kind: GatherType
    window: EventWindow
    class_width_m: float
    widest_angle_rad: float
    seeks_events: bool
    """Whether a window may leave the velocities' moveout for a stronger event."""

    def measure(
        self, traces: Floats, station: Station, events: Ints, times_s: Floats, slopes_s_m: Floats
    ) -> Measurements:
        """Measure the events numbered `events`, at zero-offset times `times_s`, on the station's traces."""
        order, classes, halves_m = self._order(station, traces)
        shifts_m = station.shift_m[order]
        # Filtering first keeps noise above the band from folding into the coarser window samples.
        analytic = self.window.band.analytic(traces[order], self.axis.step)
        rms_m_s = np.interp(times_s, self.axis.values(), station.rms_m_s)
        centres_s, usable = self._centres(np.abs(analytic), shifts_m, halves_m, times_s, slopes_s_m, rms_m_s)
        usable &= self._is_recorded(traces[order], centres_s)
        dip_stretch = np.ones(len(times_s))
        if self.kind == "migrated":
            dip_stretch = np.hypot(1, np.hypot(*slopes_s_m.T) * rms_m_s / 2)
        window_times_s = centres_s[..., None] + dip_stretch[:, None] * self.window.lags_s
        spectra = self.window.spectra(sample_at(analytic.real, self.axis, window_times_s))

        paired = usable[:-1] & usable[1:] & (np.diff(classes % AZIMUTH_SECTORS) == 0)[:, None]
        power, noise = _shared_power(spectra, paired, self.window)
        pair, event = np.nonzero(paired)
        lengths_m = np.hypot(*halves_m.T)
        pairs = Measurements(
            events[event],
            classes[pair],
            (shifts_m[pair] + shifts_m[pair + 1]) / 2,
            (halves_m[pair] + halves_m[pair + 1]) / 2,
            np.abs(lengths_m[pair + 1] - lengths_m[pair]) / 2,
            (centres_s[pair, event] + centres_s[pair + 1, event]) / 2,
            power[pair, event],
            noise[pair, event],
            np.ones(len(pair), int),
        )
        return pairs.pooled(pairs.spread_class)

    def _order(self, station: Station, traces: Floats) -> tuple[Ints, Ints, Floats]:
        """Live traces by azimuth sector and offset, their classes, and half offsets turned one way."""
        halves_m = station.half_offset_m
        turns = np.rint(np.arctan2(halves_m[:, 1], halves_m[:, 0]) * AZIMUTH_SECTORS / np.pi).astype(int)
        reverse, sector = np.divmod(turns, AZIMUTH_SECTORS)
        halves_m = halves_m * np.where(reverse % 2, -1, 1)[:, None]
        order = np.argsort(sector, kind="stable")
        order = order[is_live(traces[order])]
        rings = ((station.offset_m - station.offset_m.min() + 0.5) / self.class_width_m).astype(int)
        return order, (rings * AZIMUTH_SECTORS + sector)[order], halves_m[order]

    def _centres(
        self,
        envelope: Floats,
        shifts_m: Floats,
        halves_m: Floats,
        times_s: Floats,
        slopes_s_m: Floats,
        rms_m_s: Floats,
    ) -> tuple[Floats, Bools]:
        """Where each event is on each trace, and whether that trace is within the widest angle.

        For a dipping plane, `t² = t0² + 4 h² / v² − (h·∇t0)²` with half offset h.
        """
        zero_offset_s = np.maximum(times_s + shifts_m @ slopes_s_m.T, 1e-3)
        square = zero_offset_s**2 + 4 * (halves_m**2).sum(axis=1)[:, None] / rms_m_s**2
        if self.kind in ("raw", "nmo"):
            square -= (halves_m @ slopes_s_m.T) ** 2
        moveout_s = np.sqrt(np.maximum(square, zero_offset_s**2)) - zero_offset_s
        usable = zero_offset_s >= (zero_offset_s + moveout_s) * np.cos(self.widest_angle_rad)
        if self.kind == "destretched":
            return zero_offset_s, usable
        if not self.seeks_events:
            return zero_offset_s + moveout_s, usable
        trials_s = zero_offset_s[..., None] + moveout_s[..., None] * MOVEOUT_SCALES
        score = (sample_at(envelope, self.axis, trials_s) * usable[..., None]).sum(axis=0)
        best = np.argmax(score * (1 - 5 * (MOVEOUT_SCALES - 1) ** 2), axis=1)
        return trials_s[:, np.arange(len(times_s)), best], usable

    def _is_recorded(self, traces: Floats, centres_s: Floats) -> Bools:
        """False where the wavelet runs into a mute or off the trace."""
        axis, live = self.axis, traces != 0
        first, last = live.argmax(axis=1), axis.count - 1 - live[:, ::-1].argmax(axis=1)
        centres = (centres_s - axis.start) / axis.step
        return np.minimum(centres - first[:, None], last[:, None] - centres) > (
            MUTE_CLEARANCE * self.window.length_s / axis.step
        )


def _shared_power(spectra: Complexes, paired: Bools, window: EventWindow) -> tuple[Floats, Floats]:
    """The cross-power of each trace with the next, and the power that they do not share.

    A delay between the two would pass for loss, so one that stands out from the noise is taken off.
    """
    cross = spectra[:-1] * spectra[1:].conj()
    own = np.abs(spectra) ** 2
    energy = own.sum(axis=-1)
    total = cross.sum(axis=-1)
    unshared = np.maximum(np.sqrt(energy[:-1]) * np.sqrt(energy[1:]) - np.abs(total), 0)
    noise = (unshared * paired).sum(axis=0) / np.maximum(paired.sum(axis=0), 1)
    angle = np.angle(total)
    spread = noise / (freedom(window) * np.abs(total) + 1e-30)
    weight = np.abs(cross)
    frequency_hz = window.frequency_hz.astype(np.float32)
    centre_hz = weight @ frequency_hz / (weight.sum(axis=-1) + 1e-30) + 1e-9
    turn = angle * np.clip(1 - 9 * spread / (angle**2 + 1e-30), 0, 1) / centre_hz
    phase = turn[..., None].astype(np.float32) * frequency_hz
    shared = cross.real * np.cos(phase) + cross.imag * np.sin(phase)
    # Traces that differ only in strength have no noise.
    balance = np.sqrt(energy[1:] + 1e-30)[..., None] / np.sqrt(energy[:-1] + 1e-30)[..., None]
    return shared, (own[:-1] * balance + own[1:] / balance) / 2 - shared


def freedom(window: EventWindow) -> float:
    """How many independent frequencies a window holds within the band."""
    return max((window.band.high_hz - window.band.low_hz) * 0.7 * window.length_s, 1.0)
