"""One picked event made ready for measuring: its levels judged, its waves separated, its window chosen."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts, is_live
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.spectra.band import signal_to_noise
from qdesk.core.spectra.wavelets import Wavelets, smooth_amplitude
from qdesk.core.vsp import quality
from qdesk.core.vsp.arrivals import (
    MARGIN,
    PERIODS_IN_WINDOW,
    SHARE_BEFORE,
    ArrivalWindow,
    noise_amplitude,
)
from qdesk.core.vsp.levels import Levels
from qdesk.core.vsp.picking import NO_ARRIVAL, arrival_period, band_limited
from qdesk.core.vsp.prepared import PreparedVsp, downgoing, flattened, reference_levels, reference_of
from qdesk.core.vsp.rays import fit_rays
from qdesk.core.vsp.separation import running_median
from qdesk.core.vsp.settings import Preparation


def prepare_event(
    levels: Levels,
    components: Floats,
    position: Floats,
    settings: Preparation,
    known_fault: Texts | None = None,
    delay_s: float | None = None,
) -> PreparedVsp:
    """Judges, separates and windows the event at `position`, in samples, of the first component.

    `known_fault` is what earlier steps have found against each level, and `delay_s` of the onset.
    """
    axis = levels.axis
    fault = np.full(len(position), "", dtype="<U40")
    fault[~((position >= 0) & (position <= axis.count - 1))] = quality.NO_PICK
    fault[~is_live(components[0])] = quality.DEAD
    fault[_levels_at(levels, settings.exclude, "--exclude")] = quality.LEFT_OUT
    kept = _levels_at(levels, settings.include, "--include")
    if known_fault is not None and settings.reject_bad_levels:
        judged = (fault == "") & ~np.isin(np.arange(len(fault)), kept)
        fault[judged] = known_fault[judged]
    picked = _enough(fault)
    period = arrival_period(components[0, picked], position[picked])
    window = _window(settings, period * axis.step, axis)

    arrivals = window.cut(flattened(band_limited(components[0, picked], period), position[picked], window))
    polarity = np.ones(len(position), np.float32)
    polarity[picked] = _polarity(arrivals)
    components = components if polarity.min() > 0 else components * polarity[:, None]
    traces = components[0, picked]
    flat = flattened(traces, position[picked], window)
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
        fault[picked] = np.where(np.isin(np.flatnonzero(picked), kept), "", faults)
    good = _enough(fault)

    window = dataclasses.replace(window, highest_hz=_highest_hz(wavelets, noise, good[picked], window))
    first_break_s, period_s = axis.start + axis.step * position, period * axis.step
    good_flat = downgoing(components[0, good], position[good], window, period_s, settings)
    if delay_s is None:
        times_from = "lobe" if levels.was_swept and settings.times_from == "auto" else settings.times_from
        delay_s = _delay_s(good_flat, window, period_s, times_from)
    delay_s = float(np.clip(first_break_s[good].min() / 2, 0, delay_s))
    rays = fit_rays(levels.depth_m, levels.below_source_m, levels.offset_m, first_break_s - delay_s, good)
    return PreparedVsp(
        levels,
        settings,
        components,
        first_break_s,
        fault,
        snr,
        period_s,
        window,
        good_flat,
        rays,
        levels.warnings,
        delay_s,
    )


def _delay_s(good_flat: Floats, window: ArrivalWindow, period_s: float, times_from: str) -> float:
    """A causal wavelet arrives at its onset, and one of zero phase at its main lobe."""
    reference, first = reference_of(good_flat, window, period_s), good_flat[reference_levels(len(good_flat))]
    # Only what the levels do not share is noise: they all have a sweep's side lobes.
    early = (first / np.abs(first).max(axis=1, keepdims=True))[:, window.span][:, : window.before // 3]
    noise = float(np.sqrt(early.var(axis=0).mean() / max(len(first) - 1, 1)))
    from_onset = times_from == "onset" or (times_from == "auto" and reference.is_causal(noise))
    return reference.lobe_delay_s if from_onset else 0.0


def _levels_at(levels: Levels, depth_m: tuple[float, ...], flag: str) -> Floats:
    nearest = levels.nearest(np.array(depth_m))
    for wanted_m, found_m in zip(depth_m, levels.depth_m[nearest], strict=True):
        if abs(wanted_m - found_m) > np.quantile(np.diff(levels.depth_m), 0.95) / 2:
            raise InputError(
                f"There is no level at {wanted_m:g} m", Flag(flag), f"; the nearest is at {found_m:g} m."
            )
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


def window_limits_s(period_s: float, axis: SampleAxis) -> tuple[float, float]:
    return 1.2 * period_s, axis.count * axis.step


def _window(settings: Preparation, period_s: float, axis: SampleAxis) -> ArrivalWindow:
    dt_s, (least_s, most_s) = axis.step, window_limits_s(period_s, axis)
    length_s = PERIODS_IN_WINDOW * period_s if settings.window is None else settings.window / 1000
    if settings.window is not None and not least_s <= length_s <= most_s:
        raise InputError(
            f"A window of {settings.window:g} ms",
            Flag("--window"),
            f" does not suit these arrivals: give {np.ceil(1000 * least_s):.0f} to {1000 * most_s:.0f} ms.",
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


def _polarity(arrivals: Floats) -> Floats:
    unit = arrivals / (np.linalg.norm(arrivals, axis=1, keepdims=True) + 1e-30)
    usual = running_median(unit, 9)
    return np.where(np.sum(unit * usual, axis=1) < -0.8 * np.linalg.norm(usual, axis=1), -1, 1)
