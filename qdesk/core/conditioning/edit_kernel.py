"""Marks the spikes and the clipped samples of each trace."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled

_RING = 12
_SPIKE_OVER_RING = 16.0
_SPIKE_OVER_NEIGHBOURS = 1.5
_LEAST_SPIKE_OF_PEAK = np.float32(0.02)
_AT_PEAK = np.float32(1 - 2e-6)


@compiled
def _miss(trace: Floats, at: int) -> float:
    """How far a sample lies from the cubic through its four neighbours. Beyond the ends the trace is zero."""
    miss = float(trace[at])
    for step, share in ((-2, 1 / 6), (-1, -2 / 3), (1, -2 / 3), (2, 1 / 6)):
        if 0 <= at + step < len(trace):
            miss += share * trace[at + step]
    return abs(miss)


@compiled
def _is_spike(trace: Floats, at: int) -> bool:
    miss, count = _miss(trace, at), len(trace)
    # Any trace jumps at its ends, so there a spike must stand out of all that is near it.
    reach, least = (2, _SPIKE_OVER_NEIGHBOURS) if 2 <= at < count - 2 else (_RING, 2 * _SPIKE_OVER_NEIGHBOURS)
    for near in range(max(at - reach, 0), min(at + reach + 1, count)):
        if near != at and miss <= least * abs(trace[near]):
            return False
    ring, members = 0.0, 0
    for near in range(max(at - _RING, 0), min(at + _RING + 1, count)):
        if abs(near - at) > 2:
            ring, members = ring + _miss(trace, near), members + 1
            if _SPIKE_OVER_RING * ring > 2 * _RING * miss:
                return False
    return miss * members > _SPIKE_OVER_RING * ring


@compiled
def _is_clipped(trace: Floats, peak: float, level: float) -> bool:
    """Samples of few bits tie by chance, and so do equal events in a synthetic; neither piles up."""
    if abs(peak / level - 1) < 1 - _AT_PEAK:
        return True
    at_peak = near_peak = 0
    for at in range(len(trace)):
        at_peak += abs(trace[at]) >= _AT_PEAK * peak
        near_peak += abs(trace[at]) > np.float32(0.9) * peak
    if at_peak < 3 or 2 * at_peak <= near_peak:
        return False
    flat = 0
    for at in range(len(trace) - 1):
        flat += min(abs(trace[at]), abs(trace[at + 1])) >= _AT_PEAK * peak
    return flat > 0


@compiled
def mark(traces: Floats, peaks: Floats, level: float, spike: int, clipped: int) -> Ints:
    marks, count = np.zeros(traces.shape, np.int8), traces.shape[1]
    size, stands_out = np.zeros(count + 4, np.float32), np.zeros(count, np.bool_)
    for row in range(len(traces)):
        trace, peak = traces[row], peaks[row]
        if peak == 0:
            continue
        for at in range(count):
            size[at + 2] = abs(trace[at])
        for at in range(count):
            beside = max(max(size[at], size[at + 1]), max(size[at + 3], size[at + 4]))
            stands_out[at] = size[at + 2] > max(beside + beside, _LEAST_SPIKE_OF_PEAK * peak)
        for at in range(count):
            if stands_out[at] and _is_spike(trace, at):
                marks[row, at] = spike
        if _is_clipped(trace, peak, level):
            for at in range(count):
                if size[at + 2] >= _AT_PEAK * peak:
                    marks[row, at] = clipped
    return marks
