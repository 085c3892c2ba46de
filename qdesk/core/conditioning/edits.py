"""Spikes and clipped samples: found, and restored from the spectrum of the sound ones."""

from enum import IntEnum

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats

_RING = 12
_SPIKE_OVER_RING = 12.0
_SPIKE_OVER_NEIGHBOURS = 1.5
_LEAST_SPIKE_OF_PEAK = 0.02
_AT_PEAK = 1 - 2e-6
MOST_RESTORED = 300


class Edit(IntEnum):
    """What is done with a trace. From `DEAD` on, it is left out."""

    SOUND = 0
    SPIKY = 1
    CLIPPED = 2
    DEAD = 3
    RUINED = 4
    """Clipped beyond repair."""
    WILD = 5
    """Far louder or weaker than its source, receiver, offset and midpoint explain."""
    KILLED = 6


def find_spikes(traces: Floats) -> Bools:
    """Single samples that the curve through their neighbours misses by far more than it does near by."""
    spikes = np.zeros(traces.shape, bool)
    padded = np.pad(traces, ((0, 0), (_RING + 2, _RING + 2)), "reflect")
    size = np.abs(padded)
    beside = np.maximum(size[:, _RING + 1 : -_RING - 3], size[:, _RING + 3 : -_RING - 1])
    least = np.maximum(2 * beside, _LEAST_SPIKE_OF_PEAK * size.max(axis=1, keepdims=True))
    row, sample = np.nonzero(np.abs(traces) > least)
    near = np.lib.stride_tricks.sliding_window_view(padded, 2 * _RING + 5, axis=1)[row, sample]
    miss = np.abs(np.diff(near, 4, axis=1)) / 6
    ring = (miss[:, : _RING - 2].sum(axis=1) + miss[:, _RING + 3 :].sum(axis=1)) / (2 * _RING - 4)
    neighbours = np.abs(near[:, _RING + np.array([0, 1, 3, 4])]).max(axis=1, initial=0)
    spikes[row, sample] = miss[:, _RING] > np.maximum(
        _SPIKE_OVER_RING * ring, _SPIKE_OVER_NEIGHBOURS * neighbours
    )
    return spikes


def find_clipped(traces: Floats, level: float) -> Bools:
    """Samples at the survey's clip `level`, and flat tops at a trace's own peak."""
    size = np.abs(traces)
    peak = size.max(axis=1, keepdims=True)
    at_peak = (size >= _AT_PEAK * peak) & (peak > 0)
    count = np.count_nonzero(at_peak, axis=1)
    flat = count >= 3
    rows = np.flatnonzero(flat)
    # Samples of few bits tie by chance, and so do equal events in a synthetic; neither piles up.
    flat[rows] = (at_peak[rows, 1:] & at_peak[rows, :-1]).any(axis=1) & (
        2 * count[rows] > np.count_nonzero(size[rows] > 0.9 * peak[rows], axis=1)
    )
    return at_peak & (flat[:, None] | (np.abs(peak / level - 1) < 1 - _AT_PEAK))


def clip_level(traces: Floats) -> float:
    """The peak that several traces reach more than once; infinite if there is none."""
    size = np.abs(traces)
    peak = size.max(axis=1)
    twice = np.sort(peak[np.count_nonzero(size >= _AT_PEAK * peak[:, None], axis=1) >= 2])
    if len(twice) < 3 or (level := float(twice[len(twice) // 2])) == 0:
        return np.inf
    shared, reached = (np.count_nonzero(np.abs(each / level - 1) < 1e-5) for each in (twice, peak))
    is_ceiling = np.mean(peak > 1.00001 * level) < 0.02
    return level if is_ceiling and shared >= max(3, 0.25 * reached) else np.inf


def precision_kernel(power: Floats) -> Floats:
    """The inverse of the traces' autocorrelation, by lag, from their mean power spectrum."""
    kernel = scipy.fft.irfft(1 / (power / power.max() + 1e-6))
    return kernel[: len(kernel) // 2] / kernel[0]


def restore(traces: Floats, bad: Bools, kernel: Floats) -> None:
    """Give the `bad` samples, in place, their likeliest values under the spectrum that made `kernel`."""
    by_lag = np.pad(kernel, (0, traces.shape[1]))
    samples = np.arange(traces.shape[1])
    for row in np.flatnonzero(bad.any(axis=1)):
        if len(at := np.flatnonzero(bad[row])) <= MOST_RESTORED:
            traces[row, at] = 0
            precision = by_lag[np.abs(at[:, None] - samples)]
            traces[row, at] = np.linalg.solve(
                precision[:, at] + 1e-7 * np.eye(len(at)), -precision @ traces[row]
            )
