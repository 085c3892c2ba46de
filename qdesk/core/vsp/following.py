"""An event followed from level to level. Positions are in samples, and fractional."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import cut, cut_aligned, refined_maximum, taper

LEAST_LIKENESS = 0.55
LEAST_REVERSED_LIKENESS = 0.85
PILOT_MEMORY = 0.7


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
        pilot = unit_rows(_cut_one(traces[seed], position - half, 2 * half + 1) * shape)
        sure, lead = [seed], 0.0
        for level in range(seed + step, len(traces) if step > 0 else -1, step):
            expected = guide[level] + lead
            if np.isnan(expected):
                expected = _continued(found, distance_m, sure, level, slope, period)
            first = round(expected) - reach - half
            wide = _cut_one(traces[level], first, 2 * (reach + half) + 1)
            lag, sign = _best_match(wide, pilot, may_flip=np.isfinite(guide[level]))
            wavelet = unit_rows(sign * _cut_one(traces[level], first + lag, 2 * half + 1) * shape)
            found[level] = expected
            if wavelet @ pilot > (LEAST_LIKENESS if sign > 0 else LEAST_REVERSED_LIKENESS):
                found[level], polarity[level] = first + lag + half, sign
                pilot = unit_rows(PILOT_MEMORY * pilot + (1 - PILOT_MEMORY) * wavelet)
                lead += 0.3 * np.nan_to_num(found[level] - guide[level] - lead)
                sure.append(level)
    return found, polarity


def on_main_lobe(traces: Floats, position: Floats, period: float) -> Floats:
    """Moves aligned positions to one lobe, the strongest overall, as it lies about each level."""
    half = round(1.3 * period)
    windows = unit_rows(cut_aligned(traces, position - half, 2 * half + 1))
    stack = windows.mean(axis=0)
    lobe = int(np.argmax(np.abs(stack) * taper(np.linspace(0, 1, len(stack)), 0.3, 0.3)))
    nearby = scipy.ndimage.uniform_filter1d(windows, 3, axis=0, mode="nearest") * np.sign(stack[lobe])
    reach = max(2, round(0.3 * period))
    index, _ = refined_maximum(cut(nearby, np.full(len(nearby), lobe - reach), 2 * reach + 1))
    return position - half + lobe - reach + index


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


def unit_rows(wavelets: Floats) -> Floats:
    return wavelets / (np.sqrt(np.sum(wavelets**2, axis=-1, keepdims=True)) + 1e-30)
