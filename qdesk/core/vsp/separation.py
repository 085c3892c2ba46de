"""The upgoing field, found so that it can be subtracted.

Keeping a filter's downgoing output would mix the wavelets of neighbouring levels, which blurs Q and hides
its scatter. Subtracting the upgoing field leaves each level its own wavelet.
"""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints

MOST_NEIGHBOURS = 11
_BLOCK_SAMPLES = 40_000


def automatic_span(position: Floats, period: float) -> int:
    """Enough levels for a reflection to move three periods against the direct wave, and at least nine."""
    step = np.ptp(position) / max(len(position) - 1, 1)
    return int(np.clip(1.5 * period / max(step, 1e-3), 9, max(9, len(position) // 3)))


def upgoing_field(flat: Floats, position: Floats, method: str, span: int) -> Floats:
    """Of traces that are flattened on their first breaks `position` and scaled to equal arrivals."""
    if method == "none" or len(flat) < 5:
        return np.zeros_like(flat)
    if method == "fk":
        return _by_wavenumber(flat, position)
    return along_moveout(flat - running_median(flat, span), -2 * position, span)


def upgoing_of_record(traces: Floats, position: Floats, method: str, span: int) -> Floats:
    """The same, of traces on their own time axis."""
    if method == "none" or len(traces) < 5:
        return np.zeros_like(traces)
    if method == "median":
        return along_moveout(traces - along_moveout(traces, position, span), -position, span)
    size = scipy.fft.next_fast_len(traces.shape[1] + int(np.ptp(position)), real=True)
    return shifted(_by_wavenumber(shifted(traces, -position, size), position), position, size)[
        :, : traces.shape[1]
    ]


def shifted(traces: Floats, delay: Floats, size: int) -> Floats:
    """Each trace, padded to `size` samples and delayed by its own fractional number of them, circularly."""
    result = np.empty((len(traces), size), np.result_type(traces, np.float32))
    for rows in _blocks(len(traces), size):
        ramp = np.empty((len(delay[rows]), size // 2 + 1), complex)
        ramp[:, 0], ramp[:, 1:] = 1, np.exp(-2j * np.pi * delay[rows] / size)[:, None]
        spectrum = scipy.fft.rfft(traces[rows], size)
        spectrum *= np.cumprod(ramp, axis=1, out=ramp)
        result[rows] = scipy.fft.irfft(spectrum, size, overwrite_x=True)
    return result


def running_median(traces: Floats, span: int) -> Floats:
    """Across levels. At the two ends the span slides inwards."""
    near, result = _neighbours(len(traces), span), np.empty_like(traces)
    for block in _blocks(len(traces), traces[0].size):
        rows = [traces[column] for column in near[block].T]
        # Odd-even transposition: whole-array minima and maxima beat a sort of each sample's few values.
        for sweep in range(len(rows)):
            for at in range(sweep % 2, len(rows) - 1, 2):
                rows[at], rows[at + 1] = (
                    np.minimum(rows[at], rows[at + 1]),
                    np.maximum(rows[at], rows[at + 1]),
                )
        result[block] = rows[len(rows) // 2]
    return result


def along_moveout(traces: Floats, moveout: Floats, span: int) -> Floats:
    """The waves that arrive `moveout` samples later at each level, by a running median."""
    count = traces.shape[1]
    # Shifts wrap around, so the padding need only hold the moveout between neighbours.
    between = np.ptp(moveout[_neighbours(len(traces), span)], axis=1).max()
    size = scipy.fft.next_fast_len(count + min(int(between), 4 * count), real=True)
    return shifted(running_median(shifted(traces, -moveout, size), span), moveout, size)[:, :count]


def _blocks(count: int, samples: int) -> list[slice]:
    """Of rows, small enough to stay in the processor's cache."""
    step = max(1, _BLOCK_SAMPLES // samples)
    return [slice(first, first + step) for first in range(0, count, step)]


def _neighbours(count: int, span: int) -> Ints:
    """Levels × an odd number of levels that cover the span."""
    half = (min(span | 1, count) - 1) // 2
    steps = np.linspace(-half, half, min(2 * half + 1, MOST_NEIGHBOURS)).round().astype(int)
    return np.clip(np.arange(count), half, count - 1 - half)[:, None] + steps


def _by_wavenumber(flat: Floats, position: Floats) -> Floats:
    """An f-k fan. Flattened, downgoing waves lie at k = 0 and upgoing ones at 2 f Δt cycles a level."""
    count, size = len(flat), scipy.fft.next_fast_len(2 * flat.shape[1], real=True)
    # A trend with depth, which is the attenuation itself, would leak into every wavenumber.
    trend = scipy.signal.savgol_filter(flat, min(count, max(15, count // 4)), 2, axis=0)
    spectrum = scipy.fft.fft(scipy.fft.rfft(flat - trend, size), 2 * count, axis=0)
    wavenumber = scipy.fft.fftfreq(2 * count)[:, None]
    upgoing = 2 * scipy.fft.rfftfreq(size) * np.median(np.diff(position))
    distance = np.abs((wavenumber - upgoing + 0.5) % 1 - 0.5)
    inside = np.clip(2 - distance / (0.25 * upgoing + 1 / count), 0, 1)
    fan = inside * np.clip(np.abs(wavenumber) / 0.03 - 0.5, 0, 1)
    kept = scipy.fft.ifft(spectrum * fan, axis=0)[:count]
    return scipy.fft.irfft(kept, size)[:, : flat.shape[1]].astype(flat.dtype)
