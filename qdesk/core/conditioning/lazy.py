"""What is to be done to a survey's traces, and those traces, conditioned as they are read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.conditioning.edits import Edit, find_bad_samples, restore
from qdesk.core.conditioning.mutes import Mute, mute_weights
from qdesk.core.conditioning.pilot import in_units_of
from qdesk.core.conditioning.stations import StationSpectra
from qdesk.core.conditioning.water import Water
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.data.seismic import ArraySeismic
from qdesk.core.gathers.sorting import offsets_m
from qdesk.core.stored import stored

_TAPER_PERIODS = 0.5


@stored("conditioning")
@dataclass(frozen=True, eq=False)
class Conditioning:
    """Arrays over traces are in file order. Mutes and gain are in the recorded time, before statics."""

    amplitude: float
    """The usual peak of a raw trace."""
    period_s: float
    top_mute: Mute | None = None
    inner_mute: Mute | None = None
    time_power: float = 0.0
    datum_m: float | None = None
    replacement_m_s: float | None = None
    static_s: Floats | None = None
    """The delay that is added to each trace."""
    edits: Ints | None = None
    """An `Edit` for each trace."""
    clipped_s: Floats | None = None
    """Each trace is muted down to this time, which is past its last clipped sample."""
    clip_level: float = np.inf
    """In units of `amplitude`."""
    restoring: Floats | None = None
    """The `precision_kernel` of the traces."""
    bands_hz: Floats | None = None
    sources: StationSpectra | None = None
    receivers: StationSpectra | None = None
    water: Water | None = None
    warnings: tuple[str, ...] = ()

    @property
    def taper_s(self) -> float:
        return _TAPER_PERIODS * self.period_s

    def mute_times_s(self, offset_m: Floats) -> tuple[Floats, Floats]:
        """The recorded times between which traces at these offsets are kept."""
        top, inner, never_s = self.top_mute, self.inner_mute, np.full(len(offset_m), 1e9)
        return -never_s if top is None else top.times_s(offset_m), (
            never_s if inner is None else inner.times_s(offset_m)
        )

    def gain(self, times_s: Floats) -> Floats:
        """One at one second."""
        return (np.maximum(times_s, self.period_s) ** self.time_power).astype(np.float32)


@stored("conditioned-traces")
@dataclass(frozen=True, eq=False)
class ConditionedArray(ArraySeismic):
    """Conditioned traces in memory, which are not conditioned again."""


@dataclass(eq=False)
class ConditionedGathers(DerivedSeismic):
    """Muted samples and traces that are left out read as exact zeros."""

    conditioning: Conditioning

    def __post_init__(self) -> None:
        super().__post_init__()
        self.warnings = self.conditioning.warnings

    @property
    def water_depth_m(self) -> Floats | None:
        """Under each CMP, in the order of `sort_midpoints`; None on land or where it is unknown."""
        return None if self.conditioning.water is None else self.conditioning.water.depth_m

    def clear_times_s(self, traces: Ints | slice) -> tuple[Floats, Floats]:
        """For each trace, the times between which no mute or taper has touched it."""
        first_s, last_s = self._mute_times_s(traces)
        static_s, taper_s = self._static_s(traces), self.conditioning.taper_s
        return first_s + static_s + taper_s, last_s + static_s - taper_s

    def read(self, traces: Ints | slice) -> Floats:
        samples, plan, times_s = self.source.read(traces), self.conditioning, self.axis.values()
        if plan.edits is not None:
            self._edit(samples, plan.edits[traces])
        if plan.time_power:
            samples *= plan.gain(times_s)
        static_s = self._static_s(traces)
        self._filter(samples, static_s, traces)
        if plan.top_mute or plan.inner_mute or plan.clipped_s is not None:
            first_s, last_s = self._mute_times_s(traces)
            samples *= mute_weights(times_s, first_s + static_s, last_s + static_s, plan.taper_s)
        return samples

    @cached_property
    def _offset_m(self) -> Floats:
        return offsets_m(self.geometry)

    def _mute_times_s(self, traces: Ints | slice) -> tuple[Floats, Floats]:
        plan = self.conditioning
        first_s, last_s = plan.mute_times_s(self._offset_m[traces])
        return first_s if plan.clipped_s is None else np.maximum(first_s, plan.clipped_s[traces]), last_s

    def _static_s(self, traces: Ints | slice) -> Floats:
        static_s = self.conditioning.static_s
        return np.zeros(len(self._offset_m[traces])) if static_s is None else static_s[traces]

    def _edit(self, samples: Floats, edits: Ints) -> None:
        plan = self.conditioning
        samples[edits >= Edit.DEAD] = 0
        if plan.restoring is not None and len(rows := np.flatnonzero((edits > 0) & (edits < Edit.DEAD))):
            hurt = in_units_of(samples[rows], plan.amplitude)
            restore(hurt, find_bad_samples(hurt, plan.clip_level), plan.restoring)
            samples[rows] = hurt * np.float64(plan.amplitude)

    def _filter(self, samples: Floats, static_s: Floats, traces: Ints | slice) -> None:
        """Take out the stations' spectra, with no phase, and shift. What was muted stays zero."""
        plan, axis = self.conditioning, self.axis
        own = [each.nepers[each.station[traces]] for each in (plan.sources, plan.receivers) if each]
        nepers = np.sum(own, axis=0) if own else np.zeros((len(samples), 1), np.float32)
        rows = np.flatnonzero(((static_s != 0) | nepers.any(axis=1)) & is_live(samples))
        if len(rows) == 0:
            return
        reach_s = 4 * plan.period_s + (0 if plan.static_s is None else self._longest_static_s)
        size = scipy.fft.next_fast_len(axis.count + int(reach_s / axis.step), real=True)
        frequency_hz = scipy.fft.rfftfreq(size, axis.step)
        spectra = scipy.fft.rfft(samples[rows], size)
        if own and plan.bands_hz is not None:
            between = [np.interp(frequency_hz, plan.bands_hz, each) for each in np.eye(len(plan.bands_hz))]
            spectra *= np.exp(-nepers[rows] @ np.array(between, np.float32))
        if plan.static_s is not None:
            angle = np.outer(-2 * np.pi * static_s[rows], frequency_hz).astype(np.float32)
            spectra *= np.cos(angle) + 1j * np.sin(angle)
        live, shift = samples[rows] != 0, np.rint(static_s[rows] / axis.step)[:, None]
        recorded = np.arange(axis.count) - shift
        kept = recorded >= live.argmax(axis=1)[:, None]
        kept &= recorded < axis.count - live[:, ::-1].argmax(axis=1)[:, None]
        samples[rows] = scipy.fft.irfft(spectra, size)[:, : axis.count] * kept

    @cached_property
    def _longest_static_s(self) -> float:
        return float(np.abs(self._static_s(slice(None))).max())
