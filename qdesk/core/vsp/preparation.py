"""From a raw VSP to clean, flattened arrivals: everything that comes before a choice of method."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Texts, is_live
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Override
from qdesk.core.progress import SILENT, Progress
from qdesk.core.spectra.band import signal_to_noise
from qdesk.core.spectra.wavelets import Wavelets, smooth_amplitude
from qdesk.core.spectra.windows import cut, cut_aligned
from qdesk.core.vsp import quality
from qdesk.core.vsp.arrivals import (
    MARGIN,
    PERIODS_IN_WINDOW,
    SHARE_BEFORE,
    ArrivalWindow,
    Reference,
    noise_amplitude,
)
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.hum import remove_hum
from qdesk.core.vsp.joint import JointFit, choose_band, fit_jointly
from qdesk.core.vsp.levels import Levels, gather_levels
from qdesk.core.vsp.picking import NO_ARRIVAL, band_limited, dominant_period, pick_arrivals
from qdesk.core.vsp.rays import Rays, fit_rays
from qdesk.core.vsp.rotation import rotate
from qdesk.core.vsp.separation import automatic_span, running_median, shifted, upgoing_field
from qdesk.core.vsp.settings import Preparation

REFERENCE_LEVELS = 5
_DEFAULTS = Preparation()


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
    warnings: tuple[str, ...]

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
        return FirstBreaks(self.depth_m, self.first_break_s, self.warnings)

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
        """A stack of the first good levels: they have the widest band."""
        first = self.good_flat[: int(np.clip(len(self.good_flat) // 8, 1, REFERENCE_LEVELS))]
        unit = first / np.linalg.norm(self.window.cut(first), axis=1, keepdims=True)
        return Reference(unit.mean(axis=0), self.window, self.period_s)

    @cached_property
    def joint(self) -> JointFit:
        """Of the good levels, in the automatic band."""
        band = choose_band(self.good_wavelets, self.window.resolution_hz, None)
        return fit_jointly(self.good_wavelets, self.reference, band)

    def upgoing_traces(self) -> Floats:
        """The whole upgoing field; zero at levels that are left out."""
        count, position = self.levels.axis.count, self.position[self.good]
        size, delay = scipy.fft.next_fast_len(2 * count, real=True), self.window.centre - position
        flat = shifted(self.traces[self.good], delay, size)
        up = _upgoing(
            flat,
            position,
            self.window,
            _span(self.settings, position, self.period_s / self.window.dt_s),
            self.settings,
        )
        upgoing = np.zeros_like(self.traces)
        upgoing[self.good] = shifted(up, -delay, size)[:, :count]
        return upgoing

    def with_window(self, length_s: float) -> "PreparedVsp":
        """The same arrivals in a window up to twice as long."""
        return dataclasses.replace(self, window=dataclasses.replace(self.window, length_s=length_s))

    def with_traces(self, traces: Floats) -> "PreparedVsp":
        """Other samples, such as a synthetic's, under the same picks, separation and windows."""
        traces = np.asarray(traces, np.float32)
        flat = _downgoing(
            traces[self.good], self.position[self.good], self.window, self.period_s, self.settings
        )
        return dataclasses.replace(self, components=traces[None], good_flat=flat)


def prepare_vsp(
    seismic: Seismic,
    settings: Preparation = _DEFAULTS,
    first_breaks: FirstBreaks | None = None,
    deviation: Table | None = None,
    progress: Progress = SILENT,
) -> PreparedVsp:
    progress.report(0, "Reading the levels")
    levels = gather_levels(seismic, settings, deviation)
    axis, components = levels.axis, levels.components
    progress.report(0.15, "Looking for hum")
    if settings.remove_hum:
        cleaned, _ = remove_hum(components.reshape(-1, axis.count), axis.step)
        components = cleaned.reshape(components.shape)
    progress.report(0.35, "Picking first breaks")
    given_s = _given_times_s(levels, settings, first_breaks)
    position = None if given_s is None else (given_s - axis.start) / axis.step
    if len(components) == 3 and settings.rotate:
        first = pick_arrivals(components[0], levels.depth_m).position if position is None else position
        components = rotate(components, first, dominant_period(components[0]))
    if position is None:
        picks = pick_arrivals(components[0], levels.depth_m)
        position, components = picks.position, components * picks.polarity[:, None].astype(np.float32)
    progress.report(0.6, "Separating the downgoing waves")
    return prepare_event(levels, components, position, settings)


