"""Vibroseis records that were left uncorrelated."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag

FRAME_S = 0.2
LEAST_FRAMES = 8
"""A sweep lasts at least this many half-overlapping frames."""
LEAST_SHARPENING = 1.5
"""Correlation with the right pilot makes a trace at least this much peakier."""
_BLOCK_TRACES = 256


def is_sweep(traces: Floats, dt_s: float) -> bool:
    """Whether a good share of the traces hold one tone whose frequency climbs, or falls, for a second."""
    some = traces[evenly_spread(len(traces), 12)]
    # A long sweep is slow, and needs longer frames to show it.
    some, count = some[is_live(some)], max(16, round(FRAME_S / dt_s), traces.shape[1] // 40)
    if len(some) == 0 or some.shape[1] < (LEAST_FRAMES + 1) * count // 2:
        return False
    frames = np.lib.stride_tricks.sliding_window_view(some, count, axis=1)[:, :: count // 2]
    power = np.abs(scipy.fft.rfft(frames * np.hanning(count), 4 * count)) ** 2
    # Hum lasts for the whole record, and a sweep only passes through each frequency.
    power = np.maximum(power - 2 * np.median(power, axis=1, keepdims=True), 0)
    tone = power.argmax(axis=2)
    near = np.abs(np.arange(power.shape[2]) - tone[..., None]) <= 12
    is_pure = np.sum(power * near, axis=2) > 0.7 * power.sum(axis=2)
    steps = np.diff(tone, axis=1) * (is_pure[:, 1:] & is_pure[:, :-1])
    runs = [
        scipy.ndimage.uniform_filter1d((sign * steps > 0) * 1.0, LEAST_FRAMES, mode="constant").max(axis=1)
        for sign in (1, -1)
    ]
    return bool(np.mean(np.maximum(*runs) > 0.99) >= 0.3)


def refuse_uncorrelated(traces: Floats, dt_s: float) -> None:
    if is_sweep(traces, dt_s):
        raise InputError(
            "These are uncorrelated vibroseis sweeps, and the file has no pilot that correlates them (trace "
            "code 6 in byte 29). Give the pilots as the monitor",
            Flag("--monitor"),
            ", or correlate the records first.",
        )


def needs_correlation(traces: Floats, pilots: Floats, pilot_of_trace: Ints, dt_s: float) -> bool:
    """A file may keep its pilots though it has been correlated already."""
    some = evenly_spread(len(traces), 12)
    some = some[is_live(traces[some])]
    after = correlated(traces[some], pilots, pilot_of_trace[some], traces.shape[1])
    sharpens = len(some) > 0 and np.median(_peakiness(after) / _peakiness(traces[some])) > LEAST_SHARPENING
    return bool(sharpens or is_sweep(traces, dt_s))


def listening_count(pilots: Floats, count: int) -> int:
    """How many samples of the correlated record hold the whole sweep; at least a quarter of them."""
    size = np.abs(pilots).max(axis=0)
    return max(count - int(np.flatnonzero(size > 0.05 * size.max())[-1]), count // 4)


def correlated(traces: Floats, pilots: Floats, pilot_of_trace: Ints, count: int) -> Floats:
    """The first `count` lags of each trace against its pilot."""
    size = scipy.fft.next_fast_len(max(traces.shape[1], pilots.shape[1]) + count, real=True)
    spectra = scipy.fft.rfft(pilots / np.linalg.norm(pilots, axis=1, keepdims=True), size).conj()
    result = np.empty((len(traces), count), np.float32)
    for first in range(0, len(traces), _BLOCK_TRACES):
        block = slice(first, first + _BLOCK_TRACES)
        product = scipy.fft.rfft(traces[block], size) * spectra[pilot_of_trace[block]]
        result[block] = scipy.fft.irfft(product, size)[:, :count]
    return result


def _peakiness(traces: Floats) -> Floats:
    return np.abs(traces).max(axis=1) / (np.linalg.norm(traces, axis=1) + 1e-30) + 1e-30
