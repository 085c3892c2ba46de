"""Clean, flattened arrivals: everything that comes before a choice of method."""

import copy
import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts, is_live
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.spectra.windows import cut_aligned
from qdesk.core.vsp.arrivals import MARGIN, SHARE_BEFORE, ArrivalWindow, Reference, noise_amplitude
from qdesk.core.vsp.fibre import Channels
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.joint import JointFit, choose_band, fit_jointly
from qdesk.core.vsp.levels import Levels
from qdesk.core.vsp.offsets import Offsets, Ties, find_offsets
from qdesk.core.vsp.quality import NO_PICK
from qdesk.core.vsp.rays import Rays, fit_rays
from qdesk.core.vsp.rotation import Rotation
from qdesk.core.vsp.scatter import calibrated_sd
from qdesk.core.vsp.separation import automatic_span, upgoing_field, upgoing_of_record
from qdesk.core.vsp.settings import Preparation

REFERENCE_LEVELS = 5


@dataclass(frozen=True, eq=False)
class PreparedVsp:
    """One value a level, shallowest first, except where a name says `good`."""

    levels: Levels
    settings: Preparation
    components: Floats
    """Without hum, rotated and of one polarity. The first holds the arrival that is measured."""
    first_break_s: Floats
    fault: Texts
    """Why a level is left out; empty for a good one."""
    snr: Floats
    """The arrival's RMS over the noise's."""
    period_s: float
    window: ArrivalWindow
    good_flat: Floats
    """The downgoing field of the good levels, flattened on their first breaks."""
    rays: Rays
    """Fitted to the first breaks less `delay_s`."""
    warnings: tuple[str, ...]
    delay_s: float = 0.0
    """How long after a causal wavelet's onset its picked lobe comes; zero for a wavelet of zero phase."""
    channels: Channels | None = None
    """Of a fibre, whose levels are stacks."""
    gauge_m: float | None = None
    tube_waves: Floats | None = None
    """As subtracted from the first component."""
    rotation: Rotation | None = None
    is_shear: bool = False
    doubt: str = ""
    """What is to be said against every interval."""

    @property
    def depth_m(self) -> Floats:
        return self.levels.depth_m

    @cached_property
    def good(self) -> Bools:
        return self.fault == ""

    @property
    def traces(self) -> Floats:
        """The total field, before up/down separation."""
        return self.components[0]

    @property
    def first_breaks(self) -> FirstBreaks:
        """Of every level, or of every channel of a fibre."""
        depth_m, time_s, axis = self.depth_m, self.first_break_s, self.levels.axis
        if self.channels is not None:
            depth_m, time_s = self.channels.levels.depth_m, axis.start + axis.step * self.channels.position
        return FirstBreaks(depth_m, time_s, self.warnings, self.delay_s)

    @property
    def position(self) -> Floats:
        """The first breaks in samples."""
        return (self.first_break_s - self.levels.axis.start) / self.levels.axis.step

    @property
    def window_s(self) -> tuple[float, float]:
        """How far the window reaches before and after the pick."""
        return SHARE_BEFORE * self.window.length_s, (1 - SHARE_BEFORE) * self.window.length_s

    @cached_property
    def good_wavelets(self) -> Wavelets:
        good = self.good
        noise = noise_amplitude(
            self.traces[good], self.position[good], self.levels.quiet_from[good], self.good_flat, self.window
        )
        return dataclasses.replace(self.window.wavelets(self.good_flat), noise=noise)

    @cached_property
    def reference(self) -> Reference:
        return reference_of(self.good_flat, self.window, self.period_s)

    @cached_property
    def joint(self) -> JointFit:
        """Of the good levels, in the automatic band."""
        band = choose_band(self.good_wavelets, self.window.resolution_hz, None)
        return fit_jointly(self.good_wavelets, self.reference, band)

    @cached_property
    def offsets(self) -> Offsets:
        """Changes of source or coupling among the good levels."""
        time_s, joint = self.first_break_s[self.good], self.joint
        sd_s = calibrated_sd(time_s, joint.t_star_s, joint.sd_s)
        shots = self.levels.shots.take(self.good)
        return find_offsets(
            self.rays.time_s[self.good],
            joint.t_star_s,
            sd_s,
            shots,
            self._ties(),
            self.period_s,
            not self.levels.is_stacked,
        )

    def _ties(self) -> Ties:
        """The spectral ratio of the two records of each level that two shots share."""
        shots, ties = self.levels.shots, self.levels.ties
        shared = shots.first != shots.last
        level = np.flatnonzero(shared[self.good])
        if ties is None or len(level) == 0:
            return Ties(level[:0], np.zeros(0), np.zeros(0))
        position, pairs = self.position[self.good][level], ties[self.good[shared]]
        first, last = (
            self.window.wavelets(flattened(pairs[:, side], position, self.window)) for side in (0, 1)
        )
        ratio = np.log((last.amplitude + 1e-30) / (first.amplitude + 1e-30))
        difference_s = -fit_line(first.frequency_hz, ratio, self.joint.weight[level]).slope / np.pi
        # Each record has twice the noise power of their stack, and there are two.
        sd_s = 2 * self.joint.sd_s[level]
        known = np.isfinite(difference_s + sd_s) & is_live(pairs).all(axis=1)
        return Ties(level[known], difference_s[known], sd_s[known])

    def upgoing_traces(self) -> Floats:
        """The whole upgoing field; zero at levels that are left out."""
        traces, position = self.traces[self.good], self.position[self.good]
        span = _span(self.settings, position, self.period_s / self.window.dt_s)
        gain = _gain(flattened(traces, position, self.window), self.window)
        traces /= gain
        upgoing = np.zeros_like(self.traces)
        upgoing[self.good] = gain * upgoing_of_record(traces, position, self.settings.separation, span)
        return upgoing

    def by_channel(self) -> "PreparedVsp":
        """For a fibre, the same preparation with each channel as a level; only for its traces."""
        if self.channels is None:
            return self
        levels, picks_s = self.channels.levels, self.first_breaks.time_s
        position, level = self.channels.position, self.levels.nearest(levels.depth_m)
        fault = np.where((position >= 0) & (position < levels.axis.count), self.fault[level], NO_PICK)
        traces, good = self.channels.traces, fault == ""
        flat = downgoing(traces[good], position[good], self.window, self.period_s, self.settings)
        return dataclasses.replace(
            self,
            levels=levels,
            components=traces[None],
            first_break_s=picks_s,
            fault=fault,
            snr=self.snr[level],
            good_flat=flat,
            rays=fit_rays(
                levels.depth_m, levels.below_source_m, levels.offset_m, picks_s - self.delay_s, good
            ),
            channels=None,
            tube_waves=None,
        )

    def described(self, **details: Any) -> "PreparedVsp":
        """A copy with these fields. No measurement depends on them, so it keeps those that were made."""
        described = copy.copy(self)
        vars(described).update(details)
        return described

    def with_window(self, length_s: float) -> "PreparedVsp":
        """The same arrivals in a window up to twice as long."""
        return dataclasses.replace(self, window=dataclasses.replace(self.window, length_s=length_s))

    def with_traces(self, traces: Floats) -> "PreparedVsp":
        """Other samples, such as a synthetic's, under the same picks, separation and windows."""
        traces = np.asarray(traces, np.float32)
        flat = downgoing(
            traces[self.good], self.position[self.good], self.window, self.period_s, self.settings
        )
        return dataclasses.replace(self, components=traces[None], good_flat=flat)


