"""Moves picks to the nearest peak, trough or zero crossing. Positions are in samples."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import cut

EVENTS = ("peak", "trough", "zero-rising", "zero-falling")


def cut_around(traces: Floats, centre: Floats, half: int) -> Floats:
    """`2 half + 1` samples centred on a fractional position, by cubic (Catmull–Rom) interpolation."""
    whole = np.floor(centre).astype(int)
    u = (centre - whole)[:, None].astype(traces.dtype)
    wide = cut(traces, whole - half - 1, 2 * half + 4)
    a, b, c, d = (wide[:, i : i + 2 * half + 1] for i in range(4))
    return b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))


def snap(traces: Floats, position: Floats, event: str, reach: float) -> Floats:
    """The position of the event near each pick, NaN where none lies within `reach`.

    A strong event wins over a nearer ripple: strength counts for less with distance, and half at `reach`.
    """
    half = int(np.ceil(reach)) + 2
    first = np.rint(position).astype(int) - half
    samples = cut(traces, first, 2 * half + 1) * (-1 if event in ("trough", "zero-rising") else 1)
    offset, strength = _crossings(samples) if event.startswith("zero") else _peaks(samples)
    found = first[:, None] + 1 + np.arange(2 * half - 1) + offset
    distance = np.abs(found - position[:, None])
    usable = (distance <= reach) & (found >= 0) & (found <= traces.shape[1] - 1)
    score = np.where(usable, strength / (1 + (distance / reach) ** 2), 0)
    rows, best = np.arange(len(traces)), score.argmax(axis=1)
    return np.where(score[rows, best] > 0, found[rows, best], np.nan)


def nearest_extremum(trace: Floats, position: float, reach: float) -> str:
    """Whether a pick means a peak or a trough: the lobe that it is in, unless that is a side lobe."""
    near = np.arange(max(round(position - reach), 0), min(round(position + reach) + 1, len(trace)))
    if len(near) == 0:
        return "peak"
    weighted = trace[near] / (1 + (2 * (near - position) / reach) ** 2)
    return "peak" if weighted[np.abs(weighted).argmax()] >= 0 else "trough"


def dominant_period(traces: Floats, position: Floats, half: int) -> float:
    """The period, in samples, of the traces within `half` samples of the picks.

    It is that of the mean frequency weighted by squared power, which broadband noise hardly moves.
    """
    windows = cut(traces, np.rint(position).astype(int) - half, 2 * half + 1).astype(float)
    windows = (windows - windows.mean(axis=1, keepdims=True)) * np.hanning(2 * half + 1)
    power = (np.abs(np.fft.rfft(windows, 4 * half)) ** 2).sum(axis=0)
    if not power.any():
        return float(half)
    frequency = np.average(np.fft.rfftfreq(4 * half), weights=(power / power.max()) ** 2)
    return float(np.clip(1 / max(frequency, 1e-6), 3, 2 * half))


def period_near(traces: Floats, position: Floats, dt_s: float, reach: float = np.inf) -> float:
    """`dominant_period` over a window that adapts to the period itself, out to `reach` samples."""
    period = dominant_period(traces, position, round(max(min(0.1 / dt_s, traces.shape[1], 1.5 * reach), 8)))
    return dominant_period(traces, position, round(max(min(3 * period, 1.5 * reach), 8)))


def _peaks(samples: Floats) -> tuple[Floats, Floats]:
    """For each inner sample, the vertex of the parabola through it and its height if it is a peak."""
    before, here, after = samples[:, :-2], samples[:, 1:-1], samples[:, 2:]
    is_peak = (here > before) & (here >= after) & (here > 0)
    curvature = np.where(is_peak, before - 2 * here + after, -1)
    return np.where(is_peak, 0.5 * (before - after) / curvature, 0), here * is_peak


def _crossings(samples: Floats) -> tuple[Floats, Floats]:
    """For each inner sample, where the trace falls through zero after it, and how steeply."""
    here, after = samples[:, 1:-1], samples[:, 2:]
    # The edge of a mute also reaches zero, but stays there.
    beyond = np.pad(samples[:, 3:], ((0, 0), (0, 1)))
    falls = (here > 0) & ((after < 0) | ((after == 0) & (beyond < 0)))
    return np.where(falls, here, 0) / np.where(falls, here - after, 1), (here - after) * falls
