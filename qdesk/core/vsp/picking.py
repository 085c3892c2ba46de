"""Automatic first breaks: the main lobe of the direct wave, followed from level to level.

Positions are in samples, and fractional.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, is_live
from qdesk.core.errors import InputError
from qdesk.core.spectra.windows import cut, cut_aligned, refined_maximum, taper

LEAST_ONSET_CONTRAST = 4.0
"""How far an arrival's envelope must rise above the RMS before it, to be trusted without its neighbours."""
LEAST_LIKENESS = 0.55
LEAST_REVERSED_LIKENESS = 0.85
PILOT_MEMORY = 0.7
NO_ARRIVAL = "No direct arrival stands out from the noise, so there is no signal to measure."


@dataclass(frozen=True, eq=False)
class Picks:
    position: Floats
    """NaN on dead traces."""
    polarity: Floats
    """-1 where a trace is reversed against the others."""


def pick_arrivals(traces: Floats, distance_m: Floats) -> Picks:
    """First breaks of traces in order of depth; `distance_m` is any coordinate along the well."""
    live = np.flatnonzero(is_live(traces))
    if len(live) < 2:
        raise InputError("Fewer than two levels have live traces; Q needs two or more.")
    period = dominant_period(traces[live])
    clean = band_limited(traces[live], period)
    rough, contrast = _first_strong_peaks(clean, period)
    trusted = _agree_with_neighbours(rough, distance_m[live], period) & (contrast > LEAST_ONSET_CONTRAST)
    if not trusted.any():
        raise InputError(NO_ARRIVAL)
    support = scipy.ndimage.minimum_filter1d(np.where(trusted, contrast, 0), 5) + 1e-3 * trusted * contrast
    seed = int(np.argmax(np.minimum(support, 30) - 1e-6 * np.abs(np.arange(len(live)) - len(live) / 2)))
    followed, polarity = follow(
        clean, distance_m[live], seed, rough[seed], period, np.where(trusted, rough, np.nan)
    )
    polarity *= 1 if polarity.sum() >= 0 else -1
    picks = Picks(np.full(len(traces), np.nan), np.ones(len(traces)))
    picks.position[live] = on_main_lobe(clean * polarity[:, None], followed, period)
    picks.polarity[live] = polarity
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


def follow(
    traces: Floats,
    distance_m: Floats,
    seed: int,
    position: float,
    period: float,
    guide: Floats,
    slope: float = 0.0,
) -> tuple[Floats, Floats]:
    """Tracks an event both ways from a seed, by correlation with a running stack of the levels passed.

    The search is centred on `guide` where that is finite, and elsewhere continues the event's slope,
    which starts as `slope` samples a metre. Returns the positions and the polarities.
    """
    half, reach = round(1.3 * period), max(2, round(0.6 * period))
    shape = taper(np.linspace(0, 1, 2 * half + 1), 0.25, 0.25)
    found, polarity = np.full(len(traces), float(position)), np.ones(len(traces))
    for step in (1, -1):
        pilot = _unit(_cut_one(traces[seed], position - half, 2 * half + 1) * shape)
        sure, lead = [seed], 0.0
        for level in range(seed + step, len(traces) if step > 0 else -1, step):
            expected = guide[level] + lead
            if np.isnan(expected):
                expected = _continued(found, distance_m, sure, level, slope, period)
            first = round(expected) - reach - half
            wide = _cut_one(traces[level], first, 2 * (reach + half) + 1)
            lag, sign = _best_match(wide, pilot, may_flip=np.isfinite(guide[level]))
            wavelet = _unit(sign * _cut_one(traces[level], first + lag, 2 * half + 1) * shape)
            found[level] = expected
            if wavelet @ pilot > (LEAST_LIKENESS if sign > 0 else LEAST_REVERSED_LIKENESS):
                found[level], polarity[level] = first + lag + half, sign
                pilot = _unit(PILOT_MEMORY * pilot + (1 - PILOT_MEMORY) * wavelet)
                lead += 0.3 * np.nan_to_num(found[level] - guide[level] - lead)
                sure.append(level)
    return found, polarity


def on_main_lobe(traces: Floats, position: Floats, period: float) -> Floats:
    """Moves aligned positions to one lobe, the strongest overall, as it lies about each level."""
    half = round(1.3 * period)
    windows = _unit(cut_aligned(traces, position - half, 2 * half + 1))
    stack = windows.mean(axis=0)
    lobe = int(np.argmax(np.abs(stack) * taper(np.linspace(0, 1, len(stack)), 0.3, 0.3)))
    nearby = scipy.ndimage.uniform_filter1d(windows, 3, axis=0, mode="nearest") * np.sign(stack[lobe])
    reach = max(2, round(0.3 * period))
    index, _ = refined_maximum(cut(nearby, np.full(len(nearby), lobe - reach), 2 * reach + 1))
    return position - half + lobe - reach + index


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


def _agree_with_neighbours(position: Floats, distance_m: Floats, period: float) -> Bools:
    """Whether each position lies on the repeated-median line through the seven levels about it."""
    count = min(7, len(position))
    if count < 4:
        return np.ones(len(position), bool)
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
    return misfit < 0.35 * period + 0.4 * np.abs(slope * np.gradient(distance_m))


def _continued(
    found: Floats, distance_m: Floats, sure: list[int], level: int, slope: float, period: float
) -> float:
    """The position on the line through the last levels that were sure."""
    recent = sure[-6:]
    if abs(found[recent[-1]] - found[recent[0]]) < 0.5 * period:
        recent = sure[-60:]
    along, position = distance_m[recent] - distance_m[level], found[recent]
    if len(recent) > 2 or (len(recent) == 2 and slope == 0):
        lever = along - along.mean()
        slope = lever @ position / (lever @ lever)
    return float(np.mean((position - slope * along)[-3:]))


def _best_match(wide: Floats, pilot: Floats, may_flip: bool) -> tuple[float, float]:
    """The lag of the pilot in `wide`, and its sign. Lags near the middle are preferred."""
    correlation = np.correlate(wide, pilot)
    score = correlation * (1 - 0.3 * np.linspace(-1, 1, len(correlation)) ** 2)
    sign = -1.0 if may_flip and -score.min() > 1.12 * score.max() else 1.0
    at = min(max(int(np.argmax(sign * score)), 1), len(score) - 2)
    before, top, after = sign * correlation[at - 1 : at + 2]
    curvature = before - 2 * top + after
    return at + (min(max(0.5 * (before - after) / curvature, -1), 1) if curvature < 0 else 0), sign


def _cut_one(trace: Floats, start: float, count: int) -> Floats:
    first = min(max(int(start) - 1, 0), len(trace) - 1)
    part = trace[first : first + count + 3]
    return np.interp(start - first + np.arange(count), np.arange(len(part)), part, 0, 0)


def _unit(wavelets: Floats) -> Floats:
    return wavelets / (np.sqrt(np.sum(wavelets**2, axis=-1, keepdims=True)) + 1e-30)
