"""Automatic first breaks: the main lobe of the direct wave, followed from level to level.

Positions are in samples, and fractional.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, is_live
from qdesk.core.errors import InputError
from qdesk.core.spectra.windows import cut
from qdesk.core.vsp.casing import casing_waves
from qdesk.core.vsp.following import follow, on_main_lobe

LEAST_ONSET_CONTRAST = 4.0
"""How far an arrival's envelope must rise above the RMS before it, to be trusted without its neighbours."""
FASTEST_TUBE_WAVE_M_S = 1750.0
LEAST_LEVELS_BELOW_CASING = 3
NO_ARRIVAL = "No direct arrival stands out from the noise, so there is no signal to measure."


@dataclass(frozen=True, eq=False)
class Picks:
    position: Floats
    """NaN on dead traces."""
    polarity: Floats
    """-1 where a trace is reversed against the others."""
    ringing: Bools
    """Where the casing rings ahead of the direct wave."""


def pick_arrivals(traces: Floats, distance_m: Floats, dt_s: float | None = None) -> Picks:
    """First breaks of traces in order of depth along the well. With `dt_s`, casing waves are passed over."""
    live = np.flatnonzero(is_live(traces))
    if len(live) < 2:
        raise InputError("Fewer than two levels have live traces; Q needs two or more.")
    period = dominant_period(traces[live])
    clean = band_limited(traces[live], period)
    ringing = np.zeros(len(live), bool)
    if dt_s is not None:
        ringing = casing_waves(band_limited(traces[live], period / 2), distance_m[live], period, dt_s)
    passed_over = ringing & (np.sum(~ringing) >= LEAST_LEVELS_BELOW_CASING)
    if passed_over.any():
        period = dominant_period(traces[live[~ringing]])
        clean = band_limited(traces[live], period)
    rough, contrast = _first_strong_peaks(clean, period)
    if dt_s is not None:
        rough, contrast = _ahead_of_slow_waves(clean, rough, contrast, distance_m[live], period, dt_s)
    trusted = (
        _agree_with_neighbours(rough, distance_m[live], period)[0]
        & (contrast > LEAST_ONSET_CONTRAST)
        & ~passed_over
    )
    if not trusted.any():
        raise InputError(NO_ARRIVAL)
    support = scipy.ndimage.minimum_filter1d(np.where(trusted, contrast, 0), 5) + 1e-3 * trusted * contrast
    seed = int(np.argmax(np.minimum(support, 30) - 1e-6 * np.abs(np.arange(len(live)) - len(live) / 2)))
    followed, polarity = follow(
        clean, distance_m[live], seed, rough[seed], period, np.where(trusted, rough, np.nan)
    )
    polarity *= 1 if polarity.sum() >= 0 else -1
    picks = Picks(np.full(len(traces), np.nan), np.ones(len(traces)), np.zeros(len(traces), bool))
    picks.position[live] = on_main_lobe(clean * polarity[:, None], followed, period)
    picks.polarity[live], picks.ringing[live] = polarity, ringing
    return picks


