"""Poorly cemented casing, which rings, and carries its ringing down ahead of the direct wave."""

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, evenly_spread
from qdesk.core.spectra.windows import cut

STEEL_M_S = np.linspace(4600, 6200, 17)
LEAST_LEVELS = 3
LEAST_SIZE = 0.08
"""Against the trace's peak. Weaker ringing counts as noise."""
CYCLES = 3
LEAST_PERSISTENCE, SURE_PERSISTENCE = 0.2, 0.5
"""A ring's autocorrelation after two cycles. A pulse has next to none, and a correlated sweep a little."""


def casing_waves(traces: Floats, depth_m: Floats, period: float, dt_s: float) -> Bools:
    """The levels whose first energy travels at the speed of steel, and rings.

    Granite and dolomite are as fast, so it must also end abruptly at some depth, or be strong and ring long.
    """
    size = np.abs(traces) / (np.abs(traces).max(axis=1, keepdims=True) + 1e-30)
    least = np.maximum(LEAST_SIZE, 12 * np.quantile(size[:, ::3], 0.3, axis=1))
    first = np.argmax(size > least[:, None], axis=1)
    persistence = _persistence(cut(traces, first, round(CYCLES * period)))
    rings = np.flatnonzero((persistence > LEAST_PERSISTENCE) & (first > 0))
    rings, ringing = rings[evenly_spread(len(rings), 200)], np.zeros(len(traces), bool)
    if len(rings) < LEAST_LEVELS:
        return ringing
    moveout = depth_m / (STEEL_M_S[:, None] * dt_s)
    reduced = (first - moveout)[:, rings]
    votes = np.maximum(1 - np.abs(reduced[:, :, None] - reduced[:, None]) / (period / 3), 0)
    speed, level = np.unravel_index(np.argmax(votes.sum(axis=2)), reduced.shape)
    held = rings[votes[speed, level] > 0]
    if len(held) < LEAST_LEVELS:
        return ringing
    loudness = cut(
        size, np.rint(reduced[speed, level] + moveout[speed]).astype(int), round(0.7 * period)
    ).max(axis=1)
    runs = scipy.ndimage.label(scipy.ndimage.median_filter(loudness > 0.5 * least, 3, mode="mirror"))[0]
    run = np.flatnonzero((runs == np.bincount(runs[held]).argmax()) & (runs > 0))
    slowness_s_m = dt_s * np.polyfit(depth_m[held], first[held], 1)[0]
    if len(run) < LEAST_LEVELS or not 0.7 / STEEL_M_S[-1] < slowness_s_m < 1.15 / STEEL_M_S[0]:
        return ringing
    below = slice(run[-1] + 1, run[-1] + 4)
    ends = (
        run[-1] + 1 < len(traces)
        and np.median(first[below] - reduced[speed, level] - moveout[speed, below]) > 1.5 * period
    )
    ringing[run] = ends or (
        np.median(persistence[held]) > SURE_PERSISTENCE and np.median(loudness[run]) > 0.3
    )
    return ringing


def _persistence(windows: Floats) -> Floats:
    """The largest autocorrelation from the second cycle on."""
    count = windows.shape[1]
    power = np.abs(scipy.fft.rfft(windows, 2 * count)) ** 2
    correlation = scipy.fft.irfft(power)[:, :count]
    crossings = np.cumsum(np.diff(np.sign(correlation), axis=1, prepend=1) != 0, axis=1)
    return np.max(correlation * (crossings >= 4), axis=1) / (correlation[:, 0] + 1e-30)