def prepare_event(levels: Levels, components: Floats, position: Floats, settings: Preparation) -> PreparedVsp:
    """Judges, separates and windows the event at `position`, in samples, of the first component."""
    axis = levels.axis
    fault = np.full(len(position), "", dtype="<U40")
    fault[~((position >= 0) & (position <= axis.count - 1))] = quality.NO_PICK
    fault[~is_live(components[0])] = quality.DEAD
    fault[_levels_at(levels, settings.exclude, "--exclude")] = quality.LEFT_OUT
    picked = _enough(fault)
    near = cut(components[0, picked], position[picked].astype(int) - 256, 512)
    period = _arrival_period(components[0, picked], position[picked], dominant_period(near))
    window = _window(settings, period * axis.step, axis.step, axis.count)

    arrivals = window.cut(_flattened(band_limited(components[0, picked], period), position[picked], window))
    polarity = np.ones(len(position), np.float32)
    polarity[picked] = _polarity(arrivals)
    components = components if polarity.min() > 0 else components * polarity[:, None]
    traces = components[0, picked]
    flat = _flattened(traces, position[picked], window)
    wavelets = window.wavelets(flat)
    noise = noise_amplitude(traces, position[picked], levels.quiet_from[picked], flat, window)
    snr = np.zeros(len(position))
    snr[picked] = quality.snr(wavelets, noise)
    if np.sum(snr >= quality.LEAST_SNR) < 2:
        raise InputError(NO_ARRIVAL)
    if settings.reject_bad_levels:
        raw = levels.components[0, picked]
        faults = quality.find_faults(
            raw, position[picked], arrivals * polarity[picked, None], snr[picked], window
        )
        kept = np.isin(np.flatnonzero(picked), _levels_at(levels, settings.include, "--include"))
        fault[picked] = np.where(kept, "", faults)
    good = _enough(fault)

    window = dataclasses.replace(window, highest_hz=_highest_hz(wavelets, noise, good[picked], window))
    first_break_s = axis.start + axis.step * position
    return PreparedVsp(
        levels,
        settings,
        components,
        first_break_s,
        fault,
        snr,
        period * axis.step,
        window,
        _downgoing(components[0, good], position[good], window, period * axis.step, settings),
        fit_rays(levels.depth_m, levels.below_source_m, levels.offset_m, first_break_s, good),
        levels.warnings + _fault_warnings(levels.depth_m, fault),
    )


def _given_times_s(levels: Levels, settings: Preparation, first_breaks: FirstBreaks | None) -> Floats | None:
    if first_breaks is not None:
        return first_breaks.at(levels.depth_m)
    if settings.header_picks and np.isnan(levels.header_first_break_s).all():
        raise InputError(
            "The headers hold no first breaks. Give ",
            Override("--byte"),
            " first_break=BYTE, or use the picker.",
        )
    return levels.header_first_break_s if settings.header_picks else None


def _levels_at(levels: Levels, depth_m: tuple[float, ...], flag: str) -> Floats:
    nearest = levels.nearest(np.array(depth_m))
    for wanted_m, found_m in zip(depth_m, levels.depth_m[nearest], strict=True):
        if abs(wanted_m - found_m) > np.median(np.diff(levels.depth_m)) / 2:
            raise InputError(f"{flag}: there is no level at {wanted_m:g} m; the nearest is at {found_m:g} m.")
    return nearest


