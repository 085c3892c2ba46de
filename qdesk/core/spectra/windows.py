"""Cutting tapered windows out of traces, at any fraction of a sample."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints


def taper(position: Floats, rise: float = 0.5, fall: Floats | float = 0.5) -> Floats:
    """A flat top between two half cosines, zero outside `position` 0 to 1. The default is Hann's.

    `rise` and `fall` are the shares of the length that the two flanks take.
    """
    flank = np.clip(np.minimum(position / rise, (1 - position) / fall), 0, 1)
    return np.sin(np.pi / 2 * flank) ** 2


def cut(traces: Floats, first: Ints, count: int) -> Floats:
    """`count` samples of each trace from its own sample `first`, with zeros beyond the record."""
    if traces.ndim == 2 and np.all((first >= 0) & (first + count <= traces.shape[1])) and len(traces):
        return np.lib.stride_tricks.sliding_window_view(traces, count, axis=1)[np.arange(len(traces)), first]
    index = np.asarray(first)[..., None] + np.arange(count)
    index = np.broadcast_to(index, (*traces.shape[:-1], count))
    within = np.clip(index, 0, traces.shape[-1] - 1)
    return np.take_along_axis(traces, within, axis=-1) * (index == within)


def cut_tapered(
    traces: Floats, start: Floats | float, length: Floats | float, rise: float = 0.5, fall: float = 0.5
) -> Floats:
    """A tapered window of each trace; `start` and `length` are in samples, and may be fractional.

    The taper moves and the samples stay, so the amplitude spectrum carries no interpolation error.
    """
    first = np.ceil(start).astype(int)
    count = int(np.max(length)) + 1
    position = ((first - start)[..., None] + np.arange(count)) / np.asarray(length)[..., None]
    return cut(traces, first, count) * taper(position.astype(traces.dtype), rise, fall)


def cut_aligned(traces: Floats, start: Floats | float, count: int) -> Floats:
    """`count` samples of each trace from the fractional sample `start`, by Fourier interpolation."""
    margin = 24
    first = np.floor(start).astype(int)
    size = scipy.fft.next_fast_len(count + 2 * margin, real=True)
    # Fading the margins keeps the jump between the two ends from ringing into the window.
    fade = taper((np.arange(size) + 0.5) / size, (margin - 4) / size, (margin - 4) / size)
    spectrum = scipy.fft.rfft(cut(traces, first - margin, size) * fade)
    advance = np.exp(2j * np.pi * np.asarray(start - first)[..., None] * scipy.fft.rfftfreq(size))
    return scipy.fft.irfft(spectrum * advance, size)[..., margin : margin + count]


def refined_maximum(values: Floats) -> tuple[Floats, Floats]:
    """The fractional index and the height of the maximum, from a parabola through three samples."""
    at = np.clip(np.argmax(values, axis=-1), 1, values.shape[-1] - 2)
    before, top, after = np.moveaxis(cut(values, at - 1, 3), -1, 0)
    curvature = before - 2 * top + after
    shift = np.clip(0.5 * (before - after) / np.where(curvature < 0, curvature, -np.inf), -1, 1)
    return at + shift, top + 0.25 * (after - before) * shift