def reference_levels(count: int) -> slice:
    """The first of so many good levels: they have the widest band."""
    return slice(int(np.clip(count // 8, 1, REFERENCE_LEVELS)))


def reference_of(good_flat: Floats, window: ArrivalWindow, period_s: float) -> Reference:
    first = good_flat[reference_levels(len(good_flat))]
    return Reference((first / _gain(first, window)).mean(axis=0), window, period_s)


def flattened(traces: Floats, position: Floats, window: ArrivalWindow, extra: int = 0) -> Floats:
    count = window.span.stop + round(MARGIN * window.count) + extra
    return cut_aligned(traces, position - window.centre, count).astype(np.float32)


def downgoing(
    traces: Floats, position: Floats, window: ArrivalWindow, period_s: float, settings: Preparation
) -> Floats:
    span = _span(settings, position, period_s / window.dt_s)
    # A reflection in one level's window reaches the levels above it this much later.
    extra = min(int(span * np.ptp(position) / len(position)), traces.shape[1])
    flat = flattened(traces, position, window, extra)
    gain = _gain(flat, window)
    return (flat - gain * upgoing_field(flat / gain, position, settings.separation, span))[
        :, : flat.shape[1] - extra
    ]


def _span(settings: Preparation, position: Floats, period: float) -> int:
    return settings.separation_levels or automatic_span(position, period)


def _gain(flat: Floats, window: ArrivalWindow) -> Floats:
    return np.linalg.norm(window.cut(flat), axis=1, keepdims=True).astype(np.float32) + np.float32(1e-30)
