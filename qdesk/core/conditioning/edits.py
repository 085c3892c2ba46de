"""Spikes, which are restored from the spectrum of the sound samples, and clipping, which is muted.

Restoring clipped peaks in the same way leaves their spectra too wrong for Q.
"""

from enum import IntEnum

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints

_AT_PEAK = 1 - 2e-6
_MOST_RESTORED = 300


class Edit(IntEnum):
    """What is done with a trace. From `DEAD` on, it is left out."""

    SOUND = 0
    SPIKY = 1
    CLIPPED = 2
    DEAD = 3
    RUINED = 4
    """Clipped nearly to its end."""
    WILD = 5
    """Far louder or weaker than its source, receiver, offset and midpoint explain."""
    KILLED = 6


def find_bad_samples(traces: Floats, level: float) -> Ints:
    """An `Edit` for each sample.

    A spike is a single sample that the curve through its neighbours misses by far more than it does near by.
    Clipped samples lie at the survey's clip `level`, or make flat tops at their trace's own peak.
    """
    from qdesk.core.conditioning.edit_kernel import mark

    return mark(traces, np.abs(traces).max(axis=1), level, int(Edit.SPIKY), int(Edit.CLIPPED))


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


def restore(traces: Floats, marks: Ints, kernel: Floats) -> None:
    """Give the spikes, in place, their likeliest values under the spectrum that made `kernel`."""
    by_lag, samples, spikes = (
        np.pad(kernel, (0, traces.shape[1])),
        np.arange(traces.shape[1]),
        marks == Edit.SPIKY,
    )
    for row in np.flatnonzero(spikes.any(axis=1)):
        at = np.flatnonzero(spikes[row])[:_MOST_RESTORED]
        traces[row, spikes[row]] = 0
        precision = by_lag[np.abs(at[:, None] - samples)]
        traces[row, at] = np.linalg.solve(precision[:, at] + 1e-7 * np.eye(len(at)), -precision @ traces[row])