def dominant_period(traces: Floats) -> float:
    """The period, in samples, of the strongest events; each trace counts alike."""
    some = traces[:: max(1, len(traces) // 60)]
    some = some / (np.abs(some).max(axis=1, keepdims=True) + 1e-30)
    count = min(some.shape[1], 1024)
    for _ in range(2):
        windows = cut(some, np.abs(some).argmax(axis=1) - count // 2, count) * np.hanning(count)
        power = np.abs(scipy.fft.rfft(windows, 2 * count)) ** 2
        power = np.median(power / (power.sum(axis=1, keepdims=True) + 1e-30), axis=0)
        power = np.maximum(power - 0.1 * power.max(), 0) + 1e-30
        period = float(np.clip(1 / np.average(scipy.fft.rfftfreq(2 * count), weights=power), 3, count))
        count = max(16, round(8 * period))
    return period


def arrival_period(traces: Floats, position: Floats) -> float:
    """Of the picked arrival alone: later waves can be stronger and slower."""
    first = position.astype(int)
    half = round(2 * dominant_period(cut(traces, first - 256, 512)))
    return dominant_period(cut(traces, first - half, 2 * half + 1) * np.hanning(2 * half + 1) ** 0.5)


def band_limited(traces: Floats, period: float) -> Floats:
    """Without the drift and the hiss that lie far from the dominant period. The filter has no phase."""
    size = scipy.fft.next_fast_len(traces.shape[1] + round(4 * period), real=True)
    relative = scipy.fft.rfftfreq(size) * period
    response = (1 - np.exp(-((relative / 0.2) ** 2))) * np.exp(-((relative / 2.8) ** 4))
    return scipy.fft.irfft(scipy.fft.rfft(traces, size) * response.astype(np.float32), size)[
        :, : traces.shape[1]
    ]


def analytic_traces(traces: Floats) -> Complexes:
    """Each trace plus i times its Hilbert transform."""
    count = traces.shape[-1]
    size = scipy.fft.next_fast_len(count + count // 4 + 16)
    return 2 * scipy.fft.ifft(scipy.fft.rfft(traces, size), size)[..., :count]


def instantaneous_hz(signal: Complexes, dt_s: float) -> Floats:
    """The rate of an analytic signal's phase; NaN where its envelope is too faint to have one."""
    steps = signal[..., 1:] * signal[..., :-1].conj()
    padded = np.concatenate([steps[..., :1], steps, steps[..., -1:]], axis=-1)
    heard = np.abs(signal) > 0.05 * np.abs(signal).max(axis=-1, keepdims=True)
    return np.where(heard, np.angle(padded[..., 1:] + padded[..., :-1]) / (2 * np.pi * dt_s), np.nan)


def _first_strong_peaks(traces: Floats, period: float) -> tuple[Floats, Floats]:
    """The envelope's peak after the sharpest rise in energy, and its height over the RMS before the rise.

    A rise counts from the quiet before it, so a later tube or shear wave loses even when it is stronger.
    """
    strength = np.abs(analytic_traces(traces))
    count, span = traces.shape[1], max(3, round(period))
    total = np.cumsum(np.pad(traces.astype(float) ** 2, ((0, 0), (1, span))), axis=1)
    after = (total[:, span : span + count] - total[:, :count]) / span
    quiet = np.quantile(after[:, ::span], 0.3, axis=1, keepdims=True)
    before = (total[:, :count] + span * quiet) / (np.arange(count) + span)
    onset = np.argmax(after / (before + 3e-3 * after.max(axis=1, keepdims=True)), axis=1)
    peak = onset + cut(strength, onset, round(1.5 * period)).argmax(axis=1)
    rows = np.arange(len(traces))
    # The precursors of a correlated sweep rise well ahead of its peak.
    for _ in range(4):
        ahead = cut(strength, peak, round(1.5 * period))
        peak = np.where(ahead.max(axis=1) > 1.5 * ahead[:, 0], peak + ahead.argmax(axis=1), peak)
    peak = np.minimum(peak, count - 1)
    noise = np.sqrt(before[rows, np.maximum(onset - span // 2, 0)])
    return peak.astype(float), strength[rows, peak] / (noise + 1e-30)


def _ahead_of_slow_waves(
    traces: Floats, rough: Floats, contrast: Floats, distance_m: Floats, period: float, dt_s: float
) -> tuple[Floats, Floats]:
    """A tube or shear wave can be so strong that it passes for the first. Then a faster wave precedes it."""
    slope = _agree_with_neighbours(rough, distance_m, period)[1]
    slow = np.flatnonzero(slope * dt_s > 1 / FASTEST_TUBE_WAVE_M_S)
    if len(slow) < 4:
        return rough, contrast
    # The start of the record fills the rest, since a mute would make the noise seem smaller.
    times, end = np.arange(traces.shape[1]), np.maximum(rough[slow, None] - 1.5 * period, 2).astype(int)
    early = np.take_along_axis(traces[slow], np.where(times < end, times, times % (end // 3 + 1)), axis=1)
    earlier, clearness = _first_strong_peaks(early, period)
    agrees, faster = _agree_with_neighbours(earlier, distance_m[slow], period)
    better = agrees & (clearness > 2 * LEAST_ONSET_CONTRAST) & (earlier < end[:, 0] - period / 2)
    better &= (0.15 * slope[slow] < faster) & (faster < 0.85 * slope[slow])
    rough, contrast = rough.copy(), contrast.copy()
    if better.sum() >= 4:
        contrast[slow[slow > slow[better][0]]] = 0
    rough[slow[better]], contrast[slow[better]] = earlier[better], clearness[better]
    return rough, contrast


def _agree_with_neighbours(position: Floats, distance_m: Floats, period: float) -> tuple[Bools, Floats]:
    """Whether each position lies on the repeated-median line through the seven levels about it; its slope."""
    count = min(7, len(position))
    if count < 4:
        return np.ones(len(position), bool), np.zeros(len(position))
    near = np.clip(np.arange(len(position)) - count // 2, 0, len(position) - count)[:, None] + np.arange(
        count
    )
    along, rise = distance_m[near] - distance_m[:, None], position[near] - position[:, None]
    others = ~np.eye(count, dtype=bool)
    steps = [
        (each[:, :, None] - each[:, None])[:, others].reshape(-1, count, count - 1) for each in (rise, along)
    ]
    slope = np.median(np.median(steps[0] / steps[1], axis=2), axis=1)
    misfit = np.abs(np.median(rise - slope[:, None] * along, axis=1))
    return misfit < 0.35 * period + 0.4 * np.abs(slope * np.gradient(distance_m)), slope