def _enough(fault: Texts) -> Bools:
    if np.sum(fault == "") < 2:
        counts = ", ".join(f"{np.sum(fault == each)} {each}" for each in np.unique(fault[fault != ""]))
        raise InputError(
            f"Fewer than two levels have a usable signal ({counts}). Check the first breaks, or turn "
            "off the rejection of bad levels",
            Flag("--no-reject-bad-levels"),
            ".",
        )
    return fault == ""


def _arrival_period(traces: Floats, position: Floats, guess: float) -> float:
    """Of the picked arrival alone: later waves can be stronger and slower."""
    half = round(2 * guess)
    return dominant_period(
        cut(traces, position.astype(int) - half, 2 * half + 1) * np.hanning(2 * half + 1) ** 0.5
    )


def _window(settings: Preparation, period_s: float, dt_s: float, count: int) -> ArrivalWindow:
    length_s = PERIODS_IN_WINDOW * period_s if settings.window is None else settings.window / 1000
    if settings.window is not None and not 1.2 * period_s <= length_s <= count * dt_s:
        raise InputError(
            f"A window of {settings.window:g} ms does not suit these arrivals: "
            f"give {np.ceil(1200 * period_s):.0f} to {1000 * count * dt_s:.0f} ms."
        )
    length_s = max(length_s, 8 * dt_s)
    return ArrivalWindow(
        length_s, dt_s, round((SHARE_BEFORE + MARGIN / 2) * length_s / dt_s), min(0.5 / dt_s, 12 / period_s)
    )


def _highest_hz(wavelets: Wavelets, noise: Floats, good: Bools, window: ArrivalWindow) -> float:
    """A little beyond the last frequency with signal."""
    ratio = signal_to_noise(smooth_amplitude(wavelets.amplitude[good], 1), noise[good])
    heard = np.quantile(ratio, 0.85, axis=0) > 1.8
    last_hz = wavelets.frequency_hz[heard].max(initial=0)
    return float(min(window.highest_hz, 1.25 * last_hz + 4 * window.resolution_hz))


def _flattened(traces: Floats, position: Floats, window: ArrivalWindow, extra: int = 0) -> Floats:
    count = window.span.stop + round(MARGIN * window.count) + extra
    return cut_aligned(traces, position - window.centre, count).astype(np.float32)


def _polarity(arrivals: Floats) -> Floats:
    unit = arrivals / (np.linalg.norm(arrivals, axis=1, keepdims=True) + 1e-30)
    usual = running_median(unit, 9)
    return np.where(np.sum(unit * usual, axis=1) < -0.8 * np.linalg.norm(usual, axis=1), -1, 1)


def _downgoing(
    traces: Floats, position: Floats, window: ArrivalWindow, period_s: float, settings: Preparation
) -> Floats:
    span = _span(settings, position, period_s / window.dt_s)
    # A reflection in one level's window reaches the levels above it this much later.
    extra = min(int(span * np.ptp(position) / len(position)), traces.shape[1])
    flat = _flattened(traces, position, window, extra)
    return (flat - _upgoing(flat, position, window, span, settings))[:, : flat.shape[1] - extra]


def _span(settings: Preparation, position: Floats, period: float) -> int:
    return settings.separation_levels or automatic_span(position, period)


def _upgoing(
    flat: Floats, position: Floats, window: ArrivalWindow, span: int, settings: Preparation
) -> Floats:
    gain = np.linalg.norm(window.cut(flat), axis=1, keepdims=True).astype(np.float32) + np.float32(1e-30)
    return gain * upgoing_field(flat / gain, position, settings.separation, span)


def _fault_warnings(depth_m: Floats, fault: Texts) -> tuple[str, ...]:
    warnings = []
    for each in np.unique(fault[(fault != "") & (fault != quality.LEFT_OUT)]):
        where_m = depth_m[fault == each]
        listed = ", ".join(f"{one:.0f}" for one in where_m[:8]) + (
            " m and more" if len(where_m) > 8 else " m"
        )
        warnings.append(f"{len(where_m)} of {len(depth_m)} levels left out ({each}): {listed}.")
    return tuple(warnings)
